import { zlibSync } from "fflate";
import { InputError } from "../common/errors.js";
import { bytesOf, viewOf } from "./pixel-arrays.js";
import { ARRAY_OF, type Channel, type PixelArray, type PixelType } from "./pixel-source.js";
import { COMPRESSION, TAG } from "./tiff/tags.js";
import { descriptionEntry, type Entry, encodeDirectory, pageEntries } from "./tiff/write-directory.js";

interface TiffContent {
  width: number;
  height: number;
  dtype: PixelType;
  /** One a channel. */
  planes: readonly PixelArray[];
  channels?: readonly Channel[];
  /** In micrometres. */
  pixelSize?: number;
}

const STRIP_BYTES = 2 ** 18;
const MAX_FILE_BYTES = 2 ** 32 - 1;
function check({ width, height, dtype, planes, channels, pixelSize }: TiffContent): void {
  const name = ARRAY_OF[dtype]?.name;
  const sized = [width, height].every((length) => Number.isInteger(length) && length > 0);
  const fits = (plane: PixelArray): boolean =>
    plane[Symbol.toStringTag] === name && plane.length === width * height;
  if (!sized || planes.length === 0 || !planes.every(fits))
    throw new InputError(
      `A ${dtype} TIFF needs at least one plane, each an array of ${width} x ${height} such pixels.`,
    );
  if (channels && channels.length !== planes.length)
    throw new InputError(`There are ${channels.length} channels for ${planes.length} planes.`);
  const odd = channels?.find(({ color }) => color !== undefined && !/^#[0-9a-f]{6}$/i.test(color));
  if (odd) throw new InputError(`The colour of channel "${odd.name}" must be written as #rrggbb.`);
  if (pixelSize !== undefined && !(Number.isFinite(pixelSize) && pixelSize > 0))
    throw new InputError(`A pixel size must be a positive number of micrometres, not ${pixelSize}.`);
}

/** A deflated OME-TIFF with a page for each channel. */
export function encodeTiff(content: TiffContent): Uint8Array {
  check(content);
  const { width, height, dtype, planes } = content;
  const parts: [offset: number, bytes: Uint8Array][] = [];
  let length = 0;
  function append(bytes: Uint8Array): number {
    // TIFF wants offsets to be even.
    const offset = length + (length % 2);
    parts.push([offset, bytes]);
    length = offset + bytes.length;
    if (length > MAX_FILE_BYTES)
      throw new InputError("The image does not fit in a TIFF of 4 GiB. Write a part of it.");
    return offset;
  }

  const header = Uint8Array.of(0x49, 0x49, 42, 0, 0, 0, 0, 0);
  append(header);
  let link = viewOf(header.subarray(4));
  function appendDirectory(entries: Entry[]): void {
    const { bytes, tableAt, linkAt } = encodeDirectory(entries, length + (length % 2), false);
    link.setUint32(0, append(bytes) + tableAt, true);
    link = viewOf(bytes.subarray(linkAt));
  }

  const size = { x: width, y: height, z: 1, c: planes.length, t: 1 };
  const pixelSize = content.pixelSize === undefined ? {} : { x: content.pixelSize, y: content.pixelSize };
  const sampleBytes = ARRAY_OF[dtype].BYTES_PER_ELEMENT;
  const rows = Math.min(height, Math.ceil(STRIP_BYTES / (width * sampleBytes)));
  for (const [c, plane] of planes.entries()) {
    const strips = Array.from({ length: Math.ceil(height / rows) }, (_, strip) =>
      zlibSync(bytesOf(plane.subarray(strip * rows * width, (strip + 1) * rows * width)), { level: 4 }),
    );
    const entries: Entry[] = [
      ...pageEntries(width, height, dtype, COMPRESSION.DEFLATE),
      [TAG.StripOffsets, Uint32Array.from(strips, append)],
      [TAG.RowsPerStrip, Uint32Array.of(rows)],
      [TAG.StripByteCounts, Uint32Array.from(strips, (strip) => strip.length)],
    ];
    if (c === 0) entries.push(descriptionEntry({ size, dtype, channels: content.channels ?? [], pixelSize }));
    appendDirectory(entries);
  }

  const file = new Uint8Array(length);
  for (const [offset, bytes] of parts) file.set(bytes, offset);
  return file;
}
