import { InputError } from "../common/errors.js";

export interface Measure {
  /** Of images or wells. */
  ids: readonly number[];
  where: string | undefined;
  statistics: readonly { aggregate: string; column: string }[];
  onWarning(message: string): void;
}

/** A table's rows by image or by well. */
export interface Groups {
  /** Those that may have rows, though it cannot be told which. */
  readonly uncertain: ReadonlySet<number>;
  readonly notes: readonly string[];
  /** For each id: how many rows it has, how many meet the condition, and the statistics of those. */
  measure(
    question: Measure,
  ): Promise<{ total: Float64Array; count: Float64Array; statistics: Float64Array[] }>;
}

export function noRowTied(table: string, type: string): InputError {
  const other =
    type === "image"
      ? 'If its rows are about wells, write "object: well".'
      : "Populate it with its plate as the target.";
  return new InputError(
    `No row of table "${table}" can be tied to one ${type}. Name the column with link: { image }. ${other}`,
  );
}
