import type { TableLink } from "../../catalog/link/table-link.js";
import type { ObjectId } from "../../masks/id-map.js";
import { rowsWhere } from "../../tables/column-views.js";
import { needTable } from "../checks.js";
import { NO_ROW, type ObjectRows } from "../object-rows.js";
import type { NamedClause } from "../settings.js";
import { clauseRows, intersection } from "./clause-rows.js";
import { activeClauses, checkClauses } from "./clauses.js";
import { idsAt, type Place } from "./object-sets.js";

let versions = 0;

function leaves(clauses: readonly NamedClause[]): NamedClause[] {
  return clauses.flatMap((clause) => (clause.kind === "gate" ? leaves(clause.clauses) : [clause]));
}

/** The clauses of a selection, evaluated. A cell is selected when it satisfies all; with no clause, none is. */
export class Selection {
  readonly version = ++versions;
  readonly active: readonly NamedClause[];
  /** One byte a row. Absent without a table, or without a clause. */
  readonly rows: Uint8Array | undefined;
  readonly rowCount: number = 0;

  private constructor(
    readonly clauses: readonly NamedClause[],
    readonly link: TableLink | undefined,
    private readonly byClause: ReadonlyMap<NamedClause, Uint8Array>,
  ) {
    this.active = activeClauses(clauses);
    this.rows = this.rowsWithout(undefined);
    for (let row = 0; this.rows && row < this.rows.length; row++) this.rowCount += this.rows[row] as number;
  }

  /** Only the clauses that `previous` has not evaluated on the same table cost anything. */
  static async of(
    clauses: readonly NamedClause[],
    link: TableLink | undefined,
    previous?: Selection,
    signal?: AbortSignal,
  ): Promise<Selection> {
    const earlier = previous?.link === link ? previous : undefined;
    if (earlier?.clauses === clauses) return earlier;
    checkClauses(clauses);
    if (leaves(clauses).some(({ kind }) => kind !== "objects")) needTable(link, "Selecting by measurements");
    const byClause = new Map<NamedClause, Uint8Array>();
    for (const clause of link ? clauses : []) {
      byClause.set(
        clause,
        earlier?.byClause.get(clause) ?? (await clauseRows(link as TableLink, clause, signal)),
      );
    }
    return new Selection(clauses, link, byClause);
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

  rowNumbers(): Uint32Array {
    const { rows = new Uint8Array() } = this;
    return rowsWhere(rows.length, (row) => rows[row]);
  }

  /**
   * One bit for each object from index `from`, a multiple of 8, on. An object with several rows is selected
   * if any of them is. One without a row can be picked, but satisfies no clause on measurements.
   */
  objectBits(
    place: Place,
    objectRows: ObjectRows | undefined,
    ids: readonly ObjectId[],
    from = 0,
  ): Uint8Array {
    const bits = new Uint8Array(Math.ceil((ids.length - from) / 8));
    if (this.active.length === 0) return bits;
    const clauses = leaves(this.active);
    const sets = clauses.every(({ kind }) => kind === "objects")
      ? clauses.map((clause) => idsAt(clause, place))
      : undefined;
    const { rows = new Uint8Array() } = this;
    const firstRows = objectRows?.firstRows();
    const repeats = objectRows?.duplicateCount ? objectRows.repeats : undefined;
    for (let object = Math.max(1, from); object < ids.length; object++) {
      const row = firstRows ? (firstRows[object] as number) : NO_ROW;
      let bit =
        row === NO_ROW
          ? Number(sets?.every((set) => set.has(ids[object] as ObjectId)) ?? 0)
          : (rows[row] as number);
      if (repeats?.get(row)?.some((other) => rows[other])) bit = 1;
      (bits[(object - from) >> 3] as number) |= bit << (object & 7);
    }
    return bits;
  }
}

export function hasBit(bits: Uint8Array, position: number): boolean {
  return (((bits[position >> 3] ?? 0) >> (position & 7)) & 1) === 1;
}
