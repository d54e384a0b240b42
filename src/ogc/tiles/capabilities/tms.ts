import { isKnownSrid, parseCrsName } from '../../../geometry/crs/crs.js';
import { lonLatBoxes, projectBounds } from '../../../geometry/crs/extent.js';
import { parseXml } from '../../../xml/parse.js';
import { element } from '../../../xml/write.js';
import { documentReply, filteredDocument } from '../../capabilities/document.js';
import { scopedPath } from '../../capabilities/listing.js';
import { firstText, replaceSections, rewriteSections } from '../../capabilities/sections.js';
import { limitsArea } from '../../decision.js';
import type { Operation, SingleRequestPlan } from '../../model.js';
import { boundsIn, cornersOf } from '../../wms/capabilities/extents.js';
import type { ListedMember } from '../../wms/capabilities/groups.js';
import { filterStep } from '../../wms/capabilities/operation.js';
import { unionOf } from '../../wms/extents.js';
import { askCache } from '../cache.js';
import { parseTileMapName } from '../get-tile/parse.js';
import { tileAction } from '../model.js';
import { resolveTiled } from '../resolve.js';
import { tileMapPath } from '../tiling.js';
import { boundsLeft, listedTiled } from './listing.js';

export interface LayerDocumentPlan extends SingleRequestPlan {
  readonly members: readonly ListedMember[];
}

const action = tileAction('TMS', 'GetCapabilities');

/** The list of tile maps. */
export const tmsService: Operation<SingleRequestPlan> = {
  action,
  plan: async (_request, { scope }) => ({
    requests: [{ path: scopedPath(scope, 'gwc/service/tms/1.0.0') }],
    steps: [filterStep],
  }),
  respond({ requests }, context) {
    const ifListed = async (tileMap: string): Promise<string> => {
      const segment = /href="[^"]*\/([^"/]*)"/.exec(tileMap)?.[1] ?? '';
      const { name } = parseTileMapName(decodeURIComponent(segment));
      return (await listedTiled(name, action, context)) ? tileMap : '';
    };
    return filteredDocument(requests[0], context, (xml) =>
      rewriteSections(withPathEncoding(xml), 'TileMap', ifListed),
    );
  },
};

/** The description of one tile map. */
export const tmsTileMap: Operation<LayerDocumentPlan> = {
  action,
  async plan({ subpath }, context) {
    const { name, set, extension } = parseTileMapName(subpath[2] ?? '');
    const { published, mapLayers } = await resolveTiled(
      { name },
      { action, wants: 'metadata', protocol: 'TMS' },
      context,
    );
    return {
      requests: [{ path: tileMapPath(published, set, extension) }],
      steps: [filterStep],
      members: mapLayers,
    };
  },
  async respond({ requests, members }, context) {
    const response = await askCache(requests[0], context);
    const whole = withPathEncoding(await response.text());
    const srid = parseCrsName(firstText(whole, 'SRS') ?? '')?.srid ?? NaN;
    const isCut = members.some(({ decision }) => limitsArea(decision)) && isKnownSrid(srid);
    const xml = isCut ? replaceSections(whole, 'BoundingBox', (box) => cutBox(box, srid, members)) : whole;
    return documentReply({ xml, contentType: response.contentType }, context.links);
  },
};

/** The cache encodes names as a form would, with a plus for a space. */
function withPathEncoding(xml: string): string {
  return xml.replace(/ href="[^"]*"/g, (href) => href.replaceAll('+', '%20'));
}

function cutBox(box: string, srid: number, members: readonly ListedMember[]): string {
  const own = boundsIn(parseXml(box).attributes);
  const left = own && unionOf(lonLatBoxes(own, srid).map((lonLat) => boundsLeft(lonLat, members)));
  const cut = left && projectBounds(left, srid);
  return cut ? element('BoundingBox', cornersOf(cut)).xml : box;
}
