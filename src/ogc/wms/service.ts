import type { OgcService, Operation } from '../model.js';
import { missingParameter, Refusal } from '../refusal.js';
import { getCapabilities } from './capabilities/operation.js';
import { describeLayer } from './describe-layer.js';
import { wmsException } from './exception.js';
import { getFeatureInfo } from './get-feature-info/operation.js';
import { getLegendGraphic } from './get-legend-graphic/operation.js';
import { getMap } from './get-map/operation.js';
import { kmlReflector, reflect } from './get-map/reflect.js';
import { getStyles } from './get-styles.js';
import { negotiatedVersion } from './version.js';

/** By lower-case name, with the names of WMS 1.0 and QGIS's for the legend. */
const operations = new Map<string, Operation>([
  ['getcapabilities', getCapabilities],
  ['capabilities', getCapabilities],
  ['getmap', getMap],
  ['map', getMap],
  ['getfeatureinfo', getFeatureInfo],
  ['getlegendgraphic', getLegendGraphic],
  ['getlegendgraphics', getLegendGraphic],
  ['describelayer', describeLayer],
  ['getstyles', getStyles],
  ['reflect', reflect],
  ['kml', kmlReflector],
]);

export const wmsService: OgcService = {
  operation(request) {
    const name = request.operation;
    if (name === '') throw missingParameter('request');
    const operation = operations.get(name.toLowerCase());
    if (operation && (!request.xml || operation === getMap || operation === getCapabilities)) {
      return operation;
    }
    const message = operation
      ? `${name} takes key-value pairs, not XML`
      : `No such operation WMS ${negotiatedVersion(request)} ${name}`;
    throw new Refusal('OPERATION_UNSUPPORTED', message, { locator: name });
  },
  exception: wmsException,
};
