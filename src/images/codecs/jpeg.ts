import { hasMagic, joinBytes } from "../../common/bytes.js";
import { viewOf } from "../pixel-arrays.js";
import { threaded } from "./threads.js";
import { wasmDecoder } from "./wasm-decoder.js";

interface JpegFrame {
  width: number;
  height: number;
  components: number;
  /** Whether the components are red, green and blue as they stand, not YCbCr. */
  plainRgb: boolean;
  /** The kind of JPEG, if it is one that cannot be decoded. */
  unsupported: string | undefined;
}

/** What holds for all pixels that come from JPEG. */
export const AS_JPEG = { lossy: true, corrections: ["jpegDecoder"] } as const;

const PROGRESSIVE = 0xc2;
const ADOBE = 0xee;
/** Among the markers from 0xc0 to 0xcf, these alone do not start a frame. */
const TABLE_MARKERS = [0xc4, 0xc8, 0xcc];

const UNTRANSFORMED = Uint8Array.of(
  0xff,
  ADOBE,
  0,
  14,
  ...new TextEncoder().encode("Adobe"),
  0,
  100,
  0,
  0,
  0,
  0,
  0,
);
/** The library's own limit. */
const MOST_BYTES = 512 * 2 ** 20;

export const decodeJpegStream = threaded(
  "jpeg",
  wasmDecoder(() => import("@cornerstonejs/codec-libjpeg-turbo-8bit/decodewasmjs"), "JPEGDecoder"),
);

function unsupportedKind(
  marker: number,
  bits: number,
  components: number,
  pixels: number,
): string | undefined {
  if (marker > PROGRESSIVE) return marker % 4 === 3 ? "lossless JPEG" : "arithmetic or hierarchical JPEG";
  if (bits !== 8) return `${bits}-bit JPEG`;
  if (pixels * components > MOST_BYTES) return "a JPEG of over 512 MiB of pixels";
  return components === 1 || components === 3 ? undefined : `JPEG with ${components} components`;
}

/** The frame header, if `bytes` reach as far. */
export function jpegFrame(bytes: Uint8Array): JpegFrame | undefined {
  const view = viewOf(bytes);
  let untransformed = false;
  for (let at = 2; at + 19 <= bytes.length && bytes[at] === 0xff; ) {
    const marker = view.getUint8(at + 1);
    if (marker >> 4 === 0xc && !TABLE_MARKERS.includes(marker)) {
      const components = view.getUint8(at + 9);
      const [height, width] = [view.getUint16(at + 5), view.getUint16(at + 7)];
      return {
        width,
        height,
        components,
        plainRgb:
          untransformed || [..."RGB"].every((name, index) => hasMagic(bytes, name, at + 10 + 3 * index)),
        unsupported: unsupportedKind(marker, view.getUint8(at + 4), components, width * height),
      };
    }
    if (marker === ADOBE && hasMagic(bytes, "Adobe", at + 4)) untransformed = bytes[at + 15] === 0;
    at += marker === 0xff ? 1 : 2 + view.getUint16(at + 2);
  }
  return undefined;
}

/** Gives `frame.components` samples a pixel. */
export async function decodeJpeg(bytes: Uint8Array, frame: JpegFrame): Promise<Uint8Array> {
  const pixels = frame.width * frame.height;
  // The library makes room for all blocks of 8 x 8 pixels before it reads one, and each takes a bit at least.
  if (pixels / 64 > 8 * bytes.length) throw new Error("it is too short for its size");
  // The library takes three components for YCbCr, unless Adobe's marker says otherwise.
  const isUnmarked = frame.plainRgb && frame.components === 3;
  const stream = isUnmarked ? joinBytes([bytes.subarray(0, 2), UNTRANSFORMED, bytes.subarray(2)]) : bytes;
  return decodeJpegStream(stream, pixels * frame.components);
}
