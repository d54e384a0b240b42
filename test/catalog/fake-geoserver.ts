import { vi } from 'vitest';
import { createCatalogSource } from '../../src/catalog/source.js';

const list = (names: string[]) => names.map((name) => ({ name }));

/** The least of GeoServer that a catalog reads, with state that a test can change. */
export class FakeGeoServer {
  layers = ['ws:roads'];
  sequence: number | undefined = 1;
  down = false;
  /** By path below `/rest`; a number is a status. */
  rest: Record<string, object | number> = {};
  /** SLD text by name. */
  styles: Record<string, string> = {};
  /** What WMS serves beyond the capabilities: name to the layers that it draws. */
  unlisted = new Map<string, string[]>();
  readonly asked: string[] = [];
  readonly log = { info: vi.fn(), warn: vi.fn() };

  readonly send = async ({ path, params = {} }) => {
    this.asked.push(params.request ? `${params.service} ${params.request}` : path);
    if (this.down) throw new Error('connection refused');
    const style = this.styles[/^\/rest\/styles\/(.*)\.sld$/.exec(path)?.[1]];
    const answer =
      style ?? (path.startsWith('/rest/') ? this.restAnswer(path.slice(5, -5)) : this.ogcAnswer(params));
    const text = typeof answer === 'string' ? answer : JSON.stringify(answer);
    return { status: typeof answer === 'number' ? answer : 200, text: async () => text };
  };

  async source(via: 'rest' | 'ogc', refreshInterval = 60_000) {
    const sendAsService = () => (via === 'rest' ? this.send : undefined);
    const source = createCatalogSource({ send: this.send, sendAsService, log: this.log, refreshInterval });
    await source.started;
    return source;
  }

  private restAnswer(path: string) {
    const documents = {
      '/settings': () => ({ global: { updateSequence: this.sequence } }),
      '/namespaces': () => ({ namespaces: { namespace: { name: 'ws' } } }),
      '/namespaces/ws': () => ({ namespace: { prefix: 'ws', uri: 'urn:ws' } }),
      '/layers': () => ({ layers: { layer: list(this.layers) } }),
      '/layergroups': () => ({ layerGroups: '' }),
    };
    return this.rest[path] ?? documents[path]?.() ?? 404;
  }

  private ogcAnswer({ service, request, layers }: Record<string, string>) {
    const drawn = this.unlisted.get(layers) ?? (this.layers.includes(layers) ? [layers] : undefined);
    if (request === 'DescribeLayer' && drawn) {
      const descriptions = drawn.map((name) => `<LayerDescription name="${name}" owsType="WFS"/>`);
      return `<WMS_DescribeLayerResponse>${descriptions.join('')}</WMS_DescribeLayerResponse>`;
    }
    if (request !== 'GetCapabilities' || service === 'WCS') return 404;
    const sequence = this.sequence === undefined ? '' : `updateSequence="${this.sequence}"`;
    if (service === 'WFS') return `<WFS_Capabilities xmlns:ws="urn:ws" ${sequence}/>`;
    const entries = this.layers.map(
      (name) => `<Layer opaque="0"><Name>${name}</Name><Style><Name>line</Name></Style></Layer>`,
    );
    return `<WMS_Capabilities><Capability><Layer>${entries.join('')}</Layer></Capability></WMS_Capabilities>`;
  }
}
