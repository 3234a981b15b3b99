const ID_TYPES = ["file", "image", "dataset", "roi", "well", "plate"] as const;
export const ARRAY_TYPES = ["floatArray", "doubleArray", "longArray"] as const;
export const COLUMN_TYPES = [
  ...ID_TYPES,
  "bool",
  "long",
  "double",
  "string",
  ...ARRAY_TYPES,
  "mask",
] as const;

/** The name of a column's type. */
export type ColumnType = (typeof COLUMN_TYPES)[number];

/** What describes a column, without its values. */
export interface ColumnHeader {
  name: string;
  description: string;
  type: ColumnType;
  /** For strings, the most UTF-8 bytes in a value; for arrays, the number of elements in each. */
  size?: number;
  /** Doubles that came as float32. Conditions compare them with a constant at that precision, as NumPy does. */
  float32?: boolean;
}

/** A limit as a column would hold it: 0.3 means what a float32 column stores for 0.3, as in NumPy. */
export function asStored(limit: number, { float32 }: { float32?: boolean | undefined }): number {
  return float32 ? Math.fround(limit) : limit;
}

/** How values are held: ids are longs. */
type ValueType = Exclude<ColumnType, (typeof ID_TYPES)[number]>;

export function valueType(type: ColumnType): ValueType {
  return (ID_TYPES as readonly string[]).includes(type) ? "long" : (type as ValueType);
}

/** Read as a `BigInt64Array`; may be written as numbers. */
type Longs = BigInt64Array | Int32Array | Uint32Array | (bigint | number)[];
/** Read as a `Float64Array`. */
type Doubles = Float64Array | Float32Array | number[];

/** What columns with one value a row have in common. */
abstract class ValueColumn<Values> {
  /** The type of its values. */
  abstract readonly type: ColumnType;
  /** One value a row. */
  values: Values;

  constructor(
    /** Any text that does not start with `__`. Case matters. */
    public name: string,
    /** Free text, such as the unit. */
    public description = "",
    values?: Values,
  ) {
    this.values = values ?? ([] as Values);
  }
}

/** A column of text or of arrays. */
abstract class SizedColumn<Values> extends ValueColumn<Values> {
  constructor(
    name: string,
    description: string,
    /** The most UTF-8 bytes in a text, or the length of each array. */
    public size: number,
    values?: Values,
  ) {
    super(name, description, values);
  }
}

/** Ids of files. */
export class FileColumn extends ValueColumn<Longs> {
  readonly type = "file";
}

/** Ids of images. */
export class ImageColumn extends ValueColumn<Longs> {
  readonly type = "image";
}

/** Ids of datasets. */
export class DatasetColumn extends ValueColumn<Longs> {
  readonly type = "dataset";
}

/** Ids of ROIs. */
export class RoiColumn extends ValueColumn<Longs> {
  readonly type = "roi";
}

/** Ids of wells. */
export class WellColumn extends ValueColumn<Longs> {
  readonly type = "well";
}

/** Ids of plates. */
export class PlateColumn extends ValueColumn<Longs> {
  readonly type = "plate";
}

/** True or false. */
export class BoolColumn extends ValueColumn<boolean[]> {
  readonly type = "bool";
}

/** Integers, exact to 64 bits. */
export class LongColumn extends ValueColumn<Longs> {
  readonly type = "long";
}

/** 64-bit floating-point numbers. NaN stands for a missing value. */
export class DoubleColumn extends ValueColumn<Doubles> {
  readonly type = "double";
}

/** Text of at most `size` bytes in UTF-8. */
export class StringColumn extends SizedColumn<string[]> {
  readonly type = "string";
}

/** In each row, `size` 32-bit floating-point numbers. */
export class FloatArrayColumn extends SizedColumn<Doubles[]> {
  readonly type = "floatArray";
}

/** In each row, `size` 64-bit floating-point numbers. */
export class DoubleArrayColumn extends SizedColumn<Doubles[]> {
  readonly type = "doubleArray";
}

/** In each row, `size` 64-bit integers. */
export class LongArrayColumn extends SizedColumn<Longs[]> {
  readonly type = "longArray";
}

/** In each row, a bit mask and its place in an image. It has parallel lists instead of `values`. */
export class MaskColumn {
  /** The type of its values. */
  readonly type = "mask";

  constructor(
    /** Any text that does not start with `__`. Case matters. */
    public name: string,
    /** Free text. */
    public description = "",
    /** The id of each row's image. */
    public imageId: Longs = [],
    /** Each mask's plane. */
    public theZ: Int32Array | number[] = [],
    /** Each mask's timepoint. */
    public theT: Int32Array | number[] = [],
    /** Each mask's left edge. */
    public x: Doubles = [],
    /** Each mask's top edge. */
    public y: Doubles = [],
    /** Each mask's width. */
    public w: Doubles = [],
    /** Each mask's height. */
    public h: Doubles = [],
    /** Each mask's bits. */
    public bytes: (Uint8Array | number[])[] = [],
  ) {}
}

const CLASSES = {
  file: FileColumn,
  image: ImageColumn,
  dataset: DatasetColumn,
  roi: RoiColumn,
  well: WellColumn,
  plate: PlateColumn,
  bool: BoolColumn,
  long: LongColumn,
  double: DoubleColumn,
  string: StringColumn,
  floatArray: FloatArrayColumn,
  doubleArray: DoubleArrayColumn,
  longArray: LongArrayColumn,
  mask: MaskColumn,
};

/** A column of any type. */
export type Column = InstanceType<(typeof CLASSES)[ColumnType]>;

/** A column of the header's class, without values. */
export function emptyColumn({ name, description, type, size }: ColumnHeader): Column {
  const Class = CLASSES[type] as new (name: string, description: string, size?: number) => Column;
  return new Class(name, description, size);
}
