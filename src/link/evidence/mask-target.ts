import type { Mask } from "../../catalog/mask.js";
import { internals } from "../../common/internals.js";
import type { Point } from "../../common/polygon.js";
import { currentSignal, withProgress } from "../../common/task.js";
import type { Calibration } from "../../images/pixel-source.js";
import type { Block } from "../../masks/blocks.js";
import type { ObjectId } from "../../masks/id-map.js";
import { MaskObjects } from "../../masks/mask-objects.js";
import { ObjectIndex } from "../../masks/object-index.js";
import { objectsAtPoints } from "../../masks/objects-at.js";
import type { PlacedMask } from "../../masks/placement.js";
import { Survey } from "../../masks/survey.js";
import type { Bounds } from "../../rois/outline.js";
import { type Field, KnownObjects, type LinkTarget } from "./known-objects.js";
import { maskUnits } from "./units.js";

const WINDOW_SIDE = 512;
const ENOUGH_OBJECTS = 40;
/** Planes of windows that are read in search of that many. Each may cost the decoding of a chunk. */
const MOST_READS = 16;
/** Steps of these shares of the width and the height spread any number of windows evenly (the R2 sequence). */
const STEPS = [0.7548776662, 0.569840291] as const;

function inImage({ scale, offset }: PlacedMask, { x, y, width, height }: Omit<Block, "z">): Bounds {
  const [left, top] = [offset.x + x * scale.x, offset.y + y * scale.y];
  return { left, top, right: left + width * scale.x, bottom: top + height * scale.y };
}

function fieldOf(image: Calibration, placed: PlacedMask): Field {
  const { source, scale, offset } = placed;
  const { x = 0, y = 0 } = image.pixelSize;
  const own = source.calibration.pixelSize;
  return {
    extent: inImage(placed, { x: 0, y: 0, width: source.size.x, height: source.size.y }),
    pixel: Math.max(1, scale.x, scale.y),
    units: maskUnits(image, source.calibration, scale, offset),
    pixelAreas: [1, scale.x * scale.y, scale.x * scale.y * x * y, (own.x ?? 0) * (own.y ?? 0)].filter(
      Boolean,
    ),
  };
}

/** The objects of a survey. Those that a window's edge cuts are left out, since not all of them was seen. */
function knownFrom(
  placed: PlacedMask,
  field: Field,
  survey: Survey,
  ids: readonly ObjectId[],
  windows?: readonly Omit<Block, "z">[],
): KnownObjects {
  const { scale, offset, source } = placed;
  const known = new KnownObjects(
    field,
    survey.objectCount,
    windows?.map((each) => inImage(placed, each)),
  );
  const isCut = (object: number, by: readonly Omit<Block, "z">[]): boolean => {
    const { from, to } = survey.bounds(object);
    const clear = (axis: "x" | "y", start: number, length: number): boolean =>
      (from[axis] > start || start === 0) &&
      (to[axis] < start + length || (to[axis] === source.size[axis] && start + length === to[axis]));
    return by.every(({ x, y, width, height }) => !clear("x", x, width) || !clear("y", y, height));
  };
  for (let object = 1; object < ids.length; object++) {
    if (!survey.has(object)) continue;
    if (windows && isCut(object, windows)) continue;
    const { from, to } = survey.bounds(object);
    const centre = survey.centre(object);
    known.add(ids[object] as ObjectId, {
      x: offset.x + centre.x * scale.x,
      y: offset.y + centre.y * scale.y,
      area: survey.area(object),
      left: offset.x + from.x * scale.x,
      top: offset.y + from.y * scale.y,
      right: offset.x + to.x * scale.x,
      bottom: offset.y + to.y * scale.y,
    });
  }
  return known;
}

/** Windows lie on a grid, so that none overlaps another, and each is within few of the file's chunks. */
function windowAt({ source: { size } }: PlacedMask, [x, y]: Point): Omit<Block, "z"> {
  const start = (at: number, length: number): number =>
    Math.floor(Math.max(0, Math.min(length - 1, at)) / WINDOW_SIDE) * WINDOW_SIDE;
  const [left, top] = [start(x, size.x), start(y, size.y)];
  const [width, height] = [Math.min(WINDOW_SIDE, size.x - left), Math.min(WINDOW_SIDE, size.y - top)];
  return { x: left, y: top, width, height };
}

async function sampleOf(
  placed: PlacedMask,
  field: Field,
  { t, fileName }: MaskObjects,
  points: readonly Point[],
): Promise<KnownObjects> {
  const { source, scale, offset } = placed;
  const { size } = source;
  const inMask = points.map(([x, y]): Point => [(x - offset.x) / scale.x, (y - offset.y) / scale.y]);
  for (let tried = 0; ; tried = Math.max(1, 2 * tried)) {
    const spread = Array.from({ length: tried }, (_, at): Point => {
      const [across, down] = STEPS.map((step) => (0.5 + at * step) % 1) as [number, number];
      return [across * size.x, down * size.y];
    });
    const placesOf = [...inMask, ...spread].map((point) => windowAt(placed, point));
    const windows = [...new Map(placesOf.map((each) => [`${each.x}/${each.y}`, each])).values()];
    const blocks = windows.flatMap((each) => Array.from({ length: size.z }, (_, z) => ({ ...each, z })));
    const index = new ObjectIndex(fileName);
    const survey = await Survey.of(source, t, index, blocks, currentSignal());
    const known = knownFrom(placed, field, survey, index.ids, windows);
    if (known.count >= ENOUGH_OBJECTS || Math.max(1, tried) * size.z >= MOST_READS) {
      if (windows.length > 0) return known;
    }
  }
}

/** A mask at one timepoint of its image, as rows are checked against it. Nothing where it has no plane then. */
export async function maskTarget(mask: Mask, t: number): Promise<LinkTarget | undefined> {
  const placed = await mask[internals].open();
  const planes = Array.from({ length: mask.image.size.z }, (_, z) => placed.planeAt(z, t));
  const plane = planes.find(Boolean);
  if (!plane) return undefined;
  const objects = MaskObjects.of(placed.source, plane.t, mask.fileName);
  const field = fieldOf((await mask.image[internals].pixels()).calibration, placed);
  return {
    identity: objects,
    name: objects.fileName,
    moves: placed.source.size.t > 1,
    hasBackground: true,
    hasIds: true,
    async all() {
      const survey = await withProgress(`Counting the objects of ${objects.fileName}`, (progress) =>
        objects.survey(currentSignal(), progress),
      );
      return knownFrom(placed, field, survey, objects.index.ids);
    },
    sample: objects.quickToSurvey ? undefined : (points) => sampleOf(placed, field, objects, points),
    async idsAt(points) {
      const ids = new Array<ObjectId | undefined>(points.length / 2).fill(undefined);
      const pointAt = (at: number) => ({ x: points[2 * at] as number, y: points[2 * at + 1] as number });
      const visit = (at: number, object: number): void => {
        ids[at] = objects.index.ids[object];
      };
      await objectsAtPoints(placed, objects, ids.length, pointAt, visit, currentSignal());
      return ids;
    },
  };
}
