import type { Table as ArrowTable, Data, Vector } from "apache-arrow";
import { InputError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { PREVIEW_COLUMNS, PREVIEW_ROWS, type Preview, preview } from "../common/preview.js";
import { previewOfArrow } from "../common/preview-arrow.js";
import { counted } from "../common/words.js";
import type {
  CellType,
  CountWithinOptions,
  DistanceReport,
  NeighborOptions,
  PhenotypeColumn,
  PhenotypeReport,
  RoiDistanceOptions,
  RowPlaceOptions,
  Threshold,
  ThresholdFileOptions,
  ThresholdOptions,
} from "./cell-workflows.js";
import { type Column, type ColumnHeader, emptyColumn } from "./columns.js";
import type { Variables } from "./conditions/index.js";
import { rowRange } from "./data/rearrange.js";
import { columnFromData } from "./data/values.js";
import { type PopulateLink, type PopulateReport, shownReport } from "./formats/report.js";
import type { ExportOptions } from "./formats/write.js";
import { type MetadataValue, metadataEntries, metadataEntry, metadataValues } from "./metadata.js";
import { type JoinOptions, join, type StoreArrow } from "./queries/join.js";
import { checkBound, checkIndices, checkSomeIndices, type Indices, plainNumbers } from "./row-numbers.js";
import { sql } from "./sql.js";
import { outOfDateNote, phenotypeColumns } from "./stored/phenotype-records.js";
import type { StoredSnapshot } from "./stored/stored-snapshot.js";
import type { StoredTable } from "./stored/stored-table.js";
import * as writes from "./writes.js";

/** Rows that were read. Change their values and pass it to `update` to write them back. */
export interface TableData {
  columns: Column[];
  rowNumbers: number[];
  /** When the table's data last changed, in milliseconds since 1970. */
  lastModification: number;
}

/** OMERO's call context. `{ "omero.tables.include_row_numbers": "false" }` leaves `rowNumbers` empty. */
export type ReadContext = Record<string, string | boolean>;

async function readData(
  snapshot: StoredSnapshot,
  columns: ArrayLike<number>,
  rows: ArrayLike<number>,
  context?: ReadContext | null,
): Promise<TableData> {
  const headers = Array.from(columns, (at) => snapshot.headers[at] as ColumnHeader);
  const data = await snapshot.takeData(
    rows,
    headers.map(({ name }) => name),
  );
  const numbered = String(context?.["omero.tables.include_row_numbers"] ?? true).toLowerCase() === "true";
  return {
    columns: headers.map((header, at) => columnFromData(header, data[at] as Data)),
    rowNumbers: numbered ? plainNumbers(rows) : [],
    lastModification: snapshot.layout.state.modified,
  };
}

/**
 * A table of a workspace, with the methods of OMERO.tables and more.
 *
 * Rows and columns count from 0; in a list, a negative number counts from the end. Each write is one commit, and a
 * refused write changes nothing. There are no nulls, and ids in columns are not checked against the workspace.
 *
 * A column that is not a dictionary can hold 2 GB of text, which is the limit of Arrow's offsets, and an array
 * 16,777,216 elements.
 */
export class Table {
  /** Its name, which no other table of the workspace has. */
  readonly name: string;
  /** @internal */
  readonly [internals]: StoredTable;
  readonly #storeArrow: StoreArrow<Table>;

  /** @internal */
  constructor(stored: StoredTable, storeArrow: StoreArrow<Table>) {
    this.name = stored.name;
    this[internals] = stored;
    this.#storeArrow = storeArrow;
  }

  /** Gives a new table its columns. Their values are ignored. */
  initialize(columns: Column[]): Promise<void> {
    return writes.initialize(this[internals], columns);
  }

  /** Gives the columns without values. Fill them in to pass them to `addData`. */
  async getHeaders(): Promise<Column[]> {
    return (await this[internals].initialized()).headers.map(emptyColumn);
  }

  /** Counts its rows. */
  async getNumberOfRows(): Promise<number> {
    return (await this[internals].initialized()).rowCount;
  }

  /** Appends rows: every column, in the table's order. */
  addData(columns: Column[]): Promise<void> {
    return writes.addData(this[internals], columns);
  }

  /** Reads the rows from `start` up to but not including `stop`, or with both 0 all rows. */
  async read(colNumbers?: Indices, start?: number, stop?: number, context?: ReadContext): Promise<TableData> {
    const snapshot = await this[internals].initialized();
    const { headers, rowCount } = snapshot;
    const columns = checkSomeIndices("column", colNumbers ?? rowRange(0, headers.length), headers.length);
    const first = checkBound("start", start) ?? 0;
    const end = checkBound("stop", stop) ?? rowCount;
    const last = first === 0 && end === 0 ? rowCount : Math.min(end, rowCount);
    snapshot.checkFits(last - first, columns.length);
    return readData(snapshot, columns, rowRange(first, last), context);
  }

  /** Reads these rows in this order, with every column. */
  async readCoordinates(rowNumbers: Indices, context?: ReadContext): Promise<TableData> {
    const snapshot = await this[internals].initialized();
    const rows = checkSomeIndices("row", rowNumbers, snapshot.rowCount);
    return readData(snapshot, rowRange(0, snapshot.headers.length), rows, context);
  }

  /** Reads these columns and rows in this order. As in OMERO, an empty list means all. */
  async slice(
    colNumbers?: Indices | null,
    rowNumbers?: Indices | null,
    context?: ReadContext,
  ): Promise<TableData> {
    const snapshot = await this[internals].initialized();
    const chosen = (what: "row" | "column", given: unknown, count: number): ArrayLike<number> => {
      const indices = checkIndices(what, given ?? [], count);
      if (indices.length === 0) snapshot.checkFits(count, 1);
      return indices.length > 0 ? indices : rowRange(0, count);
    };
    const columns = chosen("column", colNumbers, snapshot.headers.length);
    return readData(snapshot, columns, chosen("row", rowNumbers, snapshot.rowCount), context);
  }

  /** Writes back rows that were read. It is refused if the table has changed since, also by your own `update`. */
  update(data: writes.Update): Promise<void> {
    return writes.update(this[internals], data);
  }

  /**
   * Lists the ascending numbers of the rows for which a condition holds.
   *
   * A `stop` of 0 means the end, and a `step` of 0 means 1. A variable hides a column of its name. A number or
   * boolean is a constant, a string names a column as in OMERO, and a list serves for `in`. After `@`, as in
   * pandas, a string is text.
   *
   * These details hold for every condition:
   *
   * - Quotes make text, except where text would mean nothing: `"area" > 60` names a column, as in SQL. Text has
   *   Python's escapes, and is ordered by its UTF-8 bytes.
   * - If `CD8-1` is a column's name and could also be a subtraction, it is the column, with a warning. Double a
   *   backtick that is part of a name. Array and mask columns cannot be used.
   * - A column of only 0 and 1 can stand for true and false. A row with no value in it satisfies neither `qc` nor
   *   `~qc`.
   * - `/` always gives a double, `%` has the sign of the divisor, and `-2 ** 2` is -4. Between integers, `&` and
   *   `|` work on bits. `round` takes a half to the even number, and `fmod` works in doubles.
   * - Outside its domain a function gives NaN. Integers wrap round at 64 bits, and an integer `% 0` or `// 0` is 0.
   *   An integer is compared with an integer exactly, and with a double as a double.
   * - A column that came as float32 is compared with a constant as in NumPy 2, so `p == 0.3` finds its
   *   0.30000001192. Arithmetic on it is in doubles, and so is SQL. An export to Arrow or Parquet keeps this, and
   *   one to CSV does not.
   * - `std` and `var` divide by n − 1, and quantiles interpolate. Written as `np.std(x)` or
   *   `pl.col("x").quantile(0.9)`, they follow that library's default.
   * - Unlike in NumPy, an integer power stays an integer only for a constant exponent from 0 to 64, and booleans
   *   add as 1 and 0. Complex functions follow NumPy for finite arguments, but may give NaN where it gives an
   *   infinity.
   * - A condition can have 20,000 characters and 100 levels, or about 15 inverse complex functions within each
   *   other. Each `+` of a long sum is a level.
   *
   * @example
   * await cells.getWhereList("area > least", { least: 60 });
   */
  async getWhereList(
    condition: string,
    variables?: Variables | null,
    start?: number,
    stop?: number,
    step?: number,
  ): Promise<number[]> {
    const snapshot = await this[internals].initialized();
    const first = checkBound("start", start) ?? 0;
    const end = checkBound("stop", stop) || snapshot.rowCount;
    const stride = checkBound("step", step) || 1;
    const isAll = first === 0 && end >= snapshot.rowCount && stride === 1;
    const rows = await snapshot.filter(condition, {
      variables: variables ?? undefined,
      within: isAll
        ? undefined
        : (row) => sql`${row} >= ${first} AND ${row} < ${end} AND (${row} - ${first}) % ${stride} = 0`,
    });
    return plainNumbers(rows);
  }

  /** Sets one property and keeps the others. */
  async setMetadata(key: string, value: MetadataValue): Promise<void> {
    const entry = metadataEntry(key, value);
    await this[internals].initialized();
    await this[internals].edit((edit) =>
      edit.setMetadata([...edit.metadata.filter(([other]) => other !== key), entry]),
    );
  }

  /** Replaces all properties. */
  async setAllMetadata(values: Record<string, MetadataValue>): Promise<void> {
    const entries = metadataEntries(values);
    await this[internals].initialized();
    await this[internals].edit((edit) => edit.setMetadata(entries));
  }

  /** Gives a property, or `null` if there is none. */
  async getMetadata(key: string): Promise<MetadataValue | null> {
    return (await this.#metadata()).get(key) ?? null;
  }

  /** Gives all properties, with OMERO's `__version` and `__initialized`. */
  async getAllMetadata(): Promise<Record<string, MetadataValue>> {
    return Object.fromEntries(await this.#metadata());
  }

  async #metadata(): Promise<Map<string, MetadataValue>> {
    const { layout } = await this[internals].initialized();
    return metadataValues(this[internals].metadata, layout.definition.initialized);
  }

  /**
   * Adds a column from a value for each row, or from an expression.
   *
   * An expression is written like a condition, and computed once. In TypeScript, plain numbers make a double
   * column, and bigints or an integer typed array a long one.
   *
   * @example
   * await cells.addColumn("density", "CD8 / area");
   */
  addColumn(
    column: Column,
    options?: {
      /** Overwrites a column of that name. */
      replace?: boolean;
    },
  ): Promise<void>;
  addColumn(
    name: string,
    values: string | ArrayLike<number | bigint | boolean | string> | Vector,
    options?: writes.AddColumnOptions,
  ): Promise<void>;
  addColumn(column: Column | string, values?: unknown, options?: unknown): Promise<void> {
    return writes.addColumn(this[internals], column, values, options);
  }

  /**
   * Stores a new table: these rows, each with the columns of the row of `other` that has the same keys.
   *
   * Integers match doubles exactly. NaN and the id -1 match nothing. A row without a match gets NaN or empty text,
   * and a warning counts such rows. A join is refused if a row matches several, which would count an object twice,
   * or if no row matches.
   */
  async join(other: Table, options: JoinOptions): Promise<Table> {
    if (!(other instanceof Table))
      throw new InputError('join takes a table first, such as await ws.table("types").');
    return join(this[internals], other[internals], options, this.#storeArrow);
  }

  /**
   * Sets the values above which `positive(marker)` holds. `null` removes one.
   *
   * The table's images need not be in the workspace: call them by their values in the table.
   *
   * @example
   * await cells.setThresholds({ CD8: 300 });
   */
  async setThresholds(values: Record<string, number | null>, options: ThresholdOptions = {}): Promise<void> {
    return (await this.#workflows()).setThresholds(this, values, options);
  }

  /**
   * Fits two populations to each marker in each image, and stores the value between them.
   *
   * It fits two normal distributions to the log1p values, or to their arcsinh if any is negative. Where the fit has
   * no valley, or the brighter population is not 1.5 times as bright, it reports one population and suggests
   * nothing. It leaves alone every image that has a threshold from a person, also through one for all images.
   */
  async suggestThresholds(
    markers: readonly string[],
    options: {
      /** The column that names each row's image, where it is not detected. */
      link?: RowPlaceOptions;
    } = {},
  ): Promise<Threshold[]> {
    return (await this.#workflows()).suggestThresholds(this, markers, options);
  }

  /** Lists the thresholds that are set or suggested. */
  async thresholds(): Promise<Threshold[]> {
    return (await this.#workflows()).thresholds(this);
  }

  /** Sets thresholds from a CSV in scimap's layout: a row for each marker, and a column for each image. */
  async importThresholds(path: string, options: ThresholdFileOptions = {}): Promise<void> {
    return (await this.#workflows()).importThresholds(this, path, options);
  }

  /** Writes the thresholds as a CSV in scimap's layout. */
  async exportThresholds(path: string, options: ThresholdFileOptions = {}): Promise<void> {
    return (await this.#workflows()).exportThresholds(this, path, options);
  }

  /**
   * Writes a column of cell types, from a list of them or from scimap's phenotype table. With none, it runs the
   * last again.
   *
   * A cell gets the first type that it fits, and then the first of that type's children that it fits, or else an
   * empty value. scimap takes the type with the highest score instead; the report's `overlaps` shows where that
   * matters.
   *
   * @example
   * await cells.phenotype([{ name: "CD8 T", where: "positive(CD8)" }]);
   */
  async phenotype(
    source?: readonly CellType[] | string | null,
    options: {
      /** The column to write. By default `phenotype`. */
      column?: string;
      /** Overwrites a column of that name. */
      replace?: boolean;
    } = {},
  ): Promise<PhenotypeReport> {
    return (await this.#workflows()).phenotype(this, source, options);
  }

  /** Lists the columns that `phenotype` has written, and whether each is out of date. */
  async phenotypes(): Promise<PhenotypeColumn[]> {
    return phenotypeColumns(this[internals].context.store, (await this[internals].snapshot()).layout);
  }

  /**
   * Adds each cell's distance to the nearest other cell of its image, mask and timepoint.
   *
   * Positions come from the table, with z in a stack, or else from the mask. Those that are in micrometres already
   * are not scaled again. With no neighbour, the distance is missing.
   */
  async addNearest(column: string, options: NeighborOptions = {}): Promise<DistanceReport> {
    return (await this.#workflows()).addNearest(this, column, options);
  }

  /** Adds the number of other cells within a radius of each cell. One right on the radius counts. */
  async addCountWithin(column: string, options: CountWithinOptions): Promise<DistanceReport> {
    return (await this.#workflows()).addCountWithin(this, column, options);
  }

  /**
   * Adds each cell's distance to the nearest edge of some ROIs. It is negative inside them.
   *
   * It is measured in x and y, and is missing on images without such an ROI.
   */
  async addRoiDistance(column: string, options: RoiDistanceOptions): Promise<DistanceReport> {
    return (await this.#workflows()).addRoiDistance(this, column, options);
  }

  #workflows() {
    return this[internals].context.workflows();
  }

  /** Copies all rows into an Arrow table. */
  async toArrow(): Promise<ArrowTable> {
    return (await this[internals].initialized()).takeAll();
  }

  /**
   * Writes CSV, TSV, Parquet or Arrow, as the file's extension says: the whole file, or nothing.
   *
   * It never replaces a TIFF, or the file of one of the workspace's images or masks. Parquet and Arrow keep every
   * value, description and type, and the metadata.
   *
   * CSV and TSV are UTF-8, and in gzip if the name ends in `.gz`. Doubles have the fewest digits that read back the
   * same, and arrays and masks are JSON. Text that starts with `=`, `+`, `-` or `@` gets a `'` in front, so that no
   * spreadsheet runs it. Reading does not remove that mark, so use Parquet where text must stay exact.
   *
   * @example
   * await cells.export("cells.parquet");
   */
  async export(path: string, options: ExportOptions = {}): Promise<void> {
    const { writeTable } = await import("./formats/write.js");
    const snapshot = await this[internals].initialized();
    const { context, metadata } = this[internals];
    const rows = await snapshot.takeAll();
    await writeTable(rows, path, context.files, options, {
      headers: snapshot.headers,
      metadata,
      origin: context.origin?.(),
    });
  }

  /** Gives what `populate` inferred and could not resolve, or `null` for a table made in another way. */
  async populateReport(): Promise<PopulateReport | null> {
    await this[internals].snapshot();
    const report = (this[internals].link as Partial<PopulateLink> | undefined)?.populated?.report;
    return report ? shownReport(report) : null;
  }

  /** Removes the table from the workspace. */
  delete(): Promise<void> {
    return this[internals].edit((edit) => edit.delete());
  }

  /** @internal */
  async [preview](): Promise<Preview> {
    const title = `Table "${this.name}"`;
    if (this[internals].deleted) return { title, notes: ["It has been deleted."] };
    const snapshot = await this[internals].snapshot();
    const { headers, rowCount } = snapshot;
    if (headers.length === 0) return { title, notes: ["It has no columns yet. Call initialize(columns)."] };
    const shown = headers.slice(0, PREVIEW_COLUMNS).map(({ name }) => name);
    const head = await snapshot.take(rowRange(0, Math.min(rowCount, PREVIEW_ROWS)), shown);
    const { rows } = previewOfArrow(head, rowCount);
    const columns = headers.map(({ name, type }) => ({ name, type }));
    const notes = (await this.phenotypes()).flatMap(({ column, outOfDate }) =>
      outOfDate ? outOfDateNote(column) : [],
    );
    return {
      title: `${title}: ${counted(rowCount, "row")}, ${counted(headers.length, "column")}`,
      table: { columns, rows, totalRows: rowCount },
      ...(notes.length > 0 && { notes }),
    };
  }
}
