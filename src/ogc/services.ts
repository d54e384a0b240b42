import type { OgcService, ServiceName } from './model.js';
import { featuresService } from './features/service.js';
import { tilesService } from './tiles/service.js';
import { wcsService } from './wcs/service.js';
import { wfsService } from './wfs/service.js';
import { wmsService } from './wms/service.js';
import { wpsService } from './wps/service.js';

export const services: Readonly<Record<ServiceName, OgcService>> = {
  FEATURES: featuresService,
  TILES: tilesService,
  WCS: wcsService,
  WFS: wfsService,
  WMS: wmsService,
  WPS: wpsService,
};
