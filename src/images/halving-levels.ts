import { mapFew } from "../common/async.js";
import { newOwner } from "../common/serial.js";
import { SharedCache } from "../common/shared-cache.js";
import { breathe } from "../common/task.js";
import { cacheOf } from "../storage/cache.js";
import { cellsOf, readChunks } from "./chunks.js";
import { copyOverlap, type Rectangle, rowMajor } from "./pixel-arrays.js";
import {
  ARRAY_OF,
  type Level,
  type PixelArray,
  type PixelSource,
  type Plane,
  type Region,
} from "./pixel-source.js";
import { type Shrinking, TILE_SIZE } from "./pyramid.js";
import { type Grid, resampleMean, resampleNearest } from "./resample.js";

const CACHE_BYTES = 256 * 2 ** 20;
/** What was made only on the way to a coarser level is kept if its whole plane is at most this large. */
const KEPT_PLANE_BYTES = CACHE_BYTES / 8;
/** Strips span the image, so levels are derived from them in bands this wide: each strip is then decoded once. */
const BAND_WIDTH = 64 * TILE_SIZE;

/** An image's blocks that lie this many levels from the file's go to the disk cache. Each saves reading 64. */
const CACHED_DEPTH = 3;

const derivedBlocks = new SharedCache<{ data: PixelArray }>(CACHE_BYTES);
const RESAMPLE = { mean: resampleMean, nearest: resampleNearest };

export type PlaneArea = Omit<Region, "level">;

export interface Size {
  width: number;
  height: number;
}

/** One level of a halving pyramid. */
export interface HalvingLevel extends Size {
  /** The width of the blocks, one tile high, in which it is cheapest to read. */
  blockWidth: number;
  /** How many levels lie between it and one that the file holds. */
  depth: number;
  /** `passing` says that the pixels serve only to make a coarser level. */
  read(area: PlaneArea, signal: AbortSignal | undefined, passing?: boolean): Promise<PixelArray>;
  /** As that of `PixelChanges`. */
  stampOf(area: PlaneArea): Promise<number>;
}

/** Reads the file's level `index`, and puts it on the grid whose pixels are `factor` pixels of level 0 wide. */
export function storedLevel(
  source: PixelSource,
  shrinking: Shrinking,
  { index, factor, ...size }: Size & { index: number; factor: number },
  inspect: (region: Region, plane: Plane, signal?: AbortSignal) => Promise<void>,
): HalvingLevel {
  const level = source.levels[index] as Level;

  function span(axis: "x" | "y", first: number, count: number) {
    const step = factor / level.scale[axis];
    const start = (first * factor - level.offset[axis]) / level.scale[axis];
    const from = Math.max(0, Math.min(level.size[axis] - 1, Math.floor(start)));
    const length = Math.max(1, Math.min(level.size[axis], Math.ceil(start + count * step)) - from);
    const exact = step === 1 && start === from && length === count;
    return { from, length, exact, grid: { start: start - from, step, count } };
  }

  function locate({ c, t, ...area }: PlaneArea) {
    const [across, down] = [span("x", area.x, area.width), span("y", area.y, area.height)];
    const z = Math.max(
      0,
      Math.min(level.size.z - 1, Math.floor((area.z + 0.5 - level.offset.z) / level.scale.z)),
    );
    const region = {
      level: index,
      c,
      z,
      t,
      x: across.from,
      y: down.from,
      width: across.length,
      height: down.length,
    };
    return { across, down, region };
  }

  return {
    ...size,
    blockWidth: level.chunk.width >= level.size.x ? BAND_WIDTH : TILE_SIZE,
    depth: 0,
    stampOf: async (area) => source.changes?.stampOf(locate(area).region) ?? 0,
    async read(area, signal) {
      const { across, down, region } = locate(area);
      const plane = { data: await source.read(region, signal), width: region.width, height: region.height };
      await inspect(region, plane, signal);
      if (across.exact && down.exact) return plane.data;
      return RESAMPLE[shrinking](plane, source.dtype, across.grid, down.grid);
    },
  };
}

/** Makes a level by halving the one before it, a block at a time and only where it is read. */
export function derivedLevel(
  source: PixelSource,
  shrinking: Shrinking,
  size: Size,
  finer: HalvingLevel,
): HalvingLevel {
  const { dtype } = source;
  const { blockWidth } = finer;
  const owner = newOwner();
  const small = size.width * size.height * ARRAY_OF[dtype].BYTES_PER_ELEMENT <= KEPT_PLANE_BYTES;
  const halved = (length: number): Grid => ({ start: 0, step: 2, count: Math.ceil(length / 2) });

  function blockOf({ width, height }: Size, column: number, row: number): Rectangle {
    const [x, y] = [column * blockWidth, row * TILE_SIZE];
    return { x, y, width: Math.min(blockWidth, width - x), height: Math.min(TILE_SIZE, height - y) };
  }

  const quartersOf = (column: number, row: number): Rectangle[] =>
    [0, 1, 2, 3]
      .map((corner) => blockOf(finer, 2 * column + (corner & 1), 2 * row + (corner >> 1)))
      .filter(({ width, height }) => width > 0 && height > 0);
  /** Of the blocks whose pixels have been seen to change. */
  const stamps = new Map<string, number>();

  async function derive(plane: PlaneArea, column: number, row: number, signal: AbortSignal) {
    const block = blockOf(size, column, row);
    const data = new ARRAY_OF[dtype](block.width * block.height);
    const quarters = quartersOf(column, row);
    // Fanning out at every level would hold the whole image at once.
    const atOnce = blockWidth === TILE_SIZE && finer.depth < 2 ? quarters.length : 1;
    const shrink = async (quarter: Rectangle): Promise<void> => {
      const pixels = await finer.read({ ...plane, ...quarter }, signal, true);
      await breathe(signal);
      const [across, down] = [halved(quarter.width), halved(quarter.height)];
      const half = RESAMPLE[shrinking]({ ...quarter, data: pixels }, dtype, across, down);
      const place = { x: quarter.x / 2, y: quarter.y / 2, width: across.count, height: down.count };
      copyOverlap(rowMajor(half, place.width), place, data, block);
    };
    await mapFew(quarters, shrink, atOnce);
    return { data };
  }

  /** A mask's small levels are kept with its survey. */
  async function restoreOrDerive(plane: PlaneArea, column: number, row: number, signal: AbortSignal) {
    const isCached = shrinking === "mean" && finer.depth + 1 === CACHED_DEPTH && stamps.size === 0;
    const cache = isCached ? await cacheOf(source) : undefined;
    const name = JSON.stringify([
      "mean level 1",
      size,
      plane.c,
      plane.z,
      plane.t,
      blockOf(size, column, row),
    ]);
    const [kept] = (await cache?.read(name)) ?? [];
    if (kept) return { data: new ARRAY_OF[dtype](kept.slice().buffer) };
    const made = await derive(plane, column, row, signal);
    await cache?.write(name, [made.data]);
    return made;
  }

  return {
    ...size,
    blockWidth,
    depth: finer.depth + 1,
    async stampOf(area) {
      let all = 0;
      for (const [column, row] of cellsOf(area, { width: blockWidth, height: TILE_SIZE })) {
        let stamp = 0;
        for (const quarter of quartersOf(column, row)) stamp += await finer.stampOf({ ...area, ...quarter });
        const place = String([area.c, area.z, area.t, column, row]);
        if (stamp || stamps.has(place)) stamps.set(place, stamp);
        all += stamp;
      }
      return all;
    },
    read(area, signal, passing) {
      const load = async (column: number, row: number) => {
        const place = String([area.c, area.z, area.t, column, row]);
        const key = `${owner}${place}@${stamps.get(place) ?? 0}`;
        const make = (shared: AbortSignal) => restoreOrDerive(area, column, row, shared);
        const { data } = await derivedBlocks.get(key, make, signal, small || !passing);
        return rowMajor(data, blockOf(size, column, row).width);
      };
      return readChunks(area, dtype, { width: blockWidth, height: TILE_SIZE }, load, signal);
    },
  };
}
