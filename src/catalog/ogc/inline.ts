import { z } from 'zod';
import type { Send } from '../../upstream/model.js';
import { remember } from '../../util/maps.js';
import { splitName, type MemberListing } from '../listing.js';
import { parseJson } from '../requests.js';
import type { MapEntry } from './capabilities.js';
import { ask } from './client.js';
import type { Drawing } from './drawn.js';

const legendShape = z.object({
  Legend: z.array(z.object({ layerName: z.string().optional(), rules: z.unknown().optional() })),
});

interface Legend {
  /** For each layer, its bare name and the text of its rules. */
  readonly entries: { layerName?: string; rules: string }[];
  readonly lacksStyle: boolean;
}

/**
 * Finds the styles that a style group holds in its own text. GeoServer reports each under the name that it
 * has there, which may be no stored style's, or an unrelated one's. Only their legends tell them apart.
 */
export class InlineStyles {
  private readonly stored = new Map<string, Promise<Legend>>();

  constructor(
    private readonly send: Send,
    private readonly listed: ReadonlyMap<string, MapEntry>,
  ) {}

  /** The layers that a group draws, with such styles marked in place of their names. */
  async mark(
    { name, style, scopePath }: Drawing,
    layers: readonly MemberListing[],
  ): Promise<MemberListing[]> {
    const { entries } = await this.legend({ layer: name, style }, scopePath);
    const marked: MemberListing[] = [];
    for (const layer of layers) {
      const rules = entries[0]?.layerName === splitName(layer.name).name ? entries.shift()?.rules : undefined;
      marked.push(
        (await this.isStored(layer, rules)) ? layer : { kind: 'layer', name: layer.name, inline: {} },
      );
    }
    return marked;
  }

  private async isStored({ name, style }: MemberListing, rules: string | undefined): Promise<boolean> {
    if (this.listed.get(name)?.cascaded) return true;
    if (style === undefined) return rules === undefined;
    const alone = await remember(this.stored, style, () => this.legend({ style, strict: 'false' }));
    if (alone.lacksStyle) return false;
    if (rules === undefined || rules === alone.entries[0]?.rules) return true;
    // A legend can depend on the layer too.
    return rules === (await this.legend({ layer: name, style })).entries[0]?.rules;
  }

  private async legend(subject: Record<string, string | undefined>, scopePath = ''): Promise<Legend> {
    const params = {
      service: 'WMS',
      version: '1.1.1',
      request: 'GetLegendGraphic',
      format: 'application/json',
    };
    const { text, refusal } = await ask(this.send, `${scopePath}/wms`, { ...params, ...subject });
    const { Legend = [] } = text === undefined ? {} : parseJson(text, legendShape, 'a legend');
    // A link to an icon holds the path of the service that was asked.
    const withoutLinks = (key: string, value: unknown): unknown => (key === 'url' ? undefined : value);
    return {
      entries: Legend.map(({ layerName, rules = [] }) => ({
        layerName,
        rules: JSON.stringify(rules, withoutLinks),
      })),
      lacksStyle: refusal?.includes('No such style') ?? false,
    };
  }
}
