// Every workspace has an image 1. But no two made it in the same millisecond, and a copy of a workspace made it when
// the original did. So an exported table names a few objects with their times, which tells whose ids it holds.
import type { Records } from "../storage/store.js";
import type { Origin } from "../tables/formats/typed-columns.js";
import { OBJECT_TYPES, objectRecord, objectRecords, ownerKey, parseOwnerKey } from "./records.js";

/** Of each type, so many of the oldest and of the newest. Some may be deleted before the file is read. */
const WITNESSES = 4;

export function originOf(records: Records): Origin {
  return Object.fromEntries(
    OBJECT_TYPES.flatMap((type) => {
      const all = objectRecords(records, type);
      const some = [...all.slice(0, WITNESSES), ...all.slice(-WITNESSES)];
      return some.map(({ id, created }) => [ownerKey({ type, id }), created]);
    }),
  );
}

/** Nothing for a file that does not say where it is from. */
export function isOwnOrigin(records: Records, origin: Origin | undefined): boolean | undefined {
  const witnesses = Object.entries(origin ?? {});
  if (witnesses.length === 0) return undefined;
  const agreeing = witnesses.flatMap(([key, created]) => {
    const ref = parseOwnerKey(key);
    const record = ref && objectRecord(records, ref.type, ref.id);
    return record ? [record.created === created] : [];
  });
  return agreeing.length > 0 && agreeing.every(Boolean);
}
