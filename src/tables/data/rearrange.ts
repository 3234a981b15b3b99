import { type Data, DataType } from "apache-arrow";
import {
  arrayData,
  boolAt,
  boolData,
  byteRoom,
  bytesData,
  fieldNames,
  type Numbers,
  numberData,
  numbersOf,
  structData,
} from "./build.js";
import { dictionaryData, encoded, gatherBytes, MOST_WORDS, plain, wordsOf } from "./text.js";

function sameKind(values: Numbers, length: number): Numbers {
  return new (values.constructor as new (length: number) => Numbers)(length);
}

function isBytes(type: DataType): boolean {
  return DataType.isUtf8(type) || DataType.isBinary(type);
}

/** Copies 32-bit words, which keeps every bit of a NaN and makes no bigints. */
function gatherNumbers(values: Numbers, rows: ArrayLike<number>, perRow: number): Numbers {
  const result = sameKind(values, rows.length * perRow);
  const from = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
  const to = new Int32Array(result.buffer);
  const width = (perRow * values.BYTES_PER_ELEMENT) / 4;
  for (let at = 0, next = 0; at < rows.length; at++) {
    const start = (rows[at] as number) * width;
    for (let word = 0; word < width; word++) to[next++] = from[start + word] as number;
  }
  return result;
}

/** A copy of these rows, in this order. */
export function gather(data: Data, rows: ArrayLike<number>): Data {
  const { type } = data;
  if (DataType.isBool(type)) return boolData(rows.length, (at) => boolAt(data, rows[at] as number));
  if (isBytes(type)) return gatherBytes(data, rows);
  if (DataType.isStruct(type)) {
    return structData(
      fieldNames(data),
      data.children.map((child) => gather(child, rows)),
    );
  }
  if (DataType.isFixedSizeList(type)) {
    const elements = gatherNumbers(numbersOf(data.children[0] as Data), rows, type.listSize);
    return arrayData(numberData(elements), type.listSize);
  }
  const values = gatherNumbers(numbersOf(data), rows, 1);
  return DataType.isDictionary(type)
    ? dictionaryData(values as Int32Array, wordsOf(data))
    : numberData(values);
}

function totalLength(parts: readonly { length: number }[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

function concatBytes(parts: readonly Data[]): Data {
  const used = parts.map(({ values, valueOffsets, length }) =>
    values.subarray(valueOffsets[0] ?? 0, valueOffsets[length] ?? 0),
  );
  const bytes = byteRoom(totalLength(used));
  const offsets = new Int32Array(totalLength(parts) + 1);
  let row = 0;
  parts.forEach(({ valueOffsets, length }, at) => {
    const start = offsets[row] as number;
    bytes.set(used[at], start);
    for (let next = 1; next <= length; next++) offsets[++row] = start + valueOffsets[next] - valueOffsets[0];
  });
  return bytesData((parts[0] as Data).type, offsets, bytes);
}

/** Each part has a dictionary of its own, or none; the result has one for all, if the values are few. */
function concatDictionaries(parts: readonly Data[]): Data {
  const wordLists = parts.map((part) => (DataType.isDictionary(part.type) ? wordsOf(part) : part));
  const merged = encoded(concatBytes(wordLists), MOST_WORDS);
  if (!merged) return concatBytes(parts.map(plain));
  const codes = new Int32Array(totalLength(parts));
  let row = 0;
  let firstWord = 0;
  parts.forEach((part, at) => {
    const own = DataType.isDictionary(part.type) ? numbersOf<Int32Array>(part) : undefined;
    for (let next = 0; next < part.length; next++)
      codes[row++] = merged.values[firstWord + (own?.[next] ?? next)];
    firstWord += (wordLists[at] as Data).length;
  });
  return dictionaryData(codes, wordsOf(merged));
}

/** A copy of one or more parts of a column, end to end. */
export function concat(parts: readonly Data[]): Data {
  const first = parts[0] as Data;
  const { type } = first;
  const child = (at: number): Data => concat(parts.map((part) => part.children[at] as Data));
  if (parts.some((part) => DataType.isDictionary(part.type))) return concatDictionaries(parts);
  if (isBytes(type)) return concatBytes(parts);
  if (DataType.isFixedSizeList(type)) return arrayData(child(0), type.listSize);
  if (DataType.isStruct(type)) {
    return structData(
      fieldNames(first),
      first.children.map((_, at) => child(at)),
    );
  }
  const isBool = DataType.isBool(type);
  const values = sameKind(first.values, totalLength(parts));
  let start = 0;
  for (const part of parts) {
    if (isBool) for (let row = 0; row < part.length; row++) values[start + row] = boolAt(part, row) ? 1 : 0;
    else values.set(numbersOf(part) as never, start);
    start += part.length;
  }
  return isBool ? boolData(values.length, (row) => values[row] === 1) : numberData(values);
}

/** Like `concat`, but a single part is not copied. */
export function joined(parts: readonly Data[]): Data {
  return parts.length === 1 ? (parts[0] as Data) : concat(parts);
}

export function rowRange(start: number, stop: number): Uint32Array {
  const rows = new Uint32Array(Math.max(0, stop - start));
  for (let at = 0; at < rows.length; at++) rows[at] = start + at;
  return rows;
}

/** The bytes that these rows take, also where `data` is a slice of something larger. */
export function byteSize(data: Data): number {
  const { type, length, valueOffsets, values, children } = data;
  if (length === 0) return 0;
  if (isBytes(type)) return 4 * length + valueOffsets[length] - valueOffsets[0];
  if (children.length > 0) return children.reduce((sum, child) => sum + byteSize(child), 0);
  return length * (values?.BYTES_PER_ELEMENT ?? 1);
}
