import { folderOf, under } from "../storage/paths.js";
import { isS3 } from "../storage/s3/urls.js";
import type { Collection, Records, Transaction } from "../storage/store.js";
import { type FileSource, type ImageRecord, objectRecord, putObject, sameJson } from "./records.js";

/** Image ids by file and series, which makes a second import find the first without a search. */
const IMPORTED: Collection<number> = { name: "imported" };

/** The file's relative and absolute path: a study that was moved keeps one, a workspace moved alone the other. */
function addresses({ path, relative, first }: FileSource): string[] {
  // The first release kept the keys of a bucket percent-encoded.
  const known = relative === undefined ? [isS3(path) ? new URL(path).href : path] : [`./${relative}`, path];
  return first === undefined ? known : known.map((address) => under(folderOf(address), first));
}

/** Tells the images of one file, or the stacks of one folder, apart. */
export function seriesKey({ series, multiscale, stack }: FileSource): string {
  if (stack) return JSON.stringify([stack.axis, ...stack.files]);
  return multiscale === undefined ? series : JSON.stringify([series, multiscale]);
}

export function importedImage(records: Records, source: FileSource): ImageRecord | undefined {
  for (const address of addresses(source)) {
    const id = records.get(IMPORTED, address, seriesKey(source));
    const known = id === undefined ? undefined : objectRecord(records, "image", id);
    if (known?.source.kind === "file" && sameFile(known.source, source)) return known;
  }
  return undefined;
}

/** The source of any image that was imported from the same file, whatever its series. */
export function importedFile(records: Records, source: FileSource): FileSource | undefined {
  for (const address of addresses(source)) {
    const [id] = records.list(IMPORTED, address);
    const known = id === undefined ? undefined : objectRecord(records, "image", id)?.source;
    if (known?.kind === "file" && sameFile(known, source)) return known;
  }
  return undefined;
}

/** Once a study has moved, another file may take an old absolute path. So that path alone needs the content too. */
export function sameFile(a: FileSource, b: FileSource): boolean {
  const [ofA, ofB] = [addresses(a), addresses(b)];
  if (ofA[0] === ofB[0]) return true;
  return ofA.at(-1) === ofB.at(-1) && (a.path !== b.path || a.fingerprint?.digest === b.fingerprint?.digest);
}

export function indexImage(transaction: Transaction, id: number, source: FileSource): void {
  for (const address of addresses(source)) transaction.put(IMPORTED, address, seriesKey(source), id);
}

export function unindexImage(transaction: Transaction, { id, source }: ImageRecord): void {
  if (source.kind !== "file") return;
  for (const address of addresses(source)) {
    if (transaction.get(IMPORTED, address, seriesKey(source)) === id) {
      transaction.delete(IMPORTED, address, seriesKey(source));
    }
  }
}

/** Stores a new reading of an image's file, if it differs. Channel names that no longer fit are dropped. */
export function updateImage(
  transaction: Transaction,
  before: ImageRecord,
  fields: Partial<ImageRecord> & { source: FileSource },
): void {
  const after = { ...before, ...fields };
  if (after.channelNames?.length !== after.size.c) after.channelNames = undefined;
  if (sameJson(before, after)) return;
  unindexImage(transaction, before);
  putObject(transaction, "image", after);
  indexImage(transaction, after.id, fields.source);
}
