import type { Table as ArrowTable, Vector } from "apache-arrow";
import { type ConditionOptions, checkCondition, compileCondition } from "../conditions/index.js";
import { arrowTable } from "../data/build.js";
import { ArrowColumn } from "../data/from-arrow.js";
import type { Database } from "../engine/database.js";
import { ascendingRows, rowNumbersOf } from "../engine/results.js";
import { columnNamed } from "../headers.js";
import { sql, sqlName } from "../sql.js";

/** Values are converted as if the table were stored, so that a missing number is NaN here too. */
export async function whereInArrow(
  database: Database,
  arrow: ArrowTable,
  condition: string,
  options: Omit<ConditionOptions, "columns">,
): Promise<Uint32Array> {
  const columns = arrow.schema.fields.map(({ name }, at) => {
    const source = new ArrowColumn({ name }, arrow.getChildAt(at) as Vector);
    return { ...source.header, source };
  });
  const { functions = {}, variables } = options;
  // The table knows best what type the column behind a function has.
  const typed = Object.entries(functions).map(([name, resolve]) => [
    name,
    (argument: string) => columnNamed(columns, resolve(argument).name),
  ]);
  const names = { columns, variables, functions: Object.fromEntries(typed) };
  const used = checkCondition(condition, names);
  if (arrow.numRows === 0) return new Uint32Array();

  const holds = compileCondition(condition, names, (name) => sqlName(`c${used.indexOf(name)}`));
  const rows = arrowTable(
    used.map((_, at) => `c${at}`),
    used.map((name) => columnNamed(columns, name).source.rows(0, arrow.numRows)),
  );
  return database.use(async (session) => {
    const from =
      used.length > 0 ? await session.temporary(rows) : sql`range(${arrow.numRows}) AS numbers(rowid)`;
    return ascendingRows(
      await session.run(
        sql`SELECT ${rowNumbersOf(sql`rowid`, database.engineName)} FROM ${from} WHERE ${holds}`,
      ),
    );
  });
}
