import { breathe } from "../../common/task.js";
import type { Store } from "../../storage/store.js";
import type { Packed, Parcel } from "../records.js";
import type { RoiData } from "../shapes.js";

/** Weights count numbers, roughly. A drawing stays in the log, and an import does not. */
const MOST_WEIGHT_IN_RECORDS = 4096;
const BATCH_WEIGHT = 2 ** 20;
/** Deleting one ROI writes its batch's record again, names and all. */
const BATCH_ROIS = 4096;
const SHAPE_WEIGHT = 32;

function weightOf({ shapes, measurements, description }: RoiData): number {
  let weight = 4 * Object.keys(measurements ?? {}).length + description.length / 8;
  for (const shape of shapes) {
    weight += SHAPE_WEIGHT;
    if ("points" in shape) weight += 2 * shape.points.length;
    if ("holes" in shape) for (const hole of shape.holes ?? []) weight += 2 * hole.length;
    if ("bits" in shape) weight += shape.bits.length / 8;
  }
  return weight;
}

/** Readies checked ROIs for a commit. If they are many or large it writes them to files, a batch at a time. */
export async function packRois(
  store: Store,
  rois: Iterable<RoiData> | AsyncIterable<RoiData>,
): Promise<Parcel> {
  const packed: Packed[] = [];
  let waiting: RoiData[] = [];
  let weight = 0;
  const write = async (): Promise<void> => {
    const { encodeBatch } = await import("./batch-file.js");
    const file = await store.writeBlob(await encodeBatch(waiting), "arrow");
    const outlines = waiting.map(({ id, name, shapes }) => ({
      id,
      name,
      shapes: shapes.map(({ id }) => ({ id })),
    }));
    packed.push({ file, rois: outlines });
    [waiting, weight] = [[], 0];
  };
  for await (const roi of rois) {
    weight += weightOf(roi);
    if (waiting.push(roi) >= BATCH_ROIS || weight >= BATCH_WEIGHT) await write();
    if (waiting.length % 64 === 0) await breathe();
  }
  if (weight > MOST_WEIGHT_IN_RECORDS) await write();
  return [...packed, ...waiting];
}
