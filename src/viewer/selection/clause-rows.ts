import { type Point, ringContains } from "../../common/polygon.js";
import { breathe } from "../../common/task.js";
import type { TableLink } from "../../link/table-link.js";
import { distinctIn, numbersIn } from "../../tables/column-views.js";
import { asStored, type ColumnHeader, valueType } from "../../tables/columns.js";
import { columnNamed } from "../../tables/headers.js";
import { rowsOfRois } from "../layers/shapes/roi-rows.js";
import { scaleOf } from "../queries/scales.js";
import { checkAxis } from "../state/checks.js";
import type { Clause, ObjectSet } from "../state/settings.js";
import type { SetPlace } from "./object-sets.js";

const ROWS_PER_YIELD = 2 ** 17;

/** One byte a row: 1 where a test holds. */
async function mark(
  rowCount: number,
  holds: (row: number) => boolean,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  const marks = new Uint8Array(rowCount);
  for (let start = 0; start < rowCount; start += ROWS_PER_YIELD) {
    const end = Math.min(rowCount, start + ROWS_PER_YIELD);
    for (let row = start; row < end; row++) if (holds(row)) marks[row] = 1;
    await breathe(signal);
  }
  return marks;
}

/** The rows that are marked in all. The arrays are not changed. */
export function intersection(rowCount: number, all: readonly Uint8Array[]): Uint8Array {
  const [first, ...others] = all;
  const common = first ? first.slice() : new Uint8Array(rowCount).fill(1);
  for (const other of others)
    for (let row = 0; row < rowCount; row++) (common[row] as number) &= other[row] as number;
  return common;
}

function complemented(marks: Uint8Array, invert = false): Uint8Array {
  return invert ? marks.map((marked) => 1 - marked) : marks;
}

/** `True` and `3.0`, as Python prints them, in the spelling of `distinctIn`. */
export function asListed(value: string, header: ColumnHeader): string {
  const type = valueType(header.type);
  if (type === "bool") return value.toLowerCase();
  if (type === "long") return value.replace(/\.0*$/, "");
  if (type !== "double") return value;
  if (/^(nan)?$/i.test(value)) return "";
  // Truth values with gaps are stored as doubles.
  if (/^(true|false)$/i.test(value)) return value.toLowerCase() === "true" ? "1" : "0";
  return Number.isNaN(Number(value)) ? value : String(asStored(Number(value), header));
}

async function polygonRows(
  { snapshot }: TableLink,
  { x, y, points }: Clause & { kind: "polygon" },
  signal?: AbortSignal,
): Promise<Uint8Array> {
  for (const axis of [x, y]) checkAxis(axis, snapshot);
  const [xs, ys] = [await numbersIn(snapshot, x.column), await numbersIn(snapshot, y.column)];
  const [across, up] = [scaleOf(x).forward, scaleOf(y).forward];
  const ring = points.map(([px, py]): Point => [across(px), up(py)]);
  const [left, right, bottom, top] = [0, 1].flatMap((axis) => {
    const values = points.map((point) => point[axis] as number);
    return [Math.min(...values), Math.max(...values)];
  }) as [number, number, number, number];
  const inside = (px: number, py: number): boolean =>
    px >= left && px <= right && py >= bottom && py <= top && ringContains(ring, across(px), up(py));
  return mark(snapshot.rowCount, (row) => inside(xs[row] as number, ys[row] as number), signal);
}

/** Finds rows through the objects that they describe. */
export interface RowFinder {
  rowsOf(set: ObjectSet): Promise<Iterable<number>>;
  unmatchedAt(place: SetPlace): Promise<Iterable<number>>;
  /** For a table by reference: the numbers in all of it of the rows that a clause lists, before any inversion. */
  rowsInTable(clause: Clause & { kind: "objects" | "rois" | "unmatched" }): Promise<Uint32Array>;
}

function marked(rowCount: number, lists: readonly Iterable<number>[]): Uint8Array {
  const marks = new Uint8Array(rowCount);
  for (const rows of lists) for (const row of rows) marks[row] = 1;
  return marks;
}

/** One byte a row: 1 where the row satisfies the clause. */
export async function clauseRows(
  link: TableLink,
  finder: RowFinder,
  clause: Clause,
  signal?: AbortSignal,
  onWarning?: (message: string) => void,
): Promise<Uint8Array> {
  const { snapshot } = link;
  const { rowCount } = snapshot;
  switch (clause.kind) {
    case "condition": {
      const marks = new Uint8Array(rowCount);
      const rows = await snapshot.where(clause.condition, signal, onWarning);
      for (let at = 0; at < rows.length; at++) marks[rows[at] as number] = 1;
      return marks;
    }
    case "ranges": {
      const each = clause.ranges.map(async ({ column, from, to }) => {
        const values = await numbersIn(snapshot, column);
        const header = columnNamed(snapshot.headers, column);
        const [low, high] = [asStored(from, header), asStored(to, header)];
        return mark(
          rowCount,
          (row) => (values[row] as number) >= low && (values[row] as number) <= high,
          signal,
        );
      });
      return intersection(rowCount, await Promise.all(each));
    }
    case "polygon":
      return polygonRows(link, clause, signal);
    case "categories": {
      const { values, codes } = await distinctIn(snapshot, clause.column);
      const header = columnNamed(snapshot.headers, clause.column);
      const wanted = new Set(clause.values.map((value) => asListed(value, header)));
      const chosen = values.map((value) => wanted.has(value));
      return mark(rowCount, (row) => chosen[codes[row] as number] === true, signal);
    }
    case "objects":
      return complemented(
        marked(rowCount, await Promise.all(clause.objects.map(finder.rowsOf))),
        clause.inverted,
      );
    case "rois":
      return complemented(rowsOfRois(link, clause.ids), clause.inverted);
    case "unmatched":
      return marked(rowCount, [await finder.unmatchedAt(clause)]);
    case "gate":
      return intersection(
        rowCount,
        await Promise.all(clause.clauses.map((inner) => clauseRows(link, finder, inner, signal, onWarning))),
      );
  }
}
