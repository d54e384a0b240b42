import { getMapPath, tile } from '../../test/support/synthetic-geoserver.js';

/** A wavy ring around a point, as EWKT. */
export function roundArea(vertices, { x = 10, y = 45, radius = 3 } = {}) {
  const ring = Array.from({ length: vertices + 1 }, (_, n) => {
    const angle = (2 * Math.PI * (n % vertices)) / vertices;
    const reach = radius * (1 + 0.03 * Math.sin(angle * 97));
    return `${(x + reach * Math.cos(angle)).toFixed(7)} ${(y + reach * Math.sin(angle)).toFixed(7)}`;
  });
  return `SRID=4326;POLYGON((${ring.join(',')}))`;
}

/** A different small view for each `n`, within one degree of a point. */
export function viewNear(n, x = 10, y = 45) {
  const [west, south] = [x + (n % 997) / 1000, y + (Math.floor(n / 997) % 991) / 1000];
  return [west, south, west + 0.05, south + 0.05].map((value) => value.toFixed(3)).join(',');
}

export const mapOf = (layer) => (n) => getMapPath(layer, viewNear(n));
export const isTile = ({ status, bytes, error }) => !error && status === 200 && bytes === tile.length;
export const isPng = ({ status, type, error }) => !error && status === 200 && type === 'image/png';

/** Rules of 50 roles on many layers, which the measured callers do not match. */
export function otherRules(count) {
  return Array.from({ length: count }, (_, n) => ({
    roleName: `team${n % 50}`,
    workspace: 'big',
    layer: `layer${Math.floor(n / 50)}`,
    access: n % 7 ? 'ALLOW' : 'DENY',
  }));
}

export const allow = (roleName, layer, layerDetails = undefined) => ({
  roleName,
  workspace: 'big',
  layer,
  access: 'ALLOW',
  layerDetails,
});

/** Prints one figure, and whether it meets its target if it has one. */
export function report(what, figure, met = undefined) {
  console.log(`  ${what.padEnd(66)} ${figure}${met === undefined ? '' : met ? '  [met]' : '  [MISSED]'}`);
}
