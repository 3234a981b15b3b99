import type { Data } from "apache-arrow";
import { breathe } from "../../common/task.js";
import { numbersOf } from "../data/build.js";
import { emptyData } from "../data/from-arrow.js";
import { concat, gather, joined, rowRange } from "../data/rearrange.js";
import { concatSparse, denseOf, type SparseData, sparseOf, takeSparse } from "../data/sparse.js";
import type { PieceFiles } from "./piece-files.js";
import type { Layout, Piece, StoredColumn } from "./records.js";
import { sparseIn } from "./sparse-files.js";

/** Where a snapshot gets its columns. */
export type ColumnSource = Pick<ColumnReader, "version" | "whole" | "isSparse" | "sparse" | "take">;

/** A column's place in one file. */
interface Part {
  piece: Piece;
  position: number;
  start: number;
}

/** From this share of a column on, it is quicker to put all of it together and pick from that. */
const LARGE_SHARE = 1 / 8;

function lastAtOrBefore(runs: readonly Part[], row: number): number {
  let low = 0;
  let high = runs.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if ((runs[middle] as Part).start <= row) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Reads the columns of one layout: their runs of rows end to end, then their patches from old to new. */
export class ColumnReader {
  readonly #files: PieceFiles;
  readonly #layout: Layout;
  #parts: Map<number, Part[]> | undefined;

  constructor(files: PieceFiles, layout: Layout) {
    this.#files = files;
    this.#layout = layout;
  }

  #partsOf({ id }: StoredColumn): Part[] {
    if (!this.#parts) {
      const parts = new Map<number, Part[]>(this.#layout.definition.columns.map((column) => [column.id, []]));
      for (const piece of this.#layout.pieces) {
        piece.columns.forEach((column, position) => {
          if (column !== null) parts.get(column)?.push({ piece, position, start: piece.run?.start ?? 0 });
        });
      }
      this.#parts = parts;
    }
    return this.#parts.get(id) ?? [];
  }

  #runs(column: StoredColumn): Part[] {
    return this.#partsOf(column)
      .filter(({ piece }) => piece.run)
      .sort((a, b) => a.start - b.start);
  }

  patchCount(column: StoredColumn): number {
    return this.#partsOf(column).filter(({ piece }) => !piece.run).length;
  }

  /** A column's patches, oldest first. The rows of each ascend. */
  async patches(column: StoredColumn): Promise<{ rows: Int32Array; data: Data }[]> {
    const patches = this.#partsOf(column).filter(({ piece }) => !piece.run);
    return Promise.all(
      patches.map(async ({ piece, position }) => {
        const columns = await this.#files.read(piece);
        return { rows: numbersOf<Int32Array>(columns.at(-1) as Data), data: columns[position] as Data };
      }),
    );
  }

  /** Changes whenever the column's values do, and only then or on compaction. */
  version(column: StoredColumn): string {
    const newest = this.#partsOf(column).at(-1)?.piece;
    // The id alone would not do: a transaction that fails gives its ids back.
    return newest ? `${newest.id} ${newest.file.blob}` : "empty";
  }

  /** All of a column. It is shared with other readers and must not be changed. */
  async whole(column: StoredColumn): Promise<Data> {
    const [first, second] = this.#partsOf(column);
    if (!first) return emptyData(column);
    if (!second && !first.piece.sparse) return this.#read(first);
    const key = `column ${column.id} up to ${this.version(column)}`;
    const [data] = await this.#files.cached(key, async () => [await this.#assemble(column)]);
    return data as Data;
  }

  isSparse(column: StoredColumn): boolean {
    return this.#partsOf(column).some(({ piece }) => piece.sparse);
  }

  /** A column of doubles without its zeros. */
  async sparse(column: StoredColumn): Promise<SparseData> {
    if (!this.#partsOf(column).every(({ piece }) => piece.sparse)) return sparseOf(await this.whole(column));
    return concatSparse(await Promise.all(this.#runs(column).map((run) => this.#readSparse(run))));
  }

  async #readSparse({ piece, position }: Part): Promise<SparseData> {
    return sparseIn((await this.#files.read(piece))[0] as Data, position, piece.rows);
  }

  async #read(part: Part, keep = true): Promise<Data> {
    if (part.piece.sparse) return denseOf(await this.#readSparse(part));
    return (await this.#files.read(part.piece, keep))[part.position] as Data;
  }

  async #pick(source: Part | Data, rows: ArrayLike<number>): Promise<Data> {
    if (!("piece" in source)) return gather(source, rows);
    if (source.piece.sparse) return takeSparse(await this.#readSparse(source), rows);
    return gather(await this.#read(source), rows);
  }

  async #assemble(column: StoredColumn): Promise<Data> {
    const { rowCount } = this.#layout.state;
    const runs: Data[] = [];
    // A file that only this column uses is of no more use once the column is whole.
    for (const run of this.#runs(column)) runs.push(await this.#read(run, run.piece.columns.length > 1));
    const patches = await this.patches(column);
    if (patches.length === 0) return joined(runs);
    const sources = rowRange(0, rowCount);
    let next = rowCount;
    for (const { rows } of patches) for (const row of rows) sources[row] = next++;
    return gather(concat([...runs, ...patches.map(({ data }) => data)]), sources);
  }

  /** A copy of these rows, which must exist. Files that hold none of them are not read. */
  async take(column: StoredColumn, rows: ArrayLike<number>): Promise<Data> {
    await breathe();
    if (rows.length === 0) return emptyData(column);
    const runs = this.#runs(column);
    const patches = await this.patches(column);
    const { rowCount } = this.#layout.state;
    if (rows.length > LARGE_SHARE * rowCount) return gather(await this.whole(column), rows);
    if (runs.length + patches.length === 1) return this.#pick(runs[0] as Part, rows);

    const wanted = new Map<Part | Data, { rows: number[]; places: number[] }>();
    const patched = new Map<number, [Data, number]>();
    for (const { rows, data } of patches)
      for (const [at, row] of rows.entries()) patched.set(row, [data, at]);
    for (let place = 0; place < rows.length; place++) {
      const row = rows[place] as number;
      const run = runs[lastAtOrBefore(runs, row)] as Part;
      const [source, at] = patched.get(row) ?? [run, row - run.start];
      const group = wanted.get(source) ?? { rows: [], places: [] };
      wanted.set(source, group);
      group.rows.push(at);
      group.places.push(place);
    }

    const found: Data[] = [];
    const order = new Uint32Array(rows.length);
    let next = 0;
    for (const [source, group] of wanted) {
      found.push(await this.#pick(source, group.rows));
      for (const place of group.places) order[place] = next++;
    }
    return gather(joined(found), order);
  }
}
