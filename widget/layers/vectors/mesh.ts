import earcut from "earcut";
import { Growing } from "../../../src/common/growing.js";
import { distanceToSegment } from "../../../src/rois/hit.js";
import { flatRingContains } from "../../../src/rois/sets/geometry.js";
import { HOLE, LINE, OUTLINE } from "../../../src/rois/sets/shape-set.js";
import type { VectorTile } from "../../../src/viewer/protocol/geometry.js";

type Paths = NonNullable<VectorTile["paths"]>;

/** A vector tile, ready to be drawn. */
export interface Mesh extends VectorTile {
  bytes: number;
  /** The object of each corner of its paths; and the corners of its triangles, then of its lines, then the first of each path. */
  corners?: { objects: Uint32Array; indices: Uint32Array; triangles: number; lines: number } | undefined;
}

function cornersOf({ positions, starts, kinds, objects }: Paths): Mesh["corners"] {
  const ofCorner = new Uint32Array(positions.length / 2);
  const indices = new Growing(Uint32Array);
  const first = (path: number): number => (starts[path] as number) / 2;
  for (const [path, kind] of kinds.entries()) {
    ofCorner.fill(objects[path] as number, first(path), first(path + 1));
    if (kind !== OUTLINE) continue;
    const holes: number[] = [];
    while (kinds[path + holes.length + 1] === HOLE) holes.push(first(path + holes.length + 1) - first(path));
    const xy = positions.subarray(starts[path], starts[path + holes.length + 1]);
    for (const corner of earcut(xy, holes)) indices.push(first(path) + corner);
  }
  const triangles = indices.length;
  for (const [path, kind] of kinds.entries()) {
    for (let corner = first(path) + 1; kind === LINE && corner < first(path + 1); corner++) {
      indices.push(corner - 1);
      indices.push(corner);
    }
  }
  const lines = indices.length - triangles;
  for (const [path, kind] of kinds.entries()) if (kind !== HOLE) indices.push(first(path));
  return { objects: ofCorner, indices: indices.values.slice(), triangles, lines };
}

export function meshOf(tile: VectorTile): Mesh {
  const corners = tile.paths && cornersOf(tile.paths);
  const arrays = [tile.dots, tile.paths, corners].flatMap((part) => Object.values(part ?? {}));
  return {
    ...tile,
    corners,
    bytes: arrays.reduce((sum: number, each) => sum + (ArrayBuffer.isView(each) ? each.byteLength : 0), 1),
  };
}

/** The last of a tile's shapes that holds a point, or that has a line within `reach` of it. The smallest are last. */
export function shapeAt(
  { positions, starts, kinds, objects }: Paths,
  x: number,
  y: number,
  reach: number,
  counts: (object: number) => boolean,
): number {
  let [found, before] = [0, 0];
  for (const [path, kind] of kinds.entries()) {
    const object = objects[path] as number;
    if (!counts(object)) continue;
    const xy = positions.subarray(starts[path], starts[path + 1]);
    if (kind === LINE) {
      const corner = (at: number) => [xy[at] as number, xy[at + 1] as number] as const;
      for (let at = 2; at < xy.length; at += 2)
        if (distanceToSegment([x, y], corner(at - 2), corner(at)) <= reach) found = object;
    } else if (flatRingContains(xy, x, y)) {
      [found, before] = kind === OUTLINE ? [object, found] : [found === object ? before : found, before];
    }
  }
  return found;
}
