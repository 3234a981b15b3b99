import type { PixelArray } from "../images/pixel-source.js";

/** Where the run of equal pixels that begins at `start` ends, at the latest at `limit`. */
export function runEnd(pixels: PixelArray, start: number, limit: number): number {
  const value = pixels[start];
  let end = start + 1;
  while (end < limit && pixels[end] === value) end++;
  return end;
}

/** One object index a pixel, from pairs of index and run length. */
export function expandRuns(runs: Uint32Array, pixelCount: number): Uint32Array {
  const pixels = new Uint32Array(pixelCount);
  let at = 0;
  for (let i = 0; i < runs.length; i += 2) {
    const index = runs[i] as number;
    const end = at + (runs[i + 1] as number);
    if (index === 0) at = end;
    else while (at < end) pixels[at++] = index;
  }
  return pixels;
}
