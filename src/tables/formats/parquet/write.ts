import { type Table as ArrowTable, DataType, type Field, Precision, type Vector } from "apache-arrow";
import { ByteWriter, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import { InputError } from "../../../common/errors.js";
import { plainValues } from "../cell-values.js";
import { rowRuns } from "../row-runs.js";

const GROUP_CELLS = 2 ** 20;

/** Parquet's schema is its tree, written depth first. Nothing in a table is null. */
function elementsOf({ name, type }: Pick<Field, "name" | "type">): SchemaElement[] {
  const own = { name, repetition_type: "REQUIRED" } as const;
  if (DataType.isDictionary(type)) return elementsOf({ name, type: type.dictionary });
  if (DataType.isBool(type)) return [{ ...own, type: "BOOLEAN" }];
  if (DataType.isInt(type)) return [{ ...own, type: type.bitWidth === 64 ? "INT64" : "INT32" }];
  if (DataType.isFloat(type))
    return [{ ...own, type: type.precision === Precision.DOUBLE ? "DOUBLE" : "FLOAT" }];
  if (DataType.isUtf8(type)) return [{ ...own, type: "BYTE_ARRAY", converted_type: "UTF8" }];
  if (DataType.isBinary(type)) return [{ ...own, type: "BYTE_ARRAY" }];
  if (DataType.isStruct(type))
    return [{ ...own, num_children: type.children.length }, ...type.children.flatMap(elementsOf)];
  if (!DataType.isFixedSizeList(type))
    throw new InputError(`Column "${name}" of type ${type} cannot be written as Parquet.`);
  return [
    { ...own, converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    ...elementsOf({ name: "element", type: type.valueType }),
  ];
}

function valuesOf(vector: Vector): unknown[] {
  if (DataType.isFixedSizeList(vector.type)) return Array.from(vector, (array) => [...array]);
  return DataType.isStruct(vector.type) ? Array.from(vector, (row) => row.toJSON()) : plainValues(vector);
}

/** Of a table's own rows, a row group at a time. */
export async function* parquetChunks(
  table: ArrowTable,
  kept: Map<string, string>,
  onDone: (rows: number) => void,
): AsyncGenerator<Uint8Array> {
  const { fields } = table.schema;
  const writer = new ByteWriter();
  const drained = (): Uint8Array => {
    const bytes = writer.getBytes().slice();
    writer.index = 0;
    return bytes;
  };
  const parquet = new ParquetWriter({
    writer,
    schema: [{ name: "root", num_children: fields.length }, ...fields.flatMap(elementsOf)],
    kvMetadata: Array.from(kept, ([key, value]) => ({ key, value })),
  });
  for await (const vectors of rowRuns(table, GROUP_CELLS, onDone)) {
    const columnData = vectors.map((vector, at) => ({
      name: fields[at]?.name ?? "",
      data: valuesOf(vector),
      // A dictionary would take -0 for 0.
      ...(DataType.isFloat(vector.type) && { encoding: "PLAIN" as const }),
    }));
    await parquet.write({ columnData, rowGroupSize: GROUP_CELLS });
    yield drained();
  }
  await parquet.finish();
  yield drained();
}
