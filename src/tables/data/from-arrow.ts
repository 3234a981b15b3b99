import { type Data, DataType, Precision, TimeUnit, Utf8, Vector } from "apache-arrow";
import { InputError } from "../../common/errors.js";
import { type ColumnHeader, type ColumnType, valueType } from "../columns.js";
import { checkHeader, isArrayType } from "../headers.js";
import { bytesData, numberData, numbersOf } from "./build.js";
import { concat, joined } from "./rearrange.js";
import { gatherBytes, textData } from "./text.js";
import { checkTextSize, dataFromColumn, MASK_FIELDS, type Refuse, refuser } from "./values.js";

/** A header of which all but the name may be left for the values to decide. */
export type PartialHeader = Pick<ColumnHeader, "name"> & Partial<ColumnHeader>;

function unwrapped(type: DataType): DataType {
  return DataType.isDictionary(type) ? type.dictionary : type;
}

function isListType(type: DataType): boolean {
  return DataType.isFixedSizeList(type) || DataType.isList(type) || DataType.isLargeList(type);
}

function isWhole(type: DataType): boolean {
  return DataType.isInt(type) || DataType.isDuration(type) || (DataType.isDecimal(type) && type.scale === 0);
}

function isText(type: DataType): boolean {
  return DataType.isUtf8(type) || DataType.isLargeUtf8(type) || DataType.isUtf8View(type);
}

function hasNulls(vector: Vector): boolean {
  return vector.data.some((data) => data.nullCount > 0 || (data.dictionary?.nullCount ?? 0) > 0);
}

function naturalType(vector: Vector): ColumnType | undefined {
  const type = unwrapped(vector.type);
  if (isWhole(type)) return hasNulls(vector) ? "double" : "long";
  if (DataType.isBool(type)) return hasNulls(vector) ? "double" : "bool";
  if (DataType.isFloat(type) || DataType.isDecimal(type) || DataType.isNull(type)) return "double";
  if (isText(type) || DataType.isDate(type) || DataType.isTimestamp(type) || DataType.isTime(type))
    return "string";
  if (DataType.isStruct(type) && MASK_FIELDS.every((field) => vector.getChild(field))) return "mask";
  const element: DataType | undefined = isListType(type) ? type.children[0]?.type : undefined;
  if (DataType.isFloat(element)) return element.precision === Precision.DOUBLE ? "doubleArray" : "floatArray";
  if (DataType.isInt(element)) {
    return hasNulls(vector) || vector.getChildAt(0)?.nullCount ? "doubleArray" : "longArray";
  }
  return undefined;
}

function refuseType(name: string, vector: Vector): never {
  throw new InputError(
    `Column "${name}" has the Arrow type ${unwrapped(vector.type)}, which a table cannot hold. Convert it to numbers or text, or leave it out.`,
  );
}

/** Whether some type of column holds these values. Lists must be of numbers, and of one length. */
export function fitsColumn(vector: Vector): boolean {
  const type = naturalType(vector);
  if (!type || !isArrayType(type)) return type !== undefined;
  const size = arraySize(vector);
  if (!DataType.isFixedSizeList(vector.type))
    for (const array of vector) if (array && array.length !== size) return false;
  return size > 0;
}

function arraySize(vector: Vector): number {
  if (DataType.isFixedSizeList(vector.type)) return vector.type.listSize;
  for (const array of vector) if (array) return array.length;
  return 1;
}

/** The exact integer behind a decimal, before it is scaled. */
export function unscaled({ values, stride }: Data, row: number): bigint {
  let value = 0n;
  for (let word = stride - 1; word >= 0; word--) value = (value << 32n) | BigInt(values[row * stride + word]);
  return BigInt.asIntN(32 * stride, value);
}

/** ISO 8601, with as many decimals as the unit has. Arrow's own getter would round to milliseconds. */
function clockText(ticks: bigint, unit: TimeUnit): string {
  const digits = 3 * (unit - TimeUnit.SECOND);
  const perSecond = 10n ** BigInt(digits);
  const fraction = ((ticks % perSecond) + perSecond) % perSecond;
  const whole = new Date(Number((ticks - fraction) / perSecond) * 1000).toISOString().slice(0, -5);
  return fraction === 0n ? whole : `${whole}.${String(fraction).padStart(digits, "0")}`;
}

/** Reads any Arrow value as a number, bigint, boolean, string, array or object. */
function reader(data: Data): (row: number) => unknown {
  const { type, values } = data;
  const vector = new Vector([data]);
  if (DataType.isDictionary(type)) {
    const words = (data.dictionary as Vector).data.flatMap(everyValue);
    return (row) => words[Number(values[row])];
  }
  if (DataType.isDecimal(type)) {
    return (row) =>
      type.scale === 0 ? unscaled(data, row) : Number(`${unscaled(data, row)}e${-type.scale}`);
  }
  if (DataType.isTimestamp(type))
    return (row) => clockText(values[row], type.unit) + (type.timezone ? "Z" : "");
  if (DataType.isTime(type)) return (row) => clockText(BigInt(values[row]), type.unit).slice(11);
  if (DataType.isDate(type)) return (row) => new Date(vector.get(row)).toISOString().slice(0, -14);
  if (isListType(type)) return (row) => (vector.get(row) as Vector).data.flatMap(everyValue);
  if (DataType.isStruct(type)) {
    const fields = data.children.map((child, at) => [type.children[at]?.name, everyValue(child)] as const);
    return (row) => Object.fromEntries(fields.map(([name, column]) => [name, column[row]]));
  }
  return (row) => vector.get(row);
}

export function everyValue(data: Data): unknown[] {
  const read = reader(data);
  const allValid = data.nullCount === 0;
  return Array.from({ length: data.length }, (_, row) =>
    !DataType.isNull(data.type) && (allValid || data.getValid(row)) ? read(row) : null,
  );
}

/** Integers of up to 32 bits as longs, written by halves so that no bigint is made. */
export function lengthened(narrow: ArrayLike<number>): BigInt64Array {
  const halves = new Int32Array(2 * narrow.length);
  for (let row = 0; row < narrow.length; row++) {
    const value = narrow[row] as number;
    halves[2 * row] = value;
    halves[2 * row + 1] = value < 0 ? -1 : 0;
  }
  return new BigInt64Array(halves.buffer);
}

/** The usual cases, without making an object of each value. */
function convertQuickly(data: Data, { type: wanted }: ColumnHeader): Data | undefined {
  const { type } = data;
  const holds = valueType(wanted);
  if (holds === "double" && DataType.isFloat(type) && type.precision !== Precision.HALF) {
    if (data.nullCount === 0 && type.precision === Precision.DOUBLE) return numberData(numbersOf(data));
    const doubles = new Float64Array(numbersOf<Float64Array>(data));
    if (data.nullCount > 0)
      for (let row = 0; row < data.length; row++) if (!data.getValid(row)) doubles[row] = NaN;
    return numberData(doubles);
  }
  if (data.nullCount > 0) return undefined;
  if (holds === "long" && DataType.isInt(type)) {
    if (type.bitWidth === 64) return type.isSigned ? numberData(numbersOf(data)) : undefined;
    return numberData(lengthened(numbersOf<Int32Array>(data)));
  }
  if (holds === "bool" && DataType.isBool(type)) return concat([data]);
  if (holds !== "string") return undefined;
  if (DataType.isUtf8(type))
    return bytesData(new Utf8(), data.valueOffsets.subarray(0, data.length + 1), data.values);
  const words = data.dictionary;
  if (words && DataType.isUtf8(words.type) && words.nullCount === 0 && data.values.BYTES_PER_ELEMENT < 8) {
    return gatherBytes(joined(words.data), numbersOf<Int32Array>(data));
  }
  return undefined;
}

function convert(data: Data, header: ColumnHeader, refuse: Refuse): Data {
  const quick = convertQuickly(data, header);
  if (quick) return quick;
  if (header.type === "mask") {
    const vector = new Vector([data]);
    const fields = MASK_FIELDS.map((field) => [field, vector.getChild(field)?.data.flatMap(everyValue)]);
    return dataFromColumn(header, Object.fromEntries(fields), refuse);
  }
  const values = everyValue(data).map((value, at) => {
    if (header.type === "string") return String(value ?? "");
    if (header.type === "double") return typeof value === "boolean" ? Number(value) : (value ?? NaN);
    if (header.type === "doubleArray" || header.type === "floatArray") {
      return Array.isArray(value)
        ? value.map((element) => element ?? NaN)
        : (value ?? Array(header.size).fill(NaN));
    }
    return value ?? refuse(at, `the value is missing, which a ${header.type} column cannot hold.`);
  });
  if (header.type === "string") return textData(values as string[]);
  const explain: Refuse = (at, problem) =>
    header.type === "double" && hasNulls(new Vector([data]))
      ? refuse(
          at,
          `${problem} Only a double column can have missing values: fill them in, or convert it to text.`,
        )
      : refuse(at, problem);
  return dataFromColumn(header, { values }, explain);
}

/** Converts a vector of any Arrow type to a column, a run of rows at a time so that no whole copy is made. */
export class ArrowColumn {
  readonly #vector: Vector;
  readonly #header: ColumnHeader;
  readonly #sizeIsOpen: boolean;

  constructor(given: PartialHeader, vector: Vector) {
    const type = given.type ?? naturalType(vector) ?? refuseType(given.name, vector);
    this.#vector = vector;
    this.#sizeIsOpen = type === "string" && given.size === undefined;
    const size = given.size ?? (isArrayType(type) ? arraySize(vector) : 1);
    const values = unwrapped(vector.type);
    const float32 = given.float32 || (DataType.isFloat(values) && values.precision !== Precision.DOUBLE);
    this.#header = checkHeader({ name: given.name, description: given.description, type, size, float32 });
  }

  /** Where no size was given for text, it is that of the longest value converted so far. */
  get header(): ColumnHeader {
    return { ...this.#header };
  }

  rows(start: number, stop: number): Data {
    const header = this.#header;
    const parts: Data[] = [];
    let firstRow = start;
    for (const chunk of this.#vector.slice(start, stop).data) {
      if (chunk.length === 0) continue;
      const refuse = refuser(header.name, firstRow);
      const part = convert(chunk, header, refuse);
      if (header.type === "string") {
        const bytes = checkTextSize(part, this.#sizeIsOpen ? undefined : header.size, refuse);
        header.size = Math.max(header.size ?? 1, bytes);
      }
      parts.push(part);
      firstRow += chunk.length;
    }
    return parts.length > 0 ? joined(parts) : emptyData(header);
  }
}

export function emptyData(header: ColumnHeader): Data {
  const lists = ["values", ...MASK_FIELDS].map((field) => [field, []]);
  return dataFromColumn(header, Object.fromEntries(lists));
}
