import type { PixelArray } from "../../images/pixel-source.js";
import { type Pyramid, TILE_SIZE } from "../../images/pyramid.js";
import { type Extent, levelFor } from "../camera.js";
import type { Camera } from "../settings.js";

/** The picture's pixels that fall in one tile along one axis: the first, and where each lies in the tile. */
interface Run {
  first: number;
  within: number[];
}

function byTile(count: number, start: number, length: number, size: number): Map<number, Run> {
  const tiles = new Map<number, Run>();
  for (let at = 0; at < count; at++) {
    const pixel = Math.floor(start + ((at + 0.5) / count) * length);
    if (pixel < 0 || pixel >= size) continue;
    const tile = Math.floor(pixel / TILE_SIZE);
    if (!tiles.has(tile)) tiles.set(tile, { first: at, within: [] });
    tiles.get(tile)?.within.push(pixel % TILE_SIZE);
  }
  return tiles;
}

/** Calls `visit` for each pixel of a picture of `region` that lies on the plane, with the nearest value. */
export async function samplePyramid(
  pyramid: Pyramid,
  plane: { c: number; z: number; t: number },
  region: Camera,
  picture: Extent,
  visit: (pixel: number, value: PixelArray[number]) => void,
  signal?: AbortSignal,
): Promise<void> {
  const level = levelFor(picture.width / region.width, pyramid.levels.length);
  const { width, height } = pyramid.levels[level] as Extent;
  const shrink = 2 ** level;
  const columns = byTile(picture.width, region.x / shrink, region.width / shrink, width);
  for (const [y, rows] of byTile(picture.height, region.y / shrink, region.height / shrink, height)) {
    const reads = [...columns].map(async ([x, cells]) => {
      const tile = await pyramid.readTile({ ...plane, level, x, y }, signal);
      rows.within.forEach((tileRow, row) => {
        const [from, to] = [tileRow * tile.width, (rows.first + row) * picture.width + cells.first];
        for (let at = 0; at < cells.within.length; at++) {
          visit(to + at, tile.data[from + (cells.within[at] as number)] as number);
        }
      });
    });
    await Promise.all(reads);
  }
}
