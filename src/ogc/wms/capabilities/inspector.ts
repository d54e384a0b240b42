import type { Layer, LayerDetail } from '../../../catalog/model.js';
import type { OgcContext } from '../../model.js';

const mostLayers = 100;

/**
 * Loads the detail of the few layers whose entry depends on it: those with hidden attributes, or with
 * limited rows and a dimension. One document inspects a bounded number, so that its cost does not grow
 * with the rules. The entries of the rest, and of any that cannot be described, make do without.
 */
export class Inspector {
  private readonly details = new Map<Layer, Promise<LayerDetail | undefined>>();

  constructor(readonly context: OgcContext) {}

  async describe(layer: Layer): Promise<LayerDetail | undefined> {
    if (!this.details.has(layer) && this.details.size < mostLayers) {
      this.details.set(
        layer,
        this.context.catalog.describe(layer).catch(() => undefined),
      );
    }
    return this.details.get(layer);
  }
}
