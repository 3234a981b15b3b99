import { hasMagic } from "../../common/bytes.js";
import { viewOf } from "../pixel-arrays.js";
import type { PixelType } from "../pixel-source.js";
import { threaded } from "./threads.js";
import { wasmDecoder } from "./wasm-decoder.js";

export const CODESTREAM_MAGIC = "\xff\x4f\xff\x51";
export const JP2_MAGIC = "\0\0\0\x0cjP  ";

interface Jpeg2000Frame {
  width: number;
  height: number;
  components: number;
  dtype: PixelType;
  /** Whether its colours are at a lower resolution, from which the decoder knows them for YCbCr. */
  subsampled: boolean;
  tiles: number;
  /** The kind of JPEG 2000, if it is one that cannot be decoded. */
  unsupported: string | undefined;
}

const SIZ_BYTES = 42;
/** Each tile starts with a marker of this length. */
const TILE_BYTES = 12;

/** Where the codestream starts: at once, or in the box that a JP2 file keeps it in. */
function codestreamAt(bytes: Uint8Array): number {
  if (!hasMagic(bytes, JP2_MAGIC)) return 0;
  const view = viewOf(bytes);
  let at = 0;
  while (at + 16 <= bytes.length && !hasMagic(bytes, "jp2c", at + 4)) at += Math.max(8, view.getUint32(at));
  // A length of 1 stands for a longer one, which follows the box's name.
  return at + (at + 4 <= bytes.length && view.getUint32(at) === 1 ? 16 : 8);
}

/** The SIZ marker, if `bytes` reach as far. */
export function jpeg2000Frame(bytes: Uint8Array): Jpeg2000Frame | undefined {
  const siz = bytes.subarray(codestreamAt(bytes));
  if (!hasMagic(siz, CODESTREAM_MAGIC) || siz.length < SIZ_BYTES) return undefined;
  const view = viewOf(siz);
  const [width = 0, height = 0, left, top, tileWidth = 1, tileHeight = 1] = [8, 12, 16, 20, 24, 28].map(
    (at) => view.getUint32(at),
  );
  const components = view.getUint16(40);
  const ofEach = siz.subarray(SIZ_BYTES, SIZ_BYTES + 3 * components);
  if (components === 0 || ofEach.length < 3 * components) return undefined;
  const [depth = 0] = ofEach;
  const [bits, signed] = [(depth & 127) + 1, depth > 127];
  const subsampled = ofEach.some((value, at) => at % 3 > 0 && value !== 1);
  const isAlike =
    ofEach.every((value, at) => at % 3 > 0 || value === depth) && ofEach[1] === 1 && ofEach[2] === 1;
  const isGrey = components === 1 && bits <= 16 && (bits > 8 || !signed);
  const isColor = components === 3 && bits <= 8 && !signed;
  const kind = `JPEG 2000 with ${components > 1 ? `${components} components of ` : ""}${signed ? "signed " : ""}${bits}-bit samples`;
  return {
    width,
    height,
    components,
    dtype: `${signed ? "int" : "uint"}${bits > 8 ? 16 : 8}`,
    subsampled,
    tiles: Math.ceil(width / tileWidth) * Math.ceil(height / tileHeight),
    unsupported: left || top ? "JPEG 2000 with an offset" : isAlike && (isGrey || isColor) ? undefined : kind,
  };
}

export const decodeJpeg2000Stream = threaded(
  "jpeg2000",
  wasmDecoder(() => import("@cornerstonejs/codec-openjpeg/decodewasmjs"), "J2KDecoder"),
);

/** Gives `frame.components` samples a pixel, little-endian. */
export async function decodeJpeg2000(bytes: Uint8Array, frame: Jpeg2000Frame): Promise<Uint8Array> {
  const { width, height, components, dtype, tiles } = frame;
  if (!(tiles * TILE_BYTES <= bytes.length)) throw new Error("it is too short for its size");
  return decodeJpeg2000Stream(bytes, width * height * components * (dtype.endsWith("16") ? 2 : 1));
}

/** In place, by the formulas of JPEG. */
export function ycbcrToRgb(bytes: Uint8Array): void {
  const clamped = new Uint8ClampedArray(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length; at += 3) {
    const [y, cb, cr] = [
      bytes[at] as number,
      (bytes[at + 1] as number) - 128,
      (bytes[at + 2] as number) - 128,
    ];
    clamped[at] = y + 1.402 * cr;
    clamped[at + 1] = y - 0.344136 * cb - 0.714136 * cr;
    clamped[at + 2] = y + 1.772 * cb;
  }
}
