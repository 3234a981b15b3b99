// The Parquet library writes out a run of any length, so one damaged byte in a page could end the process.
import type { PageHeader, SchemaTree } from "hyparquet";
import { readVarInt } from "hyparquet/src/thrift.js";
import { viewOf } from "../../../images/pixel-arrays.js";

/** Writers fill up the last of the bit-packed runs. */
const PADDING = 2 ** 16;

/** A page, decompressed. */
export interface Page {
  isDictionary?: boolean;
  encoding: string;
  /** With the values that are missing. */
  count: number;
  /** The runs of its definition levels, unless the column must have a value. */
  levels?: Uint8Array | undefined;
  values: Uint8Array;
}

/** Goes through the runs of at most `count` values of `bits` bits. */
function checkRuns(bytes: Uint8Array, bits: number, count: number): void {
  const reader = { view: viewOf(bytes), offset: 0 };
  for (let seen = 0; seen < count && reader.offset < bytes.length; ) {
    const header = readVarInt(reader) >>> 0;
    const [isPacked, length] = [header % 2 === 1, header >>> 1];
    seen += isPacked ? 8 * length : length;
    reader.offset += isPacked ? Math.max(1, bits * length) : Math.ceil(bits / 8);
    if (seen > count + PADDING) throw new Error("a page holds more values than it should");
  }
}

/** The bits of a repetition level and of a definition level, for the leaf at the end of `path`. */
export function levelBitsOf(path: readonly SchemaTree[]): number[] {
  const kinds = path.slice(1).map(({ element }) => element.repetition_type);
  const highest = [kinds.filter((kind) => kind === "REPEATED"), kinds.filter((kind) => kind !== "REQUIRED")];
  return highest.map(({ length }) => 32 - Math.clz32(length));
}

/** Checks a page's levels and values, and gives them. `decompress` gives what follows so many bytes that are stored as they are. */
export function checkPageRuns(
  header: PageHeader,
  stored: Uint8Array,
  levelBits: number[],
  decompress: (skipped: number) => Uint8Array,
): Page | undefined {
  const { data_page_header: first, data_page_header_v2: second } = header;
  const page = header.type === "DATA_PAGE" ? first : header.type === "DATA_PAGE_V2" ? second : undefined;
  if (!page) {
    const words = header.type === "DICTIONARY_PAGE" && header.dictionary_page_header;
    if (!words) return undefined;
    return { isDictionary: true, encoding: "PLAIN", count: words.num_values, values: decompress(0) };
  }
  const lengths = page === second && [
    second.repetition_levels_byte_length,
    second.definition_levels_byte_length,
  ];
  if (lengths && !lengths.every((length) => length >= 0)) throw new Error("a page is not valid");
  let rest = lengths ? stored : decompress(0);
  let levels: Uint8Array | undefined;
  for (const [at, bits] of levelBits.entries()) {
    const end = lengths ? lengths[at] : bits && 4 + viewOf(rest).getUint32(0, true);
    if (bits > 0) {
      checkRuns(rest.subarray(lengths ? 0 : 4), bits, page.num_values);
      levels = rest.subarray(lengths ? 0 : 4, end);
    }
    rest = rest.subarray(end);
  }
  const isCoded = page.encoding?.endsWith("DICTIONARY");
  if (lengths && second?.is_compressed !== false && rest.length > 0)
    rest = decompress(stored.length - rest.length);
  const found = { encoding: page.encoding ?? "", count: page.num_values, levels, values: rest };
  if (!isCoded && page.encoding !== "RLE") return found;
  const bits = isCoded ? (rest[0] ?? 0) : 1;
  const count = page.num_values - (lengths ? second.num_nulls : 0);
  if (!(count >= 0 && count <= page.num_values)) throw new Error("a page is not valid");
  checkRuns(rest.subarray(isCoded ? 1 : 4), bits, count);
  return found;
}
