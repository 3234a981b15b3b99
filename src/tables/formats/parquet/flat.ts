// The Parquet library makes a JavaScript value of every cell. Plain numbers and text, which are nearly all of a table
// of measurements, go from their pages straight into Arrow's arrays here. The library reads whatever else there is.
import { type Data, Utf8 } from "apache-arrow";
import type { SchemaElement } from "hyparquet";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { isUtf8 } from "../../../common/text.js";
import { bytesOf, viewOf, wordsOf } from "../../../images/pixel-arrays.js";
import { bytesData, numberData, withNulls } from "../../data/build.js";
import { lengthened } from "../../data/from-arrow.js";
import { joined } from "../../data/rearrange.js";
import { gatherBytes } from "../../data/text.js";
import type { Page } from "./runs.js";

const ARRAYS = { DOUBLE: Float64Array, FLOAT: Float32Array, INT32: Int32Array, INT64: BigInt64Array };
const PLAIN_KINDS = [undefined, "INT_8", "INT_16", "INT_32", "INT_64"];

const isCoded = ({ encoding }: Page): boolean => encoding.endsWith("DICTIONARY");
const tooShort = (): Error => new Error("a page holds fewer values than it should");

function unpacked<T extends Uint8Array | Int32Array>(runs: Uint8Array, bits: number, values: T): T {
  if (bits > 0) readRleBitPackedHybrid({ view: viewOf(runs), offset: 0 }, bits, values, runs.length);
  return values;
}

/** One byte a row, 0 where it has no value. Nothing where a single run says that all have one, as is usual. */
function presenceIn({ count, levels }: Page): Uint8Array | undefined {
  if (!levels) return undefined;
  const run = levels.subarray(0, -1).reduceRight((length, byte) => 128 * length + (byte & 127), 0);
  const isOneRun = levels.findIndex((byte) => byte < 128) === levels.length - 2;
  if (isOneRun && run === 2 * count && levels.at(-1) === 1) return undefined;
  const present = unpacked(levels, 1, new Uint8Array(count));
  return present.includes(0) ? present : undefined;
}

function codesOf({ values }: Page, count: number, words: number): Int32Array {
  const codes = unpacked(values.subarray(1), values[0] ?? 0, new Int32Array(count));
  for (let at = 0; at < count; at++)
    if ((codes[at] as number) >>> 0 >= words)
      throw new Error("a page names a value that its dictionary lacks");
  return codes;
}

/** Moves values of `stride` words each from the front of `words` to the rows that have one. */
function spread(words: Uint32Array, stride: number, present: Uint8Array, count: number): void {
  for (let row = present.length - 1, from = count * stride; row >= 0; row--)
    for (let word = stride - 1; word >= 0; word--)
      words[row * stride + word] = present[row] ? (words[--from] as number) : 0;
}

function numbers(type: keyof typeof ARRAYS, pages: Page[], dictionary: Page | undefined, rows: number): Data {
  const values = new ARRAYS[type](rows);
  const size = values.BYTES_PER_ELEMENT;
  const stride = size / 4;
  const known = wordsOf(new Uint8Array(dictionary?.values.subarray(0, dictionary.count * size) ?? []), 4);
  let [row, valid]: [number, Uint8Array | undefined] = [0, undefined];
  for (const page of pages) {
    const present = presenceIn(page);
    const count = present?.reduce((sum, is) => sum + is, 0) ?? page.count;
    const words = wordsOf(values.subarray(row, row + page.count), 4);
    if (isCoded(page)) gather(known, codesOf(page, count, Math.floor(known.length / stride)), stride, words);
    else if (page.values.length < count * size) throw tooShort();
    else bytesOf(words).set(page.values.subarray(0, count * size));
    if (present) {
      spread(words, stride, present, count);
      valid ??= new Uint8Array(rows).fill(1);
      valid.set(present, row);
    }
    row += page.count;
  }
  // As the library's pieces of the same column would be.
  const data = numberData(values instanceof Int32Array ? lengthened(values) : values);
  return valid ? withNulls(data, (at) => !valid[at]) : data;
}

function gather(known: Uint32Array, codes: Int32Array, stride: number, words: Uint32Array): void {
  for (let at = 0, last = stride - 1; at < codes.length; at++) {
    const from = (codes[at] as number) * stride;
    words[at * stride] = known[from] as number;
    words[at * stride + last] = known[from + last] as number;
  }
}

/** Each value follows its length. Nothing unless each is UTF-8. */
function plainText({ values: stored, count }: Page): Data | undefined {
  if (4 * count > stored.length) throw tooShort();
  const [view, offsets, bytes] = [viewOf(stored), new Int32Array(count + 1), new Uint8Array(stored.length)];
  let written = 0;
  for (let at = 0, read = 0; at < count; at++) {
    const end = read + 4 + view.getUint32(read, true);
    if (end > stored.length) throw tooShort();
    if (end > read + 4 && (stored[read + 4] as number) >> 6 === 2) return undefined;
    for (read += 4; read < end; ) bytes[written++] = stored[read++] as number;
    offsets[at + 1] = written;
  }
  const text = bytes.subarray(0, written);
  return isUtf8(text) ? bytesData(new Utf8(), offsets, text) : undefined;
}

function text(pages: Page[], dictionary: Page | undefined): Data | undefined {
  const words = dictionary && plainText(dictionary);
  const parts: Data[] = [];
  for (const page of pages) {
    if (presenceIn(page)) return undefined;
    const part = isCoded(page)
      ? words && gatherBytes(words, codesOf(page, page.count, words.length))
      : plainText(page);
    if (!part) return undefined;
    parts.push(part);
  }
  return joined(parts);
}

/** The values of a column that is not nested, in one row group, if they are of a kind that is read here. */
export function flatData(element: SchemaElement, all: readonly Page[], rows: number): Data | undefined {
  const { type = "BOOLEAN", converted_type: converted, logical_type: logical } = element;
  const dictionary = all[0]?.isDictionary ? all[0] : undefined;
  const pages = all.slice(dictionary ? 1 : 0);
  const isUsual = (page: Page) =>
    !page.isDictionary && (page.encoding === "PLAIN" || (dictionary && isCoded(page)));
  if (!pages.every(isUsual) || pages.reduce((sum, { count }) => sum + count, 0) !== rows) return undefined;
  if (type === "BYTE_ARRAY" && converted === "UTF8") return text(pages, dictionary);
  const isPlain =
    PLAIN_KINDS.includes(converted) && (!logical || (logical.type === "INTEGER" && logical.isSigned));
  return isPlain && type in ARRAYS
    ? numbers(type as keyof typeof ARRAYS, pages, dictionary, rows)
    : undefined;
}
