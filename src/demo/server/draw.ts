import type { Geometry, Position } from 'geojson';
import sharp from 'sharp';
import { allOf } from '../../filter/build.js';
import { parseEcql } from '../../filter/ecql/parse.js';
import type { Filter } from '../../filter/model.js';
import { lonLatSrid } from '../../geometry/crs/crs.js';
import { transformer } from '../../geometry/crs/transform.js';
import type { View } from '../../geometry/model.js';
import { mapPositions, pathsOf, xOf, yOf } from '../../geometry/shapes/positions.js';
import { invalidParameter } from '../../ogc/refusal.js';
import { xmlns } from '../../xml/namespaces.js';
import { element, type Content, type Markup } from '../../xml/write.js';
import type { SampleLayer } from '../sample/layers.js';
import type { Paint, Style } from '../sample/styles.js';
import type { Answer } from './model.js';
import { select } from './select.js';

export interface DrawnLayer {
  readonly layer: SampleLayer;
  readonly style: Style;
  readonly filter: Filter;
}

export interface Canvas {
  readonly width: number;
  readonly height: number;
  readonly format: string;
  /** Absent for a transparent picture. */
  readonly background?: string;
}

/** From longitude and latitude to the pixels of a view. */
export function toPixels({
  srid,
  bounds: [minX, minY, maxX, maxY],
  width,
  height,
}: View): (geometry: Geometry) => Geometry {
  const project = transformer(lonLatSrid, srid);
  return (geometry) =>
    mapPositions(geometry, (position) => {
      const projected = project(position);
      return [
        ((xOf(projected) - minX) / (maxX - minX)) * width,
        ((maxY - yOf(projected)) / (maxY - minY)) * height,
      ];
    });
}

export function drawMap(layers: readonly DrawnLayer[], view: View, canvas: Canvas): Promise<Answer> {
  const place = toPixels(view);
  const shapes = layers.map(({ layer, style, filter }) =>
    style.classes.map((paint) =>
      select(layer, allOf(filter, paint.when ? parseEcql(paint.when) : null)).map(({ geometry, values }) => {
        const placed = place(geometry);
        const label =
          style.label && placed.type === 'Point'
            ? textAt(placed.coordinates, values[style.label], 'bold')
            : undefined;
        return [shapeOf(placed, paint), label];
      }),
    ),
  );
  return paintPicture(shapes, canvas);
}

const legendRow = 20;

export function drawLegend(layers: readonly DrawnLayer[], format: string): Promise<Answer> {
  const entries = layers.flatMap(({ layer, style }) => style.classes.map((paint) => ({ layer, paint })));
  const rows = entries.map(({ layer, paint }, index) => {
    const y = (index + 0.5) * legendRow;
    const samples: Record<string, Geometry> = {
      Point: { type: 'Point', coordinates: [12, y] },
      LineString: {
        type: 'LineString',
        coordinates: [
          [3, y],
          [21, y],
        ],
      },
    };
    const box: Geometry = {
      type: 'Polygon',
      coordinates: [
        [
          [4, y - 7],
          [20, y - 7],
          [20, y + 7],
          [4, y + 7],
        ],
      ],
    };
    return [
      shapeOf(samples[layer.features[0]?.geometry.type ?? ''] ?? box, paint),
      textAt([19, y], paint.title, 'normal'),
    ];
  });
  return paintPicture(rows, {
    width: 140,
    height: entries.length * legendRow,
    format,
    background: '#ffffff',
  });
}

function shapeOf(geometry: Geometry, { fill = 'none', stroke, width, dashes, radius }: Paint): Markup {
  const paint = {
    fill,
    stroke,
    'stroke-width': width,
    'stroke-dasharray': dashes,
    'stroke-linejoin': 'round',
  };
  if (geometry.type === 'Point') {
    return element('circle', {
      cx: xOf(geometry.coordinates),
      cy: yOf(geometry.coordinates),
      r: radius,
      ...paint,
    });
  }
  const paths = pathsOf(geometry).map(
    (path) => `M${path.map((position) => position.map((n) => n.toFixed(2)).join(' ')).join('L')}`,
  );
  return element('path', {
    d: paths.map((path) => (geometry.type === 'Polygon' ? `${path}Z` : path)).join(''),
    ...paint,
  });
}

function textAt(position: Position, text: Content, weight: string): Content {
  const font = {
    x: xOf(position) + 9,
    y: yOf(position) + 4,
    'font-family': 'sans-serif',
    'font-size': 13,
    'font-weight': weight,
  };
  const halo = { stroke: '#ffffff', 'stroke-width': 3.5, 'stroke-linejoin': 'round' };
  return [element('text', { ...font, ...halo }, text), element('text', { ...font, fill: '#33302b' }, text)];
}

async function paintPicture(
  content: Content,
  { width, height, format, background }: Canvas,
): Promise<Answer> {
  const codec = /^image\/(png|jpeg)/.exec(format)?.[1];
  if (codec !== 'png' && codec !== 'jpeg') {
    throw invalidParameter('format', 'expected image/png or image/jpeg');
  }
  const svg = element('svg', { xmlns: xmlns.svg, width, height }, content);
  const picture = sharp(Buffer.from(svg.xml));
  if (background || codec === 'jpeg') picture.flatten({ background: background ?? '#ffffff' });
  return { type: `image/${codec}`, body: await picture.toFormat(codec).toBuffer() };
}
