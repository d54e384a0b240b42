import { limits } from '../../limits.js';
import { encodeQuery } from '../../upstream/encode.js';
import { childOf, childrenOf, descendantsOf, textOf } from '../../xml/tree.js';
import { parseXml } from '../../xml/parse.js';
import type { Markup } from '../../xml/write.js';
import { fetchDocument } from '../capabilities/document.js';
import type { OgcContext, OgcRequest } from '../model.js';
import { invalidParameter, Refusal } from '../refusal.js';
import { isLayer, resolveName } from '../resolve.js';
import { limitsRows } from '../verdict.js';
import { type CoveragePlan, planCoverage } from '../wcs/plan.js';
import { type FeaturePlan, planFeatures } from '../wfs/plan.js';
import { requestElement } from '../wfs/query/encode.js';
import { parseFeatureRequest } from '../wfs/query/parse.js';
import { throughProcesses } from './chain.js';
import { describeRequest } from './describe.js';
import { type Execute, type Input, type Reference, type Value, wpsAction } from './model.js';
import { type InputKinds, processName, readExecutePairs, readExecuteXml } from './parse.js';
import {
  isAdministrator,
  isAllowedAlone,
  isOffered,
  isReserved,
  namesLayer,
  noSuchProcess,
} from './processes.js';
import { internalBase, targetOf } from './references.js';
import { checkedValue, isFilterInput } from './values.js';

/** An input as it goes upstream. */
export type Source =
  | Value
  | Reference
  | { readonly kind: 'process'; readonly execute: Execute<Source> }
  /** The upstream reads the layer itself, under the limits written into this request. */
  | { readonly kind: 'layer'; readonly href: string; readonly body?: Markup }
  /** The proxy reads the layer, applies the limits that the upstream cannot, and sends the data along. */
  | { readonly kind: 'features'; readonly plan: FeaturePlan }
  | { readonly kind: 'coverage'; readonly plan: CoveragePlan };

const action = wpsAction('Execute');
const maxChain = 16;

/** Plans one Execute request, with the processes nested in it. */
export class ExecutePlanner {
  private references = 0;
  private layersRead = 0;

  constructor(private readonly context: OgcContext) {}

  /** `outer` lists the processes that will take this one's result. */
  async plan(request: OgcRequest, outer: readonly string[] = []): Promise<Execute<Source>> {
    if (outer.length >= maxChain) {
      throw new Refusal('TOO_LARGE', `Processes nest deeper than the limit of ${maxChain}`);
    }
    const execute = await this.read(request);
    const { process } = execute;
    const allowedAlone = await isAllowedAlone(process, this.context);
    if (isReserved(process, this.context)) throw noSuchProcess(process);

    const layersBefore = this.layersRead;
    const inputs: Input<Source>[] = [];
    try {
      for (const input of execute.inputs) inputs.push(await this.input(input, process, [...outer, process]));
    } catch (error) {
      throw error instanceof Refusal && !(await isOffered(process, this.context))
        ? noSuchProcess(process)
        : error;
    }
    // A rule for a layer allows the process on that layer, and not on data from elsewhere alone.
    if (!allowedAlone && this.layersRead === layersBefore) throw noSuchProcess(process);
    return { ...execute, inputs };
  }

  private async read({ xml, params }: OgcRequest): Promise<Execute> {
    if (xml) return readExecuteXml(xml);
    const process = processName(params.get('IDENTIFIER'));
    if (!(await isOffered(process, this.context))) throw noSuchProcess(process);
    return readExecutePairs(params, await inputKindsOf(process, this.context));
  }

  private async input(input: Input, process: string, chain: readonly string[]): Promise<Input<Source>> {
    const { id, value } = input;
    const trusted = isAdministrator(this.context);
    if (!trusted && namesLayer(process, id)) {
      this.layersRead += 1;
      return { id, traits: {}, value: await unlimitedLayers(input, throughProcesses(chain, this.context)) };
    }
    if (value.kind !== 'reference') return trusted ? input : checkedValue({ ...input, value });
    if (!trusted && isFilterInput(id)) throw invalidParameter(id, 'send the filter itself, not a reference');
    return { ...input, value: await this.reference(id, value, chain) };
  }

  private async reference(id: string, reference: Reference, chain: readonly string[]): Promise<Source> {
    if (++this.references > limits.layers) {
      throw new Refusal('TOO_LARGE', `The request has more references than the limit of ${limits.layers}`);
    }
    const target = targetOf(id, reference, this.context);
    if (target.kind === 'remote') return { ...reference, href: target.href };
    const { request, scope } = target;
    if (request.service === 'WPS') return { kind: 'process', execute: await this.plan(request, chain) };
    this.layersRead += 1;
    const context = throughProcesses(chain, { ...this.context, scope });
    return request.service === 'WFS' ? featureSource(request, context) : coverageSource(request, context);
  }
}

async function featureSource(request: OgcRequest, context: OgcContext): Promise<Source> {
  const parsed = {
    ...parseFeatureRequest(request, context.settings),
    hits: false,
    formatOptions: new Map<string, string>(),
  };
  const { queries, presentation } = await planFeatures(
    { ...parsed, outputFormat: undefined },
    action,
    context,
  );
  if (queries.some(({ leftToProxy }) => leftToProxy !== undefined)) {
    return {
      kind: 'features',
      plan: await planFeatures({ ...parsed, outputFormat: 'application/json' }, action, context),
    };
  }
  const attributes = { viewParams: presentation.passed.VIEWPARAMS };
  const limited = queries.map((query) => query.limited);
  const body = requestElement(
    { operation: 'GetFeature', presentation, queries: limited, attributes },
    context.catalog,
  );
  return { kind: 'layer', href: `${internalBase}/wfs`, body };
}

async function coverageSource(request: OgcRequest, context: OgcContext): Promise<Source> {
  const plan = await planCoverage(request, action, context);
  const { params = {} } = plan.asGeoTiff;
  // Inside a process, whether a mosaic's filter holds depends on the order in which inputs are read.
  if (plan.area || params.CQL_FILTER !== undefined) return { kind: 'coverage', plan };
  return { kind: 'layer', href: `${internalBase}/wcs?${encodeQuery(params)}` };
}

/** A process that looks a layer up by name reads all of it, so the caller must have no limit on it. */
async function unlimitedLayers({ id, value }: Input, context: OgcContext): Promise<Value> {
  if (value.kind !== 'literal') throw invalidParameter(id, 'expected the name of a layer, as literal data');
  const names: string[] = [];
  for (const name of value.text.split(',', limits.layers).map((text) => text.trim())) {
    const found = await resolveName(name, { action, wants: 'data', accepts: isLayer }, context);
    if (!found) throw invalidParameter(id, `there is no layer ${name}`);
    if (limitsRows(found.verdict) || found.verdict.attributes) {
      const message = `This process reads all of ${name}, and your access to it is limited`;
      throw new Refusal('LIMIT_UNENFORCEABLE', message, { locator: id });
    }
    names.push(found.published.qualifiedName);
  }
  return { kind: 'literal', text: names.join() };
}

async function inputKindsOf(process: string, { send }: OgcContext): Promise<InputKinds> {
  const description = parseXml((await fetchDocument(describeRequest([process]), send)).xml);
  const inputs = [...descendantsOf(description)]
    .filter(({ name }) => name === 'DataInputs')
    .flatMap((list) => childrenOf(list));
  return new Map(
    inputs.map((input) => [
      textOf(childOf(input, 'Identifier')),
      childOf(input, 'ComplexData') ? 'complex' : childOf(input, 'BoundingBoxData') ? 'box' : 'literal',
    ]),
  );
}
