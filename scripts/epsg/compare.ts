// Reads surveyed CRSs, and prints for each how many metres the proxy's point lies from GeoServer's; null if it has none.
import { json } from 'node:stream/consumers';
import { lonLatSrid } from '../../src/geometry/crs/crs.js';
import { CrsError, groundMetres } from '../../src/geometry/crs/projection.js';
import { transformer } from '../../src/geometry/crs/transform.js';

const surveyed = (await json(process.stdin)) as { code: number; lonLat: number[]; image: number[] }[];
const metres = surveyed.map(({ code, lonLat, image }) => {
  try {
    return groundMetres(lonLat, transformer(code, lonLatSrid)(image));
  } catch (error) {
    if (error instanceof CrsError) return null;
    throw error;
  }
});
console.log(JSON.stringify(metres));
