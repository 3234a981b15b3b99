import { type Table as ArrowTable, DataType, type Vector } from "apache-arrow";
import { joinBytes } from "../../../common/bytes.js";
import { jsonOf, plainValues } from "../cell-values.js";
import { rowRuns } from "../row-runs.js";

const RUN_CELLS = 2 ** 16;
/** What a spreadsheet would run. Some skip leading spaces, and some take the full-width signs. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r])/;
const NUMBER = /^[+-](\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** A spreadsheet may split at any of these, depending on its language. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

export function quoted(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

function textField(text: string): string {
  const safe = FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(safe) ? quoted(safe) : safe;
}

/** Whether a column of doubles would be read back as longs unless it is written as `38.0`. */
function looksWhole(vector: Vector): boolean {
  if (!DataType.isFloat(vector.type)) return false;
  for (const value of vector) if (value !== null && !Number.isInteger(value)) return false;
  return true;
}

function fieldOf(value: unknown, whole: boolean): string {
  if (Object.is(value, -0)) return "-0.0";
  if (typeof value === "number") return whole && Math.abs(value) < 1e21 ? `${value}.0` : String(value);
  if (typeof value === "string") return textField(value);
  if (value === null || value === undefined) return "";
  return typeof value === "object" ? textField(jsonOf(value)) : String(value);
}

interface CsvOptions {
  delimiter?: string;
  onDone?: ((rows: number) => void) | undefined;
}

/** UTF-8. Doubles have the fewest digits that read back the same, and no text can run as a formula. */
export async function* csvChunks(
  table: ArrowTable,
  { delimiter = ",", onDone }: CsvOptions = {},
): AsyncGenerator<Uint8Array> {
  const encoder = new TextEncoder();
  const line = (fields: string[]): string => {
    // A line without any value would be passed over as empty.
    if (!fields.some(Boolean)) fields[0] = '""';
    return `${fields.join(delimiter)}\n`;
  };
  const { fields } = table.schema;
  const whole = fields.map((_, at) => looksWhole(table.getChildAt(at) as Vector));
  yield encoder.encode(line(fields.map(({ name }) => textField(name))));
  for await (const vectors of rowRuns(table, RUN_CELLS, onDone)) {
    const columns = vectors.map(plainValues);
    const lines = columns[0]?.map((_, row) =>
      line(columns.map((values, at) => fieldOf(values[row], whole[at] ?? false))),
    );
    yield encoder.encode(lines?.join(""));
  }
}

/** All of `csvChunks` at once. */
export async function encodeCsv(table: ArrowTable): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of csvChunks(table)) chunks.push(chunk);
  return joinBytes(chunks);
}
