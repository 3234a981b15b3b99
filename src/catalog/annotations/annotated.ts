import { internals } from "../../common/internals.js";
import type { ChangeKind, Transaction } from "../../storage/store.js";
import type { Catalog } from "../catalog.js";
import { deleteTag, type Owner, putTag, tagsOf } from "../tags.js";
import type { AttachOptions } from "./attachments.js";
import type { AnnotationChanges, AnnotationFilter, KeyValuesInput, NamespaceOption } from "./editing.js";
import type { Annotation, CommentAnnotation, FileAnnotation, KeyValue, MapAnnotation } from "./records.js";

/** What annotating needs of a handle. Both calls throw once the object is deleted. */
export interface AnnotatedAccess extends Owner {
  readonly catalog: Catalog;
  refreshed(): Promise<unknown>;
  change<T>(kind: ChangeKind, change: (transaction: Transaction) => T): Promise<T>;
}

const editing = () => import("./editing.js");
const attachments = () => import("./attachments.js");

/**
 * The annotations that images, containers, wells and ROIs can carry.
 *
 * Each has an author and a time, needs only `read-annotate` access, and is deleted with its object. A comment or a
 * map can hold a million characters, and a file 256 MiB.
 */
export abstract class Annotated {
  /** @internal */
  declare readonly [internals]: AnnotatedAccess;

  /** Lists its tags, in the order in which they were added. */
  async tags(): Promise<string[]> {
    const access = this[internals];
    await access.refreshed();
    return tagsOf(access.catalog.store, access).map(({ text }) => text);
  }

  /**
   * Adds a tag, unless it is there. Tags are case-sensitive, and lose outer spaces.
   *
   * @example
   * await image.addTag("checked");
   */
  async addTag(text: string): Promise<void> {
    const access = this[internals];
    await access.change("annotate", (transaction) =>
      putTag(transaction, access, { text, author: access.catalog.author }),
    );
  }

  /** Removes a tag, and says whether it was there. */
  async removeTag(text: string): Promise<boolean> {
    return this[internals].change(
      "annotate",
      (transaction) => !!deleteTag(transaction, this[internals], text),
    );
  }

  /** Lists its tags, key-value maps, comments, ratings and files. */
  async annotations(filter: AnnotationFilter = {}): Promise<Annotation[]> {
    return (await editing()).listAnnotations(this[internals], filter);
  }

  /** Lists the pairs of all its maps, in order. */
  async keyValues(options: NamespaceOption = {}): Promise<KeyValue[]> {
    return (await editing()).listKeyValues(this[internals], options);
  }

  /**
   * Adds one map of pairs, unless an equal one is there.
   *
   * @example
   * await image.addKeyValues({ fixation: "FFPE" });
   */
  async addKeyValues(pairs: KeyValuesInput, options: NamespaceOption = {}): Promise<MapAnnotation> {
    return (await editing()).addKeyValues(this[internals], pairs, options);
  }

  /** Adds a comment. */
  async addComment(text: string, options: NamespaceOption = {}): Promise<CommentAnnotation> {
    return (await editing()).addComment(this[internals], text, options);
  }

  /** Sets your rating, from 1 to 5. `null` takes it back. */
  async setRating(rating: number | null): Promise<void> {
    return (await editing()).setRating(this[internals], rating);
  }

  /** Copies a file, a URL's content or bytes into the workspace, unless the same file is there. */
  async attachFile(source: string | Uint8Array, options: AttachOptions = {}): Promise<FileAnnotation> {
    return (await attachments()).attachFile(this[internals], source, options);
  }

  /** Reads an attached file, given its annotation, id or name. */
  async readAttachment(file: FileAnnotation | number | string): Promise<Uint8Array> {
    return (await attachments()).readAttachment(this[internals], file);
  }

  /** Changes a map, a comment or a file's name, and credits it to the present author. */
  async editAnnotation(annotation: Annotation | number, changes: AnnotationChanges): Promise<Annotation> {
    return (await editing()).editAnnotation(this[internals], annotation, changes);
  }

  /** Removes an annotation, and says whether it was there. */
  async removeAnnotation(annotation: Annotation | number | string): Promise<boolean> {
    return (await editing()).removeAnnotation(this[internals], annotation);
  }
}
