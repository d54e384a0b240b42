import { parseCrsName } from '../../../geometry/crs/crs.js';
import { attributeOf, childOf, childrenOf, textOf, type XmlElement } from '../../../xml/tree.js';
import { Params } from '../../params.js';
import { missingParameter } from '../../refusal.js';

export interface XmlGetMap {
  readonly params: Params;
  readonly sld: XmlElement;
}

/** Turns the SLD profile's `GetMap` document into key-value pairs. Its coordinates always have x first. */
export function readXmlGetMap(root: XmlElement): XmlGetMap {
  const sld = childOf(root, 'StyledLayerDescriptor');
  const box = childOf(root, 'BoundingBox');
  if (!sld || !box) throw missingParameter(sld ? 'BoundingBox' : 'StyledLayerDescriptor');
  const output = childOf(root, 'Output');
  const crs = attributeOf(box, 'srsName') ?? attributeOf(box, 'crs') ?? textOf(childOf(root, 'CRS'));
  const srid = parseCrsName(crs)?.srid;
  const params = Params.of([
    ['SRS', srid === undefined ? crs : `EPSG:${srid}`],
    ['BBOX', cornersOf(box).join(',')],
    ['FORMAT', textOf(childOf(output, 'Format'))],
    ['TRANSPARENT', textOf(childOf(output, 'Transparent'))],
    ['BGCOLOR', textOf(childOf(output, 'BGcolor'))],
    ['BUFFER', textOf(childOf(output, 'Buffer'))],
    ['WIDTH', textOf(childOf(output, 'Size', 'Width'))],
    ['HEIGHT', textOf(childOf(output, 'Size', 'Height'))],
    ['TIME', textOf(childOf(root, 'Time'))],
  ]);
  return { params, sld };
}

/** From `coord` elements, `coordinates`, or a lower and an upper corner. */
function cornersOf(box: XmlElement): string[] {
  return childrenOf(box).flatMap((corner) =>
    corner.name === 'coord' ? childrenOf(corner).slice(0, 2).map(textOf) : textOf(corner).split(/[\s,]+/, 5),
  );
}
