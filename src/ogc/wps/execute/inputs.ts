import { limits } from '../../../limits.js';
import { parseXml } from '../../../xml/parse.js';
import { childOf, childrenOf, descendantsOf, textOf } from '../../../xml/tree.js';
import { limitsRows } from '../../decision.js';
import type { OgcContext, OgcRequest } from '../../model.js';
import { invalidParameter, Refusal } from '../../refusal.js';
import { isLayer, resolveName } from '../../resolve.js';
import { descriptionOf } from '../describe-process.js';
import { type Execute, type Input, type Reference, type Source, type Value, wpsAction } from '../model.js';
import {
  isAdministrator,
  isAllowedAlone,
  isOffered,
  isReserved,
  namesLayer,
  noSuchProcess,
} from '../processes.js';
import { throughProcesses } from './chain.js';
import { coverageSource, featureSource } from './layers.js';
import { type InputKinds, processName, readExecutePairs, readExecuteXml } from './parse.js';
import { targetOf } from './references.js';
import { checkedValue, isFilterInput } from './values.js';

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
      for (const input of execute.inputs) inputs.push(await this.input(input, execute, [...outer, process]));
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
    if (xml) {
      const execute = readExecuteXml(xml);
      // Before its inputs are read, so that an absent process fails where a forbidden one does.
      await descriptionOf([execute.process], this.context);
      return execute;
    }
    const process = processName(params.get('IDENTIFIER'));
    if (!(await isOffered(process, this.context))) throw noSuchProcess(process);
    return readExecutePairs(params, await inputKindsOf(process, this.context));
  }

  private async input(input: Input, execute: Execute, chain: readonly string[]): Promise<Input<Source>> {
    const { id, value } = input;
    const trusted = isAdministrator(this.context);
    if (!trusted && namesLayer(execute.process, id)) {
      this.layersRead += 1;
      return { id, traits: {}, value: await unlimitedLayers(input, throughProcesses(chain, this.context)) };
    }
    if (value.kind !== 'reference') return trusted ? input : checkedValue({ ...input, value });
    if (!trusted && isFilterInput(id)) throw invalidParameter(id, 'send the filter itself, not a reference');
    return this.reference({ ...input, value }, execute, chain);
  }

  private async reference(
    input: Input<Reference>,
    execute: Execute,
    chain: readonly string[],
  ): Promise<Input<Source>> {
    const { id, value: reference } = input;
    if (++this.references > limits.layers) {
      throw new Refusal('TOO_LARGE', `The request has more references than the limit of ${limits.layers}`);
    }
    const target = targetOf(id, reference, this.context);
    if (target.kind === 'remote') return { ...input, value: { ...reference, href: target.href } };
    const { request, scope } = target;
    if (request.service === 'WPS') {
      return { ...input, value: { kind: 'process', execute: await this.plan(request, chain) } };
    }
    this.layersRead += 1;
    const context = throughProcesses(chain, { ...this.context, scope });
    const consumer = { execute, input: id, isNested: chain.length > 1 };
    const value = await (request.service === 'WFS'
      ? featureSource(request, consumer, context)
      : coverageSource(request, context));
    return { id, traits: {}, value };
  }
}

/** A process that looks a layer up by name reads all of it, so the caller must have no limit on it. */
async function unlimitedLayers({ id, value }: Input, context: OgcContext): Promise<Value> {
  if (value.kind !== 'literal') throw invalidParameter(id, 'expected the name of a layer, as literal data');
  const names: string[] = [];
  for (const name of value.text.split(',', limits.layers).map((text) => text.trim())) {
    const found = await resolveName(name, { action, wants: 'data', accepts: isLayer }, context);
    if (!found) throw invalidParameter(id, `there is no layer ${name}`);
    if (limitsRows(found.decision) || found.decision.attributes) {
      const message = `This process reads all of ${name}, and your access to it is limited`;
      throw new Refusal('LIMIT_UNENFORCEABLE', message, { locator: id });
    }
    names.push(found.published.qualifiedName);
  }
  return { kind: 'literal', text: names.join() };
}

async function inputKindsOf(process: string, context: OgcContext): Promise<InputKinds> {
  const description = parseXml(await descriptionOf([process], context));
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
