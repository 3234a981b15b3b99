import { serialOf } from "../../common/serial.js";
import { warn } from "../../common/task.js";
import { cellTest } from "../../link/parts.js";
import type { TableLink } from "../../link/table-link.js";
import { thresholdsOf } from "../../rules/phenotypes/thresholds.js";
import { rowsWhere } from "../../tables/column-views.js";
import type { RowSql } from "../../tables/referenced/scanner.js";
import type { TableSnapshot } from "../../tables/snapshot.js";
import { NO_ROW, type ObjectRows } from "../layers/object-rows.js";
import type { LayerObjects } from "../layers/objects.js";
import { needTable } from "../state/checks.js";
import type { NamedClause } from "../state/settings.js";
import { clauseRows, intersection, type RowFinder } from "./clause-rows.js";
import { allOf, clauseSql } from "./clause-sql.js";
import { activeClauses } from "./clauses.js";
import { idsAt, leavesOf, type SetPlace } from "./object-sets.js";

const MOST_VERSIONS = 32;

let versions = 0;

/** Changes with the thresholds that these clauses may use. */
function thresholdsBehind(clauses: readonly NamedClause[], link: TableLink | undefined): string {
  const isUsed = leavesOf(clauses).some(
    (clause) => clause.kind === "condition" && /positive/i.test(clause.condition),
  );
  return link && isUsed
    ? thresholdsOf(link.subject.catalog.store, link.subject.table).map(serialOf).join()
    : "";
}

function countMarks(marks: Uint8Array): number {
  let count = 0;
  for (let row = 0; row < marks.length; row++) count += marks[row] as number;
  return count;
}

/** The clauses of a selection, evaluated. A cell is selected when it satisfies all; with no clause, none is. */
export class Selection {
  readonly version = ++versions;
  /** All versions that had these clauses and rows. Writing another column changes neither. */
  versions: ReadonlySet<number> = new Set([this.version]);
  readonly active: readonly NamedClause[];
  /** One byte a row. Absent without a table, or without a clause. */
  readonly rows: Uint8Array | undefined;
  readonly rowCount: number;

  private constructor(
    readonly clauses: readonly NamedClause[],
    readonly link: TableLink | undefined,
    private readonly byClause: ReadonlyMap<NamedClause, Uint8Array>,
    /** What each clause's conditions were warned of. */
    readonly warnings: ReadonlyMap<NamedClause, readonly string[]>,
    private readonly thresholds: string,
    private readonly finder: RowFinder,
  ) {
    this.active = activeClauses(clauses);
    this.rows = this.rowsWithout(undefined);
    this.rowCount = this.rows ? countMarks(this.rows) : 0;
  }

  /**
   * Only the clauses that `previous` has not evaluated on the same table cost anything. `relinked` says that its
   * rows have since been given other objects.
   */
  static async of(
    clauses: readonly NamedClause[],
    link: TableLink | undefined,
    finder: RowFinder,
    {
      previous,
      relinked,
      signal,
    }: { previous: Selection | undefined; relinked: boolean; signal: AbortSignal | undefined },
  ): Promise<Selection> {
    const thresholds = thresholdsBehind(clauses, link);
    const earlier =
      previous?.link === link && previous?.thresholds === thresholds && !relinked ? previous : undefined;
    if (earlier?.clauses === clauses) return earlier;
    if (leavesOf(clauses).some(({ kind }) => kind !== "objects" && kind !== "rois"))
      needTable(link, "Selecting by measurements");
    const byClause = new Map<NamedClause, Uint8Array>();
    const warnings = new Map<NamedClause, readonly string[]>();
    for (const clause of link ? clauses : []) {
      const found: string[] = [];
      const rows =
        earlier?.byClause.get(clause) ??
        (await clauseRows(link as TableLink, finder, clause, signal, (text) => found.push(text)));
      byClause.set(clause, rows);
      warnings.set(clause, earlier?.warnings.get(clause) ?? found);
      // A view shows them too, but a script has none. A write to the table does not repeat them.
      for (const text of found) if (!previous?.warnings.get(clause)?.includes(text)) warn(text);
    }
    const selection = new Selection(clauses, link, byClause, warnings, thresholds, finder);
    const isSame =
      previous?.clauses === clauses &&
      previous.link?.subject.options === link?.subject.options &&
      previous.link?.subject.part?.image === link?.subject.part?.image &&
      previous.link?.snapshot.rowCount === link?.snapshot.rowCount &&
      (selection.rows?.every((marked, row) => marked === previous.rows?.[row]) ?? true);
    if (isSame) selection.versions = new Set([...previous.versions, selection.version].slice(-MOST_VERSIONS));
    return selection;
  }

  /** What all clauses but one select, which is what that clause's own plot shows. */
  rowsWithout(name: string | undefined): Uint8Array | undefined {
    const others = this.active.filter((clause) => clause.name !== name);
    if (!this.link || others.length === 0) return undefined;
    const rows = intersection(
      this.link.snapshot.rowCount,
      others.map((clause) => this.byClause.get(clause) as Uint8Array),
    );
    for (const row of this.link.backgroundRows) rows[row] = 0;
    return rows;
  }

  /** The same as a test, for all of a table by reference, whose `rows` are only those of the image on screen. */
  async testWithout(name: string | undefined, signal?: AbortSignal): Promise<RowSql | undefined> {
    const [others, table] = [
      this.active.filter((clause) => clause.name !== name),
      this.link?.subject.part?.table,
    ];
    if (!table || others.length === 0) return undefined;
    return clauseSql(table, this.finder, { kind: "gate", clauses: others }, signal);
  }

  /** The selected rows of all images, with the snapshot that their numbers are of. */
  async inTable(what: string): Promise<{ snapshot: TableSnapshot; rows: Uint32Array }> {
    const link = needTable(this.link, what);
    const [table, isChosen] = [link.subject.part?.table, await this.testWithout(undefined)];
    const { rows = new Uint8Array() } = this;
    if (!table || !isChosen)
      return { snapshot: link.snapshot, rows: rowsWhere(rows.length, (row) => rows[row]) };
    return {
      snapshot: table,
      rows: await table.rowsWhere(allOf([isChosen, cellTest(link, table) ?? []].flat())),
    };
  }

  /**
   * One bit for each object from index `from`, a multiple of 8, on. An object with several rows is selected
   * if any of them is. One without a row can be picked, but satisfies no clause on measurements.
   */
  objectBits(
    place: SetPlace | undefined,
    objectRows: ObjectRows | undefined,
    objects: LayerObjects,
    from = 0,
  ): Uint8Array {
    const { end } = objects;
    const bits = new Uint8Array(Math.ceil((end - from) / 8));
    if (this.active.length === 0) return bits;
    const clauses = leavesOf(this.active);
    const sets = clauses.every(({ kind }) => kind === "objects" || kind === "rois")
      ? clauses.map((clause) => ({
          listed: idsAt(clause, place),
          inverted: "inverted" in clause && clause.inverted === true,
        }))
      : undefined;
    const { rows = new Uint8Array() } = this;
    const firstRows = objectRows?.firstRows();
    const repeats = objectRows?.repeats.size ? objectRows.repeats : undefined;
    if (firstRows && !sets && !repeats) return markedBits(rows, firstRows.subarray(from, end), bits);
    for (let object = Math.max(1, from); object < end; object++) {
      const row = firstRows ? (firstRows[object] as number) : NO_ROW;
      let bit =
        row === NO_ROW
          ? Number(sets?.every(({ listed, inverted }) => listed.has(objects.idOf(object)) !== inverted) ?? 0)
          : (rows[row] as number);
      if (repeats?.get(row)?.some((other) => rows[other])) bit = 1;
      (bits[(object - from) >> 3] as number) |= bit << (object & 7);
    }
    return bits;
  }
}

/** The usual case, which runs for millions of objects at each change of a filter: at most one row an object. */
function markedBits(marks: Uint8Array, rows: Int32Array, bits: Uint8Array): Uint8Array {
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at] as number;
    if (row !== NO_ROW) (bits[at >> 3] as number) |= (marks[row] as number) << (at & 7);
  }
  return bits;
}

export function hasBit(bits: Uint8Array, position: number): boolean {
  return (((bits[position >> 3] ?? 0) >> (position & 7)) & 1) === 1;
}
