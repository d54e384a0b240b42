import type { Filter } from '../../../../filter/model.js';
import { hasAdministratorRole } from '../../../../policy/subject.js';
import { limitsRows } from '../../../decision.js';
import type { OgcContext, Plan } from '../../../model.js';
import { Refusal } from '../../../refusal.js';
import { kmlType, kmzType, type OtherFormat } from '../../formats.js';
import { narrowed, surroundingsOf } from '../../layers/nearby.js';
import { apart, leavesOutMember } from '../../layers/upstream.js';
import type { PlannedLayer, UpstreamParams } from '../../model.js';
import { viewOf, withXFirst } from '../../params/frame.js';
import { keepOptions } from '../../params/options.js';
import type { GetMap } from '../parse.js';
import { needsBatchesForDimensions, relayPlan, type RelayPlan } from '../picture.js';
import { networkLinkKml, overlayKml } from './kml.js';

/** A map as text with links in it: GeoServer's, or with no request one that the proxy wrote. */
export interface DocumentPlan extends Plan {
  readonly kind: 'document';
  readonly unlimited: boolean;
  readonly written?: string;
  /** Whether the client expects the KML in an archive. */
  readonly zipped: boolean;
  readonly isFeed?: boolean;
  /** Set for KML of limited rows, whose layers' own viewpoints must go. */
  readonly dropsViewpoints?: boolean;
  /** What links may repeat in place of the filters that were sent, by layer. */
  readonly clientFilters: ReadonlyMap<string, Filter>;
  /** The TIME and the like that links must repeat, whether or not a fallback left them out. */
  readonly dimensions?: UpstreamParams;
}

// These index all of a layer's features, by an attribute of the client's choice.
const regionating = /^(mode|superoverlay.*|overlaymode|regionate.*)$/;

/** Plans a map in any format that the proxy cannot mask. */
export function planDocument(
  map: GetMap,
  format: OtherFormat,
  asked: readonly PlannedLayer[],
  context: OgcContext,
): RelayPlan | DocumentPlan {
  const plannedLayers = leavesOutMember(asked) ? apart(asked, context.catalog) : asked;
  if (format.kind === 'feed') requireFeedsInTurn(format, context);
  const obstacle =
    leavesOutMember(plannedLayers) || needsBatchesForDimensions(plannedLayers)
      ? 'limits on its parts'
      : plannedLayers.map((planned) => obstacleTo(format, planned)).find((reason) => reason !== undefined);
  const zipped = format.name.startsWith(kmzType);
  const isLimited = obstacle !== undefined || plannedLayers.some(({ decision }) => limitsRows(decision));
  if (format.kind === 'kml' && isLimited && format.name.endsWith('networklink')) {
    return written(networkLinkKml(map, plannedLayers, context), zipped, 'Write a network link to the proxy');
  }
  if (format.kind === 'kml' && obstacle) {
    return written(
      overlayKml(map, plannedLayers, context),
      zipped,
      'Write a ground overlay that links to a masked picture',
    );
  }
  if (obstacle) {
    throw new Refusal(
      'LIMIT_UNENFORCEABLE',
      `The format ${format.name} is not available for a layer with ${obstacle}`,
      { locator: 'format' },
    );
  }
  const relay = isLimited ? limitedPlan(map, plannedLayers, context) : relayPlan(map, plannedLayers, context);
  if (format.kind !== 'kml' && format.kind !== 'feed') return relay;
  const clientFilters = new Map(
    plannedLayers.flatMap(({ layer, clientFilter }) =>
      clientFilter ? [[layer.qualifiedName, clientFilter]] : [],
    ),
  );
  const steps = [{ kind: 'relink', summary: "Point the links at the proxy, without the rules' filters" }];
  const keys = plannedLayers.flatMap(({ limitedDimensions = [] }) => limitedDimensions);
  const dimensions = Object.fromEntries(keys.map((key) => [key.toLowerCase(), map.options[key]]));
  return {
    ...relay,
    kind: 'document',
    steps,
    zipped,
    isFeed: format.kind === 'feed',
    dropsViewpoints: format.kind === 'kml' && isLimited,
    clientFilters,
    dimensions,
  };
}

/** GeoServer mixes the rows of feeds that it writes at the same time, and only a lone process can take turns. */
function requireFeedsInTurn({ name }: OtherFormat, { settings, access }: OgcContext): void {
  if (!settings.isOneOfSeveral || hasAdministratorRole(access.caller.roles)) return;
  const message = `The format ${name} is not available: the map server can mix up the feeds of different users`;
  throw new Refusal('LIMIT_UNENFORCEABLE', message, { locator: 'format' });
}

/** The limit that this format cannot honour, if there is one. */
function obstacleTo({ kind }: OtherFormat, { decision, area, detail }: PlannedLayer): string | undefined {
  if (kind === 'unknown' && limitsRows(decision)) return 'limited rows';
  if (kind !== 'drawing' && decision.attributes !== null) return 'hidden attributes';
  // Whole features may be shown when they meet an INTERSECT area. Pixels and clipped shapes may not.
  const needsCutting = kind === 'drawing' || decision.clipArea !== null || detail?.type !== 'vector';
  return area && needsCutting ? 'a limited area' : undefined;
}

function limitedPlan(map: GetMap, plannedLayers: readonly PlannedLayer[], context: OgcContext): RelayPlan {
  const options = {
    ...map.options,
    FORMAT_OPTIONS: keepOptions(map.options.FORMAT_OPTIONS, (key) => !regionating.test(key)),
  };
  if (plannedLayers.every(({ area }) => !area)) return relayPlan({ ...map, options }, plannedLayers, context);
  const view = viewOf(map.frame);
  const { near } = surroundingsOf(view, map.frame, options);
  // An archive may hold unmasked pictures, where plain KML links to them.
  const format = map.format.name === kmzType ? { ...map.format, name: kmlType } : map.format;
  const placed = plannedLayers.map((planned) => narrowed(planned, near));
  return relayPlan({ ...map, options, format, frame: withXFirst(map.frame, view) }, placed, context);
}

function written(kml: string, zipped: boolean, summary: string): DocumentPlan {
  return {
    kind: 'document',
    requests: [],
    steps: [{ kind: 'write', summary }],
    unlimited: false,
    written: kml,
    zipped,
    clientFilters: new Map(),
  };
}
