import { type Data, DataType, type Vector } from "apache-arrow";
import { InputError, messageOf } from "../../common/errors.js";
import { currentSignal } from "../../common/task.js";
import { numbersOf } from "../data/build.js";
import { encoded, MOST_WORDS, stringsOf, wordsOf } from "../data/text.js";
import { type Sql, sql } from "../sql.js";

/** The values of the table that a condition is for. */
export interface TableValues {
  column(name: string): Promise<Data>;
  /** What this SQL gives for each row, or just once if it uses no column. */
  select(build: (column: (name: string) => Sql) => Sql, rows: "all" | "none"): Promise<Vector>;
  /** For a table that is not in memory: a column's distinct values, or else more than `MOST_WORDS` of them. */
  distinct?(name: string): Promise<Data>;
  /** For a table that is not all in memory: one of the `SUMMARIES` of what this SQL gives. */
  summary?(
    name: string,
    build: (column: (name: string) => Sql) => Sql,
    share: number,
  ): Promise<number | bigint>;
  /** Set where the rows are only those of one image. */
  isPart?: boolean;
  /** Makes the column `POSITIVE + marker` ready for queries. Absent where rows are not cells. */
  readPositives?(marker: string): Promise<void>;
}

/**
 * What compiling needs to know of a table's values, such as a mean. The compiler cannot wait, so it notes what it
 * lacks, goes on as if all were well, and is run again once that has been read.
 */
export class Facts {
  readonly #known = new Map<string, unknown>();
  readonly #wanted = new Map<string, (table: TableValues) => Promise<unknown>>();
  /** How often a fact was asked for in vain. */
  misses = 0;

  get<T>(key: string, read: (table: TableValues) => Promise<T>): T | undefined {
    if (this.#known.has(key)) return this.#known.get(key) as T;
    this.#wanted.set(key, read);
    this.misses++;
    return undefined;
  }

  /** Repeats `work` until it lacks nothing. Only its last result or error counts. */
  async settle<T>(table: TableValues, work: () => T): Promise<T> {
    for (;;) {
      try {
        const result = work();
        if (this.#wanted.size === 0) return result;
      } catch (error) {
        if (this.#wanted.size === 0) throw error;
      }
      for (const [key, read] of this.#wanted) this.#known.set(key, await read(table));
      this.#wanted.clear();
    }
  }
}

/** With a marker's name after it, the column that stands for `positive(marker)`. No stored column can be so named. */
export const POSITIVE = "\ud800positive ";

/** Why `positive(marker)` cannot be told, if that is so. */
export function thresholdFault(facts: Facts, marker: string): string | undefined {
  return facts.get(POSITIVE + marker, async ({ readPositives }) => {
    if (!readPositives) return "positive is for the rows of a table of cells.";
    try {
      await readPositives(marker);
      return undefined;
    } catch (error) {
      if (error instanceof InputError) return error.message;
      throw error;
    }
  });
}

/** Whether a column of numbers holds only 0, 1 and NaN. */
export function isFlag(facts: Facts, column: string): boolean {
  const read = async (table: TableValues): Promise<boolean> => {
    const values = numbersOf<Float64Array | BigInt64Array>(await (table.distinct ?? table.column)(column));
    return values instanceof Float64Array
      ? values.every((value) => value === 0 || value === 1 || Number.isNaN(value))
      : values.every((value) => value === 0n || value === 1n);
  };
  return facts.get(`flag ${column}`, read) ?? true;
}

// Kept for as long as the table's own cache keeps the column.
const categories = new WeakMap<Data, ReadonlySet<string> | null>();

function categoriesIn(data: Data): ReadonlySet<string> | null {
  const dictionary = DataType.isDictionary(data.type) ? data : encoded(data, MOST_WORDS);
  if (!dictionary) return null;
  const used = new Uint8Array(wordsOf(dictionary).length);
  const codes = numbersOf<Int32Array>(dictionary);
  for (let row = 0; row < codes.length; row++) used[codes[row] as number] = 1;
  return new Set(stringsOf(wordsOf(dictionary)).filter((_, code) => used[code]));
}

/** The texts that a column's rows have. It is null where they are too many to be categories. */
export function categoriesOf(facts: Facts, column: string): ReadonlySet<string> | null | undefined {
  return facts.get(`categories ${column}`, async (table) => {
    const data = await (table.distinct ?? table.column)(column);
    if (!categories.has(data)) categories.set(data, categoriesIn(data));
    return categories.get(data);
  });
}

export function isPart(facts: Facts): boolean | undefined {
  return facts.get("part", async (table) => table.isPart);
}

/** What the engine, which will run it, finds wrong with a regular expression. */
export function patternFault(facts: Facts, pattern: string): string | undefined {
  return facts.get(`pattern ${pattern}`, async (table) => {
    try {
      await table.select(() => sql`regexp_matches('', ${pattern})`, "none");
      return undefined;
    } catch (error) {
      currentSignal()?.throwIfAborted();
      const fault = /Invalid Input Error: (.*)/.exec(messageOf(error))?.[1];
      if (fault === undefined) throw error;
      return fault;
    }
  });
}
