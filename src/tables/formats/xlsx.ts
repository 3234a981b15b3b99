import readWorkbook from "read-excel-file/universal";
import { joinBytes } from "../../common/bytes.js";
import { FileError } from "../../common/errors.js";
import { suggestion } from "../../common/suggest.js";
import { breathe, withProgress } from "../../common/task.js";
import { listed } from "../../common/words.js";
import { readCsv } from "./csv/read.js";
import { quoted } from "./csv/write.js";
import type { LoadedTable } from "./loaded-table.js";
import type { ReadTableOptions } from "./options.js";
import { decoding, memorySource, NO_BYTES, type Source, wholeOf } from "./source.js";

/** The library holds every cell as an object, and a larger workbook would use up the heap. */
const MOST_BYTES = 100 * 2 ** 20;

interface Sheet {
  sheet: string;
  data: unknown[][];
}

const isFilled = (cell: unknown) => cell !== null && cell !== undefined;

function chosenSheet(path: string, sheets: readonly Sheet[], wanted: ReadTableOptions["sheet"]): Sheet {
  const namesOf = (some: readonly Sheet[]) => some.map(({ sheet }) => sheet);
  if (wanted !== undefined) {
    const found = sheets.find(({ sheet }) => sheet === wanted) ?? sheets[Number(wanted) - 1];
    if (found) return found;
    throw new FileError(path, `has no sheet "${wanted}". ${suggestion(String(wanted), namesOf(sheets))}`);
  }
  const filled = sheets.filter(({ data }) => data.length > 0);
  // Beside a table, a sheet with one column or one row holds remarks.
  const tables = filled.filter(
    ({ data }) => data.length > 1 && data.some((cells) => cells.filter(isFilled).length > 1),
  );
  const used = tables.length > 0 ? tables : filled;
  if (used.length > 1)
    throw new FileError(
      path,
      `has several sheets with data: ${listed(namesOf(used))}. Set the option sheet.`,
    );
  return used[0] ?? { sheet: "", data: [] };
}

function fieldOf(cell: unknown, decimal: string): string {
  if (!isFilled(cell)) return "";
  if (typeof cell === "number") return String(cell).replace(".", decimal);
  if (!(cell instanceof Date)) return quoted(String(cell));
  // A time is stored as a fraction of a day, which is exact to no more than a millisecond.
  return cell.toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "");
}

/** A sheet is laid out as freely as a CSV file, so it is read as one. Its rows are that file's lines. */
export async function readXlsx(source: Source, options: ReadTableOptions): Promise<LoadedTable> {
  const { path } = source;
  if (source.size > MOST_BYTES)
    throw new FileError(
      path,
      "is larger than 100 MiB, the most that is read as xlsx. Save the sheet as CSV.",
    );
  const bytes = await wholeOf(source, "xlsx");
  if (!new TextDecoder("latin1").decode(bytes.subarray(-(2 ** 20))).includes("xl/workbook.xml")) {
    const problem =
      "is a zip archive, but not a whole xlsx workbook. Unzip it, or save it again as xlsx or CSV.";
    throw new FileError(path, problem);
  }
  const sheets = await withProgress("Reading the workbook", () =>
    decoding(path, "xlsx", () => readWorkbook(bytes.slice().buffer, { trim: false })),
  );
  const { sheet, data } = chosenSheet(path, sheets, options.sheet);
  const { decimal = "." } = options;
  // A table need not start in column A.
  const margin = data.reduce(
    (least, cells) => (cells.some(isFilled) ? Math.min(least, cells.findIndex(isFilled)) : least),
    Infinity,
  );
  const encoder = new TextEncoder();
  const lines: Uint8Array[] = [];
  for (const cells of data) {
    lines.push(
      encoder.encode(
        `${cells
          .slice(margin)
          .map((cell) => fieldOf(cell, decimal))
          .join("\t")}\n`,
      ),
    );
    await breathe();
  }
  const table = await readCsv(memorySource(path, joinBytes(lines)), NO_BYTES, {
    ...options,
    delimiter: "\t",
    decimal,
  });
  if (sheets.length > 1) table.notes.unshift(`The sheet "${sheet}" was read.`);
  return table;
}
