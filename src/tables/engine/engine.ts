import type { Table as ArrowTable } from "apache-arrow";
import type { Files } from "../../storage/files.js";
import { type Sql, sql } from "../sql.js";

export const ENGINE_NAMES = ["wasm", "native"] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

/** A way to run DuckDB. Having one starts nothing. */
export interface Engine {
  readonly name: EngineName;
  /** Columns stay loaded, for later queries, up to about this many bytes. */
  readonly budget: number;
  /** Starts an empty database of its own. Only the native one opens files, and then only the `readable` ones. */
  connect(readable?: readonly string[]): Promise<Connection>;
  localCopies?(): Promise<LocalCopies>;
}

/** Some columns, by their places, of some rows of a Parquet file in a bucket. */
export interface Need {
  url: string;
  size: number;
  copy: string;
  columns: readonly number[];
  first: number;
  last: number;
  /** Throws if the file is no longer the one that the copy stands for. */
  check(): Promise<void>;
}

/** Files on this machine that stand for those in a bucket, until the process ends. */
export interface LocalCopies {
  /** `steps` are the folders that the copy shall lie in. */
  pathOf(url: string, version: string, steps: readonly string[]): string;
  fetch(needs: readonly Need[], files: Files, signal?: AbortSignal): Promise<void>;
}

/** A running database. It is given one call at a time, and keeps the process alive only during a call. */
export interface Connection {
  /** False once it has stopped for any reason. Its tables are then gone. */
  readonly alive: boolean;
  /** Adds rows to a table, which is first made from their schema if `create` is set. */
  insert(table: string, rows: ArrowTable, create: boolean): Promise<void>;
  /** Rejects with the signal's reason once the query has stopped. */
  run(query: Sql, signal?: AbortSignal): Promise<ArrowTable>;
  close(): Promise<void>;
}

/** Run first on every connection: SQL reaches no file that was not allowed before, no network and no extension, and cannot undo that. */
export const LOCK_DOWN: readonly Sql[] = [
  sql`SET autoinstall_known_extensions = false`,
  sql`SET autoload_known_extensions = false`,
  sql`SET max_expression_depth = 4000`,
  sql`SET enable_external_access = false`,
  sql`SET lock_configuration = true`,
];
