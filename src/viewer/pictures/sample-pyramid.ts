import type { PixelArray } from "../../images/pixel-source.js";
import { type Pyramid, TILE_SIZE } from "../../images/pyramid.js";
import { type Extent, levelFor } from "../camera.js";
import type { Camera } from "../settings.js";

/** For each tile along one axis: the picture's pixels that fall in it, and where in it. */
function byTile(
  count: number,
  start: number,
  length: number,
  size: number,
): Map<number, [at: number, within: number][]> {
  const tiles = new Map<number, [number, number][]>();
  for (let at = 0; at < count; at++) {
    const pixel = Math.floor(start + ((at + 0.5) / count) * length);
    if (pixel < 0 || pixel >= size) continue;
    const tile = Math.floor(pixel / TILE_SIZE);
    if (!tiles.has(tile)) tiles.set(tile, []);
    tiles.get(tile)?.push([at, pixel % TILE_SIZE]);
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
      for (const [row, tileRow] of rows) {
        for (const [column, tileColumn] of cells) {
          visit(row * picture.width + column, tile.data[tileRow * tile.width + tileColumn] as number);
        }
      }
    });
    await Promise.all(reads);
  }
}
