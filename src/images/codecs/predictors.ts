import { wordsOf } from "../pixel-arrays.js";

/** Undoes TIFF's horizontal differencing in place. Each sample was stored less the one `step` before it. */
export function undoDifferencing(bytes: Uint8Array, size: number, rowSamples: number, step: number): void {
  const words = wordsOf(bytes, size);
  for (let start = 0; start < words.length; start += rowSamples)
    for (let index = start + step; index < start + rowSamples; index++)
      words[index] = (words[index] as number) + (words[index - step] as number);
}

/** Undoes TIFF's floating-point predictor, which lays each row out as planes of bytes, the highest first. */
export function undoFloatPrediction(bytes: Uint8Array, size: number, rowSamples: number, step: number) {
  const rowBytes = rowSamples * size;
  undoDifferencing(bytes, 1, rowBytes, step);
  const result = new Uint8Array(bytes.length);
  for (let start = 0, read = 0; start < bytes.length; start += rowBytes)
    for (let byte = size - 1; byte >= 0; byte--)
      for (let write = start + byte; write < start + rowBytes; write += size)
        result[write] = bytes[read++] as number;
  return result;
}
