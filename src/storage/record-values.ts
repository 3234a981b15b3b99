import type { Change } from "./record-state.js";
import type { BlobRef } from "./store.js";

/** Throws on what JSON would alter without a word, so that a reopened workspace holds what was put. */
export function checkPlain(value: unknown, collection: string): void {
  if (typeof value === "string" || typeof value === "boolean" || value === null) return;
  if (typeof value === "number" && Number.isFinite(value)) return;
  if (Array.isArray(value)) {
    for (const item of value) checkPlain(item, collection);
  } else if (Object.prototype.toString.call(value) === "[object Object]") {
    for (const item of Object.values(value as object)) if (item !== undefined) checkPlain(item, collection);
  } else {
    throw new TypeError(
      `A record of "${collection}" holds ${String(value).slice(0, 40)}, which is not JSON.`,
    );
  }
}

function collectBlobs(value: unknown, found: BlobRef[]): void {
  if (typeof value !== "object" || value === null) return;
  const { blob, bytes, crc32 } = value as Partial<BlobRef>;
  if (typeof blob === "string" && typeof bytes === "number" && typeof crc32 === "number") {
    found.push(value as BlobRef);
  }
  for (const item of Array.isArray(value) ? value : Object.values(value)) collectBlobs(item, found);
}

/** The blobs that these changes' records refer to. */
export function blobsIn(changes: readonly Change[]): BlobRef[] {
  const found: BlobRef[] = [];
  for (const change of changes) collectBlobs(change[4], found);
  return found;
}
