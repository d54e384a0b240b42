/**
 * SQL's LIKE, ignoring case: `%` is any text and `_` any one character. A pattern without `%`
 * may stand anywhere in the name.
 */
export function nameLike(pattern: string): (name: string) => boolean {
  const wanted = [...(pattern.includes('%') ? pattern : `%${pattern}%`).toLowerCase()];
  return (name) => fits([...name.toLowerCase()], wanted);
}

/** Goes back only to the latest `%`, so no pattern makes it slow as a regular expression could be. */
function fits(name: readonly string[], pattern: readonly string[]): boolean {
  let at = 0;
  let index = 0;
  let retry: { at: number; index: number } | undefined;
  while (at < name.length) {
    if (pattern[index] === '%') retry = { at, index: ++index };
    else if (pattern[index] === '_' || pattern[index] === name[at]) [at, index] = [at + 1, index + 1];
    else if (retry) [at, index] = [++retry.at, retry.index];
    else return false;
  }
  while (pattern[index] === '%') index += 1;
  return index === pattern.length;
}
