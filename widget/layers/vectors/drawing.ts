import { depthKey } from "../../../src/viewer/layers/depth.js";
import { crowdedRadius } from "../../../src/viewer/layers/paint/paints.js";
import { countInView, type Geometry } from "../../../src/viewer/protocol/geometry.js";
import type { Numbering } from "../../../src/viewer/protocol/messages.js";
import type { Connection } from "../../kernel/connection.js";
import type { ObjectPaints } from "../../kernel/object-paints.js";
import type { TileCache, WantedTile } from "../../tiles/tile-cache.js";
import type { Drawing, Lens } from "../drawing.js";
import { drawMeshes } from "./draw-meshes.js";
import { type Mesh, meshOf, shapeAt } from "./mesh.js";

/** In CSS pixels: how far beyond the view a dot may reach into it, and how near a click must be. */
const [MARGIN, REACH] = [24, 3];
/** Outlines of other levels stand in while the right ones load. */
const LEVELS_TRIED = [0, -2, 2, -4, 4, -6, 6];

/** Points, and the outlines of shapes. With `inFront`, those that it has as selected lie over the others. */
export function vectorDrawing(
  connection: Connection,
  cache: TileCache,
  source: Numbering & { layer: number },
  vectors: NonNullable<Geometry["vectors"]>,
  lens: Lens,
  inFront: ObjectPaints | undefined,
): Drawing {
  const { region, zoom, pixelRatio } = lens;
  const { cells, version, z = 0, hasPaths, radius, span } = vectors;
  const margin =
    (vectors.margin ?? 0) + (pixelRatio * Math.max(MARGIN, "screen" in radius ? radius.screen : 0)) / zoom;
  const inView = [...cells.entries()].flatMap(([cell, [left, top, right, bottom]]) =>
    left - margin <= region.x + region.width &&
    right + margin >= region.x &&
    top - margin <= region.y + region.height &&
    bottom + margin >= region.y
      ? cell
      : [],
  );
  const level = hasPaths ? 2 * Math.floor(-Math.log2(zoom) / 2 + 0.5) : 0;
  const request = (cell: number, at = level): WantedTile => ({
    key: `vectors ${source.objectsKey}/${version}/${depthKey(z)}/${cell}/${at}`,
    load: async (signal) =>
      meshOf(await connection.request("vectorTile", { ...source, version, cell, z, level: at }, signal)),
  });
  const meshes = inView.flatMap(
    (cell) =>
      LEVELS_TRIED.map((step) => cache.get<Mesh>(request(cell, level + step).key)).find(Boolean) ?? [],
  );

  const area = (region.width * region.height * zoom ** 2) / pixelRatio ** 2;
  const onScreen = vectors.crowds
    ? crowdedRadius(countInView(cells, region), area)
    : "screen" in radius
      ? radius.screen
      : undefined;
  /** In device pixels. */
  const dotRadius = "image" in radius && !vectors.crowds ? radius.image * zoom : (onScreen ?? 1) * pixelRatio;
  const usualRadius = dotRadius * (meshes[0]?.dots?.radii?.[0] ?? 1);
  const objectAt = (imageX: number, imageY: number, counts: (object: number) => boolean): number => {
    const reach = (REACH * pixelRatio) / zoom;
    let [shape, dot, nearest] = [0, 0, Infinity];
    for (const { origin, dots, paths } of meshes) {
      const [x, y] = [imageX - origin[0], imageY - origin[1]];
      shape = (paths && shapeAt(paths, x, y, reach, counts)) || shape;
      for (let at = 0; dots && at < dots.objects.length; at++) {
        const apart =
          ((dots.positions[2 * at] as number) - x) ** 2 + ((dots.positions[2 * at + 1] as number) - y) ** 2;
        const isNear =
          apart <= nearest && apart <= Math.max(reach, (dotRadius * (dots.radii?.[at] ?? 1)) / zoom) ** 2;
        if (isNear && counts(dots.objects[at] as number))
          [dot, nearest] = [dots.objects[at] as number, apart];
      }
    }
    return dot || shape;
  };
  return {
    wanted: inView.map((cell) => request(cell)),
    covered: meshes.length === inView.length,
    parts: [dotRadius, inFront?.version, ...meshes],
    span: hasPaths && span ? span * zoom : 1.6 * usualRadius,
    blocky: false,
    drawIndices(uploads) {
      const markSmall = !!hasPaths && (span ?? 0) * zoom < 3;
      for (const onlySelected of inFront ? [false, true] : [false])
        drawMeshes(uploads, meshes, region, dotRadius, { markSmall, onlySelected });
    },
    objectAt: (x, y) =>
      (inFront && objectAt(x, y, (object) => inFront.isSelected(object))) || objectAt(x, y, () => true),
  };
}
