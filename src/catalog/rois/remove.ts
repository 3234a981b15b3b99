import { deleteRois } from "../../rois/records.js";
import type { Transaction } from "../../storage/store.js";
import { deleteAnnotations } from "../annotations/records.js";

/** Deletes ROIs of an image, with their tags and annotations. */
export function removeRois(transaction: Transaction, imageId: number, ids: Iterable<number>): void {
  for (const { id } of deleteRois(transaction, imageId, ids))
    deleteAnnotations(transaction, { type: "roi", id });
}
