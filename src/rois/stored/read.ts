import { serialOf } from "../../common/serial.js";
import { SharedCache } from "../../common/shared-cache.js";
import { breathe, currentSignal } from "../../common/task.js";
import type { Store } from "../../storage/store.js";
import { BATCHES, type Batch, batchesWith, imageKey, ROIS, type RoiSummary, rowsOf } from "../records.js";
import type { RoiRecord } from "../shapes.js";
import type { BatchFile, Measurements } from "./batch-file.js";

/** One version of an ROI, at hand. What its methods give must not be changed. */
export interface StoredRoi {
  readonly id: number;
  readonly name: string;
  /** Equal for two readings only if the ROI is unchanged, so that a view can tell what to draw again. */
  readonly version: unknown;
  /** All but its measurements. It may be made anew on each call. */
  read(): RoiRecord;
  measurements(): Measurements;
}

export function fromRecord(record: RoiRecord): StoredRoi {
  const { measurements = {}, ...rest } = record;
  return {
    id: record.id,
    name: record.name,
    version: record,
    read: () => rest,
    measurements: () => ({
      names: Object.keys(measurements),
      values: Object.values(measurements).map((value) => value ?? Number.NaN),
    }),
  };
}

class BatchedRoi implements StoredRoi {
  readonly id: number;
  readonly name: string;

  constructor(
    private readonly summary: RoiSummary & { row: number },
    private readonly file: BatchFile,
    readonly version: string,
  ) {
    this.id = summary.id;
    this.name = summary.name;
  }

  read(): RoiRecord {
    const roi = this.file.roi(this.summary.row);
    const shapes = roi.shapes.map((shape, at) => Object.assign(shape, this.summary.shapes[at]));
    return { ...roi, id: this.id, shapes };
  }

  measurements(): Measurements {
    return this.file.measurements(this.summary.row);
  }
}

/** All that an ROI holds, as `checkRoi` and `restoreRois` take it. */
export function wholeRoi(stored: StoredRoi): RoiRecord {
  const { names, values } = stored.measurements();
  if (names.length === 0) return stored.read();
  const entries = names.map((name, at) => [name, Number.isNaN(values[at]) ? null : values[at]]);
  return { ...stored.read(), measurements: Object.fromEntries(entries) };
}

const files = new SharedCache<{ data: BatchFile }>(256 * 2 ** 20);

async function fileOf(store: Store, { file }: Batch, signal?: AbortSignal): Promise<BatchFile> {
  const read = async () => {
    const { BatchFile } = await import("./batch-file.js");
    return { data: new BatchFile(await store.readBlob(file)) };
  };
  // Stores in memory give their files the same names.
  return (await files.get(`${serialOf(store)}:${file.blob}`, read, signal)).data;
}

/** An image's ROIs, or those of `ids` that it has, in the order of their ids. All are as of one commit. */
export async function readRois(
  store: Store,
  imageId: number,
  ids?: Iterable<number>,
  signal = currentSignal(),
): Promise<StoredRoi[]> {
  const [owner, wanted] = [imageKey(imageId), ids && new Set(ids)];
  const single = wanted
    ? [...wanted].flatMap((id) => store.get(ROIS, owner, String(id)) ?? [])
    : store.list(ROIS, owner);
  const found = single.map(fromRecord);
  for (const batch of wanted ? batchesWith(store, imageId, wanted) : store.list(BATCHES, owner)) {
    const rows = rowsOf(batch).filter(({ id }) => wanted?.has(id) ?? true);
    if (rows.length === 0) continue;
    const file = await fileOf(store, batch, signal);
    for (const row of rows) found.push(new BatchedRoi(row, file, batch.key));
    await breathe(signal);
  }
  return found.sort((a, b) => a.id - b.id);
}
