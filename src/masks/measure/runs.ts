import type { PixelArray } from "../../images/pixel-source.js";
import type { ObjectIndex } from "../object-index.js";

/** Each run is three numbers: its object's index, its first pixel in the block, and the pixel after its last. */
export const RUN = 3;

/**
 * Finds the stretches of a row that belong to one object. It compares pixels as 32-bit words, so that its
 * loop meets one kind of array whatever masks have been measured, and 64-bit ids stay apart.
 */
export class RunFinder {
  #widened = new Int32Array();
  #found = new Int32Array();

  constructor(private readonly index: ObjectIndex) {}

  /** The runs of a block, in reading order, without the background's. */
  find(labels: PixelArray, width: number): Int32Array {
    const words = this.#wordsOf(labels);
    const step = words.length / labels.length;
    if (this.#found.length < RUN * labels.length) this.#found = new Int32Array(RUN * labels.length);
    const found = this.#found;
    let count = 0;
    for (let limit = width; limit <= labels.length; limit += width) {
      for (let start = limit - width, end = start; start < limit; start = end) {
        end = step === 1 ? narrowEnd(words, start, limit) : wideEnd(words, start, limit);
        if (words[start * step] === 0 && words[start * step + step - 1] === 0) continue;
        const object = this.index.indexOf(labels[start] as number | bigint);
        if (object === 0) continue;
        found[count++] = object;
        found[count++] = start;
        found[count++] = end;
      }
    }
    return found.slice(0, count);
  }

  #wordsOf(labels: PixelArray): Int32Array {
    const { buffer, byteOffset, byteLength, length } = labels;
    if (labels.BYTES_PER_ELEMENT >= 4) return new Int32Array(buffer, byteOffset, byteLength / 4);
    if (this.#widened.length < length) this.#widened = new Int32Array(length);
    this.#widened.set(labels as Uint16Array);
    return this.#widened.subarray(0, length);
  }
}

function narrowEnd(words: Int32Array, start: number, limit: number): number {
  const word = words[start];
  let end = start + 1;
  while (end < limit && words[end] === word) end++;
  return end;
}

function wideEnd(words: Int32Array, start: number, limit: number): number {
  const low = words[2 * start];
  const high = words[2 * start + 1];
  let end = start + 1;
  while (end < limit && words[2 * end] === low && words[2 * end + 1] === high) end++;
  return end;
}
