/**
 * Whether a path fits an Ant pattern: `?` is one character, `*` any run within a segment, and `**` any
 * number of segments. At worst it costs the product of their lengths.
 */
export function fitsAntPattern(pattern: string, path: string): boolean {
  return fits(segmentsOf(pattern), segmentsOf(path), '**', (glob, segment) =>
    fits([...glob], [...segment], '*', (wanted, given) => wanted === '?' || wanted === given),
  );
}

function segmentsOf(path: string): string[] {
  return path.split('/').filter(Boolean);
}

/** On a mismatch it goes back to the latest wildcard alone, which can take all that earlier ones could. */
function fits(
  pattern: readonly string[],
  items: readonly string[],
  wildcard: string,
  fitsOne: (wanted: string, given: string) => boolean,
): boolean {
  let next = 0;
  let retry: { next: number; at: number } | undefined;
  for (let at = 0; at < items.length;) {
    const wanted = pattern[next];
    if (wanted === wildcard) {
      retry = { next: ++next, at };
    } else if (wanted !== undefined && fitsOne(wanted, items[at] ?? '')) {
      next += 1;
      at += 1;
    } else if (retry) {
      next = retry.next;
      at = ++retry.at;
    } else {
      return false;
    }
  }
  return pattern.slice(next).every((wanted) => wanted === wildcard);
}
