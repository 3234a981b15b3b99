import { max, median, min, sum } from "d3-array";
import { childrenOf, parentsOf } from "../catalog/containment.js";
import { FileError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { RowsByCode } from "../common/rows-by-code.js";
import { breathe } from "../common/task.js";
import { counted, listed } from "../common/words.js";
import type { LinkSubject } from "../link/row-images.js";
import { findRowWells } from "../link/row-wells.js";
import { checkNotRefused } from "../link/scene-rows.js";
import { TableLink } from "../link/table-link.js";
import { numbersIn } from "../tables/column-views.js";
import type { TableSnapshot } from "../tables/snapshot.js";
import { type Groups, type Measure, noRowTied } from "./groups.js";

/** Each is given no NaN. */
export const AGGREGATES = {
  mean: (values: Float64Array) => sum(values) / values.length,
  median,
  min,
  max,
  sum,
} as Record<string, (values: Float64Array) => number | undefined>;

function aggregated(numbers: Float64Array, groups: readonly Uint32Array[], aggregate: string): Float64Array {
  const values = new Float64Array(max(groups, ({ length }) => length) ?? 0);
  return Float64Array.from(groups, (rows) => {
    let count = 0;
    for (const row of rows) if (!Number.isNaN(numbers[row])) values[count++] = numbers[row] as number;
    return AGGREGATES[aggregate]?.(values.subarray(0, count)) ?? Number.NaN;
  });
}

interface Owners {
  codes: Int32Array;
  /** For each code, the ids of the images or wells that its rows are about. */
  ids: number[][];
  /** For each code, what the table says. */
  values: readonly string[];
  /** Those that may have rows, though it cannot be told which. */
  uncertain: Set<number>;
}

/**
 * Where no column names the images, or ids repeat within one, the mask says which rows are an image's. Gives a test
 * for the rows that are not, and throws where nothing settles it.
 */
export async function strangersIn(link: TableLink): Promise<(row: number) => boolean> {
  const { images } = link.places;
  const strangers = new Set<number>();
  const all = link.subject.part ? [link.subject.part.image] : [...new Set(images.images)];
  for (const [at, image] of all.filter((each) => each !== undefined).entries()) {
    if (images.doubtful.has(image)) continue;
    const mask = (await link.places.maskOf(image)) ?? image[internals].masks()[0];
    const named = await link.rowsOf(image, undefined, 0);
    const unsure = images.columns.length === 0 || images.found === "guessed" || named.refusal !== undefined;
    // One mask is enough to show whether id 0 is a cell.
    if (!unsure && at > 0) continue;
    const scene = await link.rowsOf(image, mask, 0, unsure ? "always" : "if needed").catch((error) => {
      if (unsure || !(error instanceof FileError)) throw error;
    });
    if (!unsure || !scene) continue;
    if (scene.key) checkNotRefused(scene);
    const own = new Set(scene.rows);
    if (scene.rows !== named.rows && !link.places.masks)
      for (const row of named.rows) if (!own.has(row)) strangers.add(row);
  }
  return (row) => strangers.has(row);
}

export async function ownersOf(
  { subject, places }: Pick<TableLink, "subject" | "places">,
  type: "image" | "well",
): Promise<Owners> {
  const { catalog, snapshot, options } = subject;
  const { store } = catalog;
  const wells = options.image === undefined ? await findRowWells(snapshot) : undefined;
  if (type === "well" && wells) {
    const ids = wells.ids.map((id) => (catalog.find("well", id) ? [id] : []));
    return { codes: wells.codes, ids, values: wells.ids.map(String), uncertain: new Set() };
  }
  const rows = places.images;
  const idsOf = (id: number): number[] =>
    type === "image"
      ? [id]
      : parentsOf(store, { type: "image", id }).flatMap((parent) =>
          parent.type === "well" ? parent.id : [],
        );
  const uncertain = new Set([...rows.doubtful.keys()].flatMap(({ id }) => idsOf(id)));
  // A row that names only its well could be of any of that well's fields.
  const byWell = rows.columns.every((column) => column === wells?.column);
  for (const id of (byWell && wells?.ids) || []) {
    const fields = childrenOf(store, { type: "well", id });
    if (fields.length > 1) for (const field of fields) uncertain.add(field.id);
  }
  const ids = rows.images.map((image) => (image ? idsOf(image.id) : []));
  return { codes: rows.codes, ids, values: rows.values, uncertain };
}

/** A table's rows by image or by well, without those of the background. */
export class RowGroups implements Groups {
  /** The codes that each image or well has. */
  readonly codesOf = new Map<number, number[]>();
  readonly uncertain: ReadonlySet<number>;
  readonly notes: string[] = [];
  readonly all: RowsByCode;
  /** The code of each row, or -1 for one that is left out. */
  readonly #codes: Int32Array;
  readonly #codeCount: number;

  private constructor(
    private readonly snapshot: TableSnapshot,
    table: string,
    type: string,
    owners: Owners,
    isBackground: (row: number) => boolean,
  ) {
    const { ids, values, uncertain } = owners;
    this.uncertain = uncertain;
    this.#codeCount = ids.length;
    ids.forEach((some, code) => {
      for (const id of some) this.codesOf.get(id)?.push(code) ?? this.codesOf.set(id, [code]);
    });
    const unknown = new Set<number>();
    let [background, unresolved] = [0, 0];
    this.#codes = owners.codes.map((code, row) => {
      if (isBackground(row)) background++;
      else if (ids[code]?.length) return code;
      else {
        unresolved++;
        unknown.add(code);
      }
      return -1;
    });
    this.all = this.sorted();
    if (unresolved > 0 && this.all.rows.length === 0) throw noRowTied(table, type);
    const names = [...unknown].map((code) => values[code] as string);
    if (unresolved > 0)
      this.notes.push(
        `Table "${table}": left out ${counted(unresolved, "row")} whose ${type} is not known (${listed(names, 3)}).`,
      );
    if (background > 0)
      this.notes.push(`Table "${table}": left out ${counted(background, "background row")} (object id 0).`);
    if (uncertain.size > 0)
      this.notes.push(
        `Table "${table}": did not judge ${counted(uncertain.size, type)} whose rows cannot be told for certain.`,
      );
  }

  static async of(subject: LinkSubject, type: "image" | "well"): Promise<RowGroups> {
    const { snapshot, options, table } = subject;
    // A table of wells is judged by its Well column, whatever its other columns name.
    const byWell = type === "well" && options.image === undefined && (await findRowWells(snapshot));
    const link = await TableLink.of(byWell ? { ...subject, options: { ...options, image: null } } : subject);
    const isStranger = byWell ? () => false : await strangersIn(link);
    const owners = await ownersOf({ subject, places: link.places }, type);
    const background = new Set(link.backgroundRows);
    const unknown = owners.ids.push([]) - 1;
    const codes = owners.codes.map((code, row) => (isStranger(row) ? unknown : code));
    return new RowGroups(
      link.snapshot,
      table.name,
      type,
      { ...owners, codes, values: [...owners.values, "other rows"] },
      (row) => background.has(row),
    );
  }

  async measure({ ids, where, statistics, onWarning }: Measure) {
    const chosen =
      where === undefined ? this.all : this.sorted(await this.snapshot.where(where, undefined, onWarning));
    const rows = ids.map((id) => this.rowsOf(id, chosen));
    const found: Float64Array[] = [];
    for (const { aggregate, column } of statistics) {
      await breathe();
      found.push(aggregated(await numbersIn(this.snapshot, column), rows, aggregate));
    }
    const total = Float64Array.from(ids, (id) => this.rowsOf(id, this.all).length);
    return { total, count: Float64Array.from(rows, ({ length }) => length), statistics: found };
  }

  /** These rows, or all. */
  sorted(chosen?: Uint32Array): RowsByCode {
    return new RowsByCode(this.#codes, this.#codeCount, chosen);
  }

  /** The rows of one image or well. */
  rowsOf(id: number, sorted: RowsByCode): Uint32Array {
    const runs = (this.codesOf.get(id) ?? []).map((code) => sorted.of(code));
    return runs.length === 1 ? (runs[0] as Uint32Array) : Uint32Array.from(runs.flatMap((run) => [...run]));
  }
}
