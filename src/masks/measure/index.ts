import { breathe } from "../../common/task.js";
import type { PixelSource, Xyz } from "../../images/pixel-source.js";
import { compareIds, type ObjectId } from "../id-map.js";
import { ObjectIndex } from "../object-index.js";
import { commonGrid, isInPlace, type Position } from "./common-grid.js";
import { Intensities, STATISTICS } from "./intensities.js";
import { scan } from "./scan.js";
import { type NumberColumn, shapeColumns } from "./shape-columns.js";
import { Shapes } from "./shapes.js";

/** What to measure, apart from the pixels. It is plain JSON. */
export interface MeasureSettings extends Position {
  /** What errors call the mask. */
  maskFile: string;
  /** The image's, in micrometres. */
  pixelSize: Partial<Xyz>;
  /** Each channel, with what its columns' names start with. */
  channels: { c: number; stem: string }[];
}

export interface Watch {
  signal?: AbortSignal | undefined;
  /** Told what share of the work is done, from 0 to 1. */
  onProgress?: ((done: number) => void) | undefined;
}

interface Measurements {
  /** Ascending. */
  ids: ObjectId[];
  columns: NumberColumn[];
}

const pixelsIn = ({ size }: PixelSource): number => size.x * size.y * size.z;

/** Object indices, in the order of their ids. */
function inIdOrder(index: ObjectIndex): Uint32Array {
  const ids = index.ids.slice(1);
  // A typed array sorts several times faster, but cannot hold every id.
  const sorted = ids.every((id) => typeof id === "number")
    ? new Float64Array(ids).sort()
    : ids.sort(compareIds);
  const objects = new Uint32Array(sorted.length);
  for (let row = 0; row < sorted.length; row++) objects[row] = index.find(sorted[row] as ObjectId);
  return objects;
}

/** Measures every object of a mask at one timepoint of its image, a block at a time. */
export async function measureObjects(
  image: PixelSource,
  mask: PixelSource,
  t: number,
  settings: MeasureSettings,
  { signal, onProgress }: Watch = {},
): Promise<Measurements> {
  const index = new ObjectIndex(settings.maskFile);
  const shapes = new Shapes();
  const channels = settings.channels.map((channel) => ({ ...channel, intensities: new Intensities() }));
  const aligned =
    isInPlace(settings) && (["x", "y", "z"] as const).every((axis) => image.size[axis] === mask.size[axis]);
  const grid = aligned || channels.length === 0 ? undefined : commonGrid(image, mask, settings);

  const total = pixelsIn(mask) + (grid ? pixelsIn(grid.mask) : 0);
  let done = 0;
  const advance = (pixels: number): void => {
    done += pixels;
    onProgress?.(done / total);
  };
  await scan({ image, mask, t, index, shapes, channels: aligned ? channels : [], signal, advance });
  if (grid) await scan({ ...grid, t, index, channels, signal, advance });

  const objects = inIdOrder(index);
  const columns: NumberColumn[] = [];
  for await (const column of shapeColumns(shapes, objects, { ...settings, solid: mask.size.z > 1 }, signal)) {
    columns.push(column);
    await breathe(signal);
  }
  // Taken off the list, so that each channel's sums can be freed once its columns are made.
  for (let channel = channels.shift(); channel; channel = channels.shift()) {
    const statistics = channel.intensities.statistics(objects, grid?.weight ?? 1);
    for (const name of STATISTICS) columns.push([`${channel.stem}_${name}`, statistics[name]]);
    await breathe(signal);
  }
  return { ids: Array.from(objects, (object) => index.ids[object] as ObjectId), columns };
}
