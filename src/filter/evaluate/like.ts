import { agreed, type Truth } from './values.js';

const anyRun = Symbol('%');
const anyOne = Symbol('_');
type Part = string | typeof anyRun | typeof anyOne;

export function isLike(text: string, pattern: string): Truth {
  // File stores take a brace for a regular expression's, and databases lose the escapes.
  if (pattern.includes('{')) return undefined;
  const readings = [pattern, pattern.replaceAll('\\', '')];
  return agreed(readings.map((reading) => matches([...text], partsOf(reading))));
}

function partsOf(pattern: string): Part[] {
  return (pattern.match(/\\?./gsu) ?? []).map((part) => {
    if (part === '%') return anyRun;
    return part === '_' ? anyOne : part.replace(/^\\(?=.)/s, '');
  });
}

/** Only ever returns to the latest `%`, where a regular expression would try them all. */
function matches(text: readonly string[], parts: readonly Part[]): boolean {
  let [at, next] = [0, 0];
  let retry: { at: number; next: number } | undefined;
  while (at < text.length) {
    const part = parts[next];
    if (part === anyRun) retry = { at, next: ++next };
    else if (part === anyOne || part === text[at]) [at, next] = [at + 1, next + 1];
    else if (retry) [at, next] = [++retry.at, retry.next];
    else return false;
  }
  return parts.slice(next).every((part) => part === anyRun);
}
