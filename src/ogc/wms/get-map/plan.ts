import type { OgcContext, Plan, SingleRequestPlan, Step } from '../../model.js';
import { isUnlimited } from '../../decision.js';
import { withoutClip, dimensionFallbacks, type MapCall } from '../fallbacks.js';
import { png, type MapFormat, type PictureFormat } from '../formats.js';
import { cutsShapes } from '../layers/clip.js';
import { surroundingsOf } from '../layers/nearby.js';
import { layerParams, leavesOutMember } from '../layers/upstream.js';
import type { Background, Frame, MapRequest, Slot, UpstreamParams } from '../model.js';
import { backgroundParams, frameParams, viewOf, withXFirst } from '../params/frame.js';
import { checkSize } from '../picture/draw.js';
import type { Canvas } from '../picture/encode.js';
import type { Stencil } from '../picture/raster.js';
import { clipOf, runsOf, type Run } from './runs.js';

export interface GetMap extends MapRequest {
  readonly format: MapFormat;
  readonly background: Background;
  readonly mayDropClip?: boolean;
}

/** GeoServer's answer is passed on as it is. */
export interface RelayPlan extends SingleRequestPlan {
  readonly kind: 'relay';
  readonly unlimited: boolean;
  /** GeoServer names the file after every layer that it was sent. */
  readonly hidesFileName?: boolean;
}

/** The proxy draws the answers, bottom first and each under its mask. With no request, the picture is blank. */
export interface PicturePlan extends Plan {
  readonly kind: 'picture';
  readonly canvas: Canvas;
  readonly masks: readonly (Stencil | undefined)[];
}

export function planPicture(
  map: GetMap,
  format: PictureFormat,
  slots: readonly Slot[],
  context: OgcContext,
): RelayPlan | Promise<RelayPlan | PicturePlan> {
  return slots.some(({ area }) => area) || needsRunsForDimensions(slots)
    ? planInRuns(map, format, slots, context)
    : relayPlan(map, slots, context);
}

export function needsRunsForDimensions(slots: readonly Slot[]): boolean {
  return slots.length > 1 && slots.some(({ limitedDimensions }) => limitedDimensions);
}

async function planInRuns(
  map: GetMap,
  format: PictureFormat,
  slots: readonly Slot[],
  context: OgcContext,
): Promise<RelayPlan | PicturePlan> {
  const view = viewOf(map.frame);
  const xFirst = { ...map, frame: withXFirst(map.frame, view) };
  const surroundings = surroundingsOf(view, map.frame, map.options);
  const runs = (await runsOf(slots, surroundings, map.options.CLIP, context)).flatMap((run) => {
    const clip = run.cut && clipOf(run.cut, view, surroundings, map.options.CLIP);
    if (clip === null) return [];
    // GeoServer picks features by the bounds of their whole shapes. Only a wide search makes that moot.
    const searchesWidely = clip !== undefined || (map.frame.buffer && run.slots.some(cutsShapes));
    const frame = searchesWidely ? { ...xFirst.frame, buffer: surroundings.buffer } : xFirst.frame;
    const options = clip === undefined ? map.options : { ...map.options, CLIP: clip };
    const mayDropClip = clip !== undefined && map.options.CLIP === undefined && !run.cut?.inset;
    return [{ ...run, asked: { ...xFirst, frame, options, mayDropClip } }];
  });
  const [only] = runs;
  if (only && runs.length === 1 && !only.area) return relayPlan(only.asked, only.slots, context);

  const { width, height, angle } = map.frame;
  const background = format.codec === 'jpeg' ? { ...map.background, transparent: false } : map.background;
  const canvas = { format, width, height, background, view };
  checkSize(surroundings.shown);
  // The bottom run is drawn on the background, so that its pixels are the ones GeoServer would send.
  const requests = runs.map(({ slots, asked }, index) => {
    const transparent = background.transparent || index > 0;
    return mapRequest({ ...asked, format: png, background: { ...background, transparent } }, slots, context);
  });
  const masks = runs.map(({ area, margin }) => (area ? { area, view, angle, margin } : undefined));
  return { kind: 'picture', requests, steps: stepsOf(runs), canvas, masks };
}

export function relayPlan(map: GetMap, slots: readonly Slot[], context: OgcContext): RelayPlan {
  const unlimited = slots.every(({ member }) => isUnlimited(member.verdict) && !member.seat);
  const hidesFileName = !unlimited && leavesOutMember(slots);
  return { kind: 'relay', requests: [mapRequest(map, slots, context)], steps: [], unlimited, hidesFileName };
}

function mapRequest(map: GetMap, slots: readonly Slot[], context: OgcContext): MapCall {
  const { path, params: layers, seats } = layerParams(slots, context, map.sld?.version);
  const params = Object.assign(
    baseParams('GetMap', map.frame, map.options),
    layers,
    backgroundParams(map.background),
  );
  params.FORMAT = map.format.name;
  // GeoServer's tile cache ignores filters, and answers for the nearest tile in place of the box.
  if (params.TILED !== undefined && slots.some(({ member }) => !isUnlimited(member.verdict) || member.seat)) {
    params.TILED = params.TILESORIGIN = undefined;
  }
  return {
    path,
    params,
    fallbacks: map.mayDropClip ? [withoutClip, ...dimensionFallbacks(seats)] : dimensionFallbacks(seats),
  };
}

export function baseParams(
  operation: string,
  frame: Frame,
  options: Readonly<UpstreamParams>,
): UpstreamParams {
  return Object.assign({ SERVICE: 'WMS', REQUEST: operation }, frameParams(frame), options);
}

function stepsOf(runs: readonly Run[]): Step[] {
  if (runs.length === 0) {
    return [{ kind: 'blank', summary: 'The view lies outside the area: draw a blank picture' }];
  }
  const namesOf = ({ slots }: Run): string =>
    slots.map(({ member }) => member.layer.qualifiedName).join(', ');
  const masks = runs
    .filter(({ area }) => area)
    .map((run) => ({ kind: 'mask', summary: `Cut ${namesOf(run)} to the area` }));
  return runs.length === 1
    ? masks
    : [...masks, { kind: 'composite', summary: `Draw ${runs.length} pictures in order` }];
}
