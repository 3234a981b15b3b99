import type { BlobRef, Collection, Records, Transaction } from "../../storage/store.js";
import { sameJson } from "../records.js";
import { deleteTag, keyOf, type Owner, tagsOf } from "../tags.js";

/** One pair of a map. */
export type KeyValue = [key: string, value: string];

interface Stamp {
  author: string;
  /** When it was added or last edited, in ISO 8601. */
  time: string;
}

interface Numbered extends Stamp {
  /** Unique in the workspace. */
  id: number;
  namespace?: string | undefined;
}

/** A tag on an object. */
export interface TagAnnotation extends Stamp {
  kind: "tag";
  /** A tag's id is its text. */
  id: string;
  text: string;
  /** The rule that put it there. A person's own tag has none. */
  rule?: string | undefined;
}

/** A map of key-value pairs. */
export interface MapAnnotation extends Numbered {
  kind: "map";
  /** In order. A key may be repeated. */
  pairs: KeyValue[];
  /** The table from which `bulkmap` made it. */
  table?: string | undefined;
}

/** A comment on an object. */
export interface CommentAnnotation extends Numbered {
  kind: "comment";
  text: string;
}

/** One author's rating of an object. */
export interface RatingAnnotation extends Numbered {
  kind: "rating";
  /** From 1 to 5. */
  rating: number;
}

/** A file that was copied into the workspace. */
export interface FileAnnotation extends Numbered {
  kind: "file";
  name: string;
  description: string;
  /** In bytes. */
  size: number;
  mediaType: string;
  sha1: string;
  /** Where it was copied from. */
  path?: string | undefined;
}

/** An annotation of any kind. */
export type Annotation =
  TagAnnotation | MapAnnotation | CommentAnnotation | RatingAnnotation | FileAnnotation;

export const ANNOTATION_KINDS = ["tag", "map", "comment", "rating", "file"] as const;

/** What OMERO calls each kind. */
export const OMERO_CLASS = {
  tag: "TagAnnotation",
  map: "MapAnnotation",
  comment: "CommentAnnotation",
  rating: "LongAnnotation",
  file: "FileAnnotation",
} as const;

export type FileRecord = FileAnnotation & { content: BlobRef };
export type AnnotationRecord = MapAnnotation | CommentAnnotation | RatingAnnotation | FileRecord;

/** By the object's owner key and the annotation's id. Tags have their own collection. */
export const ANNOTATIONS: Collection<AnnotationRecord> = { name: "annotations" };

export function annotationRecords(records: Records, owner: Owner): AnnotationRecord[] {
  return records.list(ANNOTATIONS, keyOf(owner));
}

/** A copy for a user, without what only the store needs. */
export function publicAnnotation(record: AnnotationRecord): Annotation {
  return JSON.parse(JSON.stringify({ ...record, content: undefined }));
}

/** Tags first, and then the others, each in the order in which they were added. */
export function annotationsOf(records: Records, owner: Owner): Annotation[] {
  const tags = tagsOf(records, owner).map(
    ({ text, author, time, rule }): Annotation => ({
      id: text,
      kind: "tag",
      text,
      author,
      time,
      ...(rule && { rule }),
    }),
  );
  return [...tags, ...annotationRecords(records, owner).map(publicAnnotation)];
}

export function mapsOf(records: Records, owner: Owner): MapAnnotation[] {
  return annotationRecords(records, owner).filter((record) => record.kind === "map");
}

/** The pairs of all its maps, or of those in one namespace. */
export function keyValuesOf(records: Records, owner: Owner, namespace?: string): KeyValue[] {
  return mapsOf(records, owner)
    .filter((map) => namespace === undefined || map.namespace === namespace)
    .flatMap(({ pairs }) => pairs.map((pair): KeyValue => [...pair]));
}

type Draft<T> = T extends unknown ? Omit<T, "id" | "time"> & { id?: number | undefined } : never;

/** Adds an annotation, or with an id replaces that one. */
export function putAnnotation<T extends Draft<AnnotationRecord>>(
  transaction: Transaction,
  owner: Owner,
  draft: T,
) {
  const id = draft.id ?? transaction.nextId("annotation");
  const record = { ...draft, id, time: new Date().toISOString() };
  transaction.put(ANNOTATIONS, keyOf(owner), String(id), record as AnnotationRecord);
  return record;
}

export function deleteAnnotation(transaction: Transaction, owner: Owner, id: number): void {
  transaction.delete(ANNOTATIONS, keyOf(owner), String(id));
}

/** All of them, tags too. */
export function deleteAnnotations(transaction: Transaction, owner: Owner): void {
  for (const { text } of tagsOf(transaction, owner)) deleteTag(transaction, owner, text);
  for (const { id } of annotationRecords(transaction, owner)) deleteAnnotation(transaction, owner, id);
}

export function sameMap(a: Pick<MapAnnotation, "namespace" | "pairs">, b: typeof a): boolean {
  return a.namespace === b.namespace && sameJson(a.pairs, b.pairs);
}

/** What it says, on one line. */
export function contentText(annotation: Annotation): string {
  if (annotation.kind === "map") return annotation.pairs.map((pair) => pair.join("=")).join(", ");
  if (annotation.kind === "rating") return String(annotation.rating);
  return annotation.kind === "file" ? annotation.name : annotation.text;
}
