/** Decodes PackBits, up to `size` bytes. Input that ends early gives fewer. */
export function decodePackBits(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let read = 0;
  let written = 0;
  while (read + 1 < input.length && written < size) {
    const header = input[read++] as number;
    if (header < 128) {
      const end = Math.min(size, written + header + 1, written + input.length - read);
      while (written < end) output[written++] = input[read++] as number;
    } else if (header > 128) {
      const end = Math.min(size, written + 257 - header);
      output.fill(input[read++] as number, written, end);
      written = end;
    }
  }
  return output.subarray(0, written);
}
