// Writes src/geometry/crs/epsg-data.json: what epsg-index lacks, or has otherwise than GeoServer.
// Needs GEOSERVER_HOME, a JDK, GDAL's gdalsrsinfo, and PROJ's database in PROJ_DATA or /usr/share/proj.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';

/** A line of `Survey.java`. `image` is where GeoServer puts `lonLat`, x first. */
interface Surveyed {
  readonly code: number;
  readonly geographic: boolean;
  readonly northFirst: boolean;
  readonly grads: boolean;
  /** From its datum to WGS 84, as WKT. */
  readonly way: string;
  readonly usage: number[];
  readonly lonLat: number[];
  readonly image: (number | null)[];
}

const root = join(import.meta.dirname, '../..');
const target = join(root, 'src/geometry/crs/epsg-data.json');
/** Farther apart than this, a mask could not be trusted. */
const toleratedMetres = 1;

function survey(home: string): Surveyed[] {
  const libraries = join(home, 'webapps/geoserver/WEB-INF/lib/*');
  const output = execFileSync('java', ['-cp', libraries, join(import.meta.dirname, 'Survey.java')], {
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
  });
  const lines = output.split('\n').filter((line) => line.startsWith('{'));
  return lines.map((line) => JSON.parse(line) as Surveyed).filter(({ image }) => !image.includes(null));
}

function parametersIn(wkt: string): Partial<Record<string, number>> {
  const found = [...wkt.matchAll(/PARAMETER\['(\w+)', ([^\]]+)\]/g)];
  return Object.fromEntries(found.map(([, name, value]) => [name, Number(value)]));
}

/** The Helmert shift, as PROJ writes one. GeoServer gives its seven numbers, or the matrix of several shifts in one. */
function shiftText({ way }: Surveyed): string {
  const geocentric = /Ellipsoid_To_Geocentric.*Geocentric_To_Ellipsoid/.exec(way)?.[0] ?? way;
  const { dx = 0, dy = 0, dz = 0, ex = 0, ey = 0, ez = 0, ppm = 0, ...matrix } = parametersIn(geocentric);
  const turn = way.includes('Coordinate Frame') ? -1 : 1;
  const arcSeconds = (radians = 0): number => (radians * 648_000) / Math.PI;
  const shift = /'Affine'/.test(geocentric === way ? '' : geocentric)
    ? [
        ...[matrix.elt_0_3 ?? 0, matrix.elt_1_3 ?? 0, matrix.elt_2_3 ?? 0],
        ...[matrix.elt_2_1, matrix.elt_0_2, matrix.elt_1_0].map(arcSeconds),
        ((matrix.elt_0_0 ?? 1) - 1) * 1e6,
      ]
    : [dx, dy, dz, ex * turn, ey * turn, ez * turn, ppm];
  const rounded = shift.map((value) => Number(value.toFixed(4)));
  return rounded.slice(0, rounded.slice(3).some(Boolean) ? 7 : 3).join();
}

function indexedDefinition(code: number): string | undefined {
  const file = join(root, `node_modules/epsg-index/s/${code}.json`);
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')).proj4 ?? undefined) : undefined;
}

function definitionInProj(code: number): string | undefined {
  // GDAL would otherwise answer for the code that replaced a deprecated one.
  const env = { ...process.env, OSR_USE_NON_DEPRECATED: 'NO' };
  const { stdout, error } = spawnSync('gdalsrsinfo', ['-o', 'proj4', `EPSG:${code}`], { env });
  if (error) throw error;
  return /\+proj=.*/.exec(String(stdout))?.[0];
}

/** PROJ's definition, with GeoServer's datum shift and area of use. */
function ownDefinition(crs: Surveyed): string | undefined {
  const text = indexedDefinition(crs.code) ?? definitionInProj(crs.code);
  const kept = text
    ?.trim()
    // GeoServer has two figures for this meridian.
    .replace('+pm=ferro', `+pm=${/'elt_0_2', ([^\]]+)/.exec(crs.way)?.[1]}`)
    // It also turns Belgium's own kind of Lambert by some seconds of arc, and puts the plate carrée on a sphere.
    .replace('+lon_0=4.35693972222222', '+lon_0=4.36748666666667')
    .replace(/(?<=proj=eqc .*)\+(datum|ellps)=WGS84/, '+R=6378137')
    .split(' ')
    .filter((word) => !/^\+(towgs84|nadgrids|no_defs|type|units=m$)/.test(word));
  const shift = kept?.includes('+R=6378137') ? [] : [`+towgs84=${shiftText(crs)}`];
  return (
    kept &&
    [...kept, ...shift, `+usage=${crs.usage.map((degrees) => Number(degrees.toFixed(2))).join()}`].join(' ')
  );
}

/** From PROJ's database, for the projected codes that this GeoServer lacks and a later one may have. */
function northingFirst(surveyed: readonly Surveyed[]): { code: number }[] {
  const known = new Set(surveyed.map(({ code }) => code));
  const database = new Database(join(process.env.PROJ_DATA ?? '/usr/share/proj', 'proj.db'), {
    readonly: true,
  });
  const query = `
    select cast(crs.code as integer) as code from projected_crs crs
    join axis on axis.coordinate_system_auth_name = crs.coordinate_system_auth_name
      and axis.coordinate_system_code = crs.coordinate_system_code
    where crs.auth_name = 'EPSG' and axis.coordinate_system_order = 1 and axis.name in ('Northing', 'Southing')`;
  return (database.prepare(query).all() as { code: number }[]).filter(({ code }) => !known.has(code));
}

/** Such as `2036 2044-2045`. */
function codeList(list: readonly { code: number }[]): string {
  const codes = new Set(list.map(({ code }) => code).sort((a, b) => a - b));
  const starts = [...codes].filter((code) => !codes.has(code - 1));
  const ranges = starts.map((first) => {
    let last = first;
    while (codes.has(last + 1)) last++;
    return first === last ? String(first) : `${first}-${last}`;
  });
  return ranges.join(' ');
}

function write(all: readonly Surveyed[], supplement: Map<number, string>, disputed: Surveyed[]): void {
  const geographic = all.filter((crs) => crs.geographic);
  const data = {
    disputed: codeList(disputed),
    grads: codeList(geographic.filter(({ grads }) => grads)),
    reversedAxes: codeList([
      ...all.filter((crs) => crs.geographic !== crs.northFirst),
      ...northingFirst(all),
    ]),
    shifts: Object.fromEntries(geographic.map((crs) => [crs.code, shiftText(crs)])),
    supplement: Object.fromEntries(supplement),
  };
  writeFileSync(target, `${JSON.stringify(data, null, 2)}\n`);
}

/** How far from GeoServer's point the proxy puts each, with the file as it is; in a new process, which reads it anew. */
function distances(all: readonly Surveyed[]): (number | null)[] {
  const program = ['--import', 'tsx', join(import.meta.dirname, 'compare.ts')];
  return JSON.parse(
    execFileSync(process.execPath, program, { input: JSON.stringify(all), encoding: 'utf8' }),
  );
}

function misplaced(all: readonly Surveyed[]): Surveyed[] {
  const metres = distances(all);
  return all.filter((_, at) => (metres[at] ?? Infinity) > toleratedMetres);
}

const { GEOSERVER_HOME: home } = process.env;
if (!home) throw new Error('Set GEOSERVER_HOME to an unpacked GeoServer, 2.24 or later');
const all = survey(home);
const supplement = new Map<number, string>();
write(all, supplement, []);
for (const crs of misplaced(all)) {
  const definition = ownDefinition(crs);
  if (definition) supplement.set(crs.code, definition);
}
write(all, supplement, []);
const disputed = misplaced(all);
for (const { code } of disputed) supplement.delete(code);
write(all, supplement, disputed);

const final = distances(all);
const within = (metres: number): number => final.filter((one) => (one ?? Infinity) <= metres).length;
console.log(
  `${all.length} CRSs: ${within(0.1)} agree within 0.1 m, ${within(toleratedMetres)} within ${toleratedMetres} m`,
);
