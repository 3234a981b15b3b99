import { zlibSync } from "fflate";
import { InputError } from "../common/errors.js";
import { escapeXml } from "../common/xml.js";
import { bytesOf, viewOf } from "./pixel-arrays.js";
import { ARRAY_OF, type Channel, type PixelArray, type PixelType } from "./pixel-source.js";
import { COMPRESSION, FIELD, PHOTOMETRIC, SAMPLE_FORMAT, TAG } from "./tiff/tags.js";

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
const OME_SCHEMA = "http://www.openmicroscopy.org/Schemas/OME/2016-06";
/** Half floats are held widened, and written so. */
const OME_TYPES: Partial<Record<PixelType, string>> = {
  float16: "float",
  float32: "float",
  float64: "double",
};

function omeXml({ width, height, dtype, planes, channels, pixelSize }: TiffContent): string {
  const elements = planes.map((_, c) => {
    const { name, color } = channels?.[c] ?? {};
    const named = name ? ` Name="${escapeXml(name)}"` : "";
    const colored = color ? ` Color="${(Number.parseInt(color.slice(1), 16) << 8) | 255}"` : "";
    return `<Channel ID="Channel:0:${c}" SamplesPerPixel="1"${named}${colored}/>`;
  });
  return [
    `<?xml version="1.0" encoding="UTF-8"?><OME xmlns="${OME_SCHEMA}" Creator="Cytolens"><Image ID="Image:0">`,
    `<Pixels ID="Pixels:0" DimensionOrder="XYCZT" Type="${OME_TYPES[dtype] ?? dtype}" BigEndian="false"`,
    ` SizeX="${width}" SizeY="${height}" SizeC="${planes.length}" SizeZ="1" SizeT="1"`,
    pixelSize === undefined ? ">" : ` PhysicalSizeX="${pixelSize}" PhysicalSizeY="${pixelSize}">`,
    ...elements,
    `<TiffData IFD="0" PlaneCount="${planes.length}"/></Pixels></Image></OME>`,
  ].join("");
}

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

type Entry = [tag: number, value: Uint8Array | Uint16Array | Uint32Array];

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
    const table = new Uint8Array(2 + 12 * entries.length + 4);
    const view = viewOf(table);
    view.setUint16(0, entries.length, true);
    for (const [index, [tag, value]] of entries.sort(([a], [b]) => a - b).entries()) {
      const at = 2 + 12 * index;
      view.setUint16(at, tag, true);
      view.setUint16(
        at + 2,
        [FIELD.ASCII, FIELD.SHORT, FIELD.LONG][value.BYTES_PER_ELEMENT >> 1] as number,
        true,
      );
      view.setUint32(at + 4, value.length, true);
      if (value.byteLength <= 4) table.set(bytesOf(value), at + 8);
      else view.setUint32(at + 8, append(bytesOf(value)), true);
    }
    link.setUint32(0, append(table), true);
    link = viewOf(table.subarray(-4));
  }

  // OME-XML has no 64-bit integers, so such an image is described as tifffile does it.
  const description = dtype.endsWith("int64")
    ? JSON.stringify({ shape: [planes.length, height, width], axes: "CYX" })
    : omeXml(content);
  const sampleBytes = ARRAY_OF[dtype].BYTES_PER_ELEMENT;
  const rows = Math.min(height, Math.ceil(STRIP_BYTES / (width * sampleBytes)));
  for (const [c, plane] of planes.entries()) {
    const strips = Array.from({ length: Math.ceil(height / rows) }, (_, strip) =>
      zlibSync(bytesOf(plane.subarray(strip * rows * width, (strip + 1) * rows * width)), { level: 4 }),
    );
    const entries: Entry[] = [
      [TAG.ImageWidth, Uint32Array.of(width)],
      [TAG.ImageLength, Uint32Array.of(height)],
      [TAG.BitsPerSample, Uint16Array.of(8 * sampleBytes)],
      [TAG.Compression, Uint16Array.of(COMPRESSION.DEFLATE)],
      [TAG.PhotometricInterpretation, Uint16Array.of(PHOTOMETRIC.MIN_IS_BLACK)],
      [TAG.StripOffsets, Uint32Array.from(strips, append)],
      [TAG.SamplesPerPixel, Uint16Array.of(1)],
      [TAG.RowsPerStrip, Uint32Array.of(rows)],
      [TAG.StripByteCounts, Uint32Array.from(strips, (strip) => strip.length)],
      [
        TAG.SampleFormat,
        Uint16Array.of(SAMPLE_FORMAT[dtype.replace(/\d+/, "") as keyof typeof SAMPLE_FORMAT]),
      ],
    ];
    if (c === 0) entries.push([TAG.ImageDescription, new TextEncoder().encode(`${description}\0`)]);
    appendDirectory(entries);
  }

  const file = new Uint8Array(length);
  for (const [offset, bytes] of parts) file.set(bytes, offset);
  return file;
}
