import { InputError } from "../common/errors.js";
import { checkChoice, suggestion } from "../common/suggest.js";
import { ARRAY_TYPES, COLUMN_TYPES, type ColumnHeader, type ColumnType } from "./columns.js";

/** Keeps one row of an array column far below the size of a file. */
const MOST_ARRAY_ELEMENTS = 2 ** 24;

/** Half of a surrogate pair has no UTF-8 form, so it could not be read back. */
export const BROKEN_UNICODE = /\p{Surrogate}/u;

export function checkName(what: string, name: unknown): string {
  if (typeof name !== "string" || name === "") throw new InputError(`${what} needs a name, as text.`);
  if (name.includes("\0") || BROKEN_UNICODE.test(name)) {
    throw new InputError(`${what} cannot be named ${JSON.stringify(name)}: that is not valid text.`);
  }
  return name;
}

export function checkUnreserved(what: string, name: unknown): string {
  const checked = checkName(what, name);
  if (checked.startsWith("__")) {
    throw new InputError(`${what} cannot be named "${checked}": names that start with "__" are reserved.`);
  }
  return checked;
}

export function isArrayType(type: ColumnType): boolean {
  return (ARRAY_TYPES as readonly string[]).includes(type);
}

/** The header of a column that a user gave, and nothing else of it. */
export function checkHeader(column: unknown): ColumnHeader {
  if (typeof column !== "object" || column === null) {
    throw new InputError(`Expected a column, such as new DoubleColumn("area", ""), not ${String(column)}.`);
  }
  const given = column as Partial<ColumnHeader>;
  const name = checkUnreserved("A column", given.name);
  const type = checkChoice(`The type of column "${name}"`, given.type, COLUMN_TYPES);
  const description = given.description ?? "";
  if (typeof description !== "string") {
    throw new InputError(`The description of column "${name}" must be text. It comes before the values.`);
  }
  if (type === "double" && given.float32 === true) return { name, description, type, float32: true };
  if (type !== "string" && !isArrayType(type)) return { name, description, type };
  const size = typeof given.size === "bigint" ? Number(given.size) : given.size;
  if (size === undefined || !Number.isSafeInteger(size) || size < 1) {
    throw new InputError(`Column "${name}" needs a size of 1 or more. It comes before the values.`);
  }
  if (type !== "string" && size > MOST_ARRAY_ELEMENTS) {
    throw new InputError(`The arrays of column "${name}" can have at most ${MOST_ARRAY_ELEMENTS} elements.`);
  }
  return { name, description, type, size };
}

export function checkColumnNames(names: readonly string[]): void {
  if (names.length === 0) throw new InputError("A table needs at least one column.");
  const seen = new Set<string>();
  for (const name of names) {
    checkUnreserved("A column", name);
    if (seen.has(name)) throw new InputError(`Two columns are named "${name}". Give each its own name.`);
    seen.add(name);
  }
}

export function columnNamed<T extends { name: string }>(columns: readonly T[], name: string): T {
  const found = columns.find((column) => column.name === name);
  if (found) return found;
  const names = columns.map((column) => column.name);
  throw new InputError(`There is no column "${name}". ${suggestion(String(name), names)}`);
}
