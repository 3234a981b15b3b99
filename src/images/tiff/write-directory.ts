import { escapeXml } from "../../common/xml.js";
import { bytesOf, viewOf } from "../pixel-arrays.js";
import { ARRAY_OF, type Channel, type ImageSize, type PixelType, type Xyz } from "../pixel-source.js";
import { FIELD, PHOTOMETRIC, SAMPLE_FORMAT, TAG } from "./tags.js";

export type Entry = [tag: number, value: Uint8Array | Uint16Array | Uint32Array | BigUint64Array];

const FIELD_OF_SIZE: Record<number, number> = {
  1: FIELD.ASCII,
  2: FIELD.SHORT,
  4: FIELD.LONG,
  8: FIELD.LONG8,
};

/** Bytes that are to lie at `offset`: a little-endian directory's long values, and at `tableAt` itself. Its link to the next is 0. */
export function encodeDirectory(
  entries: Entry[],
  offset: number,
  big: boolean,
): { bytes: Uint8Array; tableAt: number; linkAt: number } {
  const [countBytes, word] = big ? [8, 8] : [2, 4];
  const entryBytes = 4 + 2 * word;
  const room = ([, { byteLength }]: Entry) => (byteLength > word ? byteLength + (byteLength % 2) : 0);
  const tableAt = entries.reduce((sum, entry) => sum + room(entry), 0);
  const linkAt = tableAt + countBytes + entryBytes * entries.length;
  const bytes = new Uint8Array(linkAt + word);
  const view = viewOf(bytes);
  const setWord = (at: number, value: number) =>
    big ? view.setBigUint64(at, BigInt(value), true) : view.setUint32(at, value, true);
  view.setUint16(tableAt, entries.length, true);
  let free = 0;
  for (const [index, entry] of entries.toSorted(([a], [b]) => a - b).entries()) {
    const [tag, value] = entry;
    const at = tableAt + countBytes + entryBytes * index;
    view.setUint16(at, tag, true);
    view.setUint16(at + 2, FIELD_OF_SIZE[value.BYTES_PER_ELEMENT] as number, true);
    setWord(at + 4, value.length);
    if (room(entry)) setWord(at + 4 + word, offset + free);
    bytes.set(bytesOf(value), room(entry) ? free : at + 4 + word);
    free += room(entry);
  }
  return { bytes, tableAt, linkAt };
}

/** What every page of one grey plane says. */
export function pageEntries(width: number, height: number, dtype: PixelType, compression: number): Entry[] {
  return [
    [TAG.ImageWidth, Uint32Array.of(width)],
    [TAG.ImageLength, Uint32Array.of(height)],
    [TAG.BitsPerSample, Uint16Array.of(8 * ARRAY_OF[dtype].BYTES_PER_ELEMENT)],
    [TAG.Compression, Uint16Array.of(compression)],
    [TAG.PhotometricInterpretation, Uint16Array.of(PHOTOMETRIC.MIN_IS_BLACK)],
    [TAG.SamplesPerPixel, Uint16Array.of(1)],
    [TAG.SampleFormat, Uint16Array.of(SAMPLE_FORMAT[dtype.replace(/\d+/, "") as keyof typeof SAMPLE_FORMAT])],
  ];
}

interface Described {
  size: ImageSize;
  dtype: PixelType;
  channels: readonly Channel[];
  /** In micrometres. */
  pixelSize: Partial<Xyz>;
}

const OME_SCHEMA = "http://www.openmicroscopy.org/Schemas/OME/2016-06";
/** Half floats are held widened, and written so. */
const OME_TYPES: Partial<Record<PixelType, string>> = {
  float16: "float",
  float32: "float",
  float64: "double",
};

function omeXml({ size, dtype, channels, pixelSize }: Described): string {
  const elements = Array.from({ length: size.c }, (_, c) => {
    const { name, color } = channels[c] ?? {};
    const named = name ? ` Name="${escapeXml(name)}"` : "";
    const colored = color ? ` Color="${(Number.parseInt(color.slice(1), 16) << 8) | 255}"` : "";
    return `<Channel ID="Channel:0:${c}" SamplesPerPixel="1"${named}${colored}/>`;
  });
  return [
    `<?xml version="1.0" encoding="UTF-8"?><OME xmlns="${OME_SCHEMA}" Creator="Cytolens"><Image ID="Image:0">`,
    `<Pixels ID="Pixels:0" DimensionOrder="XYCZT" Type="${OME_TYPES[dtype] ?? dtype}" BigEndian="false"`,
    ` SizeX="${size.x}" SizeY="${size.y}" SizeC="${size.c}" SizeZ="${size.z}" SizeT="${size.t}"`,
    ...Object.entries(pixelSize).map(([axis, length]) => ` PhysicalSize${axis.toUpperCase()}="${length}"`),
    ">",
    ...elements,
    `<TiffData IFD="0" PlaneCount="${size.c * size.z * size.t}"/></Pixels></Image></OME>`,
  ].join("");
}

/** For the first page of a file whose pages count through c the fastest, and through t the slowest. */
export function descriptionEntry(image: Described): Entry {
  const { t, z, c, y, x } = image.size;
  // OME-XML has no 64-bit integers, so such an image is described as tifffile does it.
  const shaped = t * z > 1 ? { shape: [t, z, c, y, x], axes: "TZCYX" } : { shape: [c, y, x], axes: "CYX" };
  const text = image.dtype.endsWith("int64") ? JSON.stringify(shaped) : omeXml(image);
  return [TAG.ImageDescription, new TextEncoder().encode(`${text}\0`)];
}
