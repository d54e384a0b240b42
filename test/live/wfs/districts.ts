import type { LayerDetails } from '../../../src/policy/model.js';
import { transformer } from '../../../src/geometry/crs/transform.js';
import { districtRing } from '../support/dataset/features.js';

/** A clip to the middle district, as an export gives its outline: in degrees to 6 decimals, or in metres to 1. */
export function middleDistrict(layer: string, srid = 4326): LayerDetails {
  const own = layer.endsWith('_utm') ? 32632 : 4326;
  const outline = districtRing(5, own).map((position) =>
    transformer(
      own,
      srid,
    )([...position])
      .map((value) => value.toFixed(srid === 4326 ? 6 : 1))
      .join(' '),
  );
  return { allowedArea: `SRID=${srid};POLYGON((${outline.join(', ')}))`, spatialFilterType: 'CLIP' };
}
