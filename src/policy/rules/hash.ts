/** Extends a hash by a text, if there is one: FNV-1a, folded to 30 bits so that it stays a small integer. */
export function hashOf(seed: number, text: string | undefined): number {
  if (text === undefined) return seed;
  let hash = seed ^ 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}
