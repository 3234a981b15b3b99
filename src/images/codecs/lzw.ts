const CLEAR = 256;
const END = 257;
const FIRST_FREE = 258;
const MAX_CODES = 4096;

/** Each code stands for a run that the output already holds, so the table needs only places and lengths. */
const starts = new Int32Array(MAX_CODES);
const lengths = new Int32Array(MAX_CODES);

/** Decodes TIFF's LZW, up to `size` bytes. Input that ends early gives fewer. */
export function decodeLzw(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let read = 0;
  let written = 0;
  let buffer = 0;
  let buffered = 0;
  let width = 9;
  let free = FIRST_FREE;
  let lastLength = 0;
  while (written < size) {
    while (buffered < width && read < input.length) {
      buffer = (buffer << 8) | (input[read++] as number);
      buffered += 8;
    }
    if (buffered < width) break;
    buffered -= width;
    const code = (buffer >>> buffered) & ((1 << width) - 1);
    if (code === END) break;
    if (code === CLEAR) {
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
    if (code < CLEAR) {
      output[written++] = code;
      lastLength = 1;
    } else {
      if (code >= free) throw new Error("it uses an LZW code that it has not defined");
      lastLength = lengths[code] as number;
      const end = Math.min(size, written + lastLength);
      for (let from = starts[code] as number; written < end; ) output[written++] = output[from++] as number;
    }
  }
  return output.subarray(0, written);
}
