import type { default as sharp, Sharp, SharpOptions } from 'sharp';

let library: Promise<typeof sharp> | undefined;

/** Loads sharp at the first picture, since it takes 20 MB that a proxy without masks has no use for. */
export async function openImage(bytes: Buffer, options: SharpOptions): Promise<Sharp> {
  library ??= import('sharp').then(({ default: open }) => {
    // No picture comes twice, so its cache would only hold memory.
    open.cache(false);
    return open;
  });
  return (await library)(bytes, options);
}
