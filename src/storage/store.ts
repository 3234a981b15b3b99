/** Which changes a workspace allows. */
export type Access = "read-only" | "read-annotate" | "read-write";

export const ACCESS_LEVELS: readonly Access[] = ["read-only", "read-annotate", "read-write"];

/** All that Cytolens writes in a workspace's folder is inside this one, so that it can lie among a study's files. */
export const STORE_FOLDER = "cytolens-workspace";

/** `annotate` covers tags, ROIs and annotations; everything else is a `write`. */
export type ChangeKind = "annotate" | "write";

/** A named set of records of one shape. Records are plain JSON (no NaN, no bigint) and never mutated. */
export interface Collection<T> {
  readonly name: string;
  /** Never set. It carries the record type. */
  readonly record?: T;
}

/**
 * An immutable file in the workspace. It is kept for as long as some record holds this reference,
 * anywhere inside it.
 */
export interface BlobRef {
  blob: string;
  bytes: number;
  crc32: number;
}

/** How long a blob outlives its last reference: a commit in the making, or an old snapshot, may still need it. */
export const BLOB_GRACE_MS = 60 * 60 * 1000;

/**
 * Records are addressed by owner and key, such as a tag by its image and its text, so that reading one
 * owner's records costs their number alone. Records that belong to nothing use `NO_OWNER`.
 */
export interface Records {
  get<T>(collection: Collection<T>, owner: string, key: string): T | undefined;
  /** In the order in which their keys were first put. */
  list<T>(collection: Collection<T>, owner: string): T[];
  /** The owners that have any record in the collection. */
  owners(collection: Collection<unknown>): string[];
}

export const NO_OWNER = "";

/** A change in the making. Its reads see its own writes. */
export interface Transaction extends Records {
  put<T>(collection: Collection<T>, owner: string, key: string, record: T): void;
  delete(collection: Collection<unknown>, owner: string, key: string): void;
  /** The next id of a sequence, from 1. No id is given twice, even after a deletion. */
  nextId(sequence: string): number;
}

/** A workspace's state, in memory or on disk. Its reads give the newest commit that it has seen. */
export interface Store extends Records {
  readonly access: Access;
  /** The workspace's folder, as an absolute path. In memory there is none. */
  readonly folder: string | undefined;
  /** Takes in what other processes have committed. Public calls start with it. Throws once closed. */
  refresh(): Promise<void>;
  /** Throws unless `access` allows such a change, so that long work can be refused before it starts. */
  require(kind: ChangeKind): void;
  /**
   * Commits all of a change or none of it; a change that writes nothing makes no commit.
   * After a clash with another process `change` runs again on the newer state, so it must have no effect
   * outside the transaction, apart from writing blobs. It must not start another commit.
   */
  commit<T>(kind: ChangeKind, change: (transaction: Transaction) => T | Promise<T>): Promise<T>;
  /** Stores bytes durably, for a commit to refer to. The bytes must not be changed afterwards. */
  writeBlob(bytes: Uint8Array, extension: string): Promise<BlobRef>;
  readBlob(reference: BlobRef): Promise<Uint8Array>;
  /** Calls back after each commit, made here or taken in, with the collections that it touched. */
  subscribe(listener: (collections: ReadonlySet<string>) => void): () => void;
  close(): Promise<void>;
}
