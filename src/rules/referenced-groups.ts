// What `row-groups.ts` does with all rows in memory, for a table by reference: DuckDB counts, and no row is held.
import { counted, listed } from "../common/words.js";
import { cellTest, outlined } from "../link/parts.js";
import type { LinkSubject } from "../link/row-images.js";
import { TableLink } from "../link/table-link.js";
import { aggregateGroups } from "../tables/referenced/aggregate.js";
import type { Outline } from "../tables/referenced/records.js";
import type { RowSql } from "../tables/referenced/scanner.js";
import type { ReferencedSnapshot } from "../tables/referenced/snapshot.js";
import { type Groups, type Measure, noRowTied } from "./groups.js";
import { ownersOf, strangersIn } from "./row-groups.js";

export class ReferencedGroups implements Groups {
  readonly notes: string[] = [];

  private constructor(
    private readonly table: ReferencedSnapshot,
    private readonly outline: Outline,
    /** The places of the sets of each image or well. */
    private readonly places: ReadonlyMap<number, number[]>,
    readonly uncertain: ReadonlySet<number>,
    private readonly isCell: RowSql | undefined,
  ) {}

  /** Nothing for a stored table, or where only masks can say which rows are an image's. */
  static async of(subject: LinkSubject, type: "image" | "well"): Promise<ReferencedGroups | undefined> {
    const found = await outlined(subject);
    const sets = found && (await TableLink.of(found.subject));
    if (!found || !sets?.places.images.columns.length || sets.places.images.found === "guessed")
      return undefined;
    const { table, outline } = found;
    const { codes, ids, values, uncertain } = await ownersOf(sets, type);
    const places = new Map<number, number[]>();
    const unknown = new Set<string>();
    let unresolved = 0;
    for (const [place, { count }] of outline.sets.entries()) {
      const code = codes[place] as number;
      for (const id of ids[code] ?? []) if (!places.get(id)?.push(place)) places.set(id, [place]);
      if (ids[code]?.length) continue;
      unresolved += count;
      unknown.add(values[code] as string);
    }
    const name = subject.table.name;
    if (unresolved > 0 && places.size === 0) throw noRowTied(name, type);

    // One image is enough to show whether ids repeat, and whether id 0 is a cell.
    const first = await TableLink.of(subject, sets.places.images.images.find(Boolean));
    const isStranger = await strangersIn(first);
    for (let row = 0; row < first.snapshot.rowCount; row++) if (isStranger(row)) return undefined;
    const groups = new ReferencedGroups(table, outline, places, uncertain, cellTest(first, table));
    if (unresolved > 0)
      groups.notes.push(
        `Table "${name}": left out ${counted(unresolved, "row")} whose ${type} is not known (${listed(unknown, 3)}).`,
      );
    if (uncertain.size > 0)
      groups.notes.push(
        `Table "${name}": did not judge ${counted(uncertain.size, type)} whose rows cannot be told for certain.`,
      );
    return groups;
  }

  async measure({ ids, where, statistics, onWarning }: Measure) {
    const { table, outline, isCell } = this;
    const groups = ids.map((id) => this.places.get(id) ?? []);
    const isChosen = where === undefined ? undefined : await table.condition(where, { onWarning });
    const found = await aggregateGroups(table.scanner, { outline, groups, isCell, isChosen, statistics });
    const background = [...new Set(groups.flat())].reduce(
      (sum, place) => sum + (outline.sets[place]?.count as number) - (found.bySet[place] as number),
      0,
    );
    if (background > 0)
      this.notes.push(
        `Table "${table.layout.definition.name}": left out ${counted(background, "background row")} (object id 0).`,
      );
    return found;
  }
}
