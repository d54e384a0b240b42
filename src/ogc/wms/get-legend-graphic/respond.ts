import type { UpstreamResponse } from '../../../upstream/model.js';
import type { OgcContext, Reply } from '../../model.js';
import { relay } from '../../upstream-answer.js';
import { ask } from '../answer.js';
import { lettering, stacked } from '../picture/draw.js';
import type { Raster } from '../picture/model.js';
import { decode } from '../picture/raster.js';
import type { LegendPlan } from './plan.js';

async function single(response: UpstreamResponse, context: OgcContext): Promise<Reply> {
  return response.contentType.includes('json') ? jsonReply(await response.text(), context) : relay(response);
}

function jsonReply(legend: string, { links }: OgcContext): Reply {
  return { status: 200, contentType: 'application/json', body: links.relinkAll(legend) };
}

export async function respondWithLegend(
  { requests, joined, unlimited }: LegendPlan,
  context: OgcContext,
): Promise<Reply> {
  const [only] = requests;
  if (only && !joined) return single(await ask(only, context, unlimited), context);
  const entries: unknown[] = [];
  const parts: Raster[] = [];
  for (const [index, request] of requests.entries()) {
    const response = await ask(request, context, unlimited);
    if (joined?.format === 'json') {
      entries.push((JSON.parse(await response.text()) as { Legend: unknown }).Legend);
    } else {
      parts.push(await lettering([joined?.titles[index] ?? '']), await decode(await response.buffer()));
    }
  }
  if (joined && joined.format !== 'json') {
    return {
      status: 200,
      ...(await stacked(parts, { format: joined.format, background: joined.background })),
    };
  }
  return jsonReply(JSON.stringify({ Legend: entries.flat() }), context);
}
