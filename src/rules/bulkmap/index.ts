import { exists, ownedRecords } from "../../catalog/annotations/owners.js";
import {
  ANNOTATIONS,
  deleteAnnotation,
  type MapAnnotation,
  mapsOf,
  putAnnotation,
} from "../../catalog/annotations/records.js";
import type { AnyObject, Catalog } from "../../catalog/catalog.js";
import { descendantsOf } from "../../catalog/containment.js";
import { OBJECT_TYPES, type ObjectRef, ownerKey } from "../../catalog/records.js";
import { keyOf, type Owner } from "../../catalog/tags.js";
import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { withPreview } from "../../common/preview.js";
import { checkOptions } from "../../common/suggest.js";
import { counted } from "../../common/words.js";
import type { Records, Transaction } from "../../storage/store.js";
import { checkSwitches } from "../../tables/formats/options.js";
import { Table } from "../../tables/table.js";
import { BulkmapConfig } from "./config.js";
import { byJson, identityOf, mapsOfRows, type SharedMap } from "./row-maps.js";

/** The options of `deletemap`. */
export interface DeletemapOptions {
  /**
   * The path of omero-metadata's YAML configuration, or the same as an object.
   *
   * Without one, `bulkmap` puts all columns into one map, and `deletemap` removes the maps of all namespaces. An
   * item of `columns` has a `name` and any of these keys, which `defaults` can set for all:
   *
   * - `include`: true by default. Columns that are not listed follow the default.
   * - `clientname`: the key, by default the column's name.
   * - `clientvalue`: a template of `value`, with the filters `urlencode`, `lower`, `upper`, `capitalize`, `trim`,
   *   `string` and `replace`.
   * - `split`: a delimiter. Each trimmed piece becomes a pair.
   * - `omitempty`: leaves out blanks and NaN.
   * - `visible`: false puts `__` before the key.
   * - `position`: from 1. Other columns fill the gaps, listed ones first.
   * - `includeclient`, `type`: accepted, with no effect.
   *
   * An item `group`, with a `namespace` and `columns`, makes a map of its own. The other columns go to
   * `openmicroscopy.org/omero/bulk_annotations`. These keys go under `advanced`:
   *
   * - `well_to_images`: a well's maps also go to its images.
   * - `primary_group_keys`: a list of `namespace` and `keys`. Maps with equal values for these keys are merged,
   *   also with those of earlier runs.
   * - `ignore_missing_primary_key`: leaves out a map that lacks such a key, where otherwise the run is refused.
   */
  config?: string | object | undefined;
  /** Changes nothing, and gives the report. */
  dryRun?: boolean | undefined;
}

/** The options of `bulkmap`. */
export interface BulkmapOptions extends DeletemapOptions {
  /** A table or its name. By default the latest that is attached to the target. */
  table?: Table | string | undefined;
}

/** What `bulkmap` did. A map is counted once for each object that has it. */
export interface BulkmapReport {
  table: string;
  added: number;
  /** Those that had the same primary keys, and gained pairs. */
  merged: number;
  kept: number;
  /** Rows that name no image or well of the target. */
  rowsWithoutObject: number;
  /** Left out under `ignore_missing_primary_key`. */
  withoutPrimaryKey: number;
  dryRun: boolean;
}

/** What `deletemap` did. */
export interface DeletemapReport {
  removed: number;
  dryRun: boolean;
}

async function start(catalog: Catalog, given: AnyObject | string, options: DeletemapOptions) {
  checkSwitches(options, ["dryRun"]);
  await catalog.store.refresh();
  if (!options.dryRun) catalog.store.require("annotate");
  const target = catalog.own(
    "The target",
    typeof given === "string" ? catalog.addressed(given) : given,
    OBJECT_TYPES,
  );
  target[internals].existing();
  const inside = (records: Records): ObjectRef[] => [target, ...descendantsOf(records, target)];
  /** A dry run gets no transaction. */
  const run = async <T>(work: (records: Records, transaction?: Transaction) => T): Promise<T> =>
    options.dryRun
      ? work(catalog.store)
      : catalog.store.commit("annotate", (transaction) => work(transaction, transaction));
  return { target, inside, run, config: await BulkmapConfig.read(catalog, options.config) };
}

async function tableFor(
  { tables }: Catalog,
  target: AnyObject,
  given: BulkmapOptions["table"],
): Promise<Table> {
  if (given !== undefined) return tables.open(given instanceof Table ? given.name : given);
  const table = (await tables.list()).findLast((each) => each[internals].parent === ownerKey(target));
  if (table) return table;
  throw new InputError(
    `No table is attached to the ${target.type} "${target.name}". Populate one with it as the target, or name a table.`,
  );
}

/** The maps of earlier runs that are one with those of this run, by identity and owner. */
function earlierMaps(records: Records, config: BulkmapConfig, maps: ReadonlyMap<string, SharedMap>) {
  const found = new Map<string, Map<string, MapAnnotation & { object: Owner }>>();
  for (const record of ownedRecords(records, ANNOTATIONS)) {
    if (record.kind !== "map" || record.table === undefined) continue;
    const identity = identityOf(config, record.namespace ?? "", record.pairs);
    if (maps.has(identity))
      found.set(identity, (found.get(identity) ?? new Map()).set(keyOf(record.object), record));
  }
  return found;
}

export function bulkmapSummary({
  added,
  merged,
  kept,
  rowsWithoutObject,
  withoutPrimaryKey,
  dryRun,
}: BulkmapReport): string[] {
  return [
    `${dryRun ? "Dry run, nothing changed: " : ""}${counted(added, "map")} added, ${merged} merged, ${kept} kept`,
    ...(rowsWithoutObject > 0
      ? [`Left out ${counted(rowsWithoutObject, "row")} of no image or well in the target.`]
      : []),
    ...(withoutPrimaryKey > 0
      ? [`Left out ${counted(withoutPrimaryKey, "map")} without a primary key.`]
      : []),
  ];
}

/** Turns a table's rows into key-value pairs on the images and wells that they name, in one commit. */
export async function bulkmap(
  catalog: Catalog,
  given: AnyObject | string,
  options: BulkmapOptions,
): Promise<BulkmapReport> {
  checkOptions("bulkmap", options, ["config", "table", "dryRun"]);
  const { target, inside, run, config } = await start(catalog, given, options);
  const table = await tableFor(catalog, target, options.table);
  const subject = { catalog, table, snapshot: await table[internals].initialized(), options: {} };
  const { maps, withoutObject, withoutKey } = await mapsOfRows(
    subject,
    config,
    new Set(inside(catalog.store).map(ownerKey)),
  );
  if (withoutObject > 0 && withoutObject === subject.snapshot.rowCount)
    throw new InputError(
      `No row of table "${table.name}" names an image or a well of the ${target.type} "${target.name}".`,
    );

  const counts = await run((records, transaction) => {
    const done = { added: 0, merged: 0, kept: 0 };
    const earlier = earlierMaps(records, config, maps);
    for (const [identity, { namespace, owners, pairs: fresh }] of maps) {
      const held = earlier.get(identity);
      const pairs = [
        ...byJson([...[...(held?.values() ?? [])].flatMap((map) => map.pairs), ...fresh.values()]).values(),
      ];
      const put = (owner: Owner, id?: number) =>
        transaction &&
        putAnnotation(transaction, owner, {
          id,
          kind: "map",
          namespace,
          pairs,
          table: table.name,
          author: catalog.author,
        });
      for (const [key, map] of held ?? []) {
        if (map.pairs.length < pairs.length) {
          put(map.object, map.id);
          done.merged++;
        } else if (owners.has(key)) done.kept++;
      }
      for (const [key, owner] of owners) {
        if (held?.has(key) || !exists(records, owner)) continue;
        put(owner);
        done.added++;
      }
    }
    return done;
  });
  const report = {
    table: table.name,
    ...counts,
    rowsWithoutObject: withoutObject,
    withoutPrimaryKey: withoutKey,
    dryRun: !!options.dryRun,
  };
  return withPreview(report, () => ({
    title: `Key-value pairs from table "${table.name}"`,
    notes: bulkmapSummary(report),
  }));
}

/** Removes the maps that `bulkmap` made on the target and below it: all, or those in a configuration's namespaces. */
export async function deletemap(
  catalog: Catalog,
  given: AnyObject | string,
  options: DeletemapOptions,
): Promise<DeletemapReport> {
  checkOptions("deletemap", options, ["config", "dryRun"]);
  const { inside, run, config } = await start(catalog, given, options);
  const namespaces =
    options.config === undefined ? undefined : new Set<string | undefined>(config.namespaces);
  return run((records, transaction) => {
    let removed = 0;
    for (const owner of inside(records)) {
      for (const { id, table, namespace } of mapsOf(records, owner)) {
        if (table === undefined || namespaces?.has(namespace) === false) continue;
        if (transaction) deleteAnnotation(transaction, owner, id);
        removed++;
      }
    }
    return { removed, dryRun: !transaction };
  });
}
