import { imageOfRoi } from "../../rois/records.js";
import type { Collection, Records } from "../../storage/store.js";
import { objectRecord, parseOwnerKey } from "../records.js";
import type { Owner } from "../tags.js";

/** By type and id, as in `Dataset:1` or `Roi:7`. */
export function parseOwner(key: string): Owner | undefined {
  const roi = /^\s*roi:(\d+)\s*$/i.exec(key)?.[1];
  return roi ? { type: "roi", id: Number(roi) } : parseOwnerKey(key);
}

export function exists(records: Records, { type, id }: Owner): boolean {
  return (type === "roi" ? imageOfRoi(records, id) : objectRecord(records, type, id)) !== undefined;
}

/** Every record with its owner. Those of an ROI whose deletion can still be undone are left out. */
export function ownedRecords<T>(records: Records, collection: Collection<T>): (T & { object: Owner })[] {
  return records.owners(collection).flatMap((key) => {
    const object = parseOwner(key);
    return object && exists(records, object)
      ? records.list(collection, key).map((record) => ({ ...record, object }))
      : [];
  });
}
