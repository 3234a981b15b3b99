import { ARRAY_OF, type PixelArray, type PixelType } from "./pixel-source.js";

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** The size of a sample as files store it. */
export function storedBytes(dtype: PixelType): number {
  return dtype === "float16" ? 2 : ARRAY_OF[dtype].BYTES_PER_ELEMENT;
}

export function bytesOf(data: ArrayBufferView): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

export function viewOf(data: ArrayBufferView): DataView {
  return new DataView(data.buffer, data.byteOffset, data.byteLength);
}

const WORDS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array };

/**
 * The same memory as unsigned words, for loops that only move or add samples. With four array types in place
 * of ten they stay fast. 64-bit words are really bigints, which must not meet a number.
 */
export function wordsOf(data: ArrayBufferView, size: number): Uint32Array {
  const Words = WORDS[size as keyof typeof WORDS];
  return new Words(data.buffer as ArrayBuffer, data.byteOffset, data.byteLength / size) as Uint32Array;
}

/** Where a plane's pixels lie in an array that may hold other planes and samples too. */
export interface Strided {
  data: PixelArray;
  start: number;
  xStride: number;
  yStride: number;
}

/** Copies the overlap of two rectangles, from `source` lying at `from` to row-major `target` lying at `to`. */
export function copyOverlap(source: Strided, from: Rectangle, target: PixelArray, to: Rectangle): void {
  const left = Math.max(from.x, to.x);
  const width = Math.min(from.x + from.width, to.x + to.width) - left;
  const bottom = Math.min(from.y + from.height, to.y + to.height);
  const { start, xStride, yStride } = source;
  const input = wordsOf(source.data, target.BYTES_PER_ELEMENT);
  const output = wordsOf(target, target.BYTES_PER_ELEMENT);
  for (let y = Math.max(from.y, to.y); y < bottom; y++) {
    const read = start + (y - from.y) * yStride + (left - from.x) * xStride;
    const write = (y - to.y) * to.width + left - to.x;
    if (xStride === 1) output.set(input.subarray(read, read + width), write);
    else for (let x = 0; x < width; x++) output[write + x] = input[read + x * xStride] as number;
  }
}

export function rowMajor(data: PixelArray, width: number): Strided {
  return { data, start: 0, xStride: 1, yStride: width };
}
