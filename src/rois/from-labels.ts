import type { Ring } from "../common/polygon.js";
import { breathe, type Progress } from "../common/task.js";
import type { ImageSize } from "../images/pixel-source.js";
import { blocksOf } from "../masks/blocks.js";
import { compareIds, type ObjectId } from "../masks/id-map.js";
import { ObjectIndex } from "../masks/object-index.js";
import type { PlacedMask } from "../masks/placement.js";
import { runEnd } from "../masks/runs.js";
import { addRun, maskOfRuns, type RowRuns } from "./mask-bits.js";
import { imagePlanesOf, isInPlace, maskToImage } from "./mask-space.js";
import { transformPoint } from "./outline.js";
import { nestRings, polygonOf } from "./rings.js";
import type { RoiInput, Shape } from "./shapes.js";
import { traceRuns } from "./trace.js";

export const LABEL_SHAPES = ["polygon", "mask"] as const;

interface Labels {
  placed: PlacedMask;
  name: string;
  fileName: string;
  imageSize: ImageSize;
}

/** The pixels of each object of a plane, as triples of row, first column and the column after the last. */
async function runsOn(
  { source }: PlacedMask,
  z: number,
  t: number,
  index: ObjectIndex,
  signal?: AbortSignal,
) {
  const runs = new Map<number, number[]>();
  for (const block of blocksOf(source, [z])) {
    const pixels = await source.read({ level: 0, c: 0, t, ...block }, signal);
    for (let row = 0, first = 0; row < block.height; row++, first += block.width) {
      for (let start = first, end = first; start < first + block.width; start = end) {
        end = runEnd(pixels, start, first + block.width);
        const object = index.indexOf(pixels[start] ?? 0);
        if (object === 0) continue;
        if (!runs.has(object)) runs.set(object, []);
        runs.get(object)?.push(block.y + row, block.x + start - first, block.x + end - first);
      }
    }
    await breathe(signal);
  }
  return runs;
}

function shapesOf(triples: number[], placed: PlacedMask, kind: (typeof LABEL_SHAPES)[number]): Shape[] {
  const rows: RowRuns = new Map();
  for (let at = 0; at < triples.length; at += 3)
    addRun(rows, ...(triples.slice(at, at + 3) as [number, number, number]));
  const transform = isInPlace(placed) ? undefined : maskToImage(placed);
  if (kind === "mask") return [{ ...maskOfRuns(rows), transform }];
  const polygons = nestRings(traceRuns(rows));
  if (!transform) return polygons;
  const moved = (ring: Ring): Ring => ring.map((point) => transformPoint(transform, point));
  return polygons.map(({ points, holes = [] }) => polygonOf([points, ...holes].map(moved)));
}

/** An ROI for each object and timepoint, in the order of their ids, with exactly the object's pixels. */
export async function* roisOfLabels(
  { placed, name, fileName, imageSize }: Labels,
  kind: (typeof LABEL_SHAPES)[number],
  progress?: Progress,
  signal?: AbortSignal,
): AsyncGenerator<RoiInput> {
  const { size } = placed.source;
  const planes = imagePlanesOf(placed, imageSize);
  for (let t = 0; t < size.t; t++) {
    const index = new ObjectIndex(fileName);
    const runs: Map<number, number[]>[] = [];
    for (let z = 0; z < size.z; z++) runs.push(await runsOn(placed, z, t, index, signal));
    const ids: ObjectId[] = index.ids.slice(1).sort(compareIds);
    for (const [done, id] of ids.entries()) {
      const [strokeColor, known] = [placed.colors?.[String(id)], placed.properties?.[String(id)]];
      const shapes = runs.flatMap((plane, z) => {
        const triples = plane.get(index.find(id));
        const onPlanes = size.z > 1 ? (planes[z] as number[]) : [undefined];
        const own = triples ? shapesOf(triples, placed, kind) : [];
        return onPlanes.flatMap((z) =>
          own.map((shape) => ({ ...shape, z, t: size.t > 1 ? t : undefined, strokeColor })),
        );
      });
      const text = (key: string) => (typeof known?.[key] === "string" ? known[key] : undefined);
      const [category, properties] = [text("category") ?? name, { object_id: String(id) }];
      if (shapes.length > 0)
        yield { name: text("name") ?? String(id), category, type: text("type"), shapes, properties };
      progress?.update(t + (done + 1) / ids.length, size.t);
    }
  }
}
