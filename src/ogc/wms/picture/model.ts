export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Its pixels are RGBA bytes, row by row, with straight alpha. */
export interface Raster extends Size {
  readonly pixels: Buffer;
}
