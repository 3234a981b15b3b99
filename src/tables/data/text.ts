import { type Data, DataType, Dictionary, Int32, makeData, Utf8, Vector } from "apache-arrow";
import { byteRoom, bytesAt, bytesData, numbersOf } from "./build.js";

/** Beyond this many distinct values, text is kept plain. */
export const MOST_WORDS = 2 ** 16;

// By default a decoder drops a leading U+FEFF, which would alter the value.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function textData(values: readonly string[]): Data {
  const encoder = new TextEncoder();
  const offsets = new Int32Array(values.length + 1);
  const bytes = byteRoom(3 * values.reduce((sum, value) => sum + value.length, 0));
  let end = 0;
  values.forEach((value, row) => {
    end += encoder.encodeInto(value, bytes.subarray(end)).written;
    offsets[row + 1] = end;
  });
  return bytesData(new Utf8(), offsets, bytes.slice(0, end));
}

export function stringsOf(data: Data): string[] {
  if (!DataType.isDictionary(data.type)) {
    return Array.from({ length: data.length }, (_, row) => decoder.decode(bytesAt(data, row)));
  }
  const words = stringsOf(wordsOf(data));
  return Array.from(numbersOf<Int32Array>(data), (code) => words[code] as string);
}

export function dictionaryData(codes: Int32Array, words: Data): Data {
  const type: Dictionary = new Dictionary(new Utf8(), new Int32());
  return makeData({ type, length: codes.length, data: codes, dictionary: new Vector([words]) });
}

export function wordsOf(dictionary: Data): Data {
  return dictionary.dictionary?.data[0] as Data;
}

/** These rows of plain text or binary data. */
export function gatherBytes({ type, values, valueOffsets }: Data, rows: ArrayLike<number>): Data {
  const offsets = new Int32Array(rows.length + 1);
  let total = 0;
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at] as number;
    total += valueOffsets[row + 1] - valueOffsets[row];
    offsets[at + 1] = total;
  }
  const bytes = byteRoom(total);
  for (let at = 0, to = 0; at < rows.length; ) {
    const row = rows[at] as number;
    const start = to;
    for (let from = valueOffsets[row], end = valueOffsets[row + 1]; from < end; )
      bytes[to++] = values[from++];
    // An image's name fills all of its rows, so what has been written is doubled until the run is full.
    while (at < rows.length && rows[at] === row) at++;
    for (const end = offsets[at] as number; to < end; to = Math.min(end, 2 * to - start))
      bytes.copyWithin(to, start, start + Math.min(to - start, end - to));
  }
  return bytesData(type, offsets, bytes);
}

/** Dictionary-encoded text as plain text; anything else as it is. */
export function plain(data: Data): Data {
  return DataType.isDictionary(data.type) ? gatherBytes(wordsOf(data), numbersOf<Int32Array>(data)) : data;
}

/** The first place from `from` on, and before `to`, whose byte is not the one `distance` before it; or else `to`. */
function endOfEcho(bytes: DataView, from: number, to: number, distance: number): number {
  let at = from;
  while (at + 4 <= to && bytes.getInt32(at, true) === bytes.getInt32(at - distance, true)) at += 4;
  while (at < to && bytes.getUint8(at) === bytes.getUint8(at - distance)) at++;
  return at;
}

/** The row after the last of those that follow `row` with the same value. */
function endOfRun(bytes: DataView, offsets: Int32Array, row: number, length: number): number {
  const size = (offsets[row + 1] as number) - (offsets[row] as number);
  for (let end = row + 1; end < length; end++) {
    const from = offsets[end] as number;
    if (offsets[end + 1] !== from + size || endOfEcho(bytes, from, from + size, size) < from + size)
      return end;
  }
  return length;
}

/** Plain text as a dictionary, unless it has more than `most` distinct values. Works on bytes, for speed. */
export function encoded(text: Data, most: number): Data | undefined {
  const bytes: Uint8Array = text.values;
  const offsets: Int32Array = text.valueOffsets;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * Math.min(most, text.length) + 2))).fill(-1);
  const firstRows: number[] = [];
  const codes = new Int32Array(text.length);

  const isWord = (code: number, start: number, end: number): boolean => {
    const row = firstRows[code] as number;
    let other = offsets[row] as number;
    if ((offsets[row + 1] as number) - other !== end - start) return false;
    for (let at = start; at < end; at++) if (bytes[at] !== bytes[other++]) return false;
    return true;
  };

  for (let row = 0; row < text.length; ) {
    const start = offsets[row] as number;
    const end = offsets[row + 1] as number;
    let hash = 0x811c9dc5;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] as number), 0x01000193);
    let slot = (hash ^ (hash >>> 15)) & (slots.length - 1);
    while (slots[slot] !== -1 && !isWord(slots[slot] as number, start, end))
      slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] === -1) {
      if (firstRows.length >= most) return undefined;
      slots[slot] = firstRows.push(row) - 1;
    }
    // Rows mostly come image by image, and comparing is quicker than hashing.
    for (const stop = endOfRun(view, offsets, row, text.length); row < stop; row++)
      codes[row] = slots[slot] as number;
  }
  return dictionaryData(codes, gatherBytes(text, firstRows));
}

/** The length in bytes of the longest value of plain text, and its row. */
export function longest({ length, valueOffsets }: Data): { bytes: number; row: number } {
  let bytes = 0;
  let found = 0;
  for (let row = 0; row < length; row++) {
    if (valueOffsets[row + 1] - valueOffsets[row] > bytes) {
      bytes = valueOffsets[row + 1] - valueOffsets[row];
      found = row;
    }
  }
  return { bytes, row: found };
}
