import fc, { type Arbitrary } from 'fast-check';

// Shorthands over fast-check. The first choice is always the one that a failure shrinks towards.

type Choice<T> = T | Arbitrary<T>;

export const arbitrary = <T>(choice: Choice<T>): Arbitrary<T> =>
  choice instanceof fc.Arbitrary ? choice : fc.constant(choice);

export const pick = <T>(...values: T[]) => fc.constantFrom(...values);

/** One of the words of a text. */
export const word = (text: string) => pick(...text.trim().split(/\s+/));

export const weighted = <T>(...choices: (readonly [weight: number, choice: Choice<T>])[]): Arbitrary<T> =>
  fc.oneof(
    { withCrossShrink: true },
    ...choices.map(([weight, choice]) => ({
      weight: Math.round(weight * 100),
      arbitrary: arbitrary(choice),
    })),
  );

export const anyOf = <T>(...choices: Choice<T>[]) =>
  weighted(...choices.map((choice) => [1, choice] as const));

/** `undefined`, but for a share of the time. */
export const maybe = <T>(share: number, choice: Choice<T>) =>
  share >= 1
    ? arbitrary(choice)
    : weighted<T | undefined>([100 - share * 100, undefined], [share * 100, choice]);

export const some = <T>(choice: Arbitrary<T>, minLength: number, maxLength: number) =>
  fc.array(choice, { minLength, maxLength });

/** A record whose plain values stay as they are. */
export const record = <T extends object>(fields: { [K in keyof T]: Choice<T[K]> }) =>
  fc.record(Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, arbitrary(value)])), {
    noNullPrototype: true,
  }) as Arbitrary<T>;

/** A template whose holes are choices. `undefined` leaves a hole empty, and a list is joined. */
export const text = (fixed: TemplateStringsArray, ...holes: Choice<unknown>[]) =>
  fc
    .tuple(...holes.map(arbitrary))
    .map((values) => String.raw({ raw: fixed }, ...values.map((value) => [value].flat().join(''))));

export const joined = (items: Arbitrary<unknown[]>, separator = ',') =>
  items.map((list) => list.join(separator));

export const escaped = (value: unknown) =>
  String(value).replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);

export function xml(tag: string, attributes: Record<string, unknown>, ...content: unknown[]): string {
  const written = Object.entries(attributes).flatMap(([name, value]) =>
    value === undefined ? [] : ` ${name}="${escaped(value)}"`,
  );
  return `<${tag}${written.join('')}>${content.flat().join('')}</${tag}>`;
}
