import { FileError, InputError } from "../../common/errors.js";
import { checkChoice, suggestion } from "../../common/suggest.js";
import { isEncoding } from "../../common/text.js";
import { listed } from "../../common/words.js";

export const OBJECT_KINDS = ["dataset", "plate", "well", "image", "roi"] as const;
export type ObjectKind = (typeof OBJECT_KINDS)[number];

const LETTERS = { s: "string", d: "double", l: "long", b: "bool" } as const;
const DECLARED_TYPES = [...Object.values(LETTERS), ...OBJECT_KINDS];
export type DeclaredType = (typeof DECLARED_TYPES)[number];

/** How to read a table file. Whatever is left out is detected. */
export interface ReadTableOptions {
  /**
   * Column types by name, such as `string`, `double`, `long`, `bool` or `image`.
   *
   * They take precedence over a first line such as `# header s,d,l`. A declared `bool` takes `true`, `yes`, `t` and
   * `1` for true, and all else for false. Otherwise a column's type follows from all of its rows:
   *
   * - Integers are `long`, exact to 64 bits, and other numbers `double`. `38.0` still serves as an id.
   * - Blanks, `NA`, `NaN`, `#N/A`, "null" and spreadsheet errors among numbers are NaN.
   * - A percentage is the number as it is written. The column's description says so, and `bulkmap` puts the sign
   *   back.
   * - `true` and `false` in any case are `bool`, or with blanks 1, 0 and NaN.
   * - Codes such as `007`, integers that a number would round, dates and all else are text, exactly as written. One
   *   slip among numbers makes the column text, and a warning gives its line.
   */
  types?: Record<string, DeclaredType | keyof typeof LETTERS> | undefined;
  /** With `false`, as in OMERO, a column of numbers that has missing values is text. */
  allowNan?: boolean | undefined;
  /** Detects no types: columns are text, unless they are declared or name objects. */
  manualHeader?: boolean | undefined;
  /** One character, or `"tab"`. */
  delimiter?: string | undefined;
  /**
   * The decimal mark. By default the values that allow only one reading decide.
   *
   * Separators of thousands are read with a warning. If only values such as `1,250` have a comma, set this; between
   * semicolons the comma is taken for the decimal mark, with a warning. So is the point there, if the first rows
   * have it only in values such as `1.250`.
   */
  decimal?: "." | "," | undefined;
  /**
   * Such as `"windows-1251"` or `"shift_jis"`.
   *
   * UTF-8 and UTF-16 need none, and a byte-order mark takes precedence. Other text is read as Windows-1252 with a
   * warning, or refused if it looks like another alphabet or is partly UTF-8.
   */
  encoding?: string | undefined;
  /** The line of the column names, from 1. With 0 there is none. */
  headerRow?: number | undefined;
  /** The line where the values start, from 1. */
  dataRow?: number | undefined;
  /** The sheet of a workbook: its name, or its position from 1. */
  sheet?: string | number | undefined;
  /** The AnnData layer to read in place of `X`, or `false` for no matrix. */
  layer?: string | false | undefined;
  /** Which of several tables to read, by name: of an SQLite database or of a SpatialData store. */
  part?: string | undefined;
}

export const READ_OPTIONS = [
  "types",
  "allowNan",
  "manualHeader",
  "delimiter",
  "decimal",
  "encoding",
  "headerRow",
  "dataRow",
  "sheet",
  "layer",
  "part",
] as const;

export function isObjectKind(type: string | undefined): type is ObjectKind {
  return OBJECT_KINDS.includes(type as ObjectKind);
}

/** Reads a type's name or OMERO's letter for it, in any case. */
export function declaredType(what: string, given: unknown): DeclaredType {
  const word = String(given).trim().toLowerCase();
  return Object.hasOwn(LETTERS, word)
    ? LETTERS[word as keyof typeof LETTERS]
    : checkChoice(what, word, DECLARED_TYPES);
}

export function checkSwitches<T extends object>(options: T, names: readonly (keyof T & string)[]): void {
  for (const name of names) {
    if (options[name] !== undefined && typeof options[name] !== "boolean")
      throw new InputError(`The option ${name} must be true or false.`);
  }
}

export function delimiterOf({ delimiter }: ReadTableOptions): string | undefined {
  if (delimiter === "tab" || delimiter === "\\t") return "\t";
  if (delimiter === undefined || /^[\t !#-*,/:-@[-`{-~]$/.test(delimiter)) return delimiter;
  throw new InputError('The option delimiter must be one character that separates, such as ";", or "tab".');
}

export function checkReadOptions(options: ReadTableOptions): void {
  const { types = {}, decimal, encoding, headerRow, dataRow, sheet, layer, part } = options;
  checkSwitches(options, ["allowNan", "manualHeader"]);
  delimiterOf(options);
  if (typeof types !== "object" || types === null || Array.isArray(types))
    throw new InputError('The option types maps column names to types, as in { barcode: "string" }.');
  for (const [name, type] of Object.entries(types)) declaredType(`The type of column "${name}"`, type);
  if (decimal !== undefined) checkChoice("The option decimal", decimal, [".", ","]);
  if (headerRow !== undefined && !(Number.isInteger(headerRow) && headerRow >= 0))
    throw new InputError("The option headerRow must be a line number from 1, or 0 for no header.");
  if (dataRow !== undefined && !(Number.isInteger(dataRow) && dataRow > (headerRow ?? 1)))
    throw new InputError("The option dataRow must be the number of a line below the header.");
  if (sheet !== undefined && typeof sheet !== "string" && !Number.isInteger(sheet))
    throw new InputError("The option sheet must be a sheet's name, or its position from 1.");
  if (layer !== undefined && layer !== false && typeof layer !== "string")
    throw new InputError("The option layer must be a layer's name, or false.");
  if (part !== undefined && typeof part !== "string")
    throw new InputError("The option part must be a table's name.");
  if (encoding !== undefined && !isEncoding(encoding)) {
    throw new InputError(
      `"${encoding}" is not a known encoding. Give one such as "utf-8", "windows-1251", "gbk" or "shift_jis".`,
    );
  }
}

const FORMAT_OPTIONS = ["delimiter", "encoding", "headerRow", "dataRow", "sheet", "layer", "part"] as const;

/** Of the `names` of the tables in one file, the one that the option `part` gives, or else the only one. */
export function chosenPart(path: string, names: readonly string[], { part }: ReadTableOptions): string {
  const chosen = part ?? (names.length === 1 ? names[0] : undefined);
  if (chosen !== undefined && names.includes(chosen)) return chosen;
  if (names.length === 0) throw new FileError(path, "holds no table.");
  if (part !== undefined) throw new FileError(path, `has no table "${part}". ${suggestion(part, names)}`);
  throw new FileError(path, `has several tables: ${listed(names, 20)}. Set the option part to one of them.`);
}

/** An option that a format has no use for would otherwise be ignored without a word. */
export function refuseOptions(
  path: string,
  format: string,
  options: ReadTableOptions,
  usable: readonly (keyof ReadTableOptions)[] = [],
): void {
  const unused = FORMAT_OPTIONS.find((name) => options[name] !== undefined && !usable.includes(name));
  if (unused)
    throw new InputError(`${path} is read as ${format}, to which the option ${unused} does not apply.`);
}
