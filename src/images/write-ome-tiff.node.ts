import { type FileHandle, open } from "node:fs/promises";
import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { pMapIterable } from "p-map";
import { deflateOptions } from "./codecs/deflate-options.node.js";
import { bytesOf, copyOverlap, rowMajor } from "./pixel-arrays.js";
import { ARRAY_OF, type Level, type PixelSource, type Region } from "./pixel-source.js";
import { TILE_SIZE } from "./pyramid.js";
import { COMPRESSION, TAG } from "./tiff/tags.js";
import { descriptionEntry, type Entry, encodeDirectory, pageEntries } from "./tiff/write-directory.js";

interface TiffOptions {
  compressed?: boolean;
  /** Writes tiles and all of the source's levels. Without it there are strips, which more programs can read. */
  pyramid?: boolean;
  signal?: AbortSignal | undefined;
  onProgress?: (share: number) => void;
}

const STRIP_BYTES = 2 ** 22;
/** A classic TIFF ends at 4 GiB. The rest is room for smaller levels, padding and directories. */
const MOST_CLASSIC_BYTES = 2 ** 31;
const PAGE_OVERHEAD = 512;
const AT_ONCE = 3;
const deflated = promisify(deflate);

async function writeAt(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let at = 0; at < bytes.length; )
    at += (await file.write(bytes, at, bytes.length - at, position + at)).bytesWritten;
}

async function writePages(file: FileHandle, source: PixelSource, options: TiffOptions): Promise<void> {
  const { compressed, pyramid, signal, onProgress } = options;
  const { size, dtype, channels, calibration } = source;
  const sampleBytes = ARRAY_OF[dtype].BYTES_PER_ELEMENT;
  const planes = size.c * size.z * size.t;
  const padded = (length: number) => (pyramid ? Math.ceil(length / TILE_SIZE) * TILE_SIZE : length);
  const big = planes * (padded(size.x) * padded(size.y) * sampleBytes + PAGE_OVERHEAD) > MOST_CLASSIC_BYTES;
  const words = (values: number[]) => (big ? BigUint64Array.from(values, BigInt) : Uint32Array.from(values));
  const levels = pyramid ? source.levels : source.levels.slice(0, 1);
  const total = planes * levels.reduce((sum, { size: { x, y } }) => sum + x * y, 0);
  let [length, done] = [0, 0];

  async function append(bytes: Uint8Array): Promise<number> {
    const offset = length;
    // TIFF wants offsets to be even.
    length += bytes.length + (bytes.length % 2);
    await writeAt(file, bytes, offset);
    return offset;
  }

  async function encode(region: Region): Promise<Uint8Array> {
    signal?.throwIfAborted();
    let data = await source.read(region, signal);
    if (pyramid && data.length < TILE_SIZE ** 2) {
      const whole = new ARRAY_OF[dtype](TILE_SIZE ** 2);
      copyOverlap(rowMajor(data, region.width), region, whole, {
        ...region,
        width: TILE_SIZE,
        height: TILE_SIZE,
      });
      data = whole;
    }
    done += region.width * region.height;
    onProgress?.(done / total);
    return compressed ? deflated(bytesOf(data), deflateOptions(bytesOf(data))) : bytesOf(data);
  }

  async function appendPage(plane: Pick<Region, "level" | "c" | "z" | "t">, more: Entry[]) {
    const { x: width, y: height } = (levels[plane.level] as Level).size;
    const across = pyramid ? TILE_SIZE : width;
    const down = pyramid ? TILE_SIZE : Math.min(height, Math.ceil(STRIP_BYTES / (width * sampleBytes)));
    function* regions(): Generator<Region> {
      for (let y = 0; y < height; y += down)
        for (let x = 0; x < width; x += across)
          yield { ...plane, x, y, width: Math.min(across, width - x), height: Math.min(down, height - y) };
    }
    const [offsets, counts]: [number[], number[]] = [[], []];
    for await (const bytes of pMapIterable(regions(), encode, { concurrency: AT_ONCE })) {
      offsets.push(await append(bytes));
      counts.push(bytes.length);
    }
    const layout: Entry[] = pyramid
      ? [
          [TAG.TileWidth, Uint32Array.of(across)],
          [TAG.TileLength, Uint32Array.of(down)],
        ]
      : [[TAG.RowsPerStrip, Uint32Array.of(down)]];
    const entries: Entry[] = [
      ...pageEntries(width, height, dtype, compressed ? COMPRESSION.DEFLATE : COMPRESSION.NONE),
      ...layout,
      [pyramid ? TAG.TileOffsets : TAG.StripOffsets, words(offsets)],
      [pyramid ? TAG.TileByteCounts : TAG.StripByteCounts, Uint32Array.from(counts)],
      ...more,
    ];
    const { bytes, tableAt, linkAt } = encodeDirectory(entries, length, big);
    const offset = await append(bytes);
    return { offset: offset + tableAt, link: offset + linkAt };
  }

  const header = big ? [0x49, 0x49, 43, 0, 8, 0, 0, 0] : [0x49, 0x49, 42, 0];
  let link = header.length;
  await append(Uint8Array.from([...header, ...bytesOf(words([0]))]));
  for (let index = 0; index < planes; index++) {
    const plane = {
      c: index % size.c,
      z: Math.floor(index / size.c) % size.z,
      t: Math.floor(index / size.c / size.z),
    };
    const smaller: number[] = [];
    for (let level = 1; level < levels.length; level++)
      smaller.push((await appendPage({ ...plane, level }, [[TAG.NewSubfileType, Uint32Array.of(1)]])).offset);
    const more: Entry[] = smaller.length > 0 ? [[TAG.SubIFDs, words(smaller)]] : [];
    if (index === 0) more.push(descriptionEntry({ size, dtype, channels, pixelSize: calibration.pixelSize }));
    const page = await appendPage({ ...plane, level: 0 }, more);
    await writeAt(file, bytesOf(words([page.offset])), link);
    link = page.link;
  }
}

/** Writes an image of any size as an OME-TIFF, piece by piece. After a failure the file is incomplete. */
export async function writeOmeTiff(
  path: string,
  source: PixelSource,
  options: TiffOptions = {},
): Promise<void> {
  const file = await open(path, "w");
  try {
    await writePages(file, source, options);
  } finally {
    await file.close();
  }
}
