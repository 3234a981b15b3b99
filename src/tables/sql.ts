import { InputError } from "../common/errors.js";

/** A piece of SQL that holds no text of a user's, other than as a literal or a quoted name. */
class Sql {
  // Private, so that no plain object can pass for a fragment.
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  get text(): string {
    return this.#text;
  }
}

export type { Sql };

/** A fragment, or a value that is written as an exact literal. An array becomes a list. */
export type SqlValue =
  Sql | string | number | bigint | boolean | null | Date | Uint8Array | readonly SqlValue[];

/** The only way to make SQL: sql`SELECT ${column} FROM ${table} WHERE ${column} > ${limit}`. */
export function sql(parts: TemplateStringsArray, ...values: SqlValue[]): Sql {
  return new Sql(parts.reduce((text, part, at) => text + render(values[at - 1]) + part));
}

export function joinSql(values: Iterable<SqlValue>, separator: Sql = sql`, `): Sql {
  return new Sql(Array.from(values, render).join(separator.text));
}

/** A quoted name. DuckDB ignores case in names, so users' columns get positional names instead. */
export function sqlName(name: string): Sql {
  if (name === "" || name.includes("\0")) {
    throw new InputError(`${JSON.stringify(name)} cannot be a name in SQL.`);
  }
  return new Sql(`"${name.replaceAll('"', '""')}"`);
}

/** A DOUBLE, also where the number is whole. */
export function sqlDouble(value: number): Sql {
  return new Sql(`CAST('${Object.is(value, -0) ? "-0" : value}' AS DOUBLE)`);
}

export function fitsLong(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

/** Text with any other character is written in hexadecimal, so that no quoting rule has to be right. */
const HARMLESS = /^[\w .:+-]*$/;

function hex(bytes: Uint8Array): string {
  return `from_hex('${Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("")}')`;
}

function render(value: SqlValue | undefined): string {
  if (value instanceof Sql) return value.text;
  switch (typeof value) {
    case "string":
      return HARMLESS.test(value) ? `('${value}')` : `decode(${hex(new TextEncoder().encode(value))})`;
    case "number":
      if (!Number.isSafeInteger(value) || Object.is(value, -0)) return sqlDouble(value).text;
      // Without brackets, a minus before a negative number would start a comment.
      return value < 0 ? `(${value})` : String(value);
    case "bigint":
      return `CAST('${value}' AS ${fitsLong(value) ? "BIGINT" : "HUGEINT"})`;
    case "boolean":
      return value ? "TRUE" : "FALSE";
  }
  if (value === null) return "NULL";
  if (value instanceof Uint8Array) return hex(value);
  if (value instanceof Date && !Number.isNaN(value.getTime()))
    return `epoch_ms(CAST(${value.getTime()} AS BIGINT))`;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return `[${Array.from(value as ArrayLike<SqlValue>, render).join(", ")}]`;
  }
  throw new InputError(
    `${String(value)} cannot be a value in SQL. Give text, a number, true or false, null, a date or an array.`,
  );
}
