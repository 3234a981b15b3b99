// Tables in the form in which the two sides are compared, and their columns as they cross.
import { type Data, DataType } from "apache-arrow";
import type { Pair } from "../../catalog/omero-details.js";
import { type ObjectRef, ownerKey } from "../../catalog/records.js";
import { NO_OWNER, type Records, type Store } from "../../storage/store.js";
import { type ColumnHeader, valueType } from "../../tables/columns.js";
import { arrayData, type Numbers, numberData, numbersOf } from "../../tables/data/build.js";
import { columnFromData, dataFromColumn } from "../../tables/data/values.js";
import { isArrayType } from "../../tables/headers.js";
import { DEFINITIONS, type Definition, STATES } from "../../tables/stored/records.js";
import type { ColumnValues, RemoteAnnotation, RemoteLink } from "../calls.js";
import { compare, type Item, type Match, pairOf, remembered } from "../compare.js";
import { pairsOf, putPairs } from "../mirror.js";
import { groupBy } from "../remote.js";

export const BULK_NAMESPACE = "openmicroscopy.org/omero/bulk_annotations";
const MIMETYPE = "omero.tables";
/** About this much of a table crosses in one call. */
const BATCH_BYTES = 2 ** 23;

export interface LocalTable extends Item {
  /** Its name. */
  key: string;
}

export interface RemoteTable extends Item {
  /** The id of its file annotation. */
  key: number;
  link: RemoteLink;
  file: NonNullable<RemoteAnnotation["file"]>;
}

export interface TablePair extends Pair {
  /** The file to which `sent` is being written. */
  file?: number | undefined;
  /** Set where it names objects that the workspace lacks. */
  unresolved?: boolean | undefined;
}

export type TableMatch = Match<LocalTable, RemoteTable, TablePair>;

function localTable(records: Records, { id, name }: Definition): LocalTable {
  return { key: name, digest: `${id}:${records.get(STATES, NO_OWNER, String(id))?.changes}` };
}

export function localTableNamed(records: Records, name: string): LocalTable {
  return localTable(records, records.get(DEFINITIONS, NO_OWNER, name) as Definition);
}

export function localTables(records: Records, parent: ObjectRef): LocalTable[] {
  return records
    .list(DEFINITIONS, NO_OWNER)
    .filter((table) => table.parent === ownerKey(parent) && table.columns.length > 0)
    .map((table) => localTable(records, table));
}

/** The server hashes a table's file whenever it was written, so a change shows without reading it. */
function remoteTables(links: readonly RemoteLink[]): RemoteTable[] {
  const tables = links.flatMap((link) => {
    const { id, file, namespace } = link.annotation;
    if (!file || (file.mimetype ? file.mimetype.toLowerCase() !== MIMETYPE : namespace !== BULK_NAMESPACE))
      return [];
    return { key: id, digest: [file.id, file.hash, file.size].join(), link, file };
  });
  return Array.from(groupBy(tables, ({ key }) => key).values(), ([first]) => first as RemoteTable);
}

export function compareTables(
  records: Records,
  parent: ObjectRef,
  links: readonly RemoteLink[],
): TableMatch[] {
  const [locals, remotes] = [localTables(records, parent), remoteTables(links)];
  // A file that is linked was written whole, even if the answer was lost.
  const pairs = pairsOf<TablePair>(records, parent, "table").map((pair): TablePair => {
    const landed = remotes.find(({ file }) => file.id === pair.file);
    return landed
      ? { ...pairOf({ key: pair.local, digest: pair.sent as string }, landed), unresolved: pair.unresolved }
      : pair;
  });
  // Tables that were made under one name on both sides are in conflict. Sending one would give the server two.
  for (const { key, file } of remotes) {
    const isFree = !pairs.some((pair) => pair.remote === key || pair.local === file.name);
    if (isFree && locals.some((local) => local.key === file.name))
      pairs.push({ local: file.name, remote: key });
  }
  return compare(pairs, locals, remotes);
}

/** Records how one table stands, in place of its `earlier` record. */
export function putTablePair(
  store: Store,
  parent: ObjectRef,
  pair: TablePair | undefined,
  earlier: Pair | undefined,
) {
  return store.commit("annotate", (transaction) => {
    const pairs = pairsOf(transaction, parent, "table");
    const at = pairs.findIndex(({ local }) => local === (earlier ?? pair)?.local);
    putPairs(
      transaction,
      parent,
      "table",
      pairs.toSpliced(at < 0 ? pairs.length : at, 1, ...(pair ? [pair] : [])),
    );
  });
}

/** What is to be remembered of the tables on an object before any is pulled or pushed. */
export function tablePairs(matches: readonly TableMatch[]): TablePair[] {
  return matches.flatMap((match) =>
    remembered(match, (...both) => ({ ...pairOf(...both), unresolved: match.pair?.unresolved })),
  );
}

export function rowsAtOnce(headers: readonly ColumnHeader[]): number {
  const bytesOf = ({ type, size = 1 }: ColumnHeader) =>
    type === "mask" ? 4096 : valueType(type) === "string" ? size + 4 : 8 * size;
  return Math.ceil(BATCH_BYTES / headers.reduce((sum, header) => sum + bytesOf(header), 0));
}

export function dataOf(header: ColumnHeader, column: ColumnValues): Data {
  if (isArrayType(header.type)) return arrayData(numberData(column.values as Numbers), header.size ?? 1);
  return dataFromColumn(header, column);
}

export function valuesOf(header: ColumnHeader, data: Data): ColumnValues {
  if (DataType.isFixedSizeList(data.type)) return { values: numbersOf(data.children[0] as Data) };
  const fields = Object.entries(columnFromData(header, data)).filter(
    ([, value]) => typeof value === "object",
  );
  return Object.fromEntries(fields);
}
