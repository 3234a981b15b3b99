import type { Start } from "./blocks.js";
import { afterBreak, CR, type Dialect, Fields, LF } from "./fields.js";

/** How many rows the layout of a file is judged by. */
const SAMPLE_ROWS = 100;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** One of the first rows of a file that is not empty. */
export interface Row {
  cells: string[];
  startsQuoted: boolean;
  start: Start;
  /** Where the next line starts. */
  next: Start;
}

/** The line at `start`, whatever quotes it has. */
export function lineAt(bytes: Uint8Array, { offset, line }: Start): { text: string; next: Start } {
  let end = offset;
  while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
  return {
    text: decoder.decode(bytes.subarray(offset, end)),
    next: { offset: afterBreak(bytes, end), line: line + 1 },
  };
}

function rowAt(bytes: Uint8Array, fields: Fields, start: Start): Row {
  const cells: string[] = [];
  let startsQuoted = false;
  fields.breaks = 0;
  for (let at = start.offset; ; ) {
    const end = fields.read(at);
    if (end < 0) {
      // A title may hold quotes. In a row of values, the parser reports them.
      const { text, next } = lineAt(bytes, start);
      return { cells: [text], startsQuoted: false, start, next };
    }
    const text = decoder.decode(bytes.subarray(fields.start, fields.end));
    if (cells.push(fields.quoted ? text.replaceAll('""', '"') : text) === 1) startsQuoted = fields.quoted;
    if (bytes[end] !== fields.delimiter) {
      const next = { offset: afterBreak(bytes, end), line: start.line + 1 + fields.breaks };
      return { cells, startsQuoted, start, next };
    }
    at = end + 1;
  }
}

/** The first rows from `from` on, in bytes that end with a line break. */
export function sampleRows(bytes: Uint8Array, from: Start, dialect: Dialect): Row[] {
  const fields = new Fields(bytes, dialect);
  const rows: Row[] = [];
  for (let start = from; start.offset < bytes.length && rows.length < SAMPLE_ROWS; ) {
    const blankEnd = fields.blankEnd(start.offset);
    if (blankEnd >= 0) {
      start = { offset: afterBreak(bytes, blankEnd), line: start.line + 1 };
      continue;
    }
    const row = rowAt(bytes, fields, start);
    rows.push(row);
    start = row.next;
  }
  return rows;
}
