import { joinSql, type Sql, sql, sqlName } from "../sql.js";

/** A fragment up to this long is simply repeated, which DuckDB runs faster. */
const SHORT = 160;

export function isShort(value: Sql): boolean {
  return value.text.length <= SHORT;
}

/** How many calls of `share` are building their body, which gives each its own variable. */
let depth = 0;

/**
 * Lets `body` use each value many times while a long one is written, and computed, once.
 * Otherwise nested guards would double the SQL at every level. SQL has no "let", so a list of one
 * element and a lambda stand in for it.
 */
export function share<Values extends readonly Sql[]>(
  values: readonly [...Values],
  body: (...values: Values) => Sql,
): Sql {
  const variable = sqlName(`#v${depth}`);
  const fields: Sql[] = [];
  const handles = values.map((value) => {
    if (isShort(value)) return value;
    const field = `f${fields.length}`;
    fields.push(sql`${sqlName(field)} := ${value}`);
    return sql`struct_extract(${variable}, ${field})`;
  });
  depth++;
  try {
    const result = body(...(handles as unknown as Values));
    if (fields.length === 0) return result;
    return sql`list_transform([struct_pack(${joinSql(fields)})], lambda ${variable}: ${result})[1]`;
  } finally {
    depth--;
  }
}
