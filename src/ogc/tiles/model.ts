import type { Action } from '../../policy/model.js';
import type { Frame, LayerRequest, UpstreamParams } from '../wms/model.js';

export type Protocol = 'WMTS' | 'TMS' | 'WMS';

/** Rows count from the top. */
export interface WmtsAddress {
  readonly protocol: 'WMTS';
  readonly set: string;
  readonly matrix: string;
  readonly row: number;
  readonly column: number;
}

export interface TmsAddress {
  readonly protocol: 'TMS';
  /** Absent for the layer's first. */
  readonly set?: string;
  readonly level: number;
  readonly row: number;
  readonly column: number;
  /** Whether rows count from the top, and not from the bottom. */
  readonly flipped: boolean;
  readonly extension: string;
}

/** WMS-C names a tile by the ground that it covers. */
export interface WmsAddress {
  readonly protocol: 'WMS';
  readonly frame: Frame;
}

export type Address = WmtsAddress | TmsAddress | WmsAddress;

export interface TileRequest {
  readonly address: Address;
  readonly layer: LayerRequest;
  /** A media type. */
  readonly format: string;
  /** TIME and the like. The cache heeds those that it has a parameter filter for. */
  readonly options: Readonly<UpstreamParams>;
}

export function tileAction(service: Protocol, request: string): Action {
  return { service, request, tile: true };
}
