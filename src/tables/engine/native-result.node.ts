import type * as Api from "@duckdb/node-api";
import type { Vector as DuckVector } from "@duckdb/node-bindings";
import * as arrow from "apache-arrow";
import { breathe } from "../../common/task.js";
import { arrowTable, boolData, byteRoom } from "../data/build.js";
import { api, duckdb } from "./native-client.node.js";

const Id = api.DuckDBTypeId;

/** A breath can take a millisecond, in which so many chunks of one column are copied. */
const CHUNKS_PER_YIELD = 64;

/** Types whose values DuckDB and Arrow lay out alike. */
const SAME_LAYOUT: Partial<Record<Api.DuckDBTypeId, arrow.DataType>> = {
  [Id.TINYINT]: new arrow.Int8(),
  [Id.SMALLINT]: new arrow.Int16(),
  [Id.INTEGER]: new arrow.Int32(),
  [Id.BIGINT]: new arrow.Int64(),
  [Id.UTINYINT]: new arrow.Uint8(),
  [Id.USMALLINT]: new arrow.Uint16(),
  [Id.UINTEGER]: new arrow.Uint32(),
  [Id.UBIGINT]: new arrow.Uint64(),
  [Id.HUGEINT]: new arrow.Decimal(0, 38, 128),
  [Id.FLOAT]: new arrow.Float32(),
  [Id.DOUBLE]: new arrow.Float64(),
  [Id.DATE]: new arrow.DateDay(),
  [Id.TIME]: new arrow.TimeMicrosecond(),
  [Id.TIMESTAMP_S]: new arrow.TimestampSecond(),
  [Id.TIMESTAMP_MS]: new arrow.TimestampMillisecond(),
  [Id.TIMESTAMP]: new arrow.TimestampMicrosecond(),
  [Id.TIMESTAMP_NS]: new arrow.TimestampNanosecond(),
  [Id.TIMESTAMP_TZ]: new arrow.TimestampMicrosecond("UTC"),
};

interface Conversion {
  type: arrow.DataType;
  /** To what Arrow's builder for the type takes. */
  convert(value: Api.DuckDBValue): unknown;
}

function nullable({ convert }: Conversion, value: Api.DuckDBValue | undefined): unknown {
  return value === null || value === undefined ? null : convert(value);
}

function structConversion(names: readonly string[], types: readonly Api.DuckDBType[]): Conversion {
  const fields = types.map((type, at) => ({ name: names[at] as string, ...conversion(type) }));
  return {
    type: new arrow.Struct(fields.map(({ name, type }) => new arrow.Field(name, type, true))),
    convert: (value) =>
      fields.map((field) => nullable(field, (value as Api.DuckDBStructValue).entries[field.name])),
  };
}

/** For what is not copied whole. A type that Arrow has no plain match for becomes text. */
function conversion(type: Api.DuckDBType): Conversion {
  switch (type.typeId) {
    case Id.BOOLEAN:
      return { type: new arrow.Bool(), convert: (value) => value };
    case Id.BLOB:
      return { type: new arrow.Binary(), convert: (value) => (value as Api.DuckDBBlobValue).bytes };
    case Id.DECIMAL:
    case Id.HUGEINT:
      return { type: new arrow.Float64(), convert: (value) => Number(String(value)) };
    case Id.STRUCT:
      return structConversion(type.entryNames, type.entryTypes);
    case Id.LIST:
    case Id.ARRAY: {
      const element = conversion(type.valueType);
      const field = new arrow.Field("item", element.type, true);
      return {
        type: type.typeId === Id.LIST ? new arrow.List(field) : new arrow.FixedSizeList(type.length, field),
        convert: (value) => (value as Api.DuckDBListValue).items.map((item) => nullable(element, item)),
      };
    }
  }
  const same = SAME_LAYOUT[type.typeId];
  if (arrow.DataType.isInt(same) || arrow.DataType.isFloat(same))
    return { type: same, convert: (value) => value };
  return { type: new arrow.Utf8(), convert: String };
}

interface Collector {
  add(chunk: Api.DuckDBDataChunk, firstRow: number): void;
  finish(): arrow.Data;
}

/** Nothing where every row is valid. */
function validityOf(vector: DuckVector, rows: number): ((row: number) => boolean) | undefined {
  const bits: Uint8Array | null = duckdb.vector_get_validity(vector, 8 * Math.ceil(rows / 64));
  return bits ? (row) => arrow.util.getBool(null, row, bits[row >> 3] as number, row & 7) : undefined;
}

function copier(type: arrow.DataType, column: number, length: number): Collector {
  const perRow = arrow.DataType.isDecimal(type) ? 4 : 1;
  const values = new type.ArrayType(length * perRow);
  const bytes = new Uint8Array(values.buffer);
  const width = perRow * values.BYTES_PER_ELEMENT;
  let nullBitmap: Uint8Array | undefined;
  return {
    add({ chunk, rowCount }, firstRow) {
      const vector = duckdb.data_chunk_get_vector(chunk, column);
      bytes.set(duckdb.vector_get_data(vector, rowCount * width), firstRow * width);
      const isValid = validityOf(vector, rowCount);
      for (let row = 0; isValid && row < rowCount; row++) {
        if (isValid(row)) continue;
        nullBitmap ??= new Uint8Array(Math.ceil(length / 8)).fill(255);
        arrow.util.setBool(nullBitmap, firstRow + row, false);
      }
    },
    finish: () => arrow.makeData({ type: type as arrow.Int, length, data: values, nullBitmap }),
  };
}

/** DuckDB gives a boolean a byte, and Arrow a bit. */
function boolCopier(column: number, length: number): Collector {
  const { add, finish } = copier(new arrow.Uint8(), column, length);
  return {
    add,
    finish() {
      const { values, nullBitmap } = finish();
      const data = boolData(length, (row) => values[row] !== 0).values;
      return arrow.makeData({
        type: new arrow.Bool(),
        length,
        data,
        nullBitmap: nullBitmap?.length ? nullBitmap : undefined,
      });
    },
  };
}

/** DuckDB gives a string 16 bytes: its length, then the string itself if it is short, or else a pointer. */
const STRING_BYTES = 16;
const LONGEST_INLINE = 12;

/** Copies the bytes of text, since the client's own reader is slower and drops a leading U+FEFF. */
function textCopier(column: number, length: number): Collector {
  const valueOffsets = new Int32Array(length + 1);
  const nullBitmap = new Uint8Array(Math.ceil(length / 8));
  let bytes = byteRoom(1024);
  let end = 0;
  return {
    add({ chunk, rowCount }, firstRow) {
      const vector = duckdb.data_chunk_get_vector(chunk, column);
      const raw = duckdb.vector_get_data(vector, rowCount * STRING_BYTES);
      const view = new DataView(raw.buffer, raw.byteOffset, raw.byteLength);
      const isValid = validityOf(vector, rowCount);
      for (let row = 0, at = 0; row < rowCount; row++, at += STRING_BYTES) {
        const valid = isValid?.(row) ?? true;
        const size = valid ? view.getUint32(at, true) : 0;
        if (end + size > bytes.length) {
          const larger = byteRoom(Math.max(end + size, Math.min(2 * bytes.length, 2 ** 31 - 1)));
          larger.set(bytes);
          bytes = larger;
        }
        if (size > LONGEST_INLINE)
          bytes.set(
            duckdb.get_data_from_pointer(raw.buffer as ArrayBuffer, raw.byteOffset + at + 8, size),
            end,
          );
        else for (let byte = 0; byte < size; byte++) bytes[end + byte] = raw[at + 4 + byte] as number;
        end += size;
        valueOffsets[firstRow + row + 1] = end;
        arrow.util.setBool(nullBitmap, firstRow + row, valid);
      }
    },
    finish: () =>
      arrow.makeData({ type: new arrow.Utf8(), length, valueOffsets, data: bytes.slice(0, end), nullBitmap }),
  };
}

function builder(type: Api.DuckDBType, column: number): Collector {
  const how = conversion(type);
  const values = arrow.makeBuilder({ type: how.type, nullValues: [null] });
  return {
    add: (chunk) => chunk.visitColumnValues(column, (value) => values.append(nullable(how, value))),
    finish: () => values.finish().flush(),
  };
}

export async function resultAsArrow(
  result: Api.DuckDBMaterializedResult,
  signal?: AbortSignal,
): Promise<arrow.Table> {
  const { rowCount, chunkCount } = result;
  const collectors = result.columnTypes().map((type, column) => {
    if (type.typeId === Id.BOOLEAN) return boolCopier(column, rowCount);
    if (type.typeId === Id.VARCHAR) return textCopier(column, rowCount);
    const same = SAME_LAYOUT[type.typeId];
    return same ? copier(same, column, rowCount) : builder(type, column);
  });
  for (let at = 0, firstRow = 0; at < chunkCount; at++) {
    const chunk = result.getChunk(at);
    for (const collector of collectors) collector.add(chunk, firstRow);
    firstRow += chunk.rowCount;
    if (at % CHUNKS_PER_YIELD === CHUNKS_PER_YIELD - 1 || collectors.length > 1) await breathe(signal);
  }
  const columns = collectors.map((collector) => collector.finish());
  return arrowTable(result.columnNames(), columns, rowCount);
}
