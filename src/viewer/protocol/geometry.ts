// The page knows three ways to draw objects, and nothing of the kinds of layer: tiles of object numbers, vectors,
// and a picture of their density.
import type { Depth } from "../layers/depth.js";
import type { StackTable } from "../layers/stacks.js";
import type { Extent } from "../state/camera.js";
import type { Camera } from "../state/settings.js";

/** Left, top, right and bottom in image pixels, and how many objects are there. */
export type VectorCell = [number, number, number, number, number];

export interface Geometry {
  /** Names the numbering of objects that tiles and look-up tables use. */
  objectsKey: number;
  /** Set where it is of several planes. It is then the z to ask for, and selected objects are drawn in front. */
  projected?: Depth | undefined;
  raster?: {
    levels: readonly Extent[];
    /** image = offset + pixel × scale. */
    scale: { x: number; y: number };
    offset: { x: number; y: number };
    /** The z to ask for at each z of the image; -1 where there is none. */
    planes: number[];
  };
  vectors?: {
    /** The plane that they are of. Absent where they are the same on all. */
    z?: Depth | undefined;
    cells: VectorCell[];
    /** Changes with whatever else their tiles depend on. */
    version: string;
    /** With more objects in view than this, the raster or the density is drawn in their place. */
    most?: number | undefined;
    /** Whether they are paths, which come simplified for a level. */
    hasPaths?: boolean;
    /** The usual width of one, in image pixels. */
    span?: number;
    /** Of dots: in CSS pixels, or in image pixels and times each dot's own radius if it has one. */
    radius: { screen: number } | { image: number };
    /** Whether dots shrink where they crowd. */
    crowds?: boolean;
    /** How far dots reach beyond their cells, in image pixels. */
    margin?: number;
  };
  hasDensity?: boolean;
}

export interface RasterAddress {
  level: number;
  x: number;
  y: number;
  z: Depth;
}

/** Pairs of an object's number and the length of its run. */
export interface RasterTile extends Extent {
  runs: Uint32Array;
  /** In a projection the numbers are of these, and not of single objects. */
  stacks?: StackTable;
}

export interface VectorAddress {
  cell: number;
  z: Depth;
  /** Paths may be off by a quarter of 2^level image pixels. */
  level: number;
}

/** Positions are x, y, x, y… in image pixels from `origin`. */
export interface VectorTile {
  origin: [number, number];
  dots?: { positions: Float32Array; objects: Uint32Array; radii?: Float32Array | undefined };
  /** `starts` has one more entry than there are paths. `kinds` are those of a `ShapeSet`. */
  paths?: { positions: Float32Array; starts: Uint32Array; kinds: Uint8Array; objects: Uint32Array };
}

/** Premultiplied RGBA. `box` is its left, top, right and bottom in image pixels. */
export interface DensityPicture extends Extent {
  box: [number, number, number, number];
  rgba: Uint8Array;
}

/** About how many objects lie in a region, if each cell's are spread evenly. */
export function countInView(cells: readonly VectorCell[], { x, y, width, height }: Camera): number {
  const share = (from: number, to: number, start: number, length: number): number => {
    const common = Math.min(to, start + length) - Math.max(from, start);
    return common < 0 ? 0 : to > from ? common / (to - from) : 1;
  };
  return cells.reduce(
    (sum, [left, top, right, bottom, count]) =>
      sum + count * share(left, right, x, width) * share(top, bottom, y, height),
    0,
  );
}
