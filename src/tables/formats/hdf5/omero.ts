import { type Data, Vector } from "apache-arrow";
import type { CompoundMember, Dataset, Group } from "h5wasm";
import { breathe, type Progress } from "../../../common/task.js";
import { COLUMN_TYPES, type ColumnType, valueType } from "../../columns.js";
import { arrayData, binaryData, boolData, numberData, structData } from "../../data/build.js";
import { textData } from "../../data/text.js";
import { MASK_FIELDS } from "../../data/values.js";
import { isArrayType } from "../../headers.js";
import type { MetadataValue } from "../../metadata.js";
import type { LoadedTable } from "../loaded-table.js";
import { tableOfVectors } from "../typed-columns.js";
import { childOf, HDF5_CLASS, paddedText, rawRows, readable, textsOf } from "./datasets.js";

const STEP_BYTES = 2 ** 22;
const MASK_MEMBERS = ["i", "z", "t", "x", "y", "w", "h"];
/** What PyTables and OMERO keep beside the user's metadata. */
const OWN_ATTRIBUTE = /^(__.*|CLASS|VERSION|TITLE|NROWS|FLAVOR|FILTERS|AUTO_INDEX|FIELD_\d+_(NAME|FILL))$/;

/** Some rows of the table, each `size` bytes long. */
interface Rows {
  bytes: Uint8Array;
  size: number;
  count: number;
}

function typeNamed(slice: string): ColumnType {
  const wanted = /(\w+)Column$/.exec(slice)?.[1]?.toLowerCase();
  const type = COLUMN_TYPES.find((known) => known.toLowerCase() === wanted);
  if (!type) throw new Error(`"${slice}" is not a type of column`);
  return type;
}

/** One member of each row, end to end. */
function packed({ bytes, size, count }: Rows, offset: number, width: number): Uint8Array<ArrayBuffer> {
  const values = new Uint8Array(count * width);
  for (let row = 0, to = 0; row < count; row++)
    for (let from = row * size + offset, end = from + width; from < end; )
      values[to++] = bytes[from++] as number;
  return values;
}

function numbers(rows: Rows, member: CompoundMember, offset = 0): Data {
  const { type, size, littleEndian } = member.array_type ?? member;
  const kinds =
    type === HDF5_CLASS.float
      ? [Float32Array, Float64Array]
      : type === HDF5_CLASS.integer
        ? [Int32Array, BigInt64Array]
        : [];
  const Values = kinds.find((kind) => kind.BYTES_PER_ELEMENT === size);
  if (!Values || !littleEndian) throw new Error(`column "${member.name}" is not stored as OMERO stores it`);
  const data = numberData(new Values(packed(rows, offset + member.offset, member.size).buffer));
  return member.array_type ? arrayData(data, member.size / size) : data;
}

function memberData(rows: Rows, member: CompoundMember, type: ColumnType, masks: () => Uint8Array[]): Data {
  const { offset, size } = member;
  const at = (row: number) => row * rows.size + offset;
  switch (valueType(type)) {
    case "bool":
      return boolData(rows.count, (row) => rows.bytes[at(row)] !== 0);
    case "string":
      return textData(
        Array.from({ length: rows.count }, (_, row) =>
          paddedText(rows.bytes.subarray(at(row), at(row) + size)),
        ),
      );
    case "mask": {
      const fields = MASK_MEMBERS.map((name) => {
        const inner = member.compound_type?.members.find((each) => each.name === name);
        if (!inner) throw new Error(`column "${member.name}" has no field "${name}"`);
        return numbers(rows, inner, offset);
      });
      return structData(MASK_FIELDS, [...fields, binaryData(masks())]);
    }
    default: {
      const data = numbers(rows, member);
      // An array of one element may be stored as that element.
      return isArrayType(type) && !member.array_type ? arrayData(data, 1) : data;
    }
  }
}

function metadataOf(table: Dataset): Record<string, MetadataValue> {
  const entries = Object.entries(table.attrs).flatMap(([key, attribute]) => {
    if (OWN_ATTRIBUTE.test(key)) return [];
    const value = attribute.value ?? "";
    if (typeof value === "bigint" && Number.isSafeInteger(Number(value))) return [[key, Number(value)]];
    return ["string", "number", "bigint"].includes(typeof value) ? [[key, value]] : [];
  });
  return Object.fromEntries(entries);
}

/** `ome` is the file's group `/OME`. */
export async function readOmeroTable(path: string, ome: Group, progress: Progress): Promise<LoadedTable> {
  const part = (name: string) => readable(childOf(ome, name), `/OME/${name}`);
  const table = part("Measurements");
  const { size, total_size: total, compound_type } = table.metadata;
  const members = compound_type?.members ?? [];
  const types = textsOf(part("ColumnTypes")).map(typeNamed);
  const descriptions = textsOf(part("ColumnDescriptions"));
  if (types.length !== members.length) throw new Error("its columns and their types differ in number");

  const parts = members.map((): Data[] => []);
  const step = Math.ceil(STEP_BYTES / size);
  for (let start = 0; start === 0 || start < total; start += step) {
    const count = Math.min(step, total - start);
    const rows = { bytes: rawRows(table, start, count), size, count };
    const masks = () => {
      const found =
        count === 0 ? [] : (part("Measurements_masks").slice([[start, start + count]]) as Uint8Array[]);
      if (found.length !== count) throw new Error("some masks are missing");
      return found;
    };
    for (const [at, member] of members.entries())
      parts[at]?.push(memberData(rows, member, types[at] as ColumnType, masks));
    progress.update(start + count, total);
    await breathe();
  }
  const vectors = members.map(({ name, size: bytes }, at) => ({
    header: {
      name,
      type: types[at],
      description: descriptions[at],
      size: types[at] === "string" ? bytes : undefined,
    },
    vector: new Vector(parts[at] as Data[]),
  }));
  return { ...(await tableOfVectors(path, vectors)), metadata: metadataOf(table) };
}
