import { encodeTiff } from "#dist/src/images/write-tiff.js";

/** A square OME-TIFF, for work that does not depend on its pixels. */
export function blankTiff(side: number, channels = 1): Uint8Array {
  const planes = Array.from({ length: channels }, () => new Uint16Array(side ** 2));
  return encodeTiff({ width: side, height: side, dtype: "uint16", planes });
}
