import { mapFew } from "../common/async.js";
import { FileError } from "../common/errors.js";
import { SharedCache } from "../common/shared-cache.js";
import { breathe } from "../common/task.js";
import { decodingThreads } from "./codecs/threads.js";
import { CONVERT } from "./failures.js";
import { copyOverlap, type Rectangle, type Strided } from "./pixel-arrays.js";
import { ARRAY_OF, type PixelArray, type PixelType } from "./pixel-source.js";

const CACHE_BYTES = 256 * 2 ** 20;

/** A chunk is decoded whole, so this bounds the memory that one read can take. */
export const MAX_CHUNK_BYTES = 2 ** 30;

/** The decoded chunks, tiles and strips of all images. `stride` is kept for formats in which it varies. */
export const decodedChunks = new SharedCache<{ data: PixelArray; stride?: number[] }>(CACHE_BYTES);

export function checkChunkSize(path: string, bytes: number): void {
  if (bytes <= MAX_CHUNK_BYTES) return;
  const size = `${(bytes / 2 ** 30).toFixed(1)} GiB`;
  throw new FileError(path, `stores ${size} of pixels in one piece, and the limit is 1 GiB. ${CONVERT}`);
}

/** Enough to keep every thread busy, and to hide the latency of a disk or a server. */
export function chunksAtOnce(): number {
  return Math.max(8, 2 * decodingThreads);
}

/** The cells of a grid that a rectangle lies on, row by row. */
export function cellsOf(area: Rectangle, { width, height }: { width: number; height: number }) {
  const cells: [column: number, row: number][] = [];
  for (let row = Math.floor(area.y / height); row * height < area.y + area.height; row++)
    for (let column = Math.floor(area.x / width); column * width < area.x + area.width; column++)
      cells.push([column, row]);
  return cells;
}

/** Puts a rectangle together from the chunks of a grid. A chunk that `load` does not give stays zero. */
export async function readChunks(
  area: Rectangle,
  dtype: PixelType,
  { width, height }: { width: number; height: number },
  load: (column: number, row: number) => Promise<Strided | undefined>,
  signal?: AbortSignal,
): Promise<PixelArray> {
  const result = new ARRAY_OF[dtype](area.width * area.height);
  const copy = async ([column, row]: [number, number]): Promise<void> => {
    await breathe(signal);
    const chunk = await load(column, row);
    if (chunk) copyOverlap(chunk, { x: column * width, y: row * height, width, height }, result, area);
  };
  await mapFew(cellsOf(area, { width, height }), copy, chunksAtOnce());
  return result;
}
