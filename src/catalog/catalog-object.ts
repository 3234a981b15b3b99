import { InputError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { type Preview, preview } from "../common/preview.js";
import { listed } from "../common/words.js";
import type { ChangeKind, Records, Transaction } from "../storage/store.js";
import { Annotated } from "./annotations/annotated.js";
import { checkDescription, checkName } from "./arguments.js";
import type { AnyObject, Catalog } from "./catalog.js";
import { ancestorsOf, parentsOf } from "./containment.js";
import { describeDetails, detailsOf, mirroredAs, type OmeroDetails } from "./omero-details.js";
import { type ObjectType, objectRecord, ownerKey, putObject, type RecordOf } from "./records.js";
import { deleteObject } from "./removal.js";
import { type Run, runsOf } from "./runs.js";
import { tagsOf } from "./tags.js";
import type { Module, RunOptions, RunReport } from "./workflows/run-options.js";

/** How Node prints a handle, such as inside an array. Its name is a getter, which Node would leave out. */
export const inspect: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** An object's way to its record. */
export class ObjectAccess<K extends ObjectType> {
  readonly id: number;
  /** The owner of the object's other records: `image:7`. */
  readonly key: string;
  #last: RecordOf[K];

  constructor(
    readonly catalog: Catalog,
    readonly type: K,
    record: RecordOf[K],
  ) {
    this.id = record.id;
    this.key = ownerKey(this);
    this.#last = record;
  }

  /** The newest record. After a deletion it is the last one seen, so that the handle can still say its name. */
  get record(): RecordOf[K] {
    this.#last = objectRecord(this.catalog.store, this.type, this.id) ?? this.#last;
    return this.#last;
  }

  /** The record, which must still be there. */
  existing(records: Records = this.catalog.store): RecordOf[K] {
    const record = objectRecord(records, this.type, this.id);
    if (record) return record;
    throw new InputError(`The ${this.type} "${this.#last.name}" (id ${this.id}) was deleted.`);
  }

  /** How a call that reads starts. */
  async refreshed(): Promise<Catalog> {
    await this.catalog.store.refresh();
    this.existing();
    return this.catalog;
  }

  change<T>(kind: ChangeKind, change: (transaction: Transaction, record: RecordOf[K]) => T): Promise<T> {
    return this.catalog.store.commit(kind, (transaction) => change(transaction, this.existing(transaction)));
  }

  update(fields: (record: RecordOf[K]) => Partial<RecordOf[K]>): Promise<void> {
    return this.change("write", (transaction, record) =>
      putObject(transaction, this.type, { ...record, ...fields(record) }),
    );
  }
}

/**
 * What images, containers and wells have in common.
 *
 * Ids count from 1 within each type. There is one handle for each object, so handles can be compared.
 */
export abstract class CatalogObject<K extends ObjectType = ObjectType> extends Annotated {
  /** What it is, such as "image" or "dataset". */
  readonly type: K;
  /** Counts from 1 within its type, and is never given to another. */
  readonly id: number;
  /** @internal */
  declare readonly [internals]: ObjectAccess<K>;

  /** @internal */
  constructor(access: ObjectAccess<K>) {
    super();
    this.type = access.type;
    this.id = access.id;
    // Not enumerable, so that printing or comparing a handle does not walk the whole workspace.
    Object.defineProperty(this, internals, { value: access });
  }

  /** Its name, which others may have too. */
  get name(): string {
    return this[internals].record.name;
  }

  /** Its description, or empty text. */
  get description(): string {
    return this[internals].record.description;
  }

  /** When it was created or first imported, in ISO 8601. */
  get created(): string {
    return this[internals].record.created;
  }

  /** Changes its name in the workspace. No file is touched. */
  async rename(name: string): Promise<void> {
    checkName("A name", name);
    await this[internals].update((record) => ({ ...record, name }));
  }

  /** Replaces its description. */
  async setDescription(description: string): Promise<void> {
    checkDescription(description);
    await this[internals].update((record) => ({ ...record, description }));
  }

  /** Lists the containers that hold it directly. */
  async parents(): Promise<AnyObject[]> {
    const catalog = await this[internals].refreshed();
    return catalog.handles(parentsOf(catalog.store, this));
  }

  /** Lists every container above it, nearest first. */
  async ancestors(): Promise<AnyObject[]> {
    const catalog = await this[internals].refreshed();
    return catalog.handles(ancestorsOf(catalog.store, this));
  }

  /**
   * Runs an outside program on this image, or on those below this container, and stores its results.
   *
   * The module is an object or the path of a YAML file. The program runs in that file's folder, or else in the
   * current one, with your rights. Its files stay in `cytolens-workspace/results`.
   *
   * A job runs again only if it failed, or if its pixels, mask, rows, parameters, command, script or the module's
   * `version` have changed. New results replace that module's earlier ones. A time limit or an interrupt ends the
   * program and its children, and finished jobs are kept for the next call.
   */
  async run(module: Module | string, options: RunOptions = {}): Promise<RunReport> {
    const { catalog } = this[internals];
    return catalog.workflows.run(catalog.get(this.type, this.id), module, options);
  }

  /** Lists the command, parameters, inputs and time of each module that has run on it. */
  async runs(): Promise<Run[]> {
    return runsOf((await this[internals].refreshed()).store, this);
  }

  /** Removes it from the workspace. Files stay, and so does what a container held, except a plate's wells. */
  async delete(): Promise<void> {
    await this[internals].change("write", (transaction) => deleteObject(transaction, this));
  }

  /** Gives its address, owner, group and your rights on the OMERO server that it was pulled from. */
  async omeroDetails(): Promise<OmeroDetails | null> {
    const mirrored = mirroredAs((await this[internals].refreshed()).store, this);
    return mirrored ? detailsOf(this.type, mirrored) : null;
  }

  /** Gives its type, id and name. */
  toJSON(): { type: K; id: number; name: string } {
    return { type: this.type, id: this.id, name: this.name };
  }

  /** @internal */
  [inspect](): string {
    return this[preview]().title;
  }

  /** @internal */
  [preview](): Preview {
    const { store } = this[internals].catalog;
    const tags = tagsOf(store, this).map(({ text }) => text);
    const mirrored = mirroredAs(store, this);
    return {
      title: `${this.type.replace(/^./, (first) => first.toUpperCase())} ${this.id}: ${this.name}`,
      notes: [
        this.description,
        mirrored ? describeDetails(detailsOf(this.type, mirrored)) : "",
        tags.length > 0 ? `Tags: ${listed(tags, 20)}` : "",
      ].filter(Boolean),
    };
  }
}
