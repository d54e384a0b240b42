import type { OgcContext, Reply } from '../../model.js';
import { Refusal } from '../../refusal.js';
import { relay } from '../../upstream-answer.js';
import { ask } from '../answer.js';
import { png } from '../formats.js';
import { blankPicture, drawSheets } from '../picture/draw.js';
import type { Canvas } from '../picture/encode.js';
import type { PicturePlan, RelayPlan } from './picture.js';

export async function respondWithMap(plan: RelayPlan | PicturePlan, context: OgcContext): Promise<Reply> {
  if (plan.kind === 'relay') {
    const reply = relay(await ask(plan.requests[0], context, plan.unlimited));
    return plan.hidesFileName ? { ...reply, headers: undefined } : reply;
  }
  const sheets = plan.requests.map((request, index) => ({
    image: () =>
      ask(request, context).then(
        (response) => response.buffer(),
        (error) => ifNoCellIsLeft(error, plan.canvas, index),
      ),
    mask: plan.masks[index],
  }));
  return { status: 200, ...(await drawSheets(plan.canvas, sheets)) };
}

/** GeoServer fails where a `clip` leaves no cell of a raster. */
async function ifNoCellIsLeft(error: unknown, canvas: Canvas, sheet: number): Promise<Buffer> {
  const isThat =
    error instanceof Refusal && /EmptyIntersectionException|VectorBinarize/.test(String(error.cause));
  if (!isThat) throw error;
  const background = { ...canvas.background, transparent: canvas.background.transparent || sheet > 0 };
  return (await blankPicture({ ...canvas, format: png, background })).body;
}
