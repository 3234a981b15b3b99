import { inflate } from "../codecs/deflate.js";
import { decodeJpeg, jpegFrame } from "../codecs/jpeg.js";
import { decodeJpeg2000, jpeg2000Frame, ycbcrToRgb } from "../codecs/jpeg2000.js";
import { decodeLzw } from "../codecs/lzw.js";
import { decodePackBits } from "../codecs/packbits.js";
import { swapBytes } from "../codecs/samples.js";
import { decodeZstd } from "../codecs/zstd.js";
import { unsupported } from "../failures.js";
import { storedBytes } from "../pixel-arrays.js";
import type { Page } from "./page.js";
import { APERIO_YCBCR, COMPRESSION, JPEG_2000, PHOTOMETRIC, TAG } from "./tags.js";

/** A strip may be filled up to whole blocks. */
const JPEG_PADDING = 16;

/** Gives about `size` bytes. The caller checks that there are enough. */
type Decoder = (bytes: Uint8Array, size: number, page: Page) => Uint8Array | Promise<Uint8Array>;

/** Some writers pad the last strip to the height of the others, and the last row of tiles is always padded. */
const limitOf = (size: number, page: Page) => size + page.rowBytes * page.segmentHeight;

const deflate: Decoder = (bytes, size, page) => inflate(bytes, size, limitOf(size, page));
const zstd: Decoder = (bytes, size, page) => decodeZstd(bytes, limitOf(size, page));

const jpeg: Decoder = async (bytes, _size, page) => {
  const tables = await page.directory.bytes(TAG.JPEGTables);
  let stream = bytes;
  if (tables && tables.length > 4) {
    // The tables lose their end marker, and the segment its start marker.
    stream = new Uint8Array(tables.length + bytes.length - 4);
    stream.set(tables.subarray(0, -2));
    stream.set(bytes.subarray(2), tables.length - 2);
  }
  const frame = jpegFrame(stream);
  if (frame?.unsupported) throw unsupported(page.file.path, frame.unsupported);
  if (
    frame?.width !== page.segmentWidth ||
    frame.height > page.segmentHeight + JPEG_PADDING ||
    frame.components !== page.interleaved
  )
    throw new Error("it is not a JPEG of the page's size");
  return decodeJpeg(stream, { ...frame, plainRgb: page.photometric !== PHOTOMETRIC.YCBCR && !isJfif(bytes) });
};

/** JFIF is always YCbCr, whatever the page says. */
function isJfif(bytes: Uint8Array): boolean {
  return bytes[3] === 0xe0;
}

const jpeg2000: Decoder = async (bytes, size, page) => {
  const frame = jpeg2000Frame(bytes);
  if (frame?.unsupported) throw unsupported(page.file.path, frame.unsupported);
  const { segmentWidth, segmentHeight, interleaved, bits, rowBytes } = page;
  if (
    !frame ||
    frame.width > segmentWidth ||
    frame.height > segmentHeight ||
    frame.components !== interleaved ||
    8 * storedBytes(frame.dtype) !== bits
  )
    throw new Error("it is not a JPEG 2000 of the page's size");
  const decoded = await decodeJpeg2000(bytes, frame);
  const isYcbcr = page.compression === APERIO_YCBCR || page.photometric === PHOTOMETRIC.YCBCR;
  if (isYcbcr && interleaved === 3 && !frame.subsampled) ycbcrToRgb(decoded);
  if (!page.file.littleEndian) swapBytes(decoded, bits / 8);
  if (frame.width === segmentWidth) return decoded;
  // Some writers leave the padding off the last tile of a row.
  if (frame.width !== page.width % segmentWidth || frame.height * rowBytes < size)
    throw new Error("it is smaller than its tile");
  const [padded, own] = [new Uint8Array(frame.height * rowBytes), decoded.length / frame.height];
  for (let row = 0; row < frame.height; row++)
    padded.set(decoded.subarray(row * own, (row + 1) * own), row * rowBytes);
  return padded;
};

const DECODERS: Record<number, Decoder> = {
  [COMPRESSION.NONE]: (bytes) => bytes,
  [COMPRESSION.LZW]: (bytes, size) => decodeLzw(bytes, size),
  [COMPRESSION.JPEG]: jpeg,
  [COMPRESSION.DEFLATE]: deflate,
  ...Object.fromEntries(JPEG_2000.map((code) => [code, jpeg2000])),
  32773: decodePackBits,
  32946: deflate,
  34926: zstd,
  50000: zstd,
};

const OTHERS: [name: string, ...codes: number[]][] = [
  ["CCITT fax", 2, 3, 4],
  ["old-style JPEG", 6],
  ["JPEG XR", 22610, 34934],
  ["JPEG XL", 50002, 52546],
  ["LERC", 34887],
  ["LZMA", 34925],
  ["PNG", 34933],
  ["WebP", 34927, 50001],
];

export function checkCompression({ file, compression, bits, interleaved }: Page): void {
  if (compression === COMPRESSION.JPEG && bits !== 8)
    throw unsupported(file.path, `${bits}-bit JPEG compression`);
  if (JPEG_2000.includes(compression) && !(interleaved === 1 ? bits <= 16 : interleaved === 3 && bits === 8))
    throw unsupported(file.path, `JPEG 2000 compression of ${interleaved} × ${bits} bits a pixel`);
  if (DECODERS[compression]) return;
  const name = OTHERS.find((codes) => codes.includes(compression))?.[0];
  throw unsupported(file.path, name ? `${name} compression` : `TIFF compression ${compression}`);
}

export async function decompress(bytes: Uint8Array, size: number, page: Page): Promise<Uint8Array> {
  checkCompression(page);
  const decoded = await (DECODERS[page.compression] as Decoder)(bytes, size, page);
  if (decoded.length < size) throw new Error(`it holds ${decoded.length} of its ${size} bytes`);
  return decoded.subarray(0, size);
}
