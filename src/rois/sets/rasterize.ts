import type { Paths } from "./geometry.js";
import { HOLE, LINE, OUTLINE } from "./shape-set.js";

/** A grid of object numbers, and where it lies: a point's pixel is `(x - left) * zoomX`. */
export interface Raster {
  objects: Uint32Array;
  width: number;
  height: number;
  left: number;
  top: number;
  zoomX: number;
  zoomY: number;
  /** What a pixel becomes when an object is drawn on it. Without this, it becomes that object. */
  over?: ((pixel: number, object: number) => number) | undefined;
}

/** Draws an object on some pixels in a row. */
export function fillPixels(
  { objects, over }: Pick<Raster, "objects" | "over">,
  start: number,
  end: number,
  object: number,
): void {
  if (!over) objects.fill(object, start, end);
  else for (let at = start; at < end; at++) objects[at] = over(objects[at] as number, object);
}

export function stamp(
  { objects, width, height, left, top, zoomX, zoomY, over }: Raster,
  x: number,
  y: number,
  object: number,
): void {
  const [column, row] = [Math.floor((x - left) * zoomX), Math.floor((y - top) * zoomY)];
  if (!(column >= 0 && row >= 0 && column < width && row < height)) return;
  const at = row * width + column;
  objects[at] = over ? over(objects[at] as number, object) : object;
}

function fillRow(raster: Raster, row: number, from: number, to: number, object: number): void {
  const { width } = raster;
  const [start, end] = [Math.max(0, Math.ceil(from - 0.5)), Math.min(width, Math.ceil(to - 0.5))];
  if (end > start) fillPixels(raster, row * width + start, row * width + end, object);
}

/** `radius` is in the raster's pixels. A disc too small to hold a pixel's centre still takes one. */
export function fillDisc(raster: Raster, x: number, y: number, radius: number, object: number): void {
  const [column, middle] = [(x - raster.left) * raster.zoomX, (y - raster.top) * raster.zoomY];
  if (column < -radius || column > raster.width + radius) return;
  stamp(raster, x, y, object);
  for (
    let row = Math.max(0, Math.round(middle - radius));
    row < Math.min(raster.height, Math.round(middle + radius));
    row++
  ) {
    const reach = Math.sqrt(Math.max(0, radius ** 2 - (row + 0.5 - middle) ** 2));
    fillRow(raster, row, column - reach, column + reach, object);
  }
}

function fillRings(raster: Raster, rings: readonly ArrayLike<number>[], object: number): void {
  const { left, top, zoomX, zoomY, height } = raster;
  const crossings = new Map<number, number[]>();
  for (const xy of rings) {
    for (let at = 0, before = xy.length - 2; at < xy.length; before = at, at += 2) {
      const [x1, y1] = [((xy[before] as number) - left) * zoomX, ((xy[before + 1] as number) - top) * zoomY];
      const [x2, y2] = [((xy[at] as number) - left) * zoomX, ((xy[at + 1] as number) - top) * zoomY];
      const end = Math.min(height, Math.ceil(Math.max(y1, y2) - 0.5));
      for (let row = Math.max(0, Math.ceil(Math.min(y1, y2) - 0.5)); row < end; row++) {
        const x = x1 + ((row + 0.5 - y1) * (x2 - x1)) / (y2 - y1);
        crossings.get(row)?.push(x) ?? crossings.set(row, [x]);
      }
    }
  }
  for (const [row, xs] of crossings) {
    xs.sort((a, b) => a - b);
    for (let at = 0; at + 1 < xs.length; at += 2)
      fillRow(raster, row, xs[at] as number, xs[at + 1] as number, object);
  }
}

function strokeLine(raster: Raster, xy: ArrayLike<number>, object: number): void {
  for (let at = 2; at < xy.length; at += 2) {
    const [x, y] = [xy[at - 2] as number, xy[at - 1] as number];
    const [across, down] = [(xy[at] as number) - x, (xy[at + 1] as number) - y];
    const steps = Math.min(2 ** 16, Math.ceil(Math.hypot(across * raster.zoomX, down * raster.zoomY)) || 1);
    for (let step = 0; step <= steps; step++)
      stamp(raster, x + (across * step) / steps, y + (down * step) / steps, object);
  }
}

/** Gives `object` the pixels whose centres a shape holds. Its points become discs of `dotRadius`. */
export function fillPaths(raster: Raster, paths: Paths, object: number, dotRadius: number): void {
  const polygons: ArrayLike<number>[][] = [];
  for (const [kind, xy] of paths) {
    if (kind === OUTLINE) polygons.push([xy]);
    else if (kind === HOLE) polygons.at(-1)?.push(xy);
    else if (kind === LINE) strokeLine(raster, xy, object);
    else fillDisc(raster, xy[0] as number, xy[1] as number, dotRadius, object);
  }
  for (const rings of polygons) fillRings(raster, rings, object);
}
