import { bindFilter } from '../../../filter/bind.js';
import { allOf, include } from '../../../filter/build.js';
import { parseEcql } from '../../../filter/ecql/parse.js';
import { printEcql } from '../../../filter/ecql/print.js';
import type { Filter } from '../../../filter/model.js';
import { attributesOf } from '../../../filter/walk.js';
import { parseFilterList } from '../../../filter/xml/read.js';
import { allowedArea } from '../../../geometry/areas/combine.js';
import type { Area } from '../../../geometry/model.js';
import type { Sampling } from '../../../geometry/pixels/sampling.js';
import type { Action } from '../../../policy/model.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { canRead } from '../../decision.js';
import { within } from '../../filters/failing-terms.js';
import { granules, requireFilterable } from '../../filters/granules.js';
import { ruleFilterOf } from '../../filters/read-filter.js';
import type { OgcContext, OgcRequest, SingleRequestPlan } from '../../model.js';
import type { Params } from '../../params.js';
import { invalidParameter, readParameter } from '../../refusal.js';
import { type Coverage, resolveCoverage, upstreamId, wcsPath } from '../names.js';
import { dialects, subsetsOf, parseGetCoverage } from './parse.js';
import { samplingOf } from './sampling.js';

export interface CoveragePlan extends SingleRequestPlan {
  /** The same request for a GeoTIFF, whose georeferencing says which ground any format would show. */
  readonly asGeoTiff: UpstreamRequest;
  readonly wantsGeoTiff: boolean;
  /** Whether the client asked for a compressed file. */
  readonly compressed: boolean;
  readonly area: Area | null;
  readonly sampling: Sampling;
}

/** No setting and no dimension may let the client's spelling of these compete with the proxy's. */
const ownKeys =
  /^(SERVICE|VERSION|REQUEST|FORMAT|STORE|EXCEPTIONS|(CQL_)?FILTER|FEATUREID|SORTBY|.*COVERAGE.*|IDENTIFIERS?)$/;

/**
 * GeoServer's compressed TIFFs can have their rows shifted against the georeferencing, and JPEG mixes each cell with
 * its neighbours, so the proxy compresses by itself. A policy for overviews could pick one far coarser than the answer.
 */
const unsafeUnderArea = Object.fromEntries(
  ['COMPRESSION', 'JPEG_QUALITY', 'PREDICTOR']
    .flatMap((key) => [key, `GEOTIFF:${key}`])
    .concat('OVERVIEWPOLICY')
    .map((key) => [key, undefined]),
);

/** Plans a read of a coverage, whichever service asks for it. */
export async function planCoverage(
  request: OgcRequest,
  action: Action,
  context: OgcContext,
): Promise<CoveragePlan> {
  const { version, generation, params, id } = parseGetCoverage(request);
  const { names, keys, geoTiff } = dialects[generation];

  const coverage = await resolveCoverage(id, version, { action, wants: 'data' }, context);
  const area = allowedArea(coverage.decision);
  const dimensions =
    generation === '1.0' ? [...coverage.detail.dimensions.keys()].map((name) => name.toUpperCase()) : [];
  const further = [...dimensions, ...context.settings.passParameters].filter((key) => !ownKeys.test(key));
  const filter = within(granuleFilterOf(coverage), clientFilterOf(request.params, coverage));
  const inFormat = (format: string | undefined): UpstreamRequest => ({
    path: wcsPath,
    params: {
      SERVICE: 'WCS',
      VERSION: version,
      REQUEST: 'GetCoverage',
      [names[0]]: upstreamId(coverage.layer, version, context),
      ...params.pick([...keys, ...further]),
      ...(area && unsafeUnderArea),
      SUBSET: generation === '2.0' ? subsetsOf(params) : undefined,
      SORTBY: sortKeysOf(request.params, coverage),
      CQL_FILTER: filter.kind === 'include' ? undefined : printEcql(filter),
      FORMAT: format,
    },
  });

  const format = params.get('FORMAT') ?? (area && generation === '2.0' ? geoTiff : undefined);
  return {
    requests: [inFormat(format)],
    steps: area ? [{ kind: 'mask', summary: `blank ${coverage.layer.qualifiedName} outside the area` }] : [],
    asGeoTiff: inFormat(geoTiff),
    wantsGeoTiff: /geotiff|^image\/tiff/i.test(format ?? ''),
    compressed: !/^none$/i.test(params.get('GEOTIFF:COMPRESSION') ?? params.get('COMPRESSION') ?? 'none'),
    area,
    sampling: area
      ? await samplingOf(params, subsetsOf(params), generation, coverage, context)
      : { kernel: 0 },
  };
}

function granuleFilterOf({ layer, detail, decision }: Coverage): Filter {
  const { readFilter } = decision;
  if (!readFilter || readFilter.kind === 'include') return include;
  requireFilterable(layer, detail);
  return ruleFilterOf(decision, granules(detail, attributesOf(readFilter)));
}

/** A filter on the granules of a mosaic. */
function clientFilterOf(params: Params, coverage: Coverage): Filter {
  const read = (key: string, parse: (text: string) => Filter): Filter | null => {
    const text = params.get(key);
    if (text === undefined) return null;
    const readable = (name: string): boolean => canRead(coverage.decision, name);
    return readParameter(key, () => {
      const filter = parse(text);
      return bindFilter(filter, {
        detail: granules(coverage.detail, attributesOf(filter)),
        readable,
        axisOrder: 'xy',
      });
    });
  };
  return allOf(
    read('CQL_FILTER', parseEcql),
    read('FILTER', (text) => allOf(parseFilterList(text))),
  );
}

function sortKeysOf(params: Params, coverage: Coverage): string | undefined {
  const text = params.get('SORTBY');
  for (const key of text?.split(',') ?? []) {
    const name = /^\s*([\p{L}\p{N}_]+)(?: +(?:A|D|ASC|DESC))?$/iu.exec(key)?.[1];
    if (name === undefined || !canRead(coverage.decision, name)) {
      throw invalidParameter('sortBy', `cannot sort by ${key}`);
    }
  }
  return text;
}
