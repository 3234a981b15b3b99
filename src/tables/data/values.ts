import { type Data, DataType } from "apache-arrow";
import { InputError } from "../../common/errors.js";
import { counted } from "../../common/words.js";
import { type Column, type ColumnHeader, emptyColumn, valueType } from "../columns.js";
import { BROKEN_UNICODE } from "../headers.js";
import { fitsLong } from "../sql.js";
import {
  arrayData,
  binaryData,
  boolAt,
  boolData,
  bytesAt,
  fieldNames,
  numberData,
  numbersOf,
  structData,
} from "./build.js";
import { longest, stringsOf, textData } from "./text.js";

/** Throws, naming the column and the place of a value among those given. */
export type Refuse = (at: number, problem: string) => never;

export function refuser(column: string, firstRow = 0): Refuse {
  return (at, problem) => {
    throw new InputError(`Column "${column}", row ${firstRow + at} of those given: ${problem}`);
  };
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

function shown(value: unknown): string {
  return typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : String(value).slice(0, 40);
}

function longsFrom(values: ArrayLike<unknown>, refuse: Refuse): BigInt64Array {
  if (values instanceof BigInt64Array) return values.slice();
  const longs = new BigInt64Array(values.length);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (Number.isSafeInteger(value)) longs[at] = BigInt(value as number);
    else if (typeof value === "bigint" && fitsLong(value)) longs[at] = value;
    else if (typeof value === "bigint") refuse(at, `${value} does not fit in a 64-bit integer.`);
    else if (Number.isInteger(value))
      refuse(at, `${value} is too large to be exact as a number. Give a bigint.`);
    else refuse(at, `${shown(value)} is not an integer.`);
  }
  return longs;
}

function doublesFrom(values: ArrayLike<unknown>, refuse: Refuse): Float64Array {
  if (values instanceof Float64Array || values instanceof Float32Array) return new Float64Array(values);
  const doubles = new Float64Array(values.length);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (typeof value === "number") doubles[at] = value;
    else if (typeof value !== "bigint")
      refuse(at, `${shown(value)} is not a number. Use NaN for a missing one.`);
    else if (Number.isFinite(Number(value)) && BigInt(Number(value)) === value) doubles[at] = Number(value);
    else refuse(at, `${value} cannot be held exactly as a double.`);
  }
  return doubles;
}

function bounded(values: ArrayLike<unknown>, least: number, most: number, refuse: Refuse): number[] {
  return Array.from(longsFrom(values, refuse), (value, at) =>
    value >= least && value <= most ? Number(value) : refuse(at, `${value} is not from ${least} to ${most}.`),
  );
}

export function checkTextSize(text: Data, size: number | undefined, refuse: Refuse): number {
  const { bytes, row } = longest(text);
  if (size !== undefined && bytes > size) {
    refuse(row, `the text takes ${bytes} bytes in UTF-8, but the column's size is ${size}.`);
  }
  return bytes;
}

function textFrom(values: ArrayLike<unknown>, size: number | undefined, refuse: Refuse): Data {
  const strings = Array.from(values, (value, at) => {
    if (typeof value !== "string") refuse(at, `${shown(value)} is not text.`);
    if (BROKEN_UNICODE.test(value as string)) refuse(at, `${shown(value)} is not valid Unicode.`);
    return value as string;
  });
  const text = textData(strings);
  checkTextSize(text, size, refuse);
  return text;
}

function arraysFrom(values: ArrayLike<unknown>, { type, size = 1 }: ColumnHeader, refuse: Refuse): Data {
  const Elements = type === "longArray" ? BigInt64Array : type === "floatArray" ? Float32Array : Float64Array;
  const elements = new Elements(values.length * size);
  for (let at = 0; at < values.length; at++) {
    const array = values[at];
    if (!isList(array)) return refuse(at, `${shown(array)} is not an array.`);
    if (array.length !== size) {
      refuse(at, `the array has ${counted(array.length, "element")}, but the column's size is ${size}.`);
    }
    const convert = type === "longArray" ? longsFrom : doublesFrom;
    const checked = array instanceof Elements ? array : convert(array, (_, problem) => refuse(at, problem));
    elements.set(checked as never, at * size);
  }
  return arrayData(numberData(elements), size);
}

export const MASK_FIELDS = ["imageId", "theZ", "theT", "x", "y", "w", "h", "bytes"] as const;

function maskField(field: string, values: ArrayLike<unknown>, refuse: Refuse): Data {
  if (field === "imageId") return numberData(longsFrom(values, refuse));
  if (field === "theZ" || field === "theT") {
    return numberData(Int32Array.from(bounded(values, -(2 ** 31), 2 ** 31 - 1, refuse)));
  }
  if (field !== "bytes") return numberData(doublesFrom(values, refuse));
  return binaryData(
    Array.from(values, (bytes, at) => {
      if (bytes instanceof Uint8Array) return bytes;
      if (!isList(bytes)) return refuse(at, `${shown(bytes)} is not an array of bytes.`);
      return Uint8Array.from(bounded(bytes, -128, 255, (_, problem) => refuse(at, problem)));
    }),
  );
}

/** A checked copy of what a column object holds, as the type of `header`. */
export function dataFromColumn(header: ColumnHeader, column: object, refuse = refuser(header.name)): Data {
  const list = (field: string): ArrayLike<unknown> => {
    const values = (column as Record<string, unknown>)[field];
    if (isList(values)) return values;
    throw new InputError(`Column "${header.name}" needs an array as its "${field}".`);
  };
  if (header.type === "mask") {
    const fields = MASK_FIELDS.map((field) => maskField(field, list(field), refuse));
    if (fields.some((field) => field.length !== fields[0]?.length)) {
      throw new InputError(`In column "${header.name}", ${MASK_FIELDS.join(", ")} must be equally long.`);
    }
    return structData(MASK_FIELDS, fields);
  }
  const values = list("values");
  switch (valueType(header.type)) {
    case "long":
      return numberData(longsFrom(values, refuse));
    case "double":
      return numberData(doublesFrom(values, refuse));
    case "string":
      return textFrom(values, header.size, refuse);
    case "bool":
      return boolData(values.length, (at) => {
        const value = values[at];
        return typeof value === "boolean" ? value : refuse(at, `${shown(value)} is not true or false.`);
      });
    default:
      return arraysFrom(values, header, refuse);
  }
}

function valuesOf(data: Data): unknown {
  const { type, length } = data;
  if (DataType.isBool(type)) return Array.from({ length }, (_, row) => boolAt(data, row));
  if (DataType.isUtf8(type) || DataType.isDictionary(type)) return stringsOf(data);
  if (DataType.isBinary(type)) return Array.from({ length }, (_, row) => bytesAt(data, row).slice());
  if (!DataType.isFixedSizeList(type)) return numbersOf(data);
  const elements = numbersOf(data.children[0] as Data);
  return Array.from({ length }, (_, row) => elements.slice(row * type.listSize, (row + 1) * type.listSize));
}

/** A column object that takes over `data`, which nothing else may hold. */
export function columnFromData(header: ColumnHeader, data: Data): Column {
  const column = emptyColumn(header);
  if (header.type !== "mask") return Object.assign(column, { values: valuesOf(data) });
  const fields = fieldNames(data).map((name, at) => [name, valuesOf(data.children[at] as Data)]);
  return Object.assign(column, Object.fromEntries(fields));
}
