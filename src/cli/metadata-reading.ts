// The flags that say how to read a table file, which `metadata populate` and `query` share.
import { type Command, InvalidArgumentError, Option } from "commander";
import type { ReadTableOptions } from "../tables/formats/options.js";

export type ReadingFlags = Omit<ReadTableOptions, "types"> & {
  type?: [name: string, type: string][];
  byReference?: boolean;
};

function lineNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a line number.");
}

function typed(text: string, earlier: string[][] = []): string[][] {
  const cut = text.lastIndexOf("=");
  if (cut < 1) throw new InvalidArgumentError("Give a column and its type, as in barcode=string.");
  return [...earlier, [text.slice(0, cut), text.slice(cut + 1)]];
}

export function withReadingFlags(command: Command): Command {
  return command
    .option("--type <column=type>", "declare a column's type; may be repeated", typed)
    .option("--allow-nan", "keep numbers with missing values as numbers (the default)")
    .option("--no-allow-nan", "read numbers with missing values as text, as OMERO does")
    .option("--manual-header", 'detect no types: only a "# header" row or --type gives them')
    .option("--delimiter <character>", 'what separates values, such as ";" or "tab"')
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices([".", ","]))
    .option("--encoding <name>", "the encoding of the text, such as windows-1251")
    .option("--header-row <line>", "the line of the column names, from 1; 0 for none", lineNumber)
    .option("--data-row <line>", "the line where the values start", lineNumber)
    .option("--sheet <name>", "the sheet of a workbook: its name, or its position from 1")
    .option("--layer <name>", "the AnnData layer to read in place of X")
    .option("--no-layer", "read no AnnData matrix")
    .option("--part <name>", "the table to read of an SQLite database or a SpatialData store")
    .option("--by-reference", "leave the rows in their Parquet files, which may be larger than memory");
}

export function readingOptions(flags: ReadingFlags): ReadTableOptions & Pick<ReadingFlags, "byReference"> {
  const { type, allowNan, manualHeader, delimiter, decimal, encoding, headerRow, dataRow, sheet, layer } =
    flags;
  const types = Object.fromEntries(type ?? []) as ReadTableOptions["types"];
  return {
    types,
    allowNan,
    manualHeader,
    delimiter,
    decimal,
    encoding,
    headerRow,
    dataRow,
    sheet,
    layer,
    part: flags.part,
    byReference: flags.byReference,
  };
}
