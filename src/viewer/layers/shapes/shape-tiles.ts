// Shapes reach the page as outlines while few are in view. Many are small, and come as tiles of object numbers.

import { median } from "d3-array";
import { Growing } from "../../../common/growing.js";
import { TILE_SIZE } from "../../../images/pyramid.js";
import { spreadOver } from "../../../link/samples.js";
import { centroidOf, simplified } from "../../../rois/sets/geometry.js";
import { fillDisc, fillPaths, type Raster, stamp } from "../../../rois/sets/rasterize.js";
import { POINT, type ShapeSet } from "../../../rois/sets/shape-set.js";
import { rowRange } from "../../../tables/data/rearrange.js";
import type {
  Geometry,
  RasterAddress,
  RasterTile,
  VectorAddress,
  VectorTile,
} from "../../protocol/geometry.js";
import { Outdated } from "../../protocol/stale-gestures.js";
import type { Extent } from "../../state/camera.js";
import type { LayerStyle } from "../../state/settings.js";
import { type Depth, planesIn, runsOf } from "../depth.js";
import { CIRCLE_RADIUS } from "../paint/paints.js";
import { cellsOf, dotsOf, type Leaf, type Located, leavesOf } from "../quadtree.js";

const SHAPES_PER_TILE = 1500;
const MOST_OUTLINES = 12_000;
/** Shapes so many times the usual size are drawn first, so that they hide none of the others. */
const LARGE = 6;
/** The finest raster has this many pixels across a usual shape. */
const FINEST_SPAN = 16;

/** The shapes of one plane or projection, by region. Within a region the largest come first. */
export class ShapeTiles {
  readonly leaves: Leaf[];
  readonly #planes: number[];
  readonly #span: number;
  readonly #grid: { left: number; top: number; step: number; levels: Extent[] };

  constructor(
    private readonly shapes: ShapeSet,
    z: Depth,
  ) {
    this.#planes = planesIn(z);
    const { boxes } = shapes;
    const side = (object: number, at: number): number => boxes[4 * object - 4 + at] as number;
    const located = {
      x: (object) => (side(object, 0) + side(object, 2)) / 2,
      y: (object) => (side(object, 1) + side(object, 3)) / 2,
      reachX: (object) => (side(object, 2) - side(object, 0)) / 2,
      reachY: (object) => (side(object, 3) - side(object, 1)) / 2,
    } satisfies Located;
    const size = (object: number): number => located.reachX(object) + located.reachY(object);
    const here = rowRange(1, shapes.count + 1).filter((object) =>
      this.#planes.some((plane) => shapes.isOn(object - 1, plane)),
    );
    this.#span = median(spreadOver(here, 500), size) ?? 0;
    const isLarge = (object: number): boolean => size(object) > LARGE * this.#span;
    this.leaves = [here.filter(isLarge), here.filter((object) => !isLarge(object))].flatMap((some) =>
      leavesOf(some, located, SHAPES_PER_TILE),
    );
    for (const { objects } of this.leaves) objects.sort((a, b) => size(b) - size(a));

    const reach = (edge: "left" | "top" | "right" | "bottom"): number[] =>
      this.leaves.map((leaf) => leaf[edge]);
    const [left, top] = [Math.min(...reach("left")), Math.min(...reach("top"))];
    const [across, down] = [Math.max(...reach("right")) - left, Math.max(...reach("bottom")) - top];
    const step = Math.max(this.#span / FINEST_SPAN, Math.max(across, down) / 2 ** 20) || 1;
    const levels: Extent[] = [];
    for (
      let pixel = step;
      here.length > 0 && (levels.length === 0 || Math.max(across, down) * 2 > pixel * TILE_SIZE);
      pixel *= 2
    )
      levels.push({ width: Math.floor(across / pixel) + 1, height: Math.floor(down / pixel) + 1 });
    this.#grid = { left, top, step, levels };
  }

  geometry(objectsKey: number, z: Depth | undefined, planeCount: number, { draw }: LayerStyle): Geometry {
    const { left, top, step, levels } = this.#grid;
    const [cells, hasPaths] = [cellsOf(this.leaves), draw !== "circles"];
    const vectors = {
      z,
      cells,
      version: String(hasPaths),
      hasPaths,
      span: this.#span,
      radius: { screen: CIRCLE_RADIUS },
    };
    const projected = typeof z === "object" ? z : undefined;
    if (this.shapes.count <= MOST_OUTLINES || levels.length === 0) return { objectsKey, projected, vectors };
    const planes = Array.from({ length: planeCount }, (_, each) =>
      z === undefined ? 0 : each === z ? z : -1,
    );
    const raster = { levels, scale: { x: step, y: step }, offset: { x: left, y: top }, planes };
    return { objectsKey, projected, vectors: { ...vectors, most: MOST_OUTLINES }, raster };
  }

  raster({ level, x, y }: RasterAddress, over: Raster["over"]): RasterTile {
    const { left, top, step, levels } = this.#grid;
    const whole = levels[level];
    const [width, height] = [
      Math.min(TILE_SIZE, (whole?.width ?? 0) - x * TILE_SIZE),
      Math.min(TILE_SIZE, (whole?.height ?? 0) - y * TILE_SIZE),
    ];
    if (!(width > 0 && height > 0 && x >= 0 && y >= 0)) throw new Outdated();
    const pixel = step * 2 ** level;
    const corner = { left: left + x * TILE_SIZE * pixel, top: top + y * TILE_SIZE * pixel };
    const objects = new Uint32Array(width * height);
    this.rasterize({ objects, width, height, ...corner, zoomX: 1 / pixel, zoomY: 1 / pixel, over }, false, 0);
    return { runs: runsOf(objects), width, height };
  }

  vectors({ cell, level }: VectorAddress, { draw }: LayerStyle): VectorTile {
    const leaf = this.leaves[cell];
    if (!leaf) throw new Outdated();
    if (draw === "circles")
      return dotsOf(leaf, { x: (object) => this.#centre(object).x, y: (object) => this.#centre(object).y });
    const [positions, dots] = [new Growing(Float32Array), new Growing(Float32Array)];
    const [starts, objects, dotObjects] = [
      new Growing(Uint32Array),
      new Growing(Uint32Array),
      new Growing(Uint32Array),
    ];
    const kinds = new Growing(Uint8Array);
    starts.push(0);
    for (const object of leaf.objects) {
      for (const [kind, exact] of this.#pathsByPlane(object).flat()) {
        const [xy, into] = [simplified(exact, 2 ** level / 4), kind === POINT ? dots : positions];
        for (let at = 0; at < xy.length; at++)
          into.push((xy[at] as number) - (at % 2 === 0 ? leaf.left : leaf.top));
        (kind === POINT ? dotObjects : objects).push(object);
        if (kind === POINT) continue;
        starts.push(positions.length);
        kinds.push(kind);
      }
    }
    return {
      origin: [leaf.left, leaf.top],
      paths: {
        positions: positions.values,
        starts: starts.values,
        kinds: kinds.values,
        objects: objects.values,
      },
      ...(dots.length > 0 && { dots: { positions: dots.values, objects: dotObjects.values } }),
    };
  }

  /** A shape that is too small to hold a pixel's centre still takes one. */
  rasterize(raster: Raster, asDots: boolean, pixelRatio: number, only?: number): void {
    const { shapes } = this;
    const radius = CIRCLE_RADIUS * pixelRatio;
    const [left, top] = [raster.left - radius / raster.zoomX, raster.top - radius / raster.zoomY];
    const [right, bottom] = [
      raster.left + (raster.width + radius) / raster.zoomX,
      raster.top + (raster.height + radius) / raster.zoomY,
    ];
    const near = this.leaves.filter(
      (leaf) => leaf.left <= right && leaf.right >= left && leaf.top <= bottom && leaf.bottom >= top,
    );
    const { boxes } = shapes;
    for (const objects of only === undefined ? near.map((leaf) => leaf.objects) : [[only]]) {
      for (const object of objects) {
        const at = 4 * object - 4;
        const [x1, y1, x2, y2] = [
          boxes[at] as number,
          boxes[at + 1] as number,
          boxes[at + 2] as number,
          boxes[at + 3] as number,
        ];
        if (x1 > right || x2 < left || y1 > bottom || y2 < top) continue;
        const size = Math.max(x2 - x1, y2 - y1) * raster.zoomX;
        if (asDots) fillDisc(raster, this.#centre(object).x, this.#centre(object).y, radius, object);
        else if (size > 0 && size < 1.5) stamp(raster, (x1 + x2) / 2, (y1 + y2) / 2, object);
        else for (const paths of this.#pathsByPlane(object)) fillPaths(raster, paths, object, radius);
      }
    }
  }

  #centre(object: number): { x: number; y: number } {
    return centroidOf(this.#pathsByPlane(object).flat());
  }

  /** Apart, since one plane's outline is no hole in another's. */
  #pathsByPlane(object: number) {
    const isFlat = this.#planes.length > 1 && this.shapes.planeOf(object - 1) === undefined;
    return (isFlat ? [undefined] : this.#planes).map((z) => [...this.shapes.paths(object - 1, z)]);
  }
}
