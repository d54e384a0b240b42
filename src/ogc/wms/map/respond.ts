import type { OgcContext, Reply } from '../../model.js';
import { relay } from '../../upstream-answer.js';
import { ask } from '../answer.js';
import { drawSheets } from '../picture/draw.js';
import type { PicturePlan, RelayPlan } from './plan.js';

export async function respondWithMap(plan: RelayPlan | PicturePlan, context: OgcContext): Promise<Reply> {
  if (plan.kind === 'relay') {
    const reply = relay(await ask(plan.requests[0], context, plan.unlimited));
    return plan.hidesFileName ? { ...reply, headers: undefined } : reply;
  }
  const sheets = plan.requests.map((request, index) => ({
    image: async () => (await ask(request, context)).buffer(),
    mask: plan.masks[index],
  }));
  return { status: 200, ...(await drawSheets(plan.canvas, sheets)) };
}
