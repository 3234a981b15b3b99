// The Parquet library checks no checksum, and some of its decoders pass the size that a page's header gives.
import type {
  AsyncBuffer,
  ColumnMetaData,
  Compressors,
  FileMetaData,
  RowGroup,
  SchemaElement,
} from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { getSchemaPath } from "hyparquet/src/schema.js";
import { compressors, decompressGzip } from "hyparquet-compressors";
import { crc32 } from "../../../common/checksums.js";
import { decodeLz4 } from "../../../images/codecs/lz.js";
import { loadZstd } from "../../../images/codecs/zstd.js";
import { viewOf } from "../../../images/pixel-arrays.js";
import { checkPageRuns, levelBitsOf, type Page } from "./runs.js";

/** A page may hold several gzip members. The trailer of the last gives its checksum and its length. */
function gunzip(bytes: Uint8Array, size: number): Uint8Array {
  const page = decompressGzip(bytes, size);
  const trailer = viewOf(bytes.subarray(-8));
  const length = trailer.getUint32(4, true);
  if (length > size || crc32(page.subarray(size - length)) !== trailer.getUint32(0, true))
    throw new Error("the gzip checksum of a page does not match");
  return page;
}

/** Snappy starts with its own length, seven bits a byte, and the library goes by that alone. */
function unsnap(bytes: Uint8Array, size: number): Uint8Array {
  const digits = bytes.subarray(0, 1 + bytes.findIndex((byte) => byte < 128));
  if (digits.reduceRight((length, byte) => 128 * length + (byte & 127), 0) !== size)
    throw new Error("a page does not have the size that its header gives");
  return compressors.SNAPPY?.(bytes, size) as Uint8Array;
}

export async function loadCompressors(groups: readonly RowGroup[]): Promise<Compressors> {
  const hasZstd = groups.some(({ columns }) => columns.some(({ meta_data }) => meta_data?.codec === "ZSTD"));
  return {
    ...compressors,
    GZIP: gunzip,
    SNAPPY: unsnap,
    LZ4_RAW: (bytes, size) => decodeLz4(bytes, size),
    ...(hasZstd && { ZSTD: await loadZstd() }),
  };
}

/** The bytes of each decompressed page, under the position of its stored bytes. */
type Decompressed = Map<number, Uint8Array>;

function checkPages(
  bytes: Uint8Array,
  chunk: ColumnMetaData,
  schema: SchemaElement[],
  codecs: Compressors,
  decompressed: Decompressed,
): Page[] {
  const levelBits = levelBitsOf(getSchemaPath(schema, chunk.path_in_schema));
  const [name] = chunk.path_in_schema;
  const pages: Page[] = [];
  const reader = { view: viewOf(bytes), offset: 0 };
  for (let left = Number(chunk.num_values); reader.offset < bytes.length - 1; ) {
    // Some writers count the bytes after the last page of a flat column as its own.
    if (left === 0 && levelBits[0] === 0) break;
    const header = parquetHeader(reader);
    const { compressed_page_size: length, uncompressed_page_size: size, crc } = header;
    const count = (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
    const words = header.dictionary_page_header?.num_values ?? 0;
    if (!(length >= 0 && count >= 0 && count <= left && words <= 8 * size))
      throw new Error(`a page of column "${name}" is not valid`);
    const stored = bytes.subarray(reader.offset, reader.offset + length);
    if (crc !== undefined && crc >>> 0 !== crc32(stored))
      throw new Error(`the checksum of a page of column "${name}" does not match`);
    const found = checkPageRuns(header, stored, levelBits, (skipped) => {
      const page = decompressPage(stored.subarray(skipped), size - skipped, chunk.codec, codecs);
      decompressed.set(stored.byteOffset + skipped, page);
      return page;
    });
    if (found) pages.push(found);
    reader.offset += length;
    left -= count;
  }
  return pages;
}

/** Reads and checks one column of a row group. It gives its pages, and `file` and `codecs` back, with that work at hand. */
export async function withCheckedPages(
  file: AsyncBuffer,
  { schema }: FileMetaData,
  group: RowGroup,
  name: string,
  codecs: Compressors,
): Promise<{ pages: Page[]; file: AsyncBuffer; compressors: Compressors }> {
  const chunks = group.columns.flatMap(({ meta_data: chunk }) => {
    if (chunk?.path_in_schema[0] !== name) return [];
    const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    return { start, end: start + Number(chunk.total_compressed_size), chunk };
  });
  const first = Math.min(...chunks.map(({ start }) => start));
  const last = Math.max(...chunks.map(({ end }) => end));
  if (!(first >= 0 && first <= last && last <= file.byteLength))
    throw new Error(`column "${name}" lies outside the file`);
  const bytes = await file.slice(first, last);
  const decompressed: Decompressed = new Map();
  const pages = chunks.flatMap(({ start, end, chunk }) =>
    checkPages(new Uint8Array(bytes, start - first, end - start), chunk, schema, codecs, decompressed),
  );
  const reusing = Object.entries(codecs).map(([codec, decompress]) => [
    codec,
    (stored: Uint8Array, size: number) =>
      (stored.buffer === bytes && decompressed.get(stored.byteOffset)) || decompress(stored, size),
  ]);
  const slice: AsyncBuffer["slice"] = (start, end = file.byteLength) => {
    if (start === first && end === last) return bytes;
    return start >= first && end <= last ? bytes.slice(start - first, end - first) : file.slice(start, end);
  };
  return { pages, file: { byteLength: file.byteLength, slice }, compressors: Object.fromEntries(reusing) };
}
