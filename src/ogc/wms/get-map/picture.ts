import { isUnlimited } from '../../decision.js';
import type { OgcContext, Plan, SingleRequestPlan, Step } from '../../model.js';
import { withoutClip, type MapCall } from '../fallbacks.js';
import { png, type PictureFormat } from '../formats.js';
import { cutsShapes, seenIn } from '../layers/clip.js';
import { surroundingsOf } from '../layers/nearby.js';
import { layerParams, leavesOutMember } from '../layers/upstream.js';
import type { Frame, PlannedLayer, UpstreamParams } from '../model.js';
import { backgroundParams, frameParams, viewOf, withXFirst } from '../params/frame.js';
import { isPaged } from '../params/options.js';
import { checkSize } from '../picture/draw.js';
import type { Canvas } from '../picture/encode.js';
import type { Stencil } from '../picture/raster.js';
import { clipOf, batchesOf, type Batch } from './batches.js';
import type { GetMap } from './parse.js';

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
  plannedLayers: readonly PlannedLayer[],
  context: OgcContext,
): RelayPlan | Promise<RelayPlan | PicturePlan> {
  return plannedLayers.some(({ area }) => area) || needsBatchesForDimensions(plannedLayers)
    ? planInBatches(map, format, plannedLayers, context)
    : relayPlan(map, plannedLayers, context);
}

export function needsBatchesForDimensions(plannedLayers: readonly PlannedLayer[]): boolean {
  return plannedLayers.length > 1 && plannedLayers.some(({ limitedDimensions }) => limitedDimensions);
}

async function planInBatches(
  map: GetMap,
  format: PictureFormat,
  plannedLayers: readonly PlannedLayer[],
  context: OgcContext,
): Promise<RelayPlan | PicturePlan> {
  const view = viewOf(map.frame);
  const xFirst = { ...map, frame: withXFirst(map.frame, view) };
  const surroundings = surroundingsOf(view, map.frame, map.options);
  const onPage = isPaged(map.options)
    ? plannedLayers.map((planned) => seenIn(surroundings.shown, planned))
    : plannedLayers;
  const batches = (await batchesOf(onPage, surroundings, map.options.CLIP, context)).flatMap((batch) => {
    const clip = batch.cut && clipOf(batch.cut, view, surroundings, map.options.CLIP);
    if (clip === null) return [];
    // GeoServer picks features by the bounds of their whole shapes. Only a wide search makes that moot.
    const searchesWidely = clip !== undefined || (map.frame.buffer && batch.plannedLayers.some(cutsShapes));
    const frame = searchesWidely ? { ...xFirst.frame, buffer: surroundings.buffer } : xFirst.frame;
    const options = clip === undefined ? map.options : { ...map.options, CLIP: clip };
    const mayDropClip = clip !== undefined && map.options.CLIP === undefined && !batch.cut?.inset;
    return [{ ...batch, asked: { ...xFirst, frame, options, mayDropClip } }];
  });
  const [only] = batches;
  if (only && batches.length === 1 && !only.area) return relayPlan(only.asked, only.plannedLayers, context);

  const { width, height, angle } = map.frame;
  const background = format.codec === 'jpeg' ? { ...map.background, transparent: false } : map.background;
  const canvas = { format, width, height, background, view };
  checkSize(surroundings.shown);
  // The bottom batch is drawn on the background, so that its pixels are the ones GeoServer would send.
  const requests = batches.map(({ plannedLayers, asked }, index) => {
    const transparent = background.transparent || index > 0;
    return mapRequest(
      { ...asked, format: png, background: { ...background, transparent } },
      plannedLayers,
      context,
    );
  });
  const masks = batches.map(({ area, margin }) => (area ? { area, view, angle, margin } : undefined));
  return { kind: 'picture', requests, steps: stepsOf(batches), canvas, masks };
}

export function relayPlan(
  map: GetMap,
  plannedLayers: readonly PlannedLayer[],
  context: OgcContext,
): RelayPlan {
  const unlimited = plannedLayers.every(({ decision, inGroup }) => isUnlimited(decision) && !inGroup);
  const hidesFileName = !unlimited && leavesOutMember(plannedLayers);
  return {
    kind: 'relay',
    requests: [mapRequest(map, plannedLayers, context)],
    steps: [],
    unlimited,
    hidesFileName,
  };
}

function mapRequest(map: GetMap, plannedLayers: readonly PlannedLayer[], context: OgcContext): MapCall {
  const { path, params: layers, fallbacks } = layerParams(plannedLayers, context, map.sld?.version);
  const params = Object.assign(
    baseParams('GetMap', map.frame, map.options),
    layers,
    backgroundParams(map.background),
  );
  params.FORMAT = map.format.name;
  // GeoServer's tile cache ignores filters, and answers for the nearest tile in place of the box.
  if (
    params.TILED !== undefined &&
    plannedLayers.some(({ decision, inGroup }) => !isUnlimited(decision) || inGroup)
  ) {
    params.TILED = params.TILESORIGIN = undefined;
  }
  return {
    path,
    params,
    fallbacks: map.mayDropClip ? [withoutClip, ...fallbacks] : fallbacks,
  };
}

export function baseParams(
  operation: string,
  frame: Frame,
  options: Readonly<UpstreamParams>,
): UpstreamParams {
  return Object.assign({ SERVICE: 'WMS', REQUEST: operation }, frameParams(frame), options);
}

function stepsOf(batches: readonly Batch[]): Step[] {
  if (batches.length === 0) {
    return [{ kind: 'blank', summary: 'The view lies outside the area: draw a blank picture' }];
  }
  const namesOf = ({ plannedLayers }: Batch): string =>
    plannedLayers.map(({ layer }) => layer.qualifiedName).join(', ');
  const masks = batches
    .filter(({ area }) => area)
    .map((batch) => ({ kind: 'mask', summary: `Cut ${namesOf(batch)} to the area` }));
  return batches.length === 1
    ? masks
    : [...masks, { kind: 'composite', summary: `Draw ${batches.length} pictures in order` }];
}
