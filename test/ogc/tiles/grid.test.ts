import { expect, test } from 'vitest';
import { readGrid, refineGrid, tileView } from '../../../src/ogc/tiles/grid.js';
import { parseXml } from '../../../src/xml/parse.js';

interface Definition {
  readonly srid: number;
  readonly extent: readonly number[];
  readonly resolutions: readonly number[];
  readonly metresPerUnit: number;
  readonly northFirst?: boolean;
  readonly anchoredAtTop?: boolean;
}

/** The two documents as the cache writes them, and the true bounds of each level's first tile. */
function described({
  srid,
  extent: [left, bottom, right, top],
  resolutions,
  metresPerUnit,
  northFirst,
  anchoredAtTop,
}: Definition) {
  const levels = resolutions.map((resolution) => {
    const span = resolution * 256;
    const [columns, rows] = [Math.ceil((right - left) / span), Math.ceil((top - bottom) / span)];
    const exact = anchoredAtTop ? top : bottom + rows * span;
    const isRounded = !anchoredAtTop && Math.abs(exact - Math.round(exact)) < exact / 200;
    const corner = [left, isRounded ? Math.round(exact) : exact];
    const xml = `<TileMatrix><Identifier>${resolution}</Identifier><ScaleDenominator>${(resolution * metresPerUnit) / 0.00028}</ScaleDenominator>
      <TopLeftCorner>${(northFirst ? corner.reverse() : corner).join(' ')}</TopLeftCorner><TileWidth>256</TileWidth><TileHeight>256</TileHeight>
      <MatrixWidth>${columns}</MatrixWidth><MatrixHeight>${rows}</MatrixHeight></TileMatrix>`;
    return { xml, bounds: [left, exact - span, left + span, exact] };
  });
  const [minx, miny, maxx, maxy] = levels[1].bounds;
  const sets = resolutions.map(
    (resolution, order) => `<TileSet units-per-pixel="${resolution}" order="${order}"/>`,
  );
  return {
    wmts: `<TileMatrixSet><Identifier>a</Identifier><SupportedCRS>urn:ogc:def:crs:EPSG::${srid}</SupportedCRS>${levels.map(({ xml }) => xml).join('')}</TileMatrixSet>`,
    tms: `<TileMap><BoundingBox minx="${minx}" miny="${miny}" maxx="${maxx}" maxy="${maxy}"/><TileSets>${sets.join('')}</TileSets></TileMap>`,
    bounds: levels.map(({ bounds }) => bounds),
  };
}

test.each<[string, Definition]>([
  [
    'uneven levels and a rounded top',
    {
      srid: 32632,
      extent: [166021.44, 4800000.3, 833978.56, 5300000],
      resolutions: [1000.1, 280.7, 33.3],
      metresPerUnit: 1,
    },
  ],
  [
    'degrees with a rounded top',
    {
      srid: 4326,
      extent: [9, 44.1, 13, 47],
      resolutions: [3 / 256, 1 / 256, 0.1 / 256],
      metresPerUnit: 111319.49079327358,
      northFirst: true,
    },
  ],
  [
    'feet',
    {
      srid: 2263,
      extent: [900000, 100000, 1100000, 280000],
      resolutions: [400, 200, 50],
      metresPerUnit: 0.3048006096,
    },
  ],
  [
    'the northing first',
    {
      srid: 3035,
      extent: [2000000, 1000000, 6500000, 5500000.5],
      resolutions: [17578.125, 8789.0625, 100],
      metresPerUnit: 1,
      northFirst: true,
      anchoredAtTop: true,
    },
  ],
  [
    'axes against the CRS',
    {
      srid: 3035,
      extent: [2000000, 1000000, 6500000, 5500000],
      resolutions: [17578.125, 8789.0625, 100],
      metresPerUnit: 1,
      anchoredAtTop: true,
    },
  ],
])('finds the ground of a tile in a grid with %s', (_, definition) => {
  const { wmts, tms, bounds } = described(definition);
  const grid = refineGrid(readGrid(parseXml(wmts)), parseXml(tms));
  const found = grid.matrices.map((matrix) => tileView(grid, matrix, 0, 0).bounds);
  expect(found).toEqual(bounds.map((box) => box.map((ordinate) => expect.closeTo(ordinate, 5))));
});
