import type { OgcContext, Reply } from '../../model.js';
import { drawSheets } from '../../wms/picture/draw.js';
import { askCache } from '../cache.js';
import type { CachedPlan } from './plan.js';

export async function fromCache({ requests, view, masked }: CachedPlan, context: OgcContext): Promise<Reply> {
  const response = await askCache(requests[0], context, view);
  if (!masked || !view || response.status === 204) {
    return { status: response.status, contentType: response.contentType, body: response };
  }
  const sheet = {
    image: () => response.buffer(),
    mask: { area: masked.area, margin: masked.margin, view, angle: 0 },
  };
  return { status: 200, ...(await drawSheets(masked.canvas, [sheet])) };
}
