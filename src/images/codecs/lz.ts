/** From this length on, a native copy is quicker than a loop. */
const LONG_RUN = 32;

function copyLiterals(
  input: Uint8Array,
  read: number,
  output: Uint8Array,
  written: number,
  length: number,
): void {
  if (!(read + length <= input.length && written + length <= output.length))
    throw new Error("a run passes the end");
  if (length >= LONG_RUN) output.set(input.subarray(read, read + length), written);
  else for (let index = 0; index < length; index++) output[written + index] = input[read + index] as number;
}

/** Repeats earlier output. A match may overlap itself. */
function copyMatch(output: Uint8Array, written: number, distance: number, length: number): void {
  const from = written - distance;
  if (!(distance > 0 && from >= 0 && written + length <= output.length))
    throw new Error("a match lies outside the data");
  if (length < LONG_RUN)
    for (let index = 0; index < length; index++) output[written + index] = output[from + index] as number;
  else if (distance === 1) output.fill(output[from] as number, written, written + length);
  else
    for (let done = 0; done < length; done += distance + done)
      output.copyWithin(written + done, from, from + Math.min(distance + done, length - done));
}

/** Decodes an LZ4 block of `size` bytes. Input that ends early gives fewer. */
export function decodeLz4(
  input: Uint8Array,
  size: number,
  output: Uint8Array = new Uint8Array(size),
): Uint8Array {
  let read = 0;
  let written = 0;
  while (read < input.length) {
    const token = input[read++] as number;
    let literals = token >> 4;
    for (let more = literals === 15 ? 255 : 0; more === 255; literals += more) more = input[read++] as number;
    copyLiterals(input, read, output, written, literals);
    read += literals;
    written += literals;
    if (read + 2 > input.length) break;
    const distance = (input[read++] as number) | ((input[read++] as number) << 8);
    let length = (token & 15) + 4;
    for (let more = length === 19 ? 255 : 0; more === 255; length += more) more = input[read++] as number;
    copyMatch(output, written, distance, length);
    written += length;
  }
  return output.subarray(0, written);
}

/** The distance that says that a longer one follows, counted on from it. */
const FAR = 8191;

/** Decodes a BloscLZ block of `size` bytes. Input that ends early gives fewer. */
export function decodeBloscLz(
  input: Uint8Array,
  size: number,
  output: Uint8Array = new Uint8Array(size),
): Uint8Array {
  let read = 0;
  let written = 0;
  while (read < input.length) {
    // The first token is always a literal run, whatever its high bits hold.
    const token = (input[read++] as number) & (written === 0 ? 31 : 255);
    if (token < 32) {
      copyLiterals(input, read, output, written, token + 1);
      read += token + 1;
      written += token + 1;
      continue;
    }
    let length = (token >> 5) + 2;
    for (let more = length === 9 ? 255 : 0; more === 255; length += more) more = input[read++] as number;
    let distance = ((token & 31) << 8) + (input[read++] as number);
    if (distance === FAR) distance += 256 * (input[read++] as number) + (input[read++] as number);
    copyMatch(output, written, distance + 1, length);
    written += length;
  }
  return output.subarray(0, written);
}
