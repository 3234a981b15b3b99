import type { Table as ArrowTable, Vector } from "apache-arrow";
import { InputError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { suggestion } from "../common/suggest.js";
import { withProgress } from "../common/task.js";
import { NO_OWNER, type Records } from "../storage/store.js";
import type { ColumnHeader } from "./columns.js";
import type { ConditionOptions } from "./conditions/index.js";
import { ArrowColumn, type PartialHeader } from "./data/from-arrow.js";
import { interleaved, type SparseColumn, sliceSparse } from "./data/sparse.js";
import { Database } from "./engine/database.js";
import type { Engine } from "./engine/engine.js";
import { checkColumnNames, checkName, columnNamed } from "./headers.js";
import { type MetadataValue, metadataEntries } from "./metadata.js";
import type { SqlParams } from "./queries/sql-text.js";
import { type ExtraTables, runUserSql } from "./queries/user-sql.js";
import { whereInArrow } from "./queries/where-in-arrow.js";
import type { Reference } from "./referenced/records.js";
import { Scanner } from "./referenced/scanner.js";
import { SourceFiles } from "./referenced/source-files.js";
import { type ColumnData, type NewPiece, PieceFiles } from "./stored/piece-files.js";
import { DEFINITIONS, type Definition } from "./stored/records.js";
import { StoredTable, type TableContext } from "./stored/stored-table.js";
import { SEGMENT_ROWS, TableEdit } from "./stored/table-edit.js";
import { Table } from "./table.js";

export interface FromArrowOptions {
  /** Matched to the columns by name. What they leave out follows from the values. */
  headers?: readonly PartialHeader[] | undefined;
  /** Further columns, which are stored without their zeros. */
  sparse?: readonly SparseColumn[] | undefined;
  /** The key of the container that the table is attached to, such as "dataset:1". */
  parent?: string | undefined;
  metadata?: Record<string, MetadataValue> | undefined;
  /** Any JSON, to be kept with the table. */
  link?: unknown;
  /** Replaces a table of this name. Its handle stays, and shows the new data. */
  replace?: boolean | undefined;
}

type NewColumn = ArrowColumn | SparseColumn;

function* segmentOf(columns: readonly NewColumn[], start: number, stop: number): Iterable<ColumnData> {
  for (const [id, column] of columns.entries()) {
    if ("rows" in column) yield { column: { id, name: column.header.name }, data: column.rows(start, stop) };
  }
}

function* sparseSegmentOf(columns: readonly NewColumn[], start: number, stop: number) {
  for (const [id, column] of columns.entries()) {
    if ("data" in column) yield { id, data: sliceSparse(column.data, start, stop) };
  }
}

/** The tables of one workspace, with the engine that queries them. */
export class TableRegistry {
  readonly #context: TableContext;
  readonly #handles = new Map<number, Table>();

  readonly #ownsDatabase: boolean;

  /** Given a running `Database` as its engine, it shares that with others and leaves it open. */
  constructor({
    store,
    files,
    origin,
    engine,
  }: Pick<TableContext, "store" | "files" | "origin"> & { engine: Engine | Database }) {
    const database = engine instanceof Database ? engine : new Database(engine);
    this.#ownsDatabase = database !== engine;
    const workflows = () => Promise.reject(new InputError("This needs the images of a workspace."));
    this.#context = { store, files, origin, pieces: new PieceFiles(store), database, workflows };
  }

  wire(workflows: TableContext["workflows"]): void {
    this.#context.workflows = workflows;
  }

  /** A table without columns, which `initialize` then gives it. */
  async create(name: string): Promise<Table> {
    await this.#prepare(name, false);
    return this.#commit(name, false, (edit, id) => edit.reset({ id, name }, [], 0, []));
  }

  async open(name: string): Promise<Table> {
    const { store } = this.#context;
    await store.refresh();
    const definition = store.get(DEFINITIONS, NO_OWNER, checkName("A table", name));
    if (definition) return this.#handle(definition);
    const names = store.list(DEFINITIONS, NO_OWNER).map((table) => table.name);
    throw new InputError(`There is no table "${name}". ${suggestion(name, names)}`);
  }

  /** In the order in which they were made. */
  async list(): Promise<Table[]> {
    const { store } = this.#context;
    await store.refresh();
    return store.list(DEFINITIONS, NO_OWNER).map((definition) => this.#handle(definition));
  }

  /** Stores a copy of an Arrow table, in one commit. */
  async fromArrow(name: string, arrow: ArrowTable, options: FromArrowOptions = {}): Promise<Table> {
    const { headers = [], sparse = [], parent, link, replace = false } = options;
    await this.#prepare(name, replace);
    const metadata = metadataEntries(options.metadata ?? {});
    const { fields } = arrow.schema;
    const names = new Set(fields.map((field) => field.name));
    checkColumnNames([...fields, ...sparse.map(({ header }) => header)].map((column) => column.name));
    for (const header of headers) if (!names.has(header.name)) columnNamed(fields, header.name);
    const given = new Map(headers.map((header) => [header.name, header]));
    const dense = fields.map(
      ({ name }, at) => new ArrowColumn(given.get(name) ?? { name }, arrow.getChildAt(at) as Vector),
    );
    const columns = interleaved(dense, sparse);

    const { numRows } = arrow;
    const pieces: NewPiece[] = [];
    await withProgress(`Storing ${name}`, async (progress) => {
      for (let start = 0; start < numRows; start += SEGMENT_ROWS) {
        const stop = Math.min(numRows, start + SEGMENT_ROWS);
        pieces.push(...(await this.#context.pieces.write(segmentOf(columns, start, stop), start)));
        pieces.push(
          ...(await this.#context.pieces.writeSparse(sparseSegmentOf(columns, start, stop), start)),
        );
        progress.update(stop, numRows);
      }
    });

    const kept = { ...(parent === undefined ? {} : { parent }), ...(link === undefined ? {} : { link }) };
    return this.#commit(name, replace, (edit, id) => {
      const definition = { id, name, initialized: Date.now() / 1000, ...structuredClone(kept) };
      edit.reset(
        definition,
        columns.map((column) => column.header),
        numRows,
        pieces,
      );
      edit.setMetadata(metadata);
    });
  }

  /** Keeps a table whose rows stay in their files. */
  async attach(
    name: string,
    headers: ColumnHeader[],
    reference: Reference,
    { parent, link, replace = false }: Pick<FromArrowOptions, "parent" | "link" | "replace">,
  ): Promise<Table> {
    await this.#prepare(name, replace);
    checkColumnNames(headers.map((header) => header.name));
    const rowCount = reference.files.reduce((sum, { rows }) => sum + rows, 0);
    const kept = JSON.parse(JSON.stringify({ parent, link, reference }));
    return this.#commit(name, replace, (edit, id) => {
      edit.reset({ id, name, initialized: Date.now() / 1000, ...kept }, headers, rowCount, []);
      edit.setMetadata([]);
    });
  }

  /** For files that are yet to be attached. */
  scannerOf(name: string, headers: readonly ColumnHeader[], reference: Reference): Scanner {
    return new Scanner(new SourceFiles(name, reference, this.#context), headers, this.#context.database);
  }

  requireNative(table: string): void {
    this.#context.database.requireNative(table);
  }

  /**
   * Runs one SELECT over the stored tables and `extraTables`, which are only made if the text names them.
   * A stored table hides an extra one of the same name.
   */
  async sql(text: string, params?: SqlParams, extraTables: ExtraTables = {}): Promise<ArrowTable> {
    const snapshots = (await this.list()).map((table) => table[internals].current());
    return runUserSql(this.#context.database, text, params, snapshots, extraTables);
  }

  /** The ascending numbers of the rows of an Arrow table, which is not stored, for which a condition holds. */
  where(
    arrow: ArrowTable,
    condition: string,
    options: Omit<ConditionOptions, "columns"> = {},
  ): Promise<Uint32Array> {
    return whereInArrow(this.#context.database, arrow, condition, options);
  }

  /** Starts the engine ahead of the first query. It never rejects: that query reports a failure to start. */
  async warmUp(): Promise<void> {
    await this.#context.database.start().catch(() => {});
  }

  /** Stops the engine. The store is left to its owner. */
  async close(): Promise<void> {
    if (this.#ownsDatabase) await this.#context.database.close();
    this.#context.pieces.clear();
  }

  /** Refuses early what the commit would refuse. */
  async #prepare(name: string, replace: boolean): Promise<void> {
    const { store } = this.#context;
    await store.refresh();
    store.require("write");
    this.#replaced(store, checkName("A table", name), replace);
  }

  #replaced(records: Records, name: string, replace: boolean): Definition | undefined {
    const existing = records.get(DEFINITIONS, NO_OWNER, name);
    if (existing && !replace) {
      throw new InputError(
        `There is already a table "${name}". Choose another name, or delete that table first.`,
      );
    }
    return existing;
  }

  async #commit(name: string, replace: boolean, fill: (edit: TableEdit, id: number) => void): Promise<Table> {
    const { store, pieces } = this.#context;
    const definition = await store.commit("write", (transaction) => {
      const start = this.#replaced(transaction, name, replace) ?? {
        id: transaction.nextId("table"),
        name,
        columns: [],
      };
      fill(new TableEdit(transaction, pieces, start), start.id);
      return start;
    });
    return this.#handle(definition);
  }

  #handle(definition: Definition): Table {
    let table = this.#handles.get(definition.id);
    if (!table) {
      for (const [id, other] of this.#handles) if (other[internals].deleted) this.#handles.delete(id);
      table = new Table(new StoredTable(this.#context, definition), (...args) => this.fromArrow(...args));
      this.#handles.set(definition.id, table);
    }
    return table;
  }
}
