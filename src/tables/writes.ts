import { type Data, Vector } from "apache-arrow";
import { InputError } from "../common/errors.js";
import { checkOptions } from "../common/suggest.js";
import { warn } from "../common/task.js";
import { counted } from "../common/words.js";
import { type Column, type ColumnHeader, valueType } from "./columns.js";
import { compileExpression, prepare } from "./conditions/index.js";
import type { PartialHeader } from "./data/from-arrow.js";
import { dataFromColumn, isList } from "./data/values.js";
import { checkColumnNames, checkHeader, checkUnreserved, columnNamed } from "./headers.js";
import { checkSomeIndices, type Indices } from "./row-numbers.js";
import { sql } from "./sql.js";
import type { StoredSnapshot } from "./stored/stored-snapshot.js";
import type { StoredTable } from "./stored/stored-table.js";

// Checks what users write to a table. Each check is made within the commit, against the newest state.

/** What `update` needs of the result of a read. */
export interface Update {
  columns: Column[];
  rowNumbers: Indices;
  lastModification?: number | undefined;
}

export interface AddColumnOptions {
  /** Free text, such as the unit. */
  description?: string;
  /** Lets the column take the place of one with the same name. */
  replace?: boolean;
}

function columnList(call: string, columns: unknown): Column[] {
  if (Array.isArray(columns) && columns.every((column) => typeof column === "object" && column !== null))
    return columns;
  throw new InputError(`${call} takes an array of columns, such as those from getHeaders().`);
}

function dataFor(header: ColumnHeader, column: Column): Data {
  if (column.type !== undefined && valueType(column.type) !== valueType(header.type)) {
    throw new InputError(
      `Column "${header.name}" is of type ${header.type}, but a ${column.type} column was given.`,
    );
  }
  return dataFromColumn(header, column);
}

export async function initialize(table: StoredTable, columns: unknown): Promise<void> {
  const headers = columnList("initialize", columns).map(checkHeader);
  checkColumnNames(headers.map(({ name }) => name));
  await table.edit((edit) => {
    const { definition } = edit.layout;
    if (definition.columns.length > 0) {
      throw new InputError(`Table "${table.name}" is already initialized. Use addColumn to add a column.`);
    }
    edit.reset({ ...definition, initialized: Date.now() / 1000 }, headers, 0, []);
  });
}

export async function addData(table: StoredTable, columns: unknown): Promise<void> {
  table.checkWritable();
  const given = columnList("addData", columns);
  await table.initialized();
  await table.edit(async (edit) => {
    const headers = edit.layout.definition.columns;
    if (given.length !== headers.length) {
      throw new InputError(
        `Table "${table.name}" has ${counted(headers.length, "column")}, but addData got ${given.length}.`,
      );
    }
    const data = headers.map((header, at) => {
      const column = given[at] as Column;
      if (column.name !== header.name && headers.some(({ name }) => name === column.name)) {
        throw new InputError(
          `Column "${column.name}" was given in the place of "${header.name}". Give columns in the order of getHeaders().`,
        );
      }
      return dataFor(header, column);
    });
    const rows = data[0]?.length ?? 0;
    const odd = data.findIndex(({ length }) => length !== rows);
    if (odd >= 0) {
      throw new InputError(
        `Column "${headers[odd]?.name}" has ${counted(data[odd]?.length ?? 0, "value")}, but "${headers[0]?.name}" has ${rows}. All must be equally long.`,
      );
    }
    if (rows > 0) await edit.append(data);
  });
}

export async function update(table: StoredTable, data: Update): Promise<void> {
  table.checkWritable();
  if (!Array.isArray(data?.columns))
    throw new InputError("update takes the result of read, readCoordinates or slice.");
  const given = columnList("update", data.columns);
  await table.initialized();
  await table.edit(async (edit) => {
    const { definition, state } = edit.layout;
    if (Number(data.lastModification ?? state.modified) !== state.modified) {
      throw new InputError(
        `The update is stale: table "${table.name}" has changed since these rows were read. Read them again, then update.`,
      );
    }
    const rows = checkSomeIndices("row", data.rowNumbers, state.rowCount);
    checkColumnNames(given.map(({ name }) => name));
    const columns = given.map((source) => {
      const column = columnNamed(definition.columns, source.name);
      const values = dataFor(column, source);
      if (values.length !== rows.length) {
        throw new InputError(
          `Column "${column.name}" has ${counted(values.length, "value")} for ${counted(rows.length, "row")}.`,
        );
      }
      return { column, data: values };
    });
    await edit.update(columns, rows);
  });
}

async function computed(snapshot: StoredSnapshot, expression: string): Promise<Vector> {
  const names = { columns: snapshot.headers };
  const values = snapshot.values();
  const { options, warnings } = await prepare("expression", expression, names, values);
  for (const warning of warnings) warn(warning);
  const result = await snapshot.query(({ table, row, column }) => {
    const value = compileExpression(expression, options, column);
    return sql`SELECT ${value} AS value FROM ${table} ORDER BY ${row}`;
  }, values);
  return result.getChildAt(0) as Vector;
}

/** Plain numbers are doubles, unless they come in an array of integers. */
function typeOfValues(values: ArrayLike<unknown>): ColumnHeader["type"] {
  const first = values[0];
  if (typeof first === "string") return "string";
  if (typeof first === "boolean") return "bool";
  if (ArrayBuffer.isView(values))
    return values instanceof Float64Array || values instanceof Float32Array ? "double" : "long";
  return typeof first === "bigint" ? "long" : "double";
}

async function newColumn(snapshot: StoredSnapshot, name: string, source: unknown): Promise<Vector> {
  if (typeof source === "string") return computed(snapshot, source);
  if (source instanceof Vector) return source;
  if (!isList(source)) {
    throw new InputError(
      `addColumn needs the values of "${name}" as an array, or an expression such as "CD8 / area".`,
    );
  }
  return new Vector([
    dataFromColumn({ name, description: "", type: typeOfValues(source) }, { values: source }),
  ]);
}

export function checkColumnIsFree(
  table: string,
  headers: readonly ColumnHeader[],
  column: string,
  { replace }: { replace?: boolean | undefined },
): void {
  if (!replace && headers.some(({ name }) => name === column))
    throw new InputError(
      `Table "${table}" already has a column "${column}". Choose another name, or pass { replace: true }.`,
    );
}

export async function addColumn(
  table: StoredTable,
  column: unknown,
  source: unknown,
  given: unknown,
  basis?: StoredSnapshot,
): Promise<void> {
  table.checkWritable();
  const named = typeof column === "string";
  const options = ((named ? given : source) ?? {}) as AddColumnOptions;
  checkOptions("addColumn", options, named ? ["description", "replace"] : ["replace"]);
  const snapshot = basis ?? (await table.initialized());
  table.context.store.require("write");
  const header: PartialHeader = named
    ? { name: checkUnreserved("A column", column), description: options.description ?? "" }
    : checkHeader(column);
  const checkFree = (headers: readonly ColumnHeader[]): void =>
    checkColumnIsFree(table.name, headers, header.name, options);
  checkFree(snapshot.headers);
  const vector = named
    ? await newColumn(snapshot, header.name, source)
    : new Vector([dataFromColumn(header as ColumnHeader, column as Column)]);
  await table.edit((edit) => {
    checkFree(edit.layout.definition.columns);
    return table.putColumnWithin(edit, header, vector, snapshot);
  });
}
