import type * as Api from "@duckdb/node-api";
import type { Vector as DuckVector } from "@duckdb/node-bindings";
import { type Table as ArrowTable, type Data, DataType, Precision, Vector } from "apache-arrow";
import { InputError } from "../../common/errors.js";
import { breathe } from "../../common/task.js";
import { boolAt, bytesAt } from "../data/build.js";
import { stringsOf } from "../data/text.js";
import { sqlName } from "../sql.js";
import { api, duckdb } from "./native-client.node.js";

// The native client cannot read Arrow, so Arrow's buffers are copied into its data chunks.

const SIGNED = { 8: api.TINYINT, 16: api.SMALLINT, 32: api.INTEGER, 64: api.BIGINT };
const UNSIGNED = { 8: api.UTINYINT, 16: api.USMALLINT, 32: api.UINTEGER, 64: api.UBIGINT };
const TIMESTAMPS = [api.TIMESTAMP_S, api.TIMESTAMP_MS, api.TIMESTAMP, api.TIMESTAMP_NS];

function duckType(type: DataType): Api.DuckDBType {
  if (DataType.isInt(type)) return (type.isSigned ? SIGNED : UNSIGNED)[type.bitWidth];
  if (DataType.isFloat(type) && type.precision !== Precision.HALF) {
    return type.precision === Precision.DOUBLE ? api.DOUBLE : api.FLOAT;
  }
  if (DataType.isBool(type)) return api.BOOLEAN;
  if (DataType.isNull(type)) return api.INTEGER;
  if (DataType.isBinary(type)) return api.BLOB;
  if (DataType.isUtf8(DataType.isDictionary(type) ? type.dictionary : type)) return api.VARCHAR;
  if (DataType.isTimestamp(type)) return TIMESTAMPS[type.unit] as Api.DuckDBType;
  if (DataType.isFixedSizeList(type)) return api.ARRAY(duckType(type.valueType), type.listSize);
  if (DataType.isList(type)) return api.LIST(duckType(type.valueType));
  if (DataType.isStruct(type)) {
    return api.STRUCT(Object.fromEntries(type.children.map((field) => [field.name, duckType(field.type)])));
  }
  throw new InputError(`The Arrow type ${type} cannot be used in SQL. Convert it to numbers or text.`);
}

function copy(target: DuckVector, values: ArrayBufferView): void {
  if (values.byteLength === 0) return;
  duckdb.copy_data_to_vector(target, 0, values.buffer as ArrayBuffer, values.byteOffset, values.byteLength);
}

function markNulls(target: DuckVector, data: Data): void {
  const valid = new Uint8Array(8 * Math.ceil(data.length / 64));
  for (let row = 0; row < data.length && !DataType.isNull(data.type); row++) {
    if (data.getValid(row)) duckdb.validity_set_row_valid(valid, row);
  }
  duckdb.vector_ensure_validity_writable(target);
  duckdb.copy_data_to_vector_validity(target, 0, valid.buffer, 0, valid.length);
}

function fillList(target: DuckVector, { valueOffsets, length, children }: Data): void {
  const first = valueOffsets[0];
  const count = valueOffsets[length] - first;
  const entries = new BigUint64Array(2 * length);
  for (let row = 0; row < length; row++) {
    entries[2 * row] = BigInt(valueOffsets[row] - first);
    entries[2 * row + 1] = BigInt(valueOffsets[row + 1] - valueOffsets[row]);
  }
  copy(target, entries);
  duckdb.list_vector_reserve(target, count);
  duckdb.list_vector_set_size(target, count);
  fill(duckdb.list_vector_get_child(target), (children[0] as Data).slice(first, count));
}

function fill(target: DuckVector, data: Data, asEnum?: Api.DuckDBEnumType): void {
  const { type, length } = data;
  if (data.nullCount > 0) markNulls(target, data);
  if (asEnum) {
    const size = asEnum.values.length;
    const Codes = size < 2 ** 8 ? Uint8Array : size < 2 ** 16 ? Uint16Array : Uint32Array;
    copy(target, new Codes(data.values.subarray(0, length)));
  } else if (DataType.isDictionary(type)) {
    const words = new Vector([data]);
    for (let row = 0; row < length; row++)
      duckdb.vector_assign_string_element(target, row, words.get(row) ?? "");
  } else if (DataType.isUtf8(type) || DataType.isBinary(type)) {
    for (let row = 0; row < length; row++)
      duckdb.vector_assign_string_element_len(target, row, bytesAt(data, row));
  } else if (DataType.isBool(type)) {
    copy(
      target,
      new Uint8Array(length).map((_, row) => Number(boolAt(data, row))),
    );
  } else if (DataType.isFixedSizeList(type)) {
    fill(duckdb.array_vector_get_child(target), data.children[0] as Data);
  } else if (DataType.isList(type)) {
    fillList(target, data);
  } else if (DataType.isStruct(type)) {
    for (const [at, child] of data.children.entries())
      fill(duckdb.struct_vector_get_child(target, at), child);
  } else if (!DataType.isNull(type)) {
    copy(target, data.values.subarray(0, length));
  }
}

/** Sent as an ENUM, which DuckDB casts to the column's VARCHAR, a dictionary costs no call for each row. */
function enumOf({ dictionary, values }: Data): Api.DuckDBEnumType | undefined {
  if (!dictionary || dictionary.nullCount > 0 || values.BYTES_PER_ELEMENT > 4) return undefined;
  const words = dictionary.data.flatMap(stringsOf);
  const suits =
    words.length > 0 && new Set(words).size === words.length && !words.some((word) => word.includes("\0"));
  return suits ? api.ENUM(words) : undefined;
}

export async function insertArrow(
  connection: Api.DuckDBConnection,
  table: string,
  rows: ArrowTable,
  create: boolean,
): Promise<void> {
  const { fields } = rows.schema;
  const types = fields.map((field) => duckType(field.type));
  if (create) {
    const columns = fields.map((field, at) => `${sqlName(field.name).text} ${types[at]}`);
    await connection.run(`CREATE TABLE ${sqlName(table).text} (${columns.join(", ")})`);
  }
  const appender = await connection.createAppender(table);
  try {
    for (const { data, numRows } of rows.batches) {
      const enums = data.children.map(enumOf);
      const chunk = api.DuckDBDataChunk.create(types.map((type, at) => enums[at] ?? type));
      for (let start = 0; start < numRows; start += duckdb.vector_size()) {
        const count = Math.min(duckdb.vector_size(), numRows - start);
        chunk.reset();
        chunk.rowCount = count;
        for (const [at, column] of data.children.entries()) {
          fill(duckdb.data_chunk_get_vector(chunk.chunk, at), column.slice(start, count), enums[at]);
        }
        appender.appendDataChunk(chunk);
        await breathe();
      }
    }
  } finally {
    appender.closeSync();
  }
}
