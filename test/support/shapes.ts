/** A regular polygon as WKT. */
export function circle([x, y]: readonly number[], radius: number, vertices: number): string {
  const ring = Array.from({ length: vertices + 1 }, (_, index) => {
    const angle = (2 * Math.PI * (index % vertices)) / vertices;
    return `${(x + radius * Math.cos(angle)).toFixed(6)} ${(y + radius * Math.sin(angle)).toFixed(6)}`;
  });
  return `POLYGON ((${ring.join(', ')}))`;
}
