import { type Data, DataType, tableFromIPC } from "apache-arrow";
import { LRUCache } from "lru-cache";
import { cacheSize } from "../../common/cache-size.js";
import { abortable, breathe, detached } from "../../common/task.js";
import type { Store } from "../../storage/store.js";
import { arrowTable, numberData } from "../data/build.js";
import { ipcBytes } from "../data/ipc.js";
import { byteSize } from "../data/rearrange.js";
import type { SparseData } from "../data/sparse.js";
import { encoded, MOST_WORDS } from "../data/text.js";
import type { Piece, StoredColumn } from "./records.js";
import { sparseFile } from "./sparse-files.js";

/** Columns share a file up to this size: a small append is one file, and a large column is read alone. */
const SHARED_FILE_BYTES = 2 ** 20;
/** Sparse columns come in thousands, so their files are larger. */
const SPARSE_FILE_BYTES = 2 ** 22;
const MOST_FILE_BYTES = 2 ** 28;
const CACHE_BYTES = 2 ** 30;
/** A dictionary pays once its values repeat about this often. */
const DICTIONARY_REPEATS = 4;
/** Names that start with "__" are reserved, so no column has this one. */
const PATCHED_ROWS = "__row";

export interface ColumnData {
  column: Pick<StoredColumn, "id" | "name">;
  data: Data;
}

/** A piece that no commit holds yet. */
export type NewPiece = Omit<Piece, "id">;

function compact(data: Data): Data {
  if (!DataType.isUtf8(data.type)) return data;
  return encoded(data, Math.min(MOST_WORDS, Math.floor(data.length / DICTIONARY_REPEATS))) ?? data;
}

/** Writes the Arrow files of a workspace's tables, and keeps what was read of them within a bound. */
export class PieceFiles {
  readonly #store: Store;
  readonly #cache = new LRUCache<string, Data[]>({
    maxSize: cacheSize(CACHE_BYTES),
    sizeCalculation: (columns) => columns.reduce((sum, data) => sum + byteSize(data) + 512, 1),
  });
  readonly #loading = new Map<string, Promise<Data[]>>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** Callers who ask for one key at the same time share the work, so one's interrupt does not end it. */
  async cached(key: string, load: () => Promise<Data[]>): Promise<Data[]> {
    const known = this.#cache.get(key);
    if (known) return known;
    let loading = this.#loading.get(key);
    if (!loading) {
      loading = detached(async () => {
        const columns = await load();
        this.#cache.set(key, columns);
        return columns;
      }).finally(() => this.#loading.delete(key));
      this.#loading.set(key, loading);
    }
    return abortable(loading).catch((error) => {
      // An interrupt can stop code dead, so later callers must not wait for the same work.
      if (this.#loading.get(key) === loading) this.#loading.delete(key);
      throw error;
    });
  }

  /** The columns of a file. Without `keep`, what had to be read does not enter the cache. */
  async read({ file }: Piece, keep = true): Promise<Data[]> {
    const load = async (): Promise<Data[]> =>
      tableFromIPC(await this.#store.readBlob(file)).batches[0]?.data.children ?? [];
    return keep ? this.cached(file.blob, load) : (this.#cache.get(file.blob) ?? load());
  }

  /** Writes equally long columns: a segment that starts at a row, or a patch to the listed rows. */
  async write(columns: Iterable<ColumnData>, place: number | Int32Array): Promise<NewPiece[]> {
    const pieces: NewPiece[] = [];
    let group: ColumnData[] = [];
    let bytes = 0;
    const flush = async (): Promise<void> => {
      if (group[0]) pieces.push(...(await this.#writeRows(group, place, 0, group[0].data.length)));
      group = [];
      bytes = 0;
    };
    for (const { column, data } of columns) {
      const small = compact(data);
      if (bytes + byteSize(small) > SHARED_FILE_BYTES) await flush();
      group.push({ column, data: small });
      bytes += byteSize(small);
    }
    await flush();
    return pieces;
  }

  /** Writes the equally long sparse columns of a segment that starts at a row. */
  async writeSparse(columns: Iterable<{ id: number; data: SparseData }>, start: number): Promise<NewPiece[]> {
    const pieces: NewPiece[] = [];
    let group: { id: number; data: SparseData }[] = [];
    let bytes = 0;
    const flush = async (): Promise<void> => {
      if (!group[0]) return;
      await breathe();
      const content = await ipcBytes(sparseFile(group.map(({ data }) => data)), "file");
      const [file, run] = [await this.#store.writeBlob(content, "arrow"), { segment: start, start }];
      pieces.push({
        file,
        columns: group.map(({ id }) => id),
        rows: group[0].data.length,
        run,
        sparse: true,
      });
      [group, bytes] = [[], 0];
    };
    for (const column of columns) {
      group.push(column);
      bytes += column.data.rows.byteLength + column.data.values.byteLength;
      if (bytes >= SPARSE_FILE_BYTES) await flush();
    }
    await flush();
    return pieces;
  }

  async #writeRows(
    group: ColumnData[],
    place: number | Int32Array,
    from: number,
    to: number,
  ): Promise<NewPiece[]> {
    const rows = to - from;
    const parts = group.map(({ data }) => (rows === data.length ? data : data.slice(from, rows)));
    if (rows > 1 && parts.some((part) => byteSize(part) > MOST_FILE_BYTES)) {
      const middle = from + Math.floor(rows / 2);
      const first = await this.#writeRows(group, place, from, middle);
      return [...first, ...(await this.#writeRows(group, place, middle, to))];
    }
    await breathe();
    const names = group.map(({ column }) => column.name);
    const isPatch = typeof place !== "number";
    const table = isPatch
      ? arrowTable([...names, PATCHED_ROWS], [...parts, numberData(place.subarray(from, to))])
      : arrowTable(names, parts);
    const file = await this.#store.writeBlob(await ipcBytes(table, "file"), "arrow");
    const piece = { file, columns: group.map(({ column }) => column.id), rows };
    return [isPatch ? piece : { ...piece, run: { segment: place, start: place + from } }];
  }

  clear(): void {
    this.#cache.clear();
  }
}
