import { mapFew } from "../../common/async.js";
import { breathe } from "../../common/task.js";
import { cellsOf, checkChunkSize, chunksAtOnce, decodedChunks, readChunks } from "../chunks.js";
import { undoDifferencing, undoFloatPrediction } from "../codecs/predictors.js";
import { aligned, swapBytes, toPixels, unpackBits } from "../codecs/samples.js";
import { decoding } from "../failures.js";
import { copyOverlap, type Rectangle, rowMajor } from "../pixel-arrays.js";
import { ARRAY_OF, type Level, type PixelArray } from "../pixel-source.js";
import { TILE_SIZE } from "../pyramid.js";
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
  /** Its first row. */
  top: number;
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
    else pieces.push({ offset, length: isRaw(page) ? size : (lengths[index] as number), size, top: y });
    y += taken;
  }
  return pieces;
}

type Fetch = (piece: Piece) => Uint8Array | Promise<Uint8Array>;

/** Gives the stored bytes of each of these pieces, from one read if they lie close together. */
async function fetchOf({ file }: Page, pieces: Piece[], signal?: AbortSignal): Promise<Fetch> {
  const start = pieces.reduce((least, { offset }) => Math.min(least, offset), Infinity);
  const end = pieces.reduce((most, { offset, length }) => Math.max(most, offset + length), 0);
  const close = end - start <= pieces.reduce((sum, { length }) => sum + length + GAP_BYTES, 0);
  const all = close ? await file.read(start, end - start, signal) : undefined;
  return ({ offset, length }) =>
    all?.subarray(offset - start, offset - start + length) ?? file.read(offset, length, signal);
}

async function decodePieces(page: Page, pieces: Piece[], fetch: Fetch): Promise<Uint8Array> {
  const parts = await mapFew(pieces, async (piece) => {
    const { offset, size } = piece;
    const bytes = await fetch(piece);
    const part = `the ${page.tiled ? "tile" : "strip"} at byte ${offset}`;
    return decoding(page.file.path, part, () => decompress(bytes, size, page));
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
  return samplesOf(page, await decodePieces(page, pieces, await fetchOf(page, pieces, signal)), rows);
}

/** It works in place where it can. */
function samplesOf(page: Page, decoded: Uint8Array, rows: number): PixelArray {
  const { bits, interleaved, predictor } = page;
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

/** Whether an area is whole tiles or bands, and more than a viewer asks for: part of a pass over the image. */
function isSweep(page: Page, { x, y, width, height }: Rectangle): boolean {
  const fits = (from: number, length: number, step: number, limit: number) =>
    from % step === 0 && (length % step === 0 || from + length === limit);
  const chunk = chunkOf(page);
  return (
    (page.tiled ? width * height > TILE_SIZE ** 2 : height > TILE_SIZE) &&
    fits(x, width, chunk.width, page.width) &&
    fits(y, height, chunk.height, page.height)
  );
}

/**
 * Reads an area a row of tiles or a band of strips at a time, and past the cache: a pass needs none of them twice,
 * and would only push out what is on screen.
 */
async function sweep(page: Page, plane: number, area: Rectangle, signal?: AbortSignal): Promise<PixelArray> {
  const chunk = chunkOf(page);
  const heightOf = (row: number) => Math.min(chunk.height, page.height - row * chunk.height);
  const cells = cellsOf(area, chunk);
  const [firstColumn] = cells[0] as [number, number];
  if (cells.length === 1 && area.width === chunk.width) {
    const pixels = await readRows(page, plane, firstColumn, area.y, area.height, signal);
    if (pixels.length > 0) return pixels;
  }
  const columns = Array.from({ length: Math.ceil(area.width / chunk.width) }, (_, at) => firstColumn + at);
  const fetchRow = async (row: number) => {
    const ofColumn = (column: number) => piecesOf(page, plane, column, row * chunk.height, heightOf(row));
    const pieces = await Promise.all(columns.map(ofColumn));
    const stored = pieces.flat().filter(({ length }) => length > 0);
    // Equal tiles may share their bytes, which decoding changes in place.
    const apart = stored.length > 0 && new Set(stored.map(({ offset }) => offset)).size === stored.length;
    const alone: Fetch = ({ offset, length }) => page.file.read(offset, length, signal);
    return { pieces, fetch: apart ? await fetchOf(page, stored, signal) : alone };
  };
  const rows = new Map<number, ReturnType<typeof fetchRow>>();
  const result = new ARRAY_OF[pixelTypeOf(page)](area.width * area.height);
  const copy = async ([column, row]: [number, number]): Promise<void> => {
    const fetched = rows.get(row) ?? fetchRow(row);
    rows.set(row, fetched);
    const { pieces, fetch } = await fetched;
    if (column === columns.at(-1)) rows.delete(row);
    await breathe(signal);
    const own = pieces[column - firstColumn] as Piece[];
    if (own[0]?.length === 0) return;
    await mapFew(own, async (piece) => {
      const height = piece.size / page.rowBytes;
      const pixels = samplesOf(page, await decodePieces(page, [piece], fetch), height);
      const place = { x: column * chunk.width, y: piece.top, width: chunk.width, height };
      copyOverlap(rowMajor(pixels, chunk.width), place, result, area);
    });
  };
  await mapFew(cells, copy, chunksAtOnce());
  return result;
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
  // Interleaved samples are asked for one after another, and then the cache does help.
  if (interleaved === 1 && isSweep(page, area)) return sweep(page, plane, area, signal);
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
