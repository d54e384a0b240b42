import type { Area } from '../../../geometry/model.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import type { OgcContext, Plan, SingleRequestPlan, Step } from '../../model.js';
import { isUnlimited } from '../../verdict.js';
import { png, type MapFormat, type PictureFormat } from '../formats.js';
import { place, surroundingsOf, type Surroundings } from '../layers/nearby.js';
import { layerParams, leavesOutMember } from '../layers/upstream.js';
import type { Background, Frame, MapRequest, Mask, Slot, UpstreamParams } from '../model.js';
import { backgroundParams, frameParams, viewOf, withXFirst } from '../parse/frame.js';
import { checkSize } from '../picture/draw.js';
import type { Canvas } from '../picture/encode.js';

export interface GetMap extends MapRequest {
  readonly format: MapFormat;
  readonly background: Background;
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
  readonly masks: readonly (Mask | undefined)[];
}

/** Layers that are drawn in one request, because one mask fits them all. */
interface Run {
  readonly area: Area | null;
  readonly slots: Slot[];
}

export function planPicture(
  map: GetMap,
  format: PictureFormat,
  slots: readonly Slot[],
  context: OgcContext,
): RelayPlan | PicturePlan {
  if (slots.every(({ area }) => !area)) return relayPlan(map, slots, context);
  const view = viewOf(map.frame);
  const xFirst = { ...map, frame: withXFirst(map.frame, view) };
  const surroundings = surroundingsOf(view, map.frame, map.options);
  const runs = runsOf(slots, surroundings);
  const [only] = runs;
  if (only && runs.length === 1 && !only.area) return relayPlan(xFirst, only.slots, context);

  const { width, height, angle } = map.frame;
  const background = format.codec === 'jpeg' ? { ...map.background, transparent: false } : map.background;
  const canvas = { format, width, height, background, view };
  checkSize(surroundings.shown);
  // The bottom run is drawn on the background, so that its pixels are the ones GeoServer would send.
  const requests = runs.map(({ slots }, index) => {
    const transparent = background.transparent || index > 0;
    return mapRequest({ ...xFirst, format: png, background: { ...background, transparent } }, slots, context);
  });
  const masks = runs.map(({ area }) => (area ? { area, view, angle } : undefined));
  return { kind: 'picture', requests, steps: stepsOf(runs), canvas, masks };
}

export function relayPlan(map: GetMap, slots: readonly Slot[], context: OgcContext): RelayPlan {
  const unlimited = slots.every(({ member }) => isUnlimited(member.verdict) && !member.seat);
  const hidesFileName = !unlimited && leavesOutMember(slots);
  return { kind: 'relay', requests: [mapRequest(map, slots, context)], steps: [], unlimited, hidesFileName };
}

function runsOf(slots: readonly Slot[], surroundings: Surroundings): Run[] {
  const runs: Run[] = [];
  for (const slot of slots) {
    const placed = slot.area && place(slot, slot.area, surroundings);
    if (placed?.placement === 'outside') continue;
    const area = placed?.placement === 'edge' ? slot.area : null;
    const last = runs.at(-1);
    if (last && last.area?.key === area?.key) last.slots.push(placed?.slot ?? slot);
    else runs.push({ area, slots: [placed?.slot ?? slot] });
  }
  return runs;
}

function mapRequest(map: GetMap, slots: readonly Slot[], context: OgcContext): UpstreamRequest {
  const { path, params: layers } = layerParams(slots, context, map.sld?.version);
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
  return { path, params };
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
