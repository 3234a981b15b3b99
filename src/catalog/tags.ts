import { InputError } from "../common/errors.js";
import type { Collection, Records, Transaction } from "../storage/store.js";
import { type ObjectRef, ownerKey } from "./records.js";

/** What can carry tags and other annotations. */
export interface Owner {
  readonly type: ObjectRef["type"] | "roi";
  readonly id: number;
}

export const keyOf = (owner: Owner): string => ownerKey(owner as ObjectRef);

export interface TagRecord {
  text: string;
  author: string;
  /** ISO 8601. */
  time: string;
  /** The rule that put it there. A person's own tag has none. */
  rule?: string | undefined;
}

/** By the object's owner key and the tag's text. */
export const TAGS: Collection<TagRecord> = { name: "tags" };

/** One spelling a tag: without outer spaces, and with accents composed, since macOS file names have them apart. */
export function tagText(text: unknown): string {
  if (typeof text !== "string" || text.trim() === "")
    throw new InputError("A tag is text that is not blank.");
  return text.trim().normalize("NFC");
}

/** In the order in which they were added. */
export function tagsOf(records: Records, object: Owner): TagRecord[] {
  return records.list(TAGS, keyOf(object));
}

export function findTag(records: Records, object: Owner, text: string): TagRecord | undefined {
  return records.get(TAGS, keyOf(object), tagText(text));
}

/**
 * Says whether the tag is new. One that is there stays as it is, except that a person who adds a rule's tag
 * makes it their own, so that the rule no longer removes it.
 */
export function putTag(
  transaction: Transaction,
  object: Owner,
  { text, author, rule, time = new Date().toISOString() }: Omit<TagRecord, "time"> & { time?: string },
): boolean {
  const known = findTag(transaction, object, text);
  if (!known || (known.rule !== undefined && rule === undefined)) {
    transaction.put(TAGS, keyOf(object), tagText(text), { text: tagText(text), author, time, rule });
  }
  return !known;
}

/** Gives the record that it removed, with which `putTag` undoes it. */
export function deleteTag(transaction: Transaction, object: Owner, text: string): TagRecord | undefined {
  const known = findTag(transaction, object, text);
  if (known) transaction.delete(TAGS, keyOf(object), known.text);
  return known;
}
