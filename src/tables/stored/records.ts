import { type BlobRef, type Collection, NO_OWNER, type Records } from "../../storage/store.js";
import type { ColumnHeader } from "../columns.js";
import type { Reference } from "../referenced/records.js";

/** Pieces refer to a column by its id, which is unique within the table. */
export interface StoredColumn extends ColumnHeader {
  id: number;
}

/** What seldom changes. Kept under the table's name. */
export interface Definition {
  id: number;
  name: string;
  /** Empty until the table is initialised. */
  columns: StoredColumn[];
  /** In seconds since 1970. */
  initialized?: number;
  parent?: string;
  link?: unknown;
  /** Set where the rows stay in their files. The table then has no pieces. */
  reference?: Reference;
}

/** What every write changes. It is small, so that an append to a wide table stays cheap. */
export interface State {
  rowCount: number;
  /** Counts changes of any kind. */
  changes: number;
  /** The value of `changes` when rows were last added or updated. */
  rowsChanged: number;
  /** When the data last changed, in milliseconds since 1970. It grows with each such change. */
  modified: number;
}

/** One Arrow IPC file. */
export interface Piece {
  /** Grows with each piece of the workspace. */
  id: number;
  file: BlobRef;
  /** The id of each of the file's columns, or null once that part of the file is obsolete. */
  columns: (number | null)[];
  rows: number;
  /**
   * The rows that the file holds: from `start`, within the segment that begins at row `segment`.
   * Without it the file is a patch, whose last column lists the rows that it overrides.
   */
  run?: { segment: number; start: number };
  /** The file holds only the values that are not zero: see `sparse-files.ts`. */
  sparse?: true;
}

/** JSON has no NaN or bigint, so numbers are kept as text. */
export type MetadataEntry = [key: string, type: "string" | "number" | "bigint", text: string];

export const DEFINITIONS: Collection<Definition> = { name: "tables" };
export const STATES: Collection<State> = { name: "table-states" };
export const METADATA: Collection<MetadataEntry[]> = { name: "table-metadata" };
/** Owned by their table, oldest first. */
export const PIECES: Collection<Piece> = { name: "table-pieces" };

export function ownerKey(tableId: number): string {
  return `table:${tableId}`;
}

/** A table's data as of one commit. */
export interface Layout {
  definition: Definition;
  state: State;
  pieces: Piece[];
}

export function readLayout(records: Records, definition: Definition): Layout {
  return {
    definition,
    state: records.get(STATES, NO_OWNER, String(definition.id)) as State,
    pieces: records.list(PIECES, ownerKey(definition.id)),
  };
}
