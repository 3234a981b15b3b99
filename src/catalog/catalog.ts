import { InputError } from "../common/errors.js";
import { NameIndex } from "../common/file-names.js";
import { internals } from "../common/internals.js";
import { suggestion } from "../common/suggest.js";
import type { WritableFiles } from "../storage/files.js";
import type { Logins } from "../storage/logins.js";
import type { Store } from "../storage/store.js";
import type { TableRegistry } from "../tables/registry.js";
import { CatalogObject, ObjectAccess } from "./catalog-object.js";
import { Dataset, Plate, Project, Screen, Well } from "./containers.js";
import { Image } from "./image.js";
import { ImageAccess } from "./image-access.js";
import { Mask } from "./mask.js";
import {
  type MaskRecord,
  type ObjectRef,
  type ObjectType,
  objectRecord,
  objectRecords,
  ownerKey,
  parseOwnerKey,
  type RecordOf,
} from "./records.js";
import { Sources } from "./sources.js";
import type { Workflows } from "./workflows/workflows.js";

export interface HandleOf {
  project: Project;
  dataset: Dataset;
  image: Image;
  screen: Screen;
  plate: Plate;
  well: Well;
}

/** An image, a container or a well. */
export type AnyObject = HandleOf[ObjectType];

const MAKE: { [K in ObjectType]: (catalog: Catalog, record: RecordOf[K]) => HandleOf[K] } = {
  project: (catalog, record) => new Project(new ObjectAccess(catalog, "project", record)),
  dataset: (catalog, record) => new Dataset(new ObjectAccess(catalog, "dataset", record)),
  image: (catalog, record) => new Image(new ImageAccess(catalog, "image", record)),
  screen: (catalog, record) => new Screen(new ObjectAccess(catalog, "screen", record)),
  plate: (catalog, record) => new Plate(new ObjectAccess(catalog, "plate", record)),
  well: (catalog, record) => new Well(new ObjectAccess(catalog, "well", record)),
};

interface CatalogParts {
  store: Store;
  logins: Logins;
  tables: TableRegistry;
  /** Who tags and annotations are credited to. */
  author: string;
  workflows: Workflows;
}

/** What all of a workspace's handles share. Its reads are synchronous, as of the store's last refresh. */
export class Catalog {
  readonly store: Store;
  readonly files: WritableFiles;
  readonly tables: TableRegistry;
  readonly author: string;
  readonly sources: Sources;
  readonly workflows: Workflows;
  readonly #handles = new Map<string, AnyObject>();
  readonly #masks = new Map<number, Mask>();
  readonly #closers = new Set<() => unknown>();

  constructor({ store, logins, tables, author, workflows }: CatalogParts) {
    this.store = store;
    this.files = logins.files;
    this.tables = tables;
    this.author = author;
    this.workflows = workflows;
    tables.wire(() => workflows.forTables(this));
    this.sources = new Sources(logins, store.folder);
  }

  /** In the order of their ids. */
  images(): Image[] {
    return this.all("image");
  }

  image(id: number): Image | undefined {
    return this.find("image", id);
  }

  /** In the order of their ids. */
  all<K extends ObjectType>(type: K): HandleOf[K][] {
    return objectRecords(this.store, type).map(({ id }) => this.get(type, id));
  }

  find<K extends ObjectType>(type: K, id: number): HandleOf[K] | undefined {
    const record = objectRecord(this.store, type, id);
    if (!record) return undefined;
    const key = ownerKey({ type, id });
    const handle = (this.#handles.get(key) as HandleOf[K] | undefined) ?? MAKE[type](this, record);
    this.#handles.set(key, handle);
    return handle;
  }

  /** As `find`, but throws where there is none. */
  get<K extends ObjectType>(type: K, id: number): HandleOf[K] {
    const handle = this.find(type, id);
    if (handle) return handle;
    throw new InputError(`This workspace has no ${type} with id ${id}.`);
  }

  handles(refs: readonly ObjectRef[]): AnyObject[] {
    return refs.map(({ type, id }) => this.get(type, id));
  }

  mask(image: Image, record: MaskRecord): Mask {
    const mask = this.#masks.get(record.id) ?? new Mask(image, record);
    this.#masks.set(record.id, mask);
    return mask;
  }

  /** By id or by name. An image's name may come with or without folder and extension. */
  lookUp<K extends ObjectType>(type: K, wanted: number | bigint | string): HandleOf[K] {
    if (typeof wanted === "number" || typeof wanted === "bigint") return this.get(type, Number(wanted));
    if (typeof wanted !== "string") throw new InputError(`Give the ${type}'s id or its name.`);
    const all = this.all(type);
    const nameOf = (object: AnyObject) => object.name;
    const found =
      type === "image" ? new NameIndex(all, nameOf).find(wanted) : all.filter(({ name }) => name === wanted);
    const [first, second] = found;
    if (!first)
      throw new InputError(`There is no ${type} named "${wanted}". ${suggestion(wanted, all.map(nameOf))}`);
    if (!second) return first;
    const ids = found.slice(0, 8).map(({ id }) => id);
    throw new InputError(
      `${found.length} ${type}s are named "${wanted}". Give an id instead: ${ids.join(", ")}. A command takes it as ${type}:${first.id}.`,
    );
  }

  /** By type and id, as in `Dataset:1`. */
  addressed(address: string): AnyObject {
    const ref = parseOwnerKey(String(address));
    if (ref) return this.get(ref.type, ref.id);
    throw new InputError(
      `"${address}" names no object. Write its type and id, as in "Dataset:1" or "Image:7".`,
    );
  }

  /** Checks that a user's argument is a handle of this workspace, of one of these types. */
  own<K extends ObjectType>(what: string, value: unknown, types: readonly K[]): HandleOf[K] {
    if (!(value instanceof CatalogObject) || !types.includes(value.type)) {
      const got =
        value instanceof CatalogObject
          ? `the ${value.type} "${value.name}"`
          : `a value of type ${typeof value}`;
      throw new InputError(
        `${what} must be of type ${types.join(" or ")}, as the workspace gives it, not ${got}.`,
      );
    }
    if (value[internals].catalog !== this) {
      throw new InputError(
        `The ${value.type} "${value.name}" comes from another workspace, or another opening of this one.`,
      );
    }
    return value as HandleOf[K];
  }

  /** Has `close` called when the workspace closes, while the store is still open. Gives the way to cancel that. */
  onClose(close: () => unknown): () => void {
    this.#closers.add(close);
    return () => this.#closers.delete(close);
  }

  async close(): Promise<void> {
    const closers = [...this.#closers];
    this.#closers.clear();
    try {
      await Promise.all(closers.map(async (close) => close()));
    } finally {
      // The store goes first, since it waits for commits under way, and those may need the engine.
      await this.store.close();
      this.sources.close();
      await this.tables.close();
    }
  }
}
