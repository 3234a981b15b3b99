import { viewOf } from "../pixel-arrays.js";
import { threaded } from "./threads.js";

const CLEAR = 256;
const END = 257;
const FIRST_FREE = 258;
const MAX_CODES = 4096;
/** Runs are copied four bytes at a time, so up to three more are written than they hold. */
const SPARE = 4;

/** Each code stands for a run that the output already holds, so the table needs only places and lengths. */
const starts = new Int32Array(MAX_CODES);
const lengths = new Int32Array(MAX_CODES).fill(1, 0, CLEAR);

function decode(input: Uint8Array, size: number): Uint8Array {
  // After the output stand the 256 single bytes, so that their codes are runs like any other.
  const singles = size + SPARE;
  const output = new Uint8Array(singles + CLEAR + SPARE);
  for (let byte = 0; byte < CLEAR; byte++) [output[singles + byte], starts[byte]] = [byte, singles + byte];
  const [codes, words] = [viewOf(input), viewOf(output)];
  const lastWord = input.length - 4;
  let read = 0;
  let usedBits = 0;
  let written = 0;
  let width = 9;
  let free = FIRST_FREE;
  let lastLength = 0;
  while (written < size) {
    let word: number;
    if (read <= lastWord) word = codes.getInt32(read);
    else if (8 * (input.length - read) - usedBits < width) break;
    else word = ((input[read] ?? 0) << 24) | ((input[read + 1] ?? 0) << 16) | ((input[read + 2] ?? 0) << 8);
    const code = (word << usedBits) >>> (32 - width);
    usedBits += width;
    read += usedBits >> 3;
    usedBits &= 7;
    if (code >> 1 === CLEAR >> 1) {
      if (code === END) break;
      width = 9;
      free = FIRST_FREE;
      lastLength = 0;
      continue;
    }
    if (lastLength > 0 && free < MAX_CODES) {
      starts[free] = written - lastLength;
      lengths[free++] = lastLength + 1;
      // TIFF widens its codes one early.
      if (free === (1 << width) - 1 && width < 12) width++;
    }
    if (code >= free) throw new Error("it uses an LZW code that it has not defined");
    lastLength = lengths[code] as number;
    const start = starts[code] as number;
    const count = Math.min(lastLength, size - written);
    words.setInt32(written, words.getInt32(start, true), true);
    for (let at = 4; at < count; at += 4)
      words.setInt32(written + at, words.getInt32(start + at, true), true);
    // The newest code ends with its own first byte, which was not there yet when the copying began.
    if (code === free - 1) output[written + count - 1] = output[start + count - 1] as number;
    written += count;
  }
  return output.subarray(0, written);
}

/** Decodes TIFF's LZW, up to `size` bytes. Input that ends early gives fewer. */
export const decodeLzw = threaded("lzw", decode);
