import type { Table as ArrowTable } from "apache-arrow";
import type { Catalog, HandleOf } from "../../catalog/catalog.js";
import { ownerKey } from "../../catalog/records.js";
import { CytolensError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { pathAndOptions } from "../../common/path-options.js";
import { checkOptions } from "../../common/suggest.js";
import { warn } from "../../common/task.js";
import { MOST_DENSE_VALUES } from "../../tables/data/sparse.js";
import { allColumns, rowCountOf } from "../../tables/formats/loaded-table.js";
import {
  checkReadOptions,
  checkSwitches,
  READ_OPTIONS,
  type ReadTableOptions,
} from "../../tables/formats/options.js";
import { type PopulateLink, type PopulateReport, shownReport } from "../../tables/formats/report.js";
import { checkName } from "../../tables/headers.js";
import { metadataEntries } from "../../tables/metadata.js";
import type { Table } from "../../tables/table.js";
import { digestOf } from "./digest.js";
import { firstEditionOptions } from "./first-edition.js";
import { disownForeignIds } from "./foreign-ids.js";
import { KINDS_UNDER, resolveObjects, type Target } from "./resolve.js";
import { translateServerIds } from "./server-ids.js";
import { type TableSource, tableSource } from "./source.js";
import { NameTaken, namesakeOf, refusalOf, storedDigest, storeOnce } from "./store-once.js";

/** The options of `populate`. */
export interface PopulateOptions extends ReadTableOptions {
  /**
   * The object to attach the table to, within which names of images, wells and ROIs become ids.
   *
   * It is a handle, or text such as `"Dataset:1"`. Column names match in any case, with a space, an underscore or
   * nothing before `ID` and `Name`.
   *
   * - `Image`, `Image ID` and `Image Name` give `Image`, with ids, and `Image Name`. `Roi`, `Well` and `Plate` do
   *   likewise. `Dataset` and `Dataset ID` give `Dataset`, while `Dataset Name`, `Plate ID` and `Well ID` stay as
   *   they are.
   * - An image's name may come with or without its folder and extension, and a well as `B3`, `b03`, `B/03` or
   *   `B-3`. Files of one name are told apart by their folders. A name that fits only an image in another folder is
   *   matched with a warning, since data gets moved.
   * - An image is looked up within its row's dataset, plate or well, a well within its plate, and an ROI within its
   *   image.
   * - What matches nothing or several objects gets the id -1 and is reported, as does a `shape` that the target
   *   lacks. The row and its name are kept.
   * - If the numbers in `Image` could be ids or names, the call is refused. Declare the column as `image` for ids,
   *   `string` for names, or `long` to leave it alone.
   * - A column `ROI` or `Dataset` whose text names nothing is left alone, since QuPath writes `Polygon` there. So
   *   are ROIs, wells and plates on a target that has none.
   * - CellProfiler's `ImageNumber` is linked through the `FileName_*` columns of the `Image.csv` beside it, or of
   *   its database's `Per_Image`.
   *
   * Ids differ between workspaces, so names decide where a table has both. Ids are known to be another workspace's
   * if an exported Parquet or Arrow file says so, or if a name or QuPath's `Object ID` beside them is another
   * object's. Objects are then looked up by name alone; without a target the ids become `long`. Ids declared with
   * `types` are taken as they are. A CSV does not say where it is from, so use Parquet to move a table of nameless
   * ROIs, or of images that share a name.
   */
  target?: HandleOf[Target["type"]] | string | undefined;
  /** By default the file's name without its extension. */
  name?: string | undefined;
  /** Replaces a table of this name that came from other content. */
  replace?: boolean | undefined;
  /**
   * Leaves the rows in their Parquet files, on a disk or in S3, so that the table may be larger than memory.
   *
   * It takes a file, a folder with or without partitions such as `slide=7`, a glob or a list, and needs the native
   * engine. The table can be read, queried, shown and tagged by, but its rows and columns cannot be changed. Once a
   * file has changed, gone or been added, reading is an error until the table is populated again with `replace`.
   * Its thresholds stay. A local file counts as changed when its size or time has.
   *
   * Rows are numbered through the files in the order of their names. Nested columns and geometries are left out,
   * options such as `types` do not apply, and names of wells are not turned into ids. It cannot be pushed to OMERO.
   *
   * One call brings at most 2^26 rows, or 2^28 values, into memory. A table that names no images is loaded whole for
   * the viewer, within that limit. The gating histogram, the heat map and an exported page cover only the image on
   * screen, and so do the counts in the list of images above 2^25 rows. From S3, the parts that a query needs are
   * fetched into the temporary folder, and stay until the process ends.
   *
   * @example
   * const cells = await ws.populate("s3://lab/study/cells", { byReference: true });
   */
  byReference?: boolean | undefined;
  /** Writes nothing, and gives the report. */
  dryRun?: boolean | undefined;
  /** Whose ids it holds, where its objects were pulled from OMERO. By default its values decide. */
  ids?: "server" | "workspace" | undefined;
}

/**
 * A table's path with options for `populate`. It is taken wherever the path alone is.
 *
 * The format is told from the content, and any may be in gzip. A file that fails a checksum is refused. A table can
 * have 100,000 columns, a row 32 MiB, and a column 2 GiB of text.
 *
 * Text files may be of any size that fits in memory once parsed:
 *
 * - The delimiter is a comma, tab, semicolon or `|`, or what a first line `sep=;` says. Empty rows are passed over,
 *   and a ragged row is an error with its line.
 * - Titles and `#` comments above the header are passed over with a warning, which the preambles of Harmony and
 *   Imaris do not need. A row of totals is kept, with a warning.
 * - A row of units in brackets, or TrackMate's three extra rows, becomes the columns' descriptions. So does
 *   `area%%in pixels`. Two header rows are joined, as in `Cells_AreaShape_Area`.
 * - Names are trimmed. A blank one becomes `Unnamed: 0`, a repeated one `area.1`, and a leading `__` becomes `_`.
 *
 * Other formats may have 2 GiB, except where this says otherwise:
 *
 * - xlsx, up to 100 MiB and 2^26 cells, is read like text. Durations become seconds. Text such as `1.10`, which a
 *   number would spell otherwise, keeps its column text.
 * - Parquet, of any size unless in gzip, may use any codec but LZO. Arrow and Feather 2 may use LZ4 or Zstandard.
 *   Lists of numbers of one length become array columns, WKB becomes GeoJSON, and other nested columns JSON.
 *   pandas' index is a column, unless it is of integers and has no name.
 * - AnnData, from 0.7, gives the index, `obs`, a column for each variable, and `obsm` as `spatial_0` and so on. An
 *   `.h5ad` must use gzip or no compression. Zarr 2 and 3 have no size limit.
 * - A 10x matrix gives `barcode` and a column for each feature, controls included.
 * - SQLite gives its only table, or CellProfiler's only table of objects, with up to 2,000 columns. Otherwise set
 *   `part`, which may name a view.
 * - OMERO.tables' HDF5 gives every column type, with descriptions and metadata.
 *
 * Nulls become NaN or empty text, so integers and truth values with nulls become doubles; a table is refused where
 * that would round a value. Decimals become the nearest double, dates and times ISO 8601 text, and durations
 * numbers in their own unit, which a warning names.
 *
 * A sparse matrix is stored without its zeros, and can have 2^29 other values. A gene is read only when a filter, a
 * plot or a query names it, and one query can use 4,096. A call that would give over 2^28 of its values is refused,
 * and `selectedRows` then keeps only the genes that the viewer uses.
 */
export interface TableFile extends Omit<PopulateOptions, "dryRun"> {
  /** A file, a store or a URL; or a folder, glob or list with a table for each image. */
  path: string | string[];
}

/** What a table is made of. */
export type TableInput = string | string[] | TableFile | ArrowTable;

const TARGET_TYPES = Object.keys(KINDS_UNDER) as Target["type"][];
/** Of the readers. See `first-edition.ts`. */
const EDITION = 2;
const OPTIONS = ["target", "name", "replace", "dryRun", "byReference", "ids", ...READ_OPTIONS];
const MOST_WARNED = 10;

function targetOf(catalog: Catalog, given: PopulateOptions["target"]): Target | undefined {
  if (given === undefined || given === null) return undefined;
  const target = catalog.own(
    "The target",
    typeof given === "string" ? catalog.addressed(given) : given,
    TARGET_TYPES,
  );
  target[internals].existing();
  return target;
}

function warnOf({ name, warnings }: PopulateReport): void {
  for (const warning of warnings.slice(0, MOST_WARNED)) warn(`Table "${name}": ${warning}`);
  if (warnings.length > MOST_WARNED)
    warn(`Table "${name}": its report has ${warnings.length - MOST_WARNED} more warnings.`);
}

/** Makes a table of a file or an Arrow table. */
export function populate(
  catalog: Catalog,
  source: TableInput,
  options: PopulateOptions & { dryRun: true },
): Promise<PopulateReport>;
export function populate(
  catalog: Catalog,
  source: TableInput,
  options?: PopulateOptions & { dryRun?: false },
): Promise<Table>;
export function populate(
  catalog: Catalog,
  source: TableInput,
  options?: PopulateOptions,
): Promise<Table | PopulateReport>;
export async function populate(
  catalog: Catalog,
  source: TableInput,
  ofCall: PopulateOptions = {},
): Promise<Table | PopulateReport> {
  checkOptions("populate", ofCall, OPTIONS);
  const [given, options] = pathAndOptions<unknown, PopulateOptions>(source, ofCall);
  checkOptions("populate", options, OPTIONS);
  checkSwitches(options, ["replace", "dryRun", "byReference"]);
  checkReadOptions(options);
  const content = tableSource(catalog, given);
  if (!options.byReference) return populateFrom(catalog, content, options);
  const [name, target] = [
    checkName("A table", options.name ?? content.name),
    targetOf(catalog, options.target),
  ];
  const { attachByReference } = await import("./by-reference.js");
  return attachByReference(catalog, given, { ...options, name }, target && ownerKey(target));
}

/** Loads a table and resolves its names. */
async function prepared(
  catalog: Catalog,
  source: TableSource,
  options: PopulateOptions,
  target: Target | undefined,
) {
  const loaded = await source.load(options);
  await translateServerIds(loaded, catalog.store, target, options.ids);
  const foreignIds = await disownForeignIds(loaded, catalog, target);
  const unresolved = await resolveObjects(loaded, catalog.store, target);
  const kept = [target && ownerKey(target), loaded.imageFiles, metadataEntries(loaded.metadata ?? {})];
  if (loaded.statedImages) kept.push(JSON.stringify(loaded.statedImages));
  const digest = (densely = false) => digestOf(allColumns(loaded), kept, densely);
  return { loaded, foreignIds, unresolved, digest };
}

/** `populate` for any source, such as several tables that are joined. The options are taken to be valid. */
export async function populateFrom(
  catalog: Catalog,
  source: TableSource,
  options: PopulateOptions,
): Promise<Table | PopulateReport> {
  const { store, tables } = catalog;
  const name = checkName("A table", options.name ?? options.part ?? source.name);
  // A table that is already there can be given back without the right to write.
  if (!(await namesakeOf(tables, name)) && !options.dryRun) store.require("write");
  const target = targetOf(catalog, options.target);

  const reading = await prepared(catalog, source, options, target);
  const { loaded, foreignIds, unresolved } = reading;
  const { columns, sparse = [], warnings, notes, metadata, imageFiles, regions, fileColumn } = loaded;
  const report: PopulateReport = {
    name,
    rows: rowCountOf(loaded),
    columns: allColumns(loaded).map(({ header }) => ({ name: header.name, type: header.type })),
    unresolved,
    warnings,
    notes,
  };
  const [digest, existing] = [await reading.digest(), await namesakeOf(tables, name)];
  const refusal = refusalOf(existing, digest, options.replace);
  const earlier = refusal && existing && firstEditionOptions(existing, report, options);
  if (earlier && report.rows * sparse.length <= MOST_DENSE_VALUES) {
    const then = await prepared(catalog, source, earlier, target).catch((error) => {
      if (!(error instanceof CytolensError)) throw error;
    });
    if (then && (await then.digest(true)) === storedDigest(existing)) {
      if (Object.keys(earlier.types ?? {}).length > Object.keys(options.types ?? {}).length)
        warn(
          `Table "${name}": an earlier Cytolens kept some of its numbers as text. Set the option replace to read it anew.`,
        );
      return options.dryRun ? ((await existing.populateReport()) as PopulateReport) : existing;
    }
  }
  if (refusal && !options.dryRun) throw new NameTaken(refusal);
  if (refusal) warnings.push(refusal);
  warnOf(report);
  if (options.dryRun) return shownReport(report);
  const link: PopulateLink = {
    ...(imageFiles && { imageFiles }),
    ...(foreignIds && { foreignIds }),
    ...(regions && { regions }),
    ...(loaded.statedImages && { statedImages: loaded.statedImages }),
    ...(fileColumn !== undefined && { fileColumn }),
    populated: { digest, report, edition: EDITION },
  };
  const parent = target && ownerKey(target);
  return storeOnce(tables, name, columns, digest, {
    sparse,
    parent,
    metadata,
    link,
    replace: options.replace,
  });
}
