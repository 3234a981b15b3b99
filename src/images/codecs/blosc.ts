// numcodecs' Blosc ignores a failure to decode, and hands out whatever its memory held. So the frame is read here.
import { viewOf } from "../pixel-arrays.js";
import { inflate } from "./deflate.js";
import { decodeBloscLz, decodeLz4 } from "./lz.js";
import { threaded } from "./threads.js";
import { loadZstd } from "./zstd.js";

const HEADER_BYTES = 16;
const FLAG = { SHUFFLED: 1, STORED: 2, BIT_SHUFFLED: 4, UNSPLIT: 16 };
/** A block is split into a stream for each byte of an element, within these bounds. */
const MAX_STREAMS = 16;
const MIN_STREAM_BYTES = 128;

/** It may decode into `room`, which has `size` bytes, and give that back. */
type Decoder = (bytes: Uint8Array, size: number, room: Uint8Array) => Uint8Array | Promise<Uint8Array>;

const DECODERS: Record<number, Decoder> = {
  0: decodeBloscLz,
  1: decodeLz4,
  3: (bytes, size) => inflate(bytes, size, size),
  4: async (bytes, size) => (await loadZstd())(bytes, size),
};

/** `block` holds the first byte of every element, then the second, and so on. */
export function unshuffle(block: Uint8Array, output: Uint8Array, elementBytes: number, count: number): void {
  const [from, to] = [viewOf(block), viewOf(output)];
  // Pixels of two and four bytes, nearly all that there are, go a word at a time.
  const whole = elementBytes === 2 || elementBytes === 4 ? count - (count % 4) : 0;
  if (elementBytes === 2) interleaveTwo(from, to, count, whole);
  else if (elementBytes === 4) interleaveFour(from, to, count, whole);
  for (let byte = 0; byte < elementBytes; byte++)
    for (let element = whole; element < count; element++)
      output[element * elementBytes + byte] = block[byte * count + element] as number;
}

function interleaveTwo(from: DataView, to: DataView, stride: number, count: number): void {
  for (let at = 0; at < count; at += 4) {
    const a = from.getInt32(at, true);
    const b = from.getInt32(stride + at, true);
    const even = (a & 0xff00ff) | ((b & 0xff00ff) << 8);
    const odd = ((a >>> 8) & 0xff00ff) | (b & ~0xff00ff);
    to.setInt32(2 * at, (even & 0xffff) | (odd << 16), true);
    to.setInt32(2 * at + 4, (even >>> 16) | (odd & ~0xffff), true);
  }
}

function interleaveFour(from: DataView, to: DataView, stride: number, count: number): void {
  for (let at = 0; at < count; at += 4) {
    const a = from.getInt32(at, true);
    const b = from.getInt32(stride + at, true);
    const c = from.getInt32(2 * stride + at, true);
    const d = from.getInt32(3 * stride + at, true);
    const evenLow = (a & 0xff00ff) | ((b & 0xff00ff) << 8);
    const oddLow = ((a >>> 8) & 0xff00ff) | (b & ~0xff00ff);
    const evenHigh = (c & 0xff00ff) | ((d & 0xff00ff) << 8);
    const oddHigh = ((c >>> 8) & 0xff00ff) | (d & ~0xff00ff);
    to.setInt32(4 * at, (evenLow & 0xffff) | (evenHigh << 16), true);
    to.setInt32(4 * at + 4, (oddLow & 0xffff) | (oddHigh << 16), true);
    to.setInt32(4 * at + 8, (evenLow >>> 16) | (evenHigh & ~0xffff), true);
    to.setInt32(4 * at + 12, (oddLow >>> 16) | (oddHigh & ~0xffff), true);
  }
}

/** `block` holds the lowest bit of every element, then the next, and so on. Eight by eight bits turn at a time. */
function unshuffleBits(block: Uint8Array, output: Uint8Array, elementBytes: number, count: number): void {
  const rowBytes = count / 8;
  // Multiplying moves each of four bits to the bottom of a byte of its own.
  const spread = (bits: number): number => Math.imul(bits, 0x204081) & 0x1010101;
  for (let byte = 0; byte < elementBytes; byte++) {
    for (let group = 0; group < rowBytes; group++) {
      let low = 0;
      let high = 0;
      for (let bit = 0, read = byte * count + group; bit < 8; bit++, read += rowBytes) {
        low |= spread((block[read] as number) & 15) << bit;
        high |= spread((block[read] as number) >> 4) << bit;
      }
      for (
        let element = 0, write = 8 * group * elementBytes + byte;
        element < 4;
        element++, write += elementBytes
      ) {
        output[write] = low >>> (8 * element);
        output[write + 4 * elementBytes] = high >>> (8 * element);
      }
    }
  }
}

async function decodeFrame(bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  const view = viewOf(bytes);
  if (bytes.length < HEADER_BYTES || view.getUint32(12, true) > bytes.length)
    throw new Error("it is shorter than its header says");
  const [flags, elementBytes] = [view.getUint8(2), view.getUint8(3)];
  const [size, blockBytes] = [view.getUint32(4, true), view.getUint32(8, true)];
  if (size > limit || blockBytes === 0 || elementBytes === 0) throw new Error("its header is not valid");
  if (flags & FLAG.STORED) return bytes.subarray(HEADER_BYTES, HEADER_BYTES + size);
  const decode = DECODERS[flags >> 5];
  if (!decode) throw new Error("its Blosc compressor is none of blosclz, lz4, zlib and zstd");
  const split =
    !(flags & FLAG.UNSPLIT) && elementBytes <= MAX_STREAMS && blockBytes >= MIN_STREAM_BYTES * elementBytes;

  const output = new Uint8Array(size);
  const scratch = new Uint8Array(Math.min(size, blockBytes));
  for (let start = 0, index = 0; start < size; start += blockBytes, index++) {
    const target = output.subarray(start, start + blockBytes);
    const count = Math.floor(target.length / elementBytes);
    const bitShuffled = flags & FLAG.BIT_SHUFFLED && count % 8 === 0;
    const reorder =
      flags & FLAG.SHUFFLED && elementBytes > 1 ? unshuffle : bitShuffled ? unshuffleBits : undefined;
    const block = reorder ? scratch.subarray(0, target.length) : target;
    const streamBytes = split && target.length === blockBytes ? count : target.length;
    for (
      let filled = 0, read = view.getUint32(HEADER_BYTES + 4 * index, true);
      filled < block.length;
      filled += streamBytes
    ) {
      const length = view.getUint32(read, true);
      const stream = bytes.subarray(read + 4, read + 4 + length);
      const room = block.subarray(filled, filled + streamBytes);
      const decoded = length === streamBytes ? stream : await decode(stream, streamBytes, room);
      if (decoded.length !== streamBytes) throw new Error("a Blosc block has the wrong length");
      if (decoded.buffer !== room.buffer) room.set(decoded);
      read += 4 + length;
    }
    if (!reorder) continue;
    reorder(block, target, elementBytes, count);
    target.set(block.subarray(count * elementBytes), count * elementBytes);
  }
  return output;
}

/** Decodes a Blosc 1 frame of at most so many bytes. */
export const decodeBlosc = threaded("blosc", decodeFrame);
