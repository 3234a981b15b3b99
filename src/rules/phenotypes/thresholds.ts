import type { Catalog } from "../../catalog/catalog.js";
import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { checkOptions } from "../../common/suggest.js";
import { breathe, warn, withProgress } from "../../common/task.js";
import { listed } from "../../common/words.js";
import {
  type CellGroup,
  type CellGroups,
  cellGroups,
  groupingOptions,
  groupName,
} from "../../link/cell-groups.js";
import { proposedIds } from "../../link/object-column.js";
import type { Records } from "../../storage/store.js";
import type {
  ImageChoice,
  RowPlaceOptions,
  Threshold,
  ThresholdOptions,
} from "../../tables/cell-workflows.js";
import { checkNumeric, numbersIn } from "../../tables/column-views.js";
import { asStored } from "../../tables/columns.js";
import { columnNamed } from "../../tables/headers.js";
import type { TableSnapshot } from "../../tables/snapshot.js";
import {
  type MarkerThresholds,
  THRESHOLDS,
  type ThresholdEntry,
} from "../../tables/stored/phenotype-records.js";
import { ownerKey } from "../../tables/stored/records.js";
import type { Table } from "../../tables/table.js";
import { mixtureThreshold } from "./mixture.js";

export function thresholdsOf(records: Records, table: Table): MarkerThresholds[] {
  return records.list(THRESHOLDS, ownerKey(table[internals].id));
}

export function entriesOf(records: Records, table: Table, marker: string): ThresholdEntry[] {
  return records.get(THRESHOLDS, ownerKey(table[internals].id), marker)?.entries ?? [];
}

/** A table of one image that it does not name has only the threshold for all. */
function isFor({ image, name }: ThresholdEntry, group: CellGroup | undefined): boolean {
  if (!group?.name) return image === undefined && name === undefined;
  return image === undefined ? name === group.name : image === group.image?.id;
}

/** The image's own, or else that for all others. */
export function entryFor(entries: readonly ThresholdEntry[], group: CellGroup): ThresholdEntry | undefined {
  const own = entries.find((entry) => isFor(entry, group));
  return own && own.value !== null ? own : (entries.find((entry) => isFor(entry, undefined)) ?? own);
}

/** Rows are told apart as they were for the table's other thresholds, unless the caller says otherwise. */
export async function thresholdGroups(
  catalog: Catalog,
  table: Table,
  link?: RowPlaceOptions,
): Promise<CellGroups> {
  const snapshot = await table[internals].initialized();
  return cellGroups(catalog, table, snapshot, link ?? thresholdsOf(catalog.store, table).at(-1)?.link);
}

export interface ThresholdChange {
  marker: string;
  /** Absent for all other images. */
  group: CellGroup | undefined;
  /** Absent to remove it. */
  to: Pick<ThresholdEntry, "value" | "status"> | undefined;
}

/** In one commit. A suggestion gives way to what a person has set, also meanwhile. */
export function storeThresholds(cells: CellGroups, changes: readonly ThresholdChange[]): Promise<void> {
  const { catalog, table } = cells.link.subject;
  const snapshot = cells.outlined?.table ?? cells.link.snapshot;
  const link = groupingOptions(cells) as RowPlaceOptions;
  for (const { marker, to } of changes) if (to) checkNumeric(snapshot, marker);
  return catalog.store.commit("write", (transaction) => {
    const byMarker = new Map<string, ThresholdEntry[]>();
    for (const { marker, group, to } of changes) {
      const before = byMarker.get(marker) ?? entriesOf(transaction, table, marker);
      if (group && to && to.status !== "confirmed" && entryFor(before, group)?.status === "confirmed")
        continue;
      const place = group?.name ? (group.image ? { image: group.image.id } : { name: group.name }) : {};
      byMarker.set(marker, [
        ...before.filter((entry) => !isFor(entry, group)),
        ...(to ? [{ ...place, ...to }] : []),
      ]);
    }
    for (const [marker, entries] of byMarker)
      transaction.put(THRESHOLDS, ownerKey(table[internals].id), marker, { marker, link, entries });
  });
}

export function groupOfImage({ link, groups }: CellGroups, wanted: ImageChoice): CellGroup {
  const { catalog, table } = link.subject;
  const named = groups.find(({ name, image }) => !image && name === String(wanted));
  if (named) return named;
  const unlinked = groups.filter(({ image, name }) => !image && name);
  if (typeof wanted !== "object" && unlinked.length === groups.length)
    throw new InputError(
      `Table "${table.name}" has no rows of "${wanted}", only of ${listed(unlinked.map(groupName))}.`,
    );
  const image =
    typeof wanted === "object" ? catalog.own("image", wanted, ["image"]) : catalog.lookUp("image", wanted);
  const group = groups.find(
    (each) => each.image === image || (!each.image && !each.name && groups.length === 1),
  );
  if (group) return group;
  throw new InputError(`Table "${table.name}" has no rows of ${image.name}.`);
}

export function confirmed(marker: string, value: unknown): ThresholdChange["to"] {
  if (value === null) return undefined;
  if (Number.isFinite(value)) return { value: value as number, status: "confirmed" };
  throw new InputError(
    `The threshold of ${marker} must be a number, or null to remove it; not ${String(value)}.`,
  );
}

export async function setThresholds(
  catalog: Catalog,
  table: Table,
  values: Record<string, number | null>,
  options: ThresholdOptions,
): Promise<void> {
  checkOptions("setThresholds", options, ["image", "link"]);
  if (typeof values !== "object" || !values || Array.isArray(values))
    throw new InputError("Give thresholds by marker, as in setThresholds({ CD8: 300 }).");
  const cells = await thresholdGroups(catalog, table, options.link);
  const group =
    options.image === undefined || options.image === null ? undefined : groupOfImage(cells, options.image);
  await storeThresholds(
    cells,
    Object.entries(values).map(([marker, value]) => ({ marker, group, to: confirmed(marker, value) })),
  );
}

export async function thresholds(catalog: Catalog, table: Table): Promise<Threshold[]> {
  await table[internals].snapshot();
  return thresholdsOf(catalog.store, table).flatMap(({ marker, entries }) =>
    entries
      .filter(({ image }) => image === undefined || catalog.image(image))
      .map(({ image, name, value, status }) => ({
        marker,
        image: catalog.image(image ?? -1)?.name ?? name ?? null,
        value,
        status,
      })),
  );
}

/** A marker's values in the cells of one group. */
async function valuesIn(
  { link, outlined }: CellGroups,
  { rows }: CellGroup,
  marker: string,
): Promise<Float64Array> {
  if (!outlined) {
    const values = await numbersIn(link.snapshot, marker);
    return Float64Array.from(rows, (row) => values[row] as number);
  }
  const snapshot = await outlined.table.part(outlined.outline, rows);
  const [ids] = await proposedIds(snapshot, undefined);
  return (await numbersIn(snapshot, marker)).filter((_, row) => ids?.idAt(row) !== 0);
}

export async function storeSuggestions(cells: CellGroups, markers: readonly string[]): Promise<void> {
  const { catalog, table } = cells.link.subject;
  catalog.store.require("write");
  const changes: ThresholdChange[] = [];
  await withProgress("Suggesting thresholds", async (progress) => {
    for (const marker of markers) {
      checkNumeric(cells.outlined?.table ?? cells.link.snapshot, marker);
      for (const group of cells.groups) {
        if (entryFor(entriesOf(catalog.store, table, marker), group)?.status === "confirmed") continue;
        const value = mixtureThreshold(await valuesIn(cells, group, marker)) ?? null;
        changes.push({
          marker,
          group,
          to: { value, status: value === null ? "one population" : "suggested" },
        });
        progress.update(changes.length, markers.length * cells.groups.length);
        await breathe();
      }
    }
  });
  await storeThresholds(cells, changes);
}

export async function suggestThresholds(
  catalog: Catalog,
  table: Table,
  markers: readonly string[],
  options: { link?: RowPlaceOptions },
): Promise<Threshold[]> {
  checkOptions("suggestThresholds", options, ["link"]);
  if (!Array.isArray(markers))
    throw new InputError('Give a list of markers, as in suggestThresholds(["CD8"]).');
  await storeSuggestions(await thresholdGroups(catalog, table, options.link), markers);
  const all = (await thresholds(catalog, table)).filter(({ marker }) => markers.includes(marker));
  for (const marker of markers) {
    const images = all
      .filter((each) => each.marker === marker && each.value === null)
      .map(({ image }) => image ?? table.name);
    if (images.length > 0)
      warn(`${marker} shows one population only in ${listed(images)}, so no threshold is suggested there.`);
  }
  return all;
}

/** Throws where a group has none. */
async function thresholdsByGroup(catalog: Catalog, table: Table, snapshot: TableSnapshot, marker: string) {
  const record = catalog.store.get(THRESHOLDS, ownerKey(table[internals].id), marker);
  const { groups, outlined } = await cellGroups(catalog, table, snapshot, record?.link);
  const entries = groups.map((group) => entryFor(record?.entries ?? [], group));
  const lacking = groups
    .filter((_, at) => typeof entries[at]?.value !== "number")
    .map((group) => groupName(group) || table.name);
  if (lacking.length > 0) {
    const advice = entries.some((entry) => entry?.value === null)
      ? ", where it shows one population only. Set one with setThresholds"
      : ". Call setThresholds or suggestThresholds";
    throw new InputError(`${marker} has no threshold for ${listed(lacking, 4)}${advice}.`);
  }
  const header = columnNamed(snapshot.headers, marker);
  return { groups, outlined, limits: entries.map((entry) => asStored(entry?.value as number, header)) };
}

/** The marks are kept, so that the engine does not load them again for each filter. */
const lastMarks = new WeakMap<
  MarkerThresholds,
  { snapshot: TableSnapshot; images: number; marks: Uint8Array }
>();

export async function positives(
  catalog: Catalog,
  name: string,
  snapshot: TableSnapshot,
  marker: string,
): Promise<Uint8Array> {
  const table = await catalog.tables.open(name);
  const record = catalog.store.get(THRESHOLDS, ownerKey(table[internals].id), marker);
  const [known, images] = [record && lastMarks.get(record), catalog.images().at(-1)?.id ?? 0];
  if (known?.snapshot === snapshot && known.images === images) return known.marks;
  const { groups, limits } = await thresholdsByGroup(catalog, table, snapshot, marker);
  const [values, marks] = [await numbersIn(snapshot, marker), new Uint8Array(snapshot.rowCount)];
  groups.forEach(({ rows }, at) => {
    const threshold = limits[at] as number;
    for (const row of rows) marks[row] = Number((values[row] as number) > threshold);
  });
  if (record) lastMarks.set(record, { snapshot, images, marks });
  return marks;
}

export async function thresholdsBySet(
  catalog: Catalog,
  name: string,
  snapshot: TableSnapshot,
  marker: string,
) {
  const { groups, limits, outlined } = await thresholdsByGroup(
    catalog,
    await catalog.tables.open(name),
    snapshot,
    marker,
  );
  if (!outlined)
    throw new InputError(
      `The thresholds of table "${name}" are for more images than can be told apart in it.`,
    );
  const bySet = outlined.outline.sets.map(() => Number.NaN);
  for (const [at, { rows }] of groups.entries())
    for (const place of rows) bySet[place] = limits[at] as number;
  return { outline: outlined.outline, limits: bySet };
}
