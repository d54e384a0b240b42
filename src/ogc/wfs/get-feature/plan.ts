import { limits } from '../../../limits.js';
import type { Action } from '../../../policy/model.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { xmlDocument } from '../../../xml/write.js';
import type { OgcContext, SingleRequestPlan, Step } from '../../model.js';
import type { FeatureView } from '../../output/view.js';
import { Refusal } from '../../refusal.js';
import { wfsPath } from '../endpoint.js';
import { gmlFormats, outputFormatOf, type OutputFormat } from '../formats.js';
import { bindQuery } from '../query/bind.js';
import { fitsPairs, presentationPairs, requestElement, selectionPairs } from '../query/encode.js';
import type { BoundQuery, FeatureRequest, Presentation, Query } from '../query/model.js';
import { expandStoredQuery } from '../stored-queries/expand.js';
import { bindFormatOptions, printFormatOptions } from './format-options.js';
import { joinsLimitedRows } from './joined-rows.js';
import { selectionKeys } from './parse-kvp.js';
import { viewsFor } from './views.js';

/** One GetFeature upstream, and what the caller may see of its answer. */
export interface FeaturePlan extends SingleRequestPlan {
  readonly queries: readonly BoundQuery[];
  /** As it is sent upstream. */
  readonly presentation: Presentation;
  readonly format: OutputFormat;
  readonly views: readonly FeatureView[];
  /** The same rows in GML 3.2, to be checked first, for a limited join whose answer does not tell its rows. */
  readonly witness?: UpstreamRequest;
}

/** How many of the rows behind a count are checked. */
const witnessedHits = 1000;

/** Plans a read of features, whichever operation or service asks for it. */
export async function planFeatures(
  request: FeatureRequest,
  action: Action,
  context: OgcContext,
): Promise<FeaturePlan> {
  const { version, hits } = request;
  // GeoServer answers a count in XML, whatever the format.
  const format = hits ? gmlFormats[version] : outputFormatOf(request.outputFormat, version);
  const bound: BoundQuery[] = [];
  for (const query of await queriesOf(request, context)) {
    bound.push(await bindQuery(query, { version, format }, action, context));
  }
  // CSV holds the first type alone.
  const queries = format.kind === 'csv' ? bound.slice(0, 1) : bound;

  const formatOptions = bindFormatOptions(request.formatOptions, queries);
  const outputFormat = hits || request.outputFormat === undefined ? undefined : format.name;
  const presentation = { ...request, outputFormat, formatOptions };
  const views = viewsFor(queries, format, formatOptions);
  return {
    requests: [upstreamRequest(queries, presentation, context)],
    steps: views.flatMap(stepsOf),
    queries,
    presentation,
    format,
    views,
    witness: witnessOf(queries, presentation, format, context),
  };
}

function witnessOf(
  queries: readonly BoundQuery[],
  presentation: Presentation,
  format: OutputFormat,
  context: OgcContext,
): UpstreamRequest | undefined {
  const { hits } = presentation;
  const tuples = gmlFormats['2.0.0'];
  if (!queries.some(joinsLimitedRows) || (format === tuples && !hits)) return undefined;
  const whole = queries.map((query) => ({
    ...query,
    limited: { ...query.limited, propertyNames: undefined },
  }));
  const page = hits ? { count: witnessedHits, startIndex: undefined } : {};
  return upstreamRequest(
    whole,
    { ...presentation, ...page, hits: false, outputFormat: tuples.name },
    context,
  );
}

/** A request's queries, with the stored ones written out. */
export async function queriesOf(request: FeatureRequest, context: OgcContext): Promise<Query[]> {
  const queries: Query[] = [];
  let types = 0;
  for (const written of request.queries) {
    for (const query of written.kind === 'query' ? [written] : await expandStoredQuery(written, context)) {
      queries.push(query);
      types += query.names.length;
    }
    if (types > limits.layers) {
      throw new Refusal(
        'TOO_LARGE',
        `The request names more feature types than the limit of ${limits.layers}`,
      );
    }
  }
  return queries;
}

function upstreamRequest(
  bound: readonly BoundQuery[],
  presentation: Presentation,
  context: OgcContext,
): UpstreamRequest {
  const path = wfsPath(context);
  const queries = bound.map(({ limited }) => limited);
  const options = { format_options: printFormatOptions(presentation.formatOptions) };
  const passed = passedPairs(presentation);
  if (fitsPairs(queries)) {
    const selection = selectionPairs(queries, presentation.version);
    return {
      path,
      params: {
        ...passed,
        request: 'GetFeature',
        ...presentationPairs(presentation),
        ...selection,
        ...options,
      },
    };
  }
  const attributes = { viewParams: presentation.passed.VIEWPARAMS };
  const root = requestElement(
    { operation: 'GetFeature', presentation, queries, attributes },
    context.catalog,
  );
  return { path, params: { ...passed, ...options }, xml: xmlDocument(root) };
}

/** No setting may let the client's spelling of a key compete with the proxy's. */
function passedPairs({ passed }: Presentation): Record<string, string> {
  const own =
    /^(?:SERVICE|VERSION|REQUEST|OUTPUTFORMAT|RESULTTYPE|COUNT|MAXFEATURES|STARTINDEX|FORMAT_OPTIONS|EXCEPTIONS|STOREDQUERY_?ID)$/;
  return Object.fromEntries(
    Object.entries(passed).filter(([key]) => !own.test(key) && !selectionKeys.includes(key)),
  );
}

function stepsOf({ layer, keeps, cut }: FeatureView): Step[] {
  const steps: Step[] = [];
  if (keeps) {
    steps.push({ kind: 'strip', summary: `keep only [${[...keeps].join(', ')}] of ${layer.qualifiedName}` });
  }
  if (cut) {
    steps.push({ kind: 'clip', summary: `cut ${layer.qualifiedName} to the area, in EPSG:${cut.srid}` });
  }
  return steps;
}
