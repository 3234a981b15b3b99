import { InputError } from "../../common/errors.js";
import { PREVIEW_ROWS, withPreview } from "../../common/preview.js";
import { checkChoice, checkOptions } from "../../common/suggest.js";
import { counted } from "../../common/words.js";
import { checkDescription, checkName } from "../arguments.js";
import { sameJson } from "../records.js";
import { deleteTag } from "../tags.js";
import type { AnnotatedAccess } from "./annotated.js";
import {
  ANNOTATION_KINDS,
  type Annotation,
  annotationRecords,
  annotationsOf,
  type CommentAnnotation,
  contentText,
  deleteAnnotation,
  type KeyValue,
  keyValuesOf,
  type MapAnnotation,
  mapsOf,
  publicAnnotation,
  putAnnotation,
  sameMap,
} from "./records.js";

type Scalar = string | number | bigint | boolean;

/** Keys with their values, or a list of pairs in which a key may repeat. Values are kept as text. */
export type KeyValuesInput =
  Record<string, Scalar> | Map<string, Scalar> | readonly (readonly [string, Scalar])[];

/** The namespace of an annotation. */
export interface NamespaceOption {
  /** Keeps one tool's annotations apart from another's. */
  namespace?: string | null | undefined;
}

/** Which annotations to list. */
export interface AnnotationFilter extends NamespaceOption {
  /** Lists only this kind. */
  kind?: Annotation["kind"] | undefined;
}

/** What `editAnnotation` changes. */
export interface AnnotationChanges extends NamespaceOption {
  /** A map's new pairs. */
  pairs?: KeyValuesInput;
  /** A comment's new text. */
  text?: string;
  /** A file's new name. */
  name?: string;
  /** A file's new description. */
  description?: string;
}

/** Annotations are read whenever the workspace is opened, so anything long belongs in a file. */
const MOST_CHARACTERS = 1_000_000;

export function namespaceOf({ namespace }: NamespaceOption): string | undefined {
  return namespace === undefined || namespace === null || namespace === ""
    ? undefined
    : checkName("A namespace", namespace);
}

function short<T>(what: string, value: T): T {
  if (JSON.stringify(value).length <= MOST_CHARACTERS) return value;
  throw new InputError(
    `${what} can hold ${counted(MOST_CHARACTERS, "character")} at most. Attach a file instead.`,
  );
}

export function checkPairs(given: unknown): KeyValue[] {
  const isObject = typeof given === "object" && given !== null;
  const pairs: unknown[] = !isObject
    ? []
    : Symbol.iterator in given
      ? [...(given as unknown[])]
      : Object.entries(given);
  if (pairs.length === 0 || !pairs.every((pair) => Array.isArray(pair) && pair.length === 2))
    throw new InputError('Give at least one pair, as in { stain: "CD8" } or [["stain", "CD8"]].');
  const checked = (pairs as [unknown, unknown][]).map(([key, value]): KeyValue => {
    if (!["string", "number", "bigint", "boolean"].includes(typeof value))
      throw new InputError(`The value of "${String(key)}" must be text, a number, or true or false.`);
    return [checkName("A key", key).trim().normalize("NFC"), String(value)];
  });
  return short("A map", checked);
}

const checkComment = (text: unknown): string => short("A comment", checkName("A comment", text));

export function idOf(annotation: unknown): number | string {
  const id = typeof annotation === "object" ? (annotation as Annotation | null)?.id : annotation;
  if (typeof id === "bigint") return Number(id);
  if (typeof id === "number" || typeof id === "string") return id;
  throw new InputError("Give an annotation, as annotations() lists it, or its id.");
}

export async function listAnnotations(
  owner: AnnotatedAccess,
  filter: AnnotationFilter,
): Promise<Annotation[]> {
  checkOptions("annotations", filter, ["kind", "namespace"]);
  const kinds: readonly string[] = filter.kind
    ? [checkChoice("kind", filter.kind, ANNOTATION_KINDS)]
    : ANNOTATION_KINDS;
  const namespace = namespaceOf(filter);
  await owner.refreshed();
  const found = annotationsOf(owner.catalog.store, owner).filter(
    (each) =>
      kinds.includes(each.kind) &&
      (namespace === undefined || ("namespace" in each && each.namespace === namespace)),
  );
  return withPreview(found, () => ({
    title: counted(found.length, "annotation"),
    table: {
      columns: ["id", "kind", "content", "author", "time"].map((name) => ({ name })),
      rows: found
        .slice(0, PREVIEW_ROWS)
        .map((each) => [each.id, each.kind, contentText(each), each.author, each.time]),
      totalRows: found.length,
    },
  }));
}

export async function listKeyValues(owner: AnnotatedAccess, options: NamespaceOption): Promise<KeyValue[]> {
  checkOptions("keyValues", options, ["namespace"]);
  await owner.refreshed();
  return keyValuesOf(owner.catalog.store, owner, namespaceOf(options));
}

export function addKeyValues(
  owner: AnnotatedAccess,
  given: KeyValuesInput,
  options: NamespaceOption,
): Promise<MapAnnotation> {
  checkOptions("addKeyValues", options, ["namespace"]);
  const map = {
    kind: "map",
    pairs: checkPairs(given),
    namespace: namespaceOf(options),
    author: owner.catalog.author,
  } as const;
  return owner.change("annotate", (transaction) => {
    // One that `bulkmap` made could go with `deletemap`, so it does not stand in for a person's.
    const known = mapsOf(transaction, owner).find(
      (other) => other.table === undefined && sameMap(other, map),
    );
    return publicAnnotation(known ?? putAnnotation(transaction, owner, map)) as MapAnnotation;
  });
}

export function addComment(
  owner: AnnotatedAccess,
  text: string,
  options: NamespaceOption,
): Promise<CommentAnnotation> {
  checkOptions("addComment", options, ["namespace"]);
  const comment = {
    kind: "comment",
    text: checkComment(text),
    namespace: namespaceOf(options),
    author: owner.catalog.author,
  } as const;
  return owner.change(
    "annotate",
    (transaction) => publicAnnotation(putAnnotation(transaction, owner, comment)) as CommentAnnotation,
  );
}

export function setRating(owner: AnnotatedAccess, rating: number | null): Promise<void> {
  if (rating !== null && ![1, 2, 3, 4, 5].includes(rating))
    throw new InputError("A rating is a whole number from 1 to 5, or null for none.");
  const { author } = owner.catalog;
  return owner.change("annotate", (transaction) => {
    const own = annotationRecords(transaction, owner)
      .filter((record) => record.kind === "rating")
      .find((record) => record.author === author);
    if (rating === null) own && deleteAnnotation(transaction, owner, own.id);
    else if (own?.rating !== rating)
      putAnnotation(transaction, owner, { id: own?.id, kind: "rating", rating, author });
  });
}

const EDITABLE: Record<string, Record<string, (value: unknown) => unknown>> = {
  map: { pairs: checkPairs },
  comment: { text: checkComment },
  file: { name: (name) => checkName("A file's name", name), description: checkDescription },
};

export function editAnnotation(
  owner: AnnotatedAccess,
  annotation: unknown,
  changes: AnnotationChanges,
): Promise<Annotation> {
  const id = idOf(annotation);
  return owner.change("annotate", (transaction) => {
    const record = annotationRecords(transaction, owner).find((each) => each.id === id);
    if (!record && typeof id === "number")
      throw new InputError(`This ${owner.type} has no annotation ${id}. It may have been removed.`);
    const checks = record && EDITABLE[record.kind];
    if (!checks)
      throw new InputError(
        "Only maps, comments and files are edited. Use setRating, or removeTag and addTag.",
      );
    checkOptions(`editAnnotation, for a ${record.kind},`, changes, [...Object.keys(checks), "namespace"]);
    const given = Object.entries(changes).filter(([, value]) => value !== undefined);
    const fields = given.map(([key, value]) => [
      key,
      key === "namespace" ? namespaceOf(changes) : checks[key]?.(value),
    ]);
    const edited = { ...record, ...Object.fromEntries(fields) };
    if (sameJson(edited, record)) return publicAnnotation(record);
    // Once edited it is a person's, and `deletemap` leaves it.
    return publicAnnotation(
      putAnnotation(transaction, owner, { ...edited, author: owner.catalog.author, table: undefined }),
    );
  });
}

export function removeAnnotation(owner: AnnotatedAccess, annotation: unknown): Promise<boolean> {
  const id = idOf(annotation);
  return owner.change("annotate", (transaction) => {
    if (typeof id === "string") return !!deleteTag(transaction, owner, id);
    const isThere = annotationRecords(transaction, owner).some((record) => record.id === id);
    deleteAnnotation(transaction, owner, id);
    return isThere;
  });
}
