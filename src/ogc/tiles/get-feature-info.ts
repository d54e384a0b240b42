import type { Operation } from '../model.js';
import { missingParameter, Refusal } from '../refusal.js';
import { infoFormatOf } from '../wms/get-feature-info/formats.js';
import { planFeatureInfo, type FeatureInfoPlan } from '../wms/get-feature-info/plan.js';
import { respondWithFeatureInfo } from '../wms/get-feature-info/respond.js';
import { unknownLayer } from './exception.js';
import { locateTile } from './get-tile/locate.js';
import { parseWmtsTile, wmtsParams } from './get-tile/parse.js';
import { frameOf } from './get-tile/plan.js';
import { tileAction } from './model.js';
import { resolveTiled } from './resolve.js';
import { tilingOf } from './tiling.js';

const action = tileAction('WMTS', 'GetFeatureInfo');

/** The cache ignores filters here too, so this is WMS's feature info for the tile's ground. */
export const wmtsFeatureInfo: Operation<FeatureInfoPlan> = {
  action,
  async plan(request, context) {
    const params = wmtsParams(request);
    const { address, layer, options } = parseWmtsTile(params, context.settings, '');
    const expansion = await resolveTiled(layer, { action, wants: 'data', protocol: 'WMTS' }, context);
    const tiling = await tilingOf(expansion.published, context);
    if (!tiling) throw unknownLayer('WMTS', layer.name);
    const frame = frameOf(locateTile(address, tiling));
    const pixel = (name: string, size: number): number => {
      const value = params.integer(name);
      if (value === undefined) throw missingParameter(name);
      if (value < size) return value;
      throw new Refusal('PARAMETER_INVALID', `${name} must be below ${size}`, {
        ogcCode: 'PointIJOutOfRange',
        locator: name,
      });
    };
    const query = {
      frame,
      layers: [layer],
      options,
      queryLayers: [],
      column: pixel('I', frame.width),
      row: pixel('J', frame.height),
      format: infoFormatOf(params.get('INFOFORMAT') ?? params.require('INFO_FORMAT')),
      featureCount: params.integer('FEATURE_COUNT') ?? 1,
      excludesNodata: false,
    };
    return planFeatureInfo(query, [expansion], action, context);
  },
  respond: respondWithFeatureInfo,
};
