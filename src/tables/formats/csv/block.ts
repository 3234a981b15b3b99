import { afterBreak, CR, type Dialect, Fields, LF, QUOTE, SPACE, STRAY_QUOTE, UNCLOSED } from "./fields.js";
import { NumberScanner, SEEN } from "./numbers.js";

export const MODE = { skip: 0, number: 1, text: 2 } as const;

export interface Plan extends Dialect {
  /** Without one, only integers are numbers. */
  decimal: string | undefined;
  /** How to read each column. */
  modes: Uint8Array;
}

/** Some whole lines of a file, parsed. Lines count from 0 at its start. */
export interface Block {
  rows: number;
  lines: number;
  /** Row by row, the columns that were read as numbers. */
  numbers: Float64Array;
  /** For each column, bits of `SEEN`. */
  seen: Uint8Array;
  /** The columns that were read as text, one after another, and where each value starts. */
  text: Uint8Array;
  offsets: Int32Array;
  /** Pairs of a row and its line, wherever that is not the line after the row before. */
  jumps: number[];
  /** Lines of bare delimiters, and in a table of one column also empty lines. */
  emptyRows: number;
  /** Where a row starts whose quotes are still open at the end. It and its lines are not counted. */
  unfinished?: number;
  /** Parsing stopped here: at a row with this many fields, or else at a stray quote. */
  fault?: { line: number; fields?: number };
}

/** The usual words in a column of numbers. Rarer ones are left to `text-values.ts`. */
const WORDS = [
  ...["", "NaN", "nan", "NA", "N/A", "#N/A"].map((word) => ({ word, value: NaN })),
  ...["inf", "Inf", "Infinity"].flatMap((word) => [
    { word, value: Infinity },
    { word: `-${word}`, value: -Infinity },
  ]),
];

function wordAt(bytes: Uint8Array, start: number, end: number) {
  for (const known of WORDS) {
    if (known.word.length !== end - start) continue;
    let at = start;
    while (at < end && bytes[at] === known.word.charCodeAt(at - start)) at++;
    if (at === end) return known;
  }
  return undefined;
}

function grown<T extends Float64Array | Int32Array>(values: T, length: number): T {
  const larger = new (values.constructor as new (length: number) => T)(length);
  larger.set(values);
  return larger;
}

/** Copies the values out of `bytes`. `spans` holds each one's start and end, the end inverted if it was quoted. */
function gatherText(bytes: Uint8Array, spans: Int32Array, rows: number, columns: number) {
  let total = 0;
  for (let at = 0; at < 2 * rows * columns; at += 2) {
    const end = spans[at + 1] as number;
    total += (end < 0 ? ~end : end) - (spans[at] as number);
  }
  const text = new Uint8Array(total);
  const offsets = new Int32Array(rows * columns + 1);
  let to = 0;
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) {
      const at = 2 * (row * columns + column);
      const end = spans[at + 1] as number;
      for (let from = spans[at] as number, stop = end < 0 ? ~end : end; from < stop; from++) {
        text[to++] = bytes[from] as number;
        if (end < 0 && bytes[from] === QUOTE) from++;
      }
      offsets[column * rows + row + 1] = to;
    }
  }
  return { text, offsets };
}

class BlockParser {
  private readonly fields: Fields;
  private readonly scanner: NumberScanner;
  private readonly seen: Uint8Array;
  private readonly numberColumns: number;
  private readonly textColumns: number;
  private numbers = new Float64Array(0);
  private spans = new Int32Array(0);
  private fieldCount = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly plan: Plan,
  ) {
    const { modes, decimal, delimiter } = plan;
    this.fields = new Fields(bytes, plan);
    this.seen = new Uint8Array(modes.length);
    this.scanner = new NumberScanner(
      bytes,
      !decimal || decimal === delimiter ? -1 : decimal.charCodeAt(0),
      this.seen,
    );
    this.numberColumns = modes.filter((mode) => mode === MODE.number).length;
    this.textColumns = modes.filter((mode) => mode === MODE.text).length;
  }

  parse(): Block {
    const { bytes, fields, seen } = this;
    const width = seen.length;
    const jumps: number[] = [];
    let stopped: Pick<Block, "unfinished" | "fault"> = {};
    let [rows, room, lines, expectedLine, emptyRows] = [0, 0, 0, -1, 0];
    for (let at = 0; at < bytes.length; ) {
      let end = fields.blankEnd(at);
      if (end < 0) {
        if (rows === room) room = this.makeRoom(rows, at);
        fields.breaks = 0;
        end = this.readRow(at, rows);
        if (end === UNCLOSED) stopped = { unfinished: at };
        else if (end === STRAY_QUOTE) stopped = { fault: { line: lines } };
        else if (this.fieldCount !== width) stopped = { fault: { line: lines, fields: this.fieldCount } };
        if (end < 0 || this.fieldCount !== width) break;
        if (lines !== expectedLine) jumps.push(rows, lines);
        expectedLine = lines + 1;
        lines += fields.breaks;
        rows++;
      } else if (width === 1 || bytes.subarray(at, end).includes(fields.delimiter)) emptyRows++;
      lines++;
      at = afterBreak(bytes, end);
    }
    const text = gatherText(bytes, this.spans, rows, this.textColumns);
    return { rows, lines, numbers: this.numbers, seen, ...text, jumps, emptyRows, ...stopped };
  }

  /** Sizes the arrays for the whole block, judging by the rows so far. */
  private makeRoom(rows: number, at: number): number {
    const room = rows === 0 ? 16 : Math.ceil((1.05 * rows * this.bytes.length) / at) + 16;
    this.numbers = grown(this.numbers, room * this.numberColumns);
    this.spans = grown(this.spans, 2 * room * this.textColumns);
    return room;
  }

  /** Gives the position of the row's line break, or what `Fields.read` gave in its place. */
  private readRow(start: number, row: number): number {
    const { bytes, fields, scanner, numbers, spans } = this;
    const { modes } = this.plan;
    const { delimiter } = fields;
    let slot = row * this.numberColumns;
    let span = 2 * row * this.textColumns;
    for (let column = 0, at = start; ; column++) {
      const mode = column < modes.length ? modes[column] : MODE.skip;
      let end = mode === MODE.number ? scanner.scan(at, numbers, slot++, column) : -1;
      const byte = end < 0 ? 0 : bytes[end];
      if (byte !== delimiter && byte !== LF && byte !== CR) {
        end = fields.read(at);
        if (end < 0) return end;
        if (mode === MODE.number) this.readOddNumber(slot - 1, column);
        else if (mode === MODE.text) {
          spans[span++] = fields.start;
          spans[span++] = fields.quoted ? ~fields.end : fields.end;
        }
      }
      if (bytes[end] !== delimiter) {
        this.fieldCount = column + 1;
        return end;
      }
      at = end + 1;
    }
  }

  /** A number in quotes or among spaces, a word for one, or none. */
  private readOddNumber(slot: number, column: number): void {
    const { bytes, seen, numbers } = this;
    let { start, end } = this.fields;
    while (start < end && bytes[start] === SPACE) start++;
    while (start < end && bytes[end - 1] === SPACE) end--;
    if (this.scanner.scan(start, numbers, slot, column) === end) return;
    const word = wordAt(bytes, start, end);
    numbers[slot] = word ? word.value : NaN;
    const kind = !word ? SEEN.text : Number.isNaN(word.value) ? SEEN.missing : SEEN.real;
    seen[column] = (seen[column] as number) | kind;
  }
}

/** Parses bytes that start at the start of a row and end with a line break. */
export function parseBlock(bytes: Uint8Array, plan: Plan): Block {
  return new BlockParser(bytes, plan).parse();
}
