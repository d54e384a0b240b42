import { bindFilter, resolveAttribute, type VisibleSchema } from '../../../filter/bind.js';
import { text } from '../../../filter/build.js';
import type { Call, Expression, Filter } from '../../../filter/model.js';
import { mapOperands, mapPredicates } from '../../../filter/walk.js';
import { InputError } from '../../../text/input-error.js';
import { transformationParameters, transformations } from './grammar.js';
import { constantOf, type Part } from './style.js';

/** The features that a part of a style is applied to. */
export interface Scope extends VisibleSchema {
  readonly limited: boolean;
}

/** Binds a rule's filter as CQL_FILTER is bound, but with the functions that only styles have. */
export function bindCondition(filter: Filter, scope: Scope): Filter {
  // Binding passes a `list` through, so each such call travels as one, behind a marker.
  const names = new Map<Expression | undefined, string>();
  const packed = mapCalls(filter, (call) => {
    const name = styleFunction(call, scope);
    if (name === undefined) return call;
    const marker = text(name);
    names.set(marker, name);
    return { kind: 'call', name: 'list', args: [marker, ...call.args] };
  });
  return mapCalls(bindFilter(packed, { ...scope, axisOrder: 'xy' }), (call) => {
    const name = names.get(call.args[0]);
    return name === undefined ? call : { kind: 'call', name, args: call.args.slice(1) };
  });
}

export function bindValue(subject: Expression, scope: Scope): Expression {
  const bound = bindCondition({ kind: 'null', subject }, scope);
  if (bound.kind !== 'null') throw new Error('Binding changed the kind of a filter');
  return bound.subject;
}

function styleFunction({ name, args }: Call, { limited }: Scope): string | undefined {
  const known = ['env', 'language', 'isCoverage', ...(limited ? [] : ['property', 'random'])].find(
    (one) => one.toLowerCase() === name.toLowerCase(),
  );
  // That variable is the account under which GeoServer sees the proxy.
  if (known === 'env' && limited && /^GSUSER$/i.test(constantOf(args.slice(0, 1)) ?? 'GSUSER')) {
    throw new InputError('env needs the name of a variable of the request');
  }
  return known;
}

/** One known process, with known parameters that read no feature. `source` is the layer. */
export function bindTransformation(value: readonly Part[], source: Scope): Expression {
  const [process, extra] = value.filter((part) => part.kind !== 'text');
  if (process?.kind !== 'call' || extra) throw new InputError('a transformation must be one function');
  if (!transformations.has(process.name.toLowerCase())) {
    throw new InputError(`the transformation ${process.name} is not accepted`);
  }
  return { ...process, args: process.args.map((parameter) => bindParameter(parameter, source)) };
}

function bindParameter(parameter: Expression, source: Scope): Expression {
  const [key, ...values] =
    parameter.kind === 'call' && /^parameter$/i.test(parameter.name) ? parameter.args : [];
  const name = (key && constantOf([key])) ?? '';
  if (!transformationParameters.has(name.toLowerCase())) {
    throw new InputError(`the transformation has no parameter ${name}`);
  }
  const bound = values.map((value) =>
    /attr$/i.test(name)
      ? attributeName(value, source)
      : bindValue(value, { ...source, readable: () => false }),
  );
  return { kind: 'call', name: 'parameter', args: [text(name), ...bound] };
}

function attributeName(value: Expression, source: Scope): Expression {
  const spelling = constantOf([value]) ?? '';
  const name = resolveAttribute(spelling, source)?.name;
  if (name === undefined) throw new InputError(`Illegal property name: ${spelling}`);
  return text(/^\w+$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`);
}

/** Replaces the calls in a filter, innermost first. */
export function mapCalls(filter: Filter, map: (call: Call) => Expression): Filter {
  const mapped = (one: Expression): Expression => {
    if (one.kind === 'call') return map({ ...one, args: one.args.map(mapped) });
    return one.kind === 'arithmetic' ? { ...one, left: mapped(one.left), right: mapped(one.right) } : one;
  };
  return mapPredicates(filter, (predicate) => mapOperands(predicate, mapped));
}
