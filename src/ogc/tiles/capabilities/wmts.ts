import type { Layer } from '../../../catalog/model.js';
import { isKnownSrid } from '../../../geometry/crs/crs.js';
import { projectBounds } from '../../../geometry/crs/extent.js';
import { world } from '../../../geometry/crs/longitude.js';
import type { Bounds } from '../../../geometry/model.js';
import { formatNumber } from '../../../geometry/wkt.js';
import type { Decision } from '../../../policy/model.js';
import { parseXml } from '../../../xml/parse.js';
import { element, type Markup } from '../../../xml/write.js';
import { filteredDocument } from '../../capabilities/document.js';
import { scopedPath } from '../../capabilities/listing.js';
import { firstText, replaceSections, rewriteSections, sectionsOf } from '../../capabilities/sections.js';
import { isUnlimited, limitsArea, limitsStyles } from '../../decision.js';
import type { OgcContext, Operation, SingleRequestPlan } from '../../model.js';
import { defaultAmong, dimensionView } from '../../wms/capabilities/dimensions.js';
import { withoutMemberLinks, type ListedMember } from '../../wms/capabilities/groups.js';
import { Inspector } from '../../wms/capabilities/inspector.js';
import { filterStep } from '../../wms/capabilities/operation.js';
import { linkedToStyle, offeredStyles, withStyles } from '../../wms/capabilities/styles.js';
import { rangeWithin, readGrid, readRange, type Grid } from '../grid.js';
import { tileAction } from '../model.js';
import { boundsLeft, listedTiled } from './listing.js';

const action = tileAction('WMTS', 'GetCapabilities');

export const wmtsCapabilities: Operation<SingleRequestPlan> = {
  action,
  async plan(_request, { scope }) {
    const params = { SERVICE: 'WMTS', VERSION: '1.0.0', REQUEST: 'GetCapabilities' };
    return { requests: [{ path: scopedPath(scope, 'gwc/service/wmts'), params }], steps: [filterStep] };
  },
  respond: ({ requests }, context) => filteredDocument(requests[0], context, (xml) => filtered(xml, context)),
};

async function filtered(xml: string, context: OgcContext): Promise<string> {
  // The grids follow the last layer.
  const lastEnd = xml.lastIndexOf('</Layer>');
  const split = lastEnd === -1 ? 0 : lastEnd + '</Layer>'.length;
  const layers = xml.slice(0, split);
  const rest = xml.slice(split);
  const grids = new Map(
    sectionsOf(rest, 'TileMatrixSet')
      .map((set) => readGrid(parseXml(set)))
      .map((grid) => [grid.name, grid]),
  );
  const inspector = new Inspector(context);
  const kept = await rewriteSections(layers, 'Layer', (layer) => filteredLayer(layer, grids, inspector));
  // A grid that only hidden layers use would tell of them.
  const used = new Set([...kept.matchAll(/<TileMatrixSet>[^<]*<\/TileMatrixSet>/g)].map(([link]) => link));
  const names = new Set([...used].map((link) => firstText(link, 'TileMatrixSet')));
  return (
    kept +
    replaceSections(rest, 'TileMatrixSet', (set) => (names.has(firstText(set, 'Identifier')) ? set : ''))
  );
}

async function filteredLayer(
  section: string,
  grids: ReadonlyMap<string, Grid>,
  inspector: Inspector,
): Promise<string> {
  const listed = await listedTiled(firstText(section, 'Identifier') ?? '', action, inspector.context);
  if (!listed) return '';
  const { published, decision, members, complete } = listed;
  let xml = complete ? section : withoutMemberLinks(section);
  const limited = members.find((member) => !isUnlimited(member.decision));
  if (!limited) return xml;
  if (members.some((member) => limitsArea(member.decision))) {
    xml = withBounds(xml, boundsLeft(boundsOf(xml), members), grids);
  }
  if (published.kind === 'layer' && (limitsStyles(decision) || decision.attributes)) {
    xml = await withOfferedStyles(xml, published, decision, inspector);
  }
  return xml.includes('<Dimension') ? withVisibleDimensions(xml, limited, inspector) : xml;
}

function boundsOf(layer: string): Bounds {
  const corners = ['LowerCorner', 'UpperCorner'].flatMap(
    (name) => firstText(layer, name)?.split(/\s+/) ?? [],
  );
  const [west, south, east, north] = corners.map(Number);
  return west === undefined || south === undefined || east === undefined || north === undefined
    ? world
    : [west, south, east, north];
}

/** The ranges of tiles give the layer's extent once more. */
function withBounds(layer: string, bounds: Bounds | null, grids: ReadonlyMap<string, Grid>): string {
  const corner = (name: string, ordinates: number[]): Markup =>
    element(`ows:${name}`, {}, ordinates.map(formatNumber).join(' '));
  const box = bounds
    ? element(
        'ows:WGS84BoundingBox',
        {},
        corner('LowerCorner', bounds.slice(0, 2)),
        corner('UpperCorner', bounds.slice(2)),
      ).xml
    : '';
  return replaceSections(layer, 'WGS84BoundingBox|BoundingBox|TileMatrixSetLink', (section) => {
    if (!section.startsWith('<TileMatrixSetLink')) return section.startsWith('<ows:WGS84') ? box : '';
    const grid = grids.get(firstText(section, 'TileMatrixSet') ?? '');
    const projected = bounds && grid && isKnownSrid(grid.srid) ? projectBounds(bounds, grid.srid) : null;
    if (!grid || !projected) return replaceSections(section, 'TileMatrixSetLimits', () => '');
    return replaceSections(section, 'TileMatrixLimits', (limits) => limitsWithin(limits, grid, projected));
  });
}

function limitsWithin(limits: string, { matrices }: Grid, bounds: Bounds): string {
  const id = firstText(limits, 'TileMatrix');
  const matrix = matrices.find((matrix) => matrix.id === id);
  if (!matrix) return '';
  const { minRow, maxRow, minColumn, maxColumn } = rangeWithin(readRange(parseXml(limits)), matrix, bounds);
  const values = {
    TileMatrix: id,
    MinTileRow: minRow,
    MaxTileRow: maxRow,
    MinTileCol: minColumn,
    MaxTileCol: maxColumn,
  };
  return element(
    'TileMatrixLimits',
    {},
    Object.entries(values).map(([name, value]) => element(name, {}, value)),
  ).xml;
}

async function withOfferedStyles(
  xml: string,
  layer: Layer,
  decision: Decision,
  inspector: Inspector,
): Promise<string> {
  const isDefault = ' isDefault="true"';
  const sections = sectionsOf(xml, 'Style').sort(
    (a, b) => Number(b.includes(isDefault)) - Number(a.includes(isDefault)),
  );
  const listed = new Map(
    sections.map((style) => [firstText(style, 'Identifier') ?? '', style.replace(isDefault, '')]),
  );
  const offered = await offeredStyles([...listed.keys()], layer, decision, inspector);
  // The schema wants a style, and one with no name stands for the default.
  const styles = (offered.length > 0 ? offered : ['']).map((name, index) => {
    const style = listed.get(name) ?? element('Style', {}, element('ows:Identifier', {}, name)).xml;
    return index === 0 ? style.replace('<Style', `<Style${isDefault}`) : linkedToStyle(style, name);
  });
  return withStyles(xml, styles);
}

async function withVisibleDimensions(
  layerXml: string,
  { layer, decision }: ListedMember,
  inspector: Inspector,
): Promise<string> {
  const dropped: string[] = [];
  const xml = await rewriteSections(layerXml, 'Dimension', async (dimension) => {
    const name = firstText(dimension, 'Identifier') ?? '';
    const published = sectionsOf(dimension, 'Value').map((value) => firstText(value, 'Value') ?? '');
    const view = await dimensionView({ name, published }, layer, decision, inspector);
    if (view === 'published') return dimension;
    if (view === 'hidden' || view.length === 0) {
      dropped.push(name);
      return '';
    }
    const preset = element('Default', {}, defaultAmong(view, firstText(dimension, 'Default')) ?? view[0]);
    return element(
      'Dimension',
      {},
      element('ows:Identifier', {}, name),
      preset,
      view.map((value) => element('Value', {}, value)),
    ).xml;
  });
  return dropped.reduce((templates, name) => templates.replaceAll(`&amp;${name}={${name}}`, ''), xml);
}
