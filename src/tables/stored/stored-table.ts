import type { Vector } from "apache-arrow";
import { InputError } from "../../common/errors.js";
import { counted } from "../../common/words.js";
import type { WritableFiles } from "../../storage/files.js";
import { NO_OWNER, type Records, type Store } from "../../storage/store.js";
import type { CellWorkflows } from "../cell-workflows.js";
import { ArrowColumn, type PartialHeader } from "../data/from-arrow.js";
import type { Database } from "../engine/database.js";
import type { Origin } from "../formats/typed-columns.js";
import { columnNamed } from "../headers.js";
import { ReferencedSnapshot } from "../referenced/snapshot.js";
import type { TableSnapshot } from "../snapshot.js";
import type { PieceFiles } from "./piece-files.js";
import {
  DEFINITIONS,
  type Definition,
  METADATA,
  type MetadataEntry,
  readLayout,
  STATES,
  type State,
} from "./records.js";
import { StoredSnapshot } from "./stored-snapshot.js";
import { TableEdit } from "./table-edit.js";

/** What all the tables of a workspace share. */
export interface TableContext {
  store: Store;
  files: WritableFiles;
  pieces: PieceFiles;
  database: Database;
  workflows(): Promise<CellWorkflows>;
  /** For exported files, so that their ids are not taken for those of another workspace. */
  origin?: (() => Origin) | undefined;
}

/** One table as the rest of the library sees it: `table[internals]`. */
export class StoredTable {
  readonly context: TableContext;
  readonly id: number;
  readonly name: string;
  #snapshot: StoredSnapshot | undefined;

  constructor(context: TableContext, { id, name }: Definition) {
    this.context = context;
    this.id = id;
    this.name = name;
  }

  /** The key of the container that the table is attached to, such as "dataset:1". */
  get parent(): string | undefined {
    return this.#definition().parent;
  }

  /** The JSON that was stored with the table, to remember its link columns. */
  get link(): unknown {
    return this.#definition().link;
  }

  get deleted(): boolean {
    return this.#state() === undefined;
  }

  get metadata(): MetadataEntry[] {
    return this.context.store.get(METADATA, NO_OWNER, String(this.id)) ?? [];
  }

  /** The table as of the newest commit that this process has seen. Throws once it is deleted. */
  current(): StoredSnapshot {
    const { store } = this.context;
    const definition = this.#definition();
    if (!this.#snapshot || this.#snapshot.layout.state.modified !== this.#state()?.modified) {
      const [layout, { reference }] = [readLayout(store, definition), definition];
      this.#snapshot = reference
        ? new ReferencedSnapshot(layout, reference, this.context)
        : new StoredSnapshot(layout, this.context);
    }
    return this.#snapshot;
  }

  /** The table as it is now, with what other processes have committed. */
  async snapshot(): Promise<StoredSnapshot> {
    await this.context.store.refresh();
    return this.current();
  }

  /** Like `snapshot`, for calls that make no sense before the table has columns. */
  async initialized(): Promise<StoredSnapshot> {
    const snapshot = await this.snapshot();
    if (snapshot.headers.length === 0) throw this.#uninitialized();
    await snapshot.check();
    return snapshot;
  }

  /** Throws if rows and columns cannot be written, before any work is spent on them. */
  checkWritable(): void {
    if (!this.#definition().reference) return;
    throw new InputError(
      `Table "${this.name}" is attached by reference, so its rows and columns cannot be changed. ` +
        "To work on some of them, make a table of a query: populate takes what ws.sql gives.",
    );
  }

  /** One commit. `change` sees the newest state, and runs again after a clash with another process. */
  async edit(change: (edit: TableEdit) => void | Promise<void>): Promise<void> {
    const { store, pieces } = this.context;
    await store.refresh();
    await store.commit("write", (transaction) =>
      change(new TableEdit(transaction, pieces, this.#definition(transaction))),
    );
  }

  /**
   * Adds a column, or replaces the one of that name. With `basis`, the snapshot that the values were worked
   * out from, it is refused if rows have been added or updated since.
   */
  putColumn(header: PartialHeader, vector: Vector, basis?: TableSnapshot): Promise<void> {
    return this.edit((edit) => this.putColumnWithin(edit, header, vector, basis));
  }

  async putColumnWithin(
    edit: TableEdit,
    header: PartialHeader,
    vector: Vector,
    basis?: TableSnapshot,
  ): Promise<void> {
    const { state, definition } = edit.layout;
    this.checkWritable();
    this.#checkBasis(state, basis);
    if (definition.columns.length === 0) throw this.#uninitialized();
    if (vector.length !== state.rowCount) {
      throw new InputError(
        `Column "${header.name}" has ${counted(vector.length, "value")}, but table "${this.name}" has ${counted(state.rowCount, "row")}.`,
      );
    }
    await edit.putColumn(new ArrowColumn(header, vector));
  }

  dropColumn(name: string, basis?: TableSnapshot): Promise<void> {
    return this.edit((edit) => {
      const { state, definition } = edit.layout;
      this.checkWritable();
      this.#checkBasis(state, basis);
      const column = columnNamed(definition.columns, name);
      if (definition.columns.length === 1) {
        throw new InputError(
          `"${name}" is the only column of table "${this.name}". Delete the table instead.`,
        );
      }
      edit.dropColumn(column);
    });
  }

  #uninitialized(): InputError {
    return new InputError(`Table "${this.name}" has no columns yet. Call initialize(columns) first.`);
  }

  #checkBasis(state: State, basis: TableSnapshot | undefined): void {
    if (!basis) return;
    const { definition, state: then } = (basis as StoredSnapshot).layout;
    if (definition.id !== this.id || then.rowsChanged !== state.rowsChanged) {
      throw new InputError(
        `The rows of table "${this.name}" have changed meanwhile, so nothing was written. Try again.`,
      );
    }
  }

  #state(): State | undefined {
    return this.context.store.get(STATES, NO_OWNER, String(this.id));
  }

  #definition(records: Records = this.context.store): Definition {
    const definition = records.get(DEFINITIONS, NO_OWNER, this.name);
    if (definition?.id !== this.id) throw new InputError(`Table "${this.name}" has been deleted.`);
    return definition;
  }
}
