import type { OgcService, ServiceName } from './model.js';
import { wfsService } from './wfs/service.js';
import { wmsService } from './wms/service.js';

/** A request for a service that is not listed here is refused. */
export const services: Partial<Record<ServiceName, OgcService>> = {
  WFS: wfsService,
  WMS: wmsService,
};
