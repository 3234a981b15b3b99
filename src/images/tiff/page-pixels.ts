import { mapFew } from "../async.js";
import { checkChunkSize, decodedChunks, readChunks } from "../chunks.js";
import { undoDifferencing, undoFloatPrediction } from "../codecs/predictors.js";
import { aligned, swapBytes, toPixels, unpackBits } from "../codecs/samples.js";
import { decoding } from "../failures.js";
import type { Rectangle } from "../pixel-arrays.js";
import type { Level, PixelArray } from "../pixel-source.js";
import { decompress } from "./compressions.js";
import { isRaw, type Page, pixelTypeOf } from "./page.js";

/** Strips are often one row high, so they are read, decoded and cached in bands of about this size. */
const BAND_BYTES = 2 ** 20;
/** Segments with less than this between them are fetched in one read. */
const GAP_BYTES = 4096;

/** A stored run of bytes, and how many it decodes to. */
interface Piece {
  offset: number;
  length: number;
  size: number;
}

export function chunkOf(page: Page): Level["chunk"] {
  if (page.tiled) return { width: page.segmentWidth, height: page.segmentHeight };
  // Uncompressed rows can be read one by one, however high their strip is.
  const step = isRaw(page) ? 1 : page.segmentHeight;
  const rows = step * Math.max(1, Math.floor(BAND_BYTES / (step * page.rowBytes)));
  return { width: page.width, height: Math.min(page.height, rows) };
}

async function piecesOf(
  page: Page,
  plane: number,
  column: number,
  top: number,
  rows: number,
): Promise<Piece[]> {
  const { offsets, lengths } = await page.segments();
  const { segmentHeight, rowBytes } = page;
  const across = Math.ceil(page.width / page.segmentWidth);
  const down = Math.ceil(page.height / segmentHeight);
  const pieces: Piece[] = [];
  for (let y = top; y < top + rows; ) {
    const index = (plane * down + Math.floor(y / segmentHeight)) * across + column;
    const skipped = y % segmentHeight;
    const taken = Math.min(segmentHeight - skipped, top + rows - y);
    const offset = (offsets[index] as number) + skipped * rowBytes;
    const size = taken * rowBytes;
    const last = pieces.at(-1);
    if (isRaw(page) && last && last.offset + last.length === offset) last.size = last.length += size;
    else pieces.push({ offset, length: isRaw(page) ? size : (lengths[index] as number), size });
    y += taken;
  }
  return pieces;
}

async function decodePieces(page: Page, pieces: Piece[], signal?: AbortSignal): Promise<Uint8Array> {
  const { file } = page;
  const start = pieces.reduce((least, { offset }) => Math.min(least, offset), Infinity);
  const end = pieces.reduce((most, { offset, length }) => Math.max(most, offset + length), 0);
  const close = end - start <= pieces.reduce((sum, { length }) => sum + length + GAP_BYTES, 0);
  const all = close ? await file.read(start, end - start, signal) : undefined;
  const parts = await mapFew(pieces, async ({ offset, length, size }) => {
    const bytes =
      all?.subarray(offset - start, offset - start + length) ?? (await file.read(offset, length, signal));
    const part = `the ${page.tiled ? "tile" : "strip"} at byte ${offset}`;
    return decoding(file.path, part, () => decompress(bytes, size, page));
  });
  if (parts.length === 1) return parts[0] as Uint8Array;
  const joined = new Uint8Array(pieces.reduce((sum, { size }) => sum + size, 0));
  let filled = 0;
  for (const part of parts) {
    joined.set(part, filled);
    filled += part.length;
  }
  return joined;
}

/** Whole rows of one column of segments. A tile that the file leaves out gives no pixels. */
async function readRows(
  page: Page,
  plane: number,
  column: number,
  top: number,
  rows: number,
  signal?: AbortSignal,
) {
  const pieces = await piecesOf(page, plane, column, top, rows);
  if (pieces[0]?.length === 0) return new Uint8Array();
  const { bits, interleaved, predictor } = page;
  const decoded = await decodePieces(page, pieces, signal);
  const rowSamples = page.segmentWidth * interleaved;
  if (bits % 8 !== 0) return unpackBits(decoded, bits, rowSamples, rows);
  const size = bits / 8;
  if (predictor === 3)
    return toPixels(undoFloatPrediction(decoded, size, rowSamples, interleaved), pixelTypeOf(page));
  const bytes = aligned(decoded, size);
  if (!page.file.littleEndian) swapBytes(bytes, size);
  if (predictor === 2) undoDifferencing(bytes, size, rowSamples, interleaved);
  return toPixels(bytes, pixelTypeOf(page));
}

export function readPixels(
  page: Page,
  sample: number,
  area: Rectangle,
  signal?: AbortSignal,
): Promise<PixelArray> {
  const { interleaved } = page;
  const plane = Math.floor(sample / interleaved);
  // What the file holds is then already the answer: it needs no copy and no place in the cache.
  if (isRaw(page) && interleaved === 1 && area.width === page.width)
    return readRows(page, plane, 0, area.y, area.height, signal);

  const chunk = chunkOf(page);
  checkChunkSize(page.file.path, chunk.height * page.rowBytes);
  const load = async (column: number, row: number) => {
    const top = row * chunk.height;
    const rows = Math.min(chunk.height, page.height - top);
    const { data } = await decodedChunks.get(
      `${page.key}/${plane}/${column}/${row}`,
      async (shared) => ({ data: await readRows(page, plane, column, top, rows, shared) }),
      signal,
    );
    if (data.length === 0) return undefined;
    return { data, start: sample % interleaved, xStride: interleaved, yStride: chunk.width * interleaved };
  };
  return readChunks(area, pixelTypeOf(page), chunk, load, signal);
}
