import { exists } from "../catalog/annotations/owners.js";
import type { Catalog } from "../catalog/catalog.js";
import { objectRecord } from "../catalog/records.js";
import { deleteTag, findTag, putTag, type TagRecord } from "../catalog/tags.js";
import { InputError } from "../common/errors.js";
import { imageOfRoi, roiRecords } from "../rois/records.js";
import {
  type BlobRef,
  type Collection,
  NO_OWNER,
  type Records,
  type Store,
  type Transaction,
} from "../storage/store.js";
import { type TagEntry, type TagReport, tagReport } from "./report.js";
import type { TaggedType } from "./rule.js";

/** What a run changed. */
export interface Changes {
  added: [type: TaggedType, id: number, tag: string][];
  removed: [type: TaggedType, id: number, tag: TagRecord][];
}

interface RunRecord {
  id: number;
  /** Of all the tags that it added. */
  time: string;
  /** `Changes` as JSON. In a blob, since only an undo reads them. */
  changes: BlobRef;
}

const RUNS: Collection<RunRecord> = { name: "tag-runs" };
const MOST_RUNS = 20;

/** Gives the way to look up names, in which each image's ROIs are listed once. */
function namesIn(records: Records): (type: TaggedType, id: number) => string {
  const rois = new Map<number, string>();
  return (type, id) => {
    if (type !== "roi") return objectRecord(records, type, id)?.name as string;
    if (!rois.has(id))
      for (const roi of roiRecords(records, imageOfRoi(records, id) as number)) rois.set(roi.id, roi.name);
    return rois.get(id) as string;
  };
}

/** Gives the run's number. */
export async function rememberRun(
  store: Store,
  transaction: Transaction,
  time: string,
  changes: Changes,
): Promise<number> {
  const blob = await store.writeBlob(new TextEncoder().encode(JSON.stringify(changes)), "json");
  const id = transaction.nextId("tag-run");
  transaction.put(RUNS, NO_OWNER, String(id), { id, time, changes: blob });
  for (const old of transaction.list(RUNS, NO_OWNER).slice(0, -MOST_RUNS))
    transaction.delete(RUNS, NO_OWNER, String(old.id));
  return id;
}

function findRun(records: Records, wanted: number | undefined): RunRecord {
  const runs = records.list(RUNS, NO_OWNER);
  const run = wanted === undefined ? runs.at(-1) : runs.find(({ id }) => id === wanted);
  if (run) return run;
  if (runs.length === 0) throw new InputError("There is no run to undo.");
  throw new InputError(
    `Run ${wanted} has been undone, or is not among the last ${MOST_RUNS}. These can be undone: ${runs.map(({ id }) => id).join(", ")}.`,
  );
}

/** Tags that have been changed since the run stay as they are. */
export async function undoAutoTag({ store }: Catalog, given?: TagReport | number | null): Promise<TagReport> {
  const wanted = Array.isArray(given) ? given.run : given;
  if (given !== undefined && wanted !== null && !Number.isInteger(wanted))
    throw new InputError("undoAutoTag takes a report, its run number, or nothing for the latest run.");
  const facts = { run: null, dryRun: false, notes: [] };
  if (wanted === null) return tagReport([], facts);
  const entries = await store.commit("annotate", async (transaction) => {
    const run = findRun(transaction, wanted);
    const { added, removed }: Changes = JSON.parse(
      new TextDecoder().decode(await store.readBlob(run.changes)),
    );
    const undone: TagEntry[] = [];
    const nameOf = namesIn(transaction);
    const report = (type: TaggedType, id: number, { text, rule = text }: TagRecord, holds: boolean): void => {
      const name = nameOf(type, id);
      undone.push({
        type,
        id,
        name,
        tag: text,
        action: holds ? "added" : "removed",
        rule,
        holds,
        values: { undone: run.id },
      });
    };
    for (const [type, id, text] of added) {
      const tag = findTag(transaction, { type, id }, text);
      if (tag?.rule === undefined || tag.time !== run.time || !exists(transaction, { type, id })) continue;
      deleteTag(transaction, { type, id }, text);
      report(type, id, tag, false);
    }
    for (const [type, id, tag] of removed) {
      if (exists(transaction, { type, id }) && putTag(transaction, { type, id }, tag))
        report(type, id, tag, true);
    }
    transaction.delete(RUNS, NO_OWNER, String(run.id));
    return undone;
  });
  return tagReport(entries, facts);
}
