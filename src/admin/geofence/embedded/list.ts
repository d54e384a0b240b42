import type { Codec } from '../../../documents/embedded/codec.js';
import type { AnyContent } from '../../../documents/rules/model.js';
import type { Placed } from '../../../store/model.js';
import { streamedAnswer, xmlList, type Answer } from '../../http/answer.js';
import type { Format } from '../../http/format.js';

export function listAnswer<Content extends AnyContent>(
  codec: Codec<Content>,
  rules: readonly Placed<Content>[],
  { syntax, type }: Format,
): Answer {
  const count = rules.length;
  return streamedAnswer(
    syntax === 'xml' ? xmlList(`${codec.root}s`, { count }, rules, codec.xml) : jsonList(codec, rules),
    type,
  );
}

function* jsonList<Content extends AnyContent>(
  codec: Codec<Content>,
  rules: readonly Placed<Content>[],
): Generator<string> {
  yield `{"count":${rules.length}`;
  // GeoServer lists admin rules under `rules`, and its manual under `adminrules`.
  for (const key of new Set(['rules', codec.kind.service])) {
    yield `,"${key}":[`;
    for (const [index, rule] of rules.entries()) {
      yield (index > 0 ? ',\n' : '') + JSON.stringify(codec.json(rule));
    }
    yield ']';
  }
  yield '}';
}
