import ipaddr from 'ipaddr.js';
import { z } from 'zod';

// Every value arrives as text or as a list of texts, whether from the file or from a variable.

export const text = z.string({ error: 'expected a single value' }).trim();

/** Not trimmed, because a password may end in a space. */
export const secret = z.string({ error: 'expected a single value' });

const switches = new Map([
  ...['true', 'yes', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'off', '0'].map((word) => [word, false] as const),
]);

export const flag = converted((value) => switches.get(value.toLowerCase()), 'true or false');

export function integer(minimum: number, maximum = Number.MAX_SAFE_INTEGER): z.ZodType<number, string> {
  const range = maximum === Number.MAX_SAFE_INTEGER ? `${minimum} or more` : `from ${minimum} to ${maximum}`;
  return converted((value) => {
    const number = /^\d+$/.test(value) ? Number(value) : NaN;
    return number >= minimum && number <= maximum ? number : undefined;
  }, `a whole number, ${range}`);
}

const millisecondsPer = { ms: 1, s: 1_000, m: 60_000, h: 3_600_000 } as const;
/** Timers overflow beyond this, and then fire at once. */
const longestTimer = 2 ** 31 - 1;

/** In milliseconds. A bare number is read as seconds. */
export const duration = converted((value) => {
  const [, amount, unit = 's'] = /^(\d+(?:\.\d+)?)\s*(ms|s|m|h)?$/.exec(value.toLowerCase()) ?? [];
  const milliseconds = Math.round(Number(amount) * millisecondsPer[unit as keyof typeof millisecondsPer]);
  return milliseconds <= longestTimer ? milliseconds : undefined;
}, 'a duration such as 500ms, 30s, 5m or 1h');

export function choice<const T extends string>(...choices: T[]): z.ZodType<T, string> {
  return converted(
    (value) => choices.find((one) => one === value.toLowerCase()),
    `one of ${choices.join(', ')}`,
  );
}

/** Without a trailing slash. */
export const baseUrl = text
  .refine(
    (value) => value.includes('://'),
    'expected an http:// or https:// URL, and this one has no scheme: put http:// or https:// in front',
  )
  .pipe(converted(normalizeBaseUrl, 'an http:// or https:// URL without login or query'));

export function normalizeBaseUrl(value: string): string | undefined {
  const url = URL.parse(value);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.search || url.hash) return undefined;
  return url.origin + url.pathname.replace(/\/+$/, '');
}

export const addressRange = converted((value) => {
  if (ipaddr.isValidCIDR(value)) return value;
  if (ipaddr.IPv4.isValidFourPartDecimal(value)) return `${value}/32`;
  return ipaddr.IPv6.isValid(value) ? `${value}/128` : undefined;
}, 'an address or a CIDR range such as 10.0.0.0/8');

/** In lower case. */
export const headerName = converted(
  (value) => (/^[\w-]+$/.test(value) ? value.toLowerCase() : undefined),
  'the name of an HTTP header',
);

/** A YAML list, or one text with commas. */
export function list<T>(item: z.ZodType<T, string>): z.ZodType<T[]> {
  const split = (value: unknown): unknown =>
    typeof value === 'string' ? value.split(',').filter((part) => part.trim()) : value;
  return z.preprocess(split, z.array(item, { error: 'expected a list' }));
}

/** A text that `convert` turns into a value, or into `undefined` if it is not `expected`. */
export function converted<T>(
  convert: (value: string) => T | undefined,
  expected: string,
): z.ZodType<T, string> {
  return text.transform((value, context) => {
    const result = convert(value);
    if (result !== undefined) return result;
    context.addIssue({ code: 'custom', message: `expected ${expected}` });
    return z.NEVER;
  });
}
