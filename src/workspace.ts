import type { Table as ArrowTable } from "apache-arrow";
import { asList } from "./catalog/arguments.js";
import type { AnyObject, Catalog, HandleOf } from "./catalog/catalog.js";
import type { Dataset, Plate, Project, Screen } from "./catalog/containers.js";
import {
  type ContainerOptions,
  createContainer,
  type DatasetOptions,
  type PlateOptions,
} from "./catalog/create.js";
import { type HierarchyNode, hierarchy, orphans } from "./catalog/hierarchy.js";
import type { Image } from "./catalog/image.js";
import { OBJECT_TYPES, type ObjectType, objectRecords } from "./catalog/records.js";
import type { MaskFile } from "./catalog/workflows/mask-options.js";
import { internals } from "./common/internals.js";
import { type Preview, preview } from "./common/preview.js";
import { checkOptions } from "./common/suggest.js";
import { counted } from "./common/words.js";
import type { Acquisition } from "./import/acquisition/acquisition.js";
import type { AcquireOptions } from "./import/acquisition/options.js";
import { type ImportedImages, importImages } from "./import/images/import-images.js";
import type { ImageSources, ImportOptions } from "./import/images/options.js";
import { type ImportedMasks, importMasks, type MaskImportOptions } from "./import/masks/import-masks.js";
import type { PopulateOptions, TableInput } from "./import/populate/index.js";
import { type RelinkReport, relinkAll } from "./import/relink.js";
import type { ImportedResults, ResultsOptions } from "./import/results/index.js";
import { type FolderWatcher, type WatchOptions, watchFolder } from "./import/watch/watcher.js";
import type { OmeroLogin } from "./omero/login.js";
import type { OmeroServer } from "./omero-server.js";
import type { AttributeFunction, AttributeOwners } from "./rules/attributes/registered.js";
import type { AutoTagOptions } from "./rules/auto-tag.js";
import type {
  BulkmapOptions,
  BulkmapReport,
  DeletemapOptions,
  DeletemapReport,
} from "./rules/bulkmap/index.js";
import type { TagReport } from "./rules/report.js";
import type { Rule } from "./rules/rule.js";
import type { SavedRule } from "./rules/saved.js";
import type { Found, SearchOptions } from "./search/index.js";
import { LOGIN_OPTIONS, type LoginOptions } from "./storage/logins.js";
import type { Access } from "./storage/store.js";
import type { PopulateReport } from "./tables/formats/report.js";
import type { SqlParams } from "./tables/queries/sql-text.js";
import type { Table } from "./tables/table.js";
import type { ViewOptions } from "./viewer/open.js";
import type { ViewerPlatform } from "./viewer/state/core.js";
import type { Viewer } from "./viewer/viewer.js";

/** What a workspace needs of the machine that it runs on. */
interface WorkspacePlatform extends ViewerPlatform {
  acquire(catalog: Catalog, path: string, options: AcquireOptions): Promise<Acquisition>;
}

/** A study: its images, masks, tables and tags. `openWorkspace` gives one. */
export class Workspace {
  /** @internal */
  declare readonly [internals]: Catalog;
  readonly #platform: WorkspacePlatform;

  /** @internal */
  constructor(catalog: Catalog, platform: WorkspacePlatform) {
    this.#platform = platform;
    Object.defineProperty(this, internals, { value: catalog });
  }

  /** Its absolute path. A workspace in memory has none. */
  get folder(): string | undefined {
    return this[internals].store.folder;
  }

  /** Which changes it allows. */
  get access(): Access {
    return this[internals].store.access;
  }

  /**
   * Imports images from files, folders, globs or URLs, without copying them.
   *
   * It gives them in natural order, with `roi_2` before `roi_10`. A file that is in the catalog gives its image
   * again, brought up to date if the file has changed.
   *
   * In a folder, images are recognised by content. Other files, hidden files and unfinished downloads are passed
   * over, and so are NumPy and HDF5 files, which may hold anything: name those, or give a glob. A bad file is
   * listed in `failures` and does not stop the rest, unless it is the only one named. Each 1,000 files are one
   * commit.
   *
   * - A file of several images gives one image each, named like `slide.ome.tif [ROI_1]`.
   * - An image in several files gives one image, through whichever file it is reached.
   * - An OME-Zarr's `labels/` become its masks.
   * - An OME-Zarr plate gives a plate with wells, and images named like `plate.zarr [B3 field 0]`.
   * - A steinbock folder gives the images of `img/`, with the panel's channel names and their masks.
   *
   * @example
   * await ws.importImages("sample/images", { into: dataset });
   */
  importImages(source: ImageSources, options: ImportOptions = {}): Promise<ImportedImages> {
    return importImages(this[internals], source, options);
  }

  /**
   * Gives each mask in a file, folder, glob or URL to the image whose name is part of its own.
   *
   * The image's name, without its extension, must be a whole part of the mask's: `roi_1.tif` gets
   * `roi_1_nucleus.tif` and `nucleus/roi_1.tif`, but never `roi_10_mask.tif`, `roi_1_2_mask.tif` or
   * `roi_01_mask.tif`. Case and the kind of separator only break ties. An image's last word may be left out if it
   * is `imc`, `img`, `image`, `raw`, `full`, `stack` or `fullstack`.
   *
   * Where one image's name contains another's, the longer wins. Images of one name are told apart by their folders.
   * What is still ambiguous is listed in `unpaired`; nothing is paired by position. A file that is itself an image
   * of the catalog counts as a mask only if it is named alone, or if its role contains `mask`, `label` or `seg`.
   *
   * @example
   * await ws.importMasks("sample/masks");
   */
  importMasks(
    source: string | MaskFile | readonly (string | MaskFile)[],
    options: MaskImportOptions = {},
  ): Promise<ImportedMasks> {
    return importMasks(this[internals], source, options);
  }

  /**
   * Imports the images, masks, tables, shapes and points that a tool wrote to a folder.
   *
   * Images and masks are imported by reference, and tables are copied. `view` then shows each image with its own
   * layers, unless you give it a mask, a table or layers. A second import adds nothing. A table whose name is taken
   * by other content gets the folder's name before its own.
   */
  async importResults(folder: string, options: ResultsOptions = {}): Promise<ImportedResults> {
    return (await import("./import/results/index.js")).importResults(this[internals], folder, options);
  }

  /**
   * Imports a folder's images, masks and tables as they become complete, until the watcher is stopped.
   *
   * A file is imported once it has not changed for `settle` seconds and its last pixels can be read. A Zarr store
   * has no end to check, so set `settle` above the instrument's longest pause. A table follows its file as rows are
   * added, until you give it columns of your own.
   */
  watch(folder: string, options: WatchOptions = {}): Promise<FolderWatcher> {
    return watchFolder(this[internals], folder, options);
  }

  /**
   * Starts an OME-Zarr image that you write tile by tile, or goes on with an unfinished one.
   *
   * It is in the catalog at once. An open viewer fetches the tiles that change, and adapts its contrast until you
   * set one. A viewer also follows an OME-Zarr on this machine that another process is writing, and that process's
   * changes to the workspace.
   *
   * A TypeScript cell must `await` for viewers to answer meanwhile.
   */
  acquire(path: string, options: AcquireOptions = {}): Promise<Acquisition> {
    return this.#platform.acquire(this[internals], path, options);
  }

  /**
   * Points the images and masks that were under one folder or URL at the same places under another.
   *
   * Each path is stored both relative to the workspace and absolute, and tried in that order, so moving a whole
   * study needs no relinking. A file in a new place must have the old size and pixel type. Ids, tags and tables
   * stay as they are.
   */
  relink(from: string, to: string): Promise<RelinkReport> {
    return relinkAll(this[internals], from, to);
  }

  /**
   * Supplies credentials, which a workspace never stores: those in `url`, for all under it, and headers for its
   * host.
   *
   * Credentials are headers, `user:password@` or a signed query. A URL is stored, shown and quoted without them,
   * and headers do not follow a redirect to another origin. URLs that differ only in their query cannot be told
   * apart once stored, so download such files.
   *
   * Over HTTP, a URL names one image or store, and folders are not listed. A request is tried four times after a
   * dropped connection, 20 s of silence, or status 408, 425, 429, 500 or 502 to 504. From a server that ignores
   * ranges, a file of up to 256 MiB is fetched once, and a larger one is read from its start for each tile. A
   * private store with absent chunks needs a server that answers 404, since a 403 may mean that the credentials
   * have expired.
   *
   * For S3, the first of these that is set up signs the requests, unless there are headers or a signed query:
   *
   * - `AWS_ACCESS_KEY_ID` and `AWS_SECRET_ACCESS_KEY`, with `AWS_SESSION_TOKEN` for a temporary key.
   * - The profile `AWS_PROFILE`, or else `default`. It may hold keys, a `credential_process`, an SSO login, or a
   *   role that asks for no MFA code.
   * - A web identity or a container's role.
   * - The EC2 instance's role, only after AWS has denied an unsigned request, and never with
   *   `AWS_EC2_METADATA_DISABLED`.
   *
   * Refused credentials are read again, so after a new login just repeat the call. Regions are found by themselves.
   * In a key, write `?` as `%3F`, and a `%` before two hexadecimal digits as `%25`. A denied key counts as absent
   * only in a public store, or where a listing shows that it is not there. Buckets are only read, cannot be
   * watched, and must not be requester-pays.
   */
  async authorize(url: string, options: LoginOptions = {}): Promise<void> {
    checkOptions("authorize", options, LOGIN_OPTIONS);
    (await this.#current()).sources.authorize(url, options);
  }

  /** Creates a project, which holds datasets. */
  createProject(name: string, options: ContainerOptions = {}): Promise<Project> {
    return createContainer(this[internals], "project", name, options);
  }

  /**
   * Creates a dataset, which holds images.
   *
   * @example
   * await ws.createDataset("Pilot", { reuse: true });
   */
  createDataset(name: string, options: DatasetOptions = {}): Promise<Dataset> {
    return createContainer(this[internals], "dataset", name, options);
  }

  /** Creates a screen, which holds plates. */
  createScreen(name: string, options: ContainerOptions = {}): Promise<Screen> {
    return createContainer(this[internals], "screen", name, options);
  }

  /** Creates a plate with no wells in use. */
  createPlate(name: string, options: PlateOptions = {}): Promise<Plate> {
    return createContainer(this[internals], "plate", name, options);
  }

  /** Lists all images, by id. */
  async images(): Promise<Image[]> {
    return (await this.#current()).images();
  }

  /** Lists all projects, by id. */
  async projects(): Promise<Project[]> {
    return (await this.#current()).all("project");
  }

  /** Lists all datasets, by id. */
  async datasets(): Promise<Dataset[]> {
    return (await this.#current()).all("dataset");
  }

  /** Lists all screens, by id. */
  async screens(): Promise<Screen[]> {
    return (await this.#current()).all("screen");
  }

  /** Lists all plates, by id. */
  async plates(): Promise<Plate[]> {
    return (await this.#current()).all("plate");
  }

  /** Finds an image by its id or name. The name's folder and extension may be left out. */
  async image(idOrName: number | bigint | string): Promise<Image> {
    return (await this.#current()).lookUp("image", idOrName);
  }

  /** Finds a project by its id or name. */
  async project(idOrName: number | bigint | string): Promise<Project> {
    return (await this.#current()).lookUp("project", idOrName);
  }

  /** Finds a dataset by its id or name. */
  async dataset(idOrName: number | bigint | string): Promise<Dataset> {
    return (await this.#current()).lookUp("dataset", idOrName);
  }

  /** Finds a screen by its id or name. */
  async screen(idOrName: number | bigint | string): Promise<Screen> {
    return (await this.#current()).lookUp("screen", idOrName);
  }

  /** Finds a plate by its id or name. */
  async plate(idOrName: number | bigint | string): Promise<Plate> {
    return (await this.#current()).lookUp("plate", idOrName);
  }

  /** Finds any object by its type and id, as in `Dataset:1`. */
  async object(address: string): Promise<AnyObject> {
    return (await this.#current()).addressed(address);
  }

  /** Lists the images, datasets or plates that no container holds. */
  async orphans<K extends "image" | "dataset" | "plate" = "image">(
    type: K = "image" as K,
  ): Promise<HandleOf[K][]> {
    return orphans(await this.#current(), type);
  }

  /** Gives the catalog as trees, or only the branches that lead to `objects`. */
  async hierarchy(objects?: AnyObject | readonly AnyObject[]): Promise<HierarchyNode[]> {
    const catalog = await this.#current();
    const leaves = objects && asList(objects).map((object) => catalog.own("A leaf", object, OBJECT_TYPES));
    return hierarchy(catalog, leaves);
  }

  /**
   * Shows one of its images with a mask and a table, or with layers.
   *
   * The image is a handle, a name or an id. With `null`, layers show on a blank ground.
   *
   * @example
   * await ws.view("P01_core", { table: cells });
   */
  async view(image: Image | string | number | null, options: ViewOptions = {}): Promise<Viewer> {
    const { openViewer } = await import("./viewer/open.js");
    return openViewer(this[internals], this.#platform, image, options);
  }

  /**
   * Makes a table of a file, a URL or an Arrow table. A folder, glob or list of files gives one table.
   *
   * The same content gives the same table back, with any columns added since. If the content, the target or a
   * resolved id differs, the call is refused unless `replace` is set.
   *
   * The rows of several files gain the column `File Name`, by which they are linked to images; where all files have
   * one name, their folders stand in for it. Columns are matched by name, and files that share no more than half of
   * theirs are refused. The parts and partitions of a Parquet data set are one table already, and gain their
   * partitions' columns instead. `TableFile` says how each format is read.
   *
   * @example
   * await ws.populate("sample/cells.csv", { target: dataset });
   */
  populate(source: TableInput, options?: PopulateOptions & { dryRun?: false }): Promise<Table>;
  populate(source: TableInput, options: PopulateOptions & { dryRun: true }): Promise<PopulateReport>;
  populate(source: TableInput, options: PopulateOptions): Promise<Table | PopulateReport>;
  async populate(source: TableInput, options: PopulateOptions = {}): Promise<Table | PopulateReport> {
    const { populate } = await import("./import/populate/index.js");
    return populate(this[internals], source, options);
  }

  /** Creates an empty table. Give it its columns with `initialize`. */
  createTable(name: string): Promise<Table> {
    return this[internals].tables.create(name);
  }

  /** Finds a table by its name. */
  table(name: string): Promise<Table> {
    return this[internals].tables.open(name);
  }

  /** Lists all tables. */
  tables(): Promise<Table[]> {
    return this[internals].tables.list();
  }

  /**
   * Runs one DuckDB `SELECT` over the tables and the catalog, and gives an Arrow table.
   *
   * It cannot change data, read files, reach the network or load an extension. Parameters can be text, numbers,
   * booleans, `null`, dates and lists.
   *
   * Unlike in a condition, NaN exceeds every number and makes `avg` NaN: leave it out with
   * `avg(x) FILTER (NOT isnan(x))`. Names ignore case, unless a table has both spellings. A sum of integers is a
   * 64-bit integer if it fits, and other decimals are doubles.
   *
   * The catalog has these tables, unless a stored table has the same name. Times are in UTC.
   *
   * - `projects`, `datasets`, `screens`: `id`, `name`, `description`, `created`.
   * - `images`: those four, `path`, `size_x` to `size_t`, `dtype`, `pixel_size_x` to `pixel_size_z`.
   * - `plates`: those four, `row_count`, `column_count`.
   * - `wells`: those four, `plate_id`, `row_index`, `column_index`.
   * - `masks`: `id`, `image_id`, `name`, `file_name`, `size_x`, `size_y`, `size_z`, `size_t`, `dtype`.
   * - `project_datasets`, `dataset_images`, `screen_plates`, `well_images`: the two ids, such as `dataset_id` and
   *   `image_id`.
   * - `tags`: `object_type`, `object_id`, `tag`, `author`, `created`, `rule`.
   * - `annotations`, without tags: `id`, `object_type`, `object_id`, `kind`, `namespace`, `text`, `rating`,
   *   `author`, `created`.
   * - `key_values`: `annotation_id`, `object_type`, `object_id`, `namespace`, `key`, `value`.
   * - `rois`: `id`, `image_id`, `name`, `description`, `category`, `type`, `shape_count`.
   * - `shapes`: `id`, `roi_id`, `image_id`, `kind`, `z`, `t`, `c`, `text`, `stroke_color`, `fill_color`, `x_min`,
   *   `y_min`, `x_max`, `y_max`.
   *
   * @example
   * await ws.sql("SELECT count(*) FROM cells WHERE area > ?", [60]);
   */
  async sql(text: string, params?: SqlParams): Promise<ArrowTable> {
    const { catalogTables } = await import("./search/sql/catalog-tables.js");
    const { roiTables } = await import("./search/sql/roi-tables.js");
    const catalog = await this.#current();
    return catalog.tables.sql(text, params, {
      ...catalogTables(catalog),
      ...(await roiTables(catalog, text)),
    });
  }

  /**
   * Applies tagging rules: a YAML file's, one rule, a list, or else the saved ones.
   *
   * Every rule is checked, against its table too, before any is applied. A run is one commit, and a second run
   * changes nothing. Rules that read tags see those of the same run, in any order; your own functions see those
   * from before it.
   *
   * A YAML file can have 1 MiB, in UTF-8, UTF-16 or Windows-1252.
   *
   * @example
   * await ws.autoTag("sample/rules.yml", { dryRun: true });
   */
  async autoTag(rules?: string | Rule | readonly Rule[], options: AutoTagOptions = {}): Promise<TagReport> {
    return (await import("./rules/auto-tag.js")).autoTag(this[internals], rules, options);
  }

  /**
   * Takes back a run of `autoTag`, given its report or its number, or else the latest.
   *
   * The workspace keeps its last 20 runs, so another process can undo them. Tags that have been changed since stay
   * as they are.
   */
  async undoAutoTag(run?: TagReport | number | null): Promise<TagReport> {
    return (await import("./rules/history.js")).undoAutoTag(this[internals], run);
  }

  /** Checks a rule and keeps it in the workspace, in place of any of the same name. */
  async saveRule(rule: SavedRule): Promise<void> {
    return (await import("./rules/saved.js")).saveRule(this[internals], rule);
  }

  /** Lists the rules that `saveRule` has kept. */
  async savedRules(): Promise<SavedRule[]> {
    return (await import("./rules/saved.js")).savedRules((await this.#current()).store);
  }

  /** Deletes a saved rule by its name or pattern, and says whether it was there. Its tags stay. */
  async deleteRule(name: string): Promise<boolean> {
    return (await import("./rules/saved.js")).deleteRule(this[internals], name);
  }

  /** Lets rules read `name` of a type such as "image" or "shape", for as long as the workspace is open. */
  async registerAttribute<K extends keyof AttributeOwners>(
    type: K,
    name: string,
    read: AttributeFunction<AttributeOwners[K]>,
  ): Promise<void> {
    (await import("./rules/attributes/registered.js")).registerAttribute(this[internals], type, name, read);
  }

  /**
   * Finds containers, wells and images by their names and annotations.
   *
   * Results are ordered by type and id. An object is found by its own annotations, not by its parents'. There is no
   * index to fall behind: a search reads the objects in memory. A query can have 2,000 characters.
   *
   * Besides those in the manual, these fields are known. One that no object has finds nothing, with a warning.
   *
   * - `annotation`: tags, comments, keys, values and files' descriptions. Also `annotation.ns` and
   *   `annotation.type`.
   * - `file.name`, `file.path`, `file.format`, `file.sha1`, and `file.contents` for attached text of up to 1 MiB.
   * - `details.creationEvent.time`, `details.updateEvent.time` and `details.owner.omeName`: OMERO's names for
   *   `created`, `annotated` and `author`.
   *
   * A date in a range is a year, a month, a day or a time, and stands for all of that period. It is in UTC unless
   * it ends in an offset. Braces leave a bound out, `*` leaves it open, and a backslash takes the meaning from the
   * next character. In the viewer's search box the last word counts as a prefix, and an open quote or bracket is no
   * error.
   *
   * @example
   * await ws.search("margin AND NOT p02", { type: "image" });
   */
  async search<K extends keyof Found = ObjectType>(
    query: string,
    options: SearchOptions<K> = {},
  ): Promise<Found[K][]> {
    return (await import("./search/index.js")).search(this[internals], query, options);
  }

  /**
   * Turns a table's rows into key-value pairs on the images and wells that they name.
   *
   * A run is one commit of at most five million pairs, and a second run adds nothing. After changing the table, run
   * `deletemap` first.
   */
  async bulkmap(target: AnyObject | string, options: BulkmapOptions = {}): Promise<BulkmapReport> {
    return (await import("./rules/bulkmap/index.js")).bulkmap(this[internals], target, options);
  }

  /** Removes the pairs that `bulkmap` made on `target` and below it. */
  async deletemap(target: AnyObject | string, options: DeletemapOptions = {}): Promise<DeletemapReport> {
    return (await import("./rules/bulkmap/index.js")).deletemap(this[internals], target, options);
  }

  /**
   * Logs in to an OMERO server, over TLS. The password or session key is kept only in memory.
   *
   * omero-py does not check the server's certificate unless `ICE_CONFIG` tells it to. The session is kept alive
   * until the server or the workspace is closed. A lost one is reopened, in five tries over eight seconds, unless
   * it was joined by its key or lent and the server has ended it.
   */
  async connectOmero(options: OmeroLogin): Promise<OmeroServer> {
    return (await import("./omero-server.js")).connectOmero(this, options);
  }

  /** Waits for changes under way, and stops its engine and watchers. */
  close(): Promise<void> {
    return this[internals].close();
  }

  /** @internal */
  [preview](): Preview {
    const counts = OBJECT_TYPES.map(
      (type) => [type, objectRecords(this[internals].store, type).length] as const,
    );
    const held = counts.filter(([type, count]) => count > 0 || type === "image");
    return {
      title: `Workspace ${this.folder ?? "in memory"} (${this.access})`,
      notes: [held.map(([type, count]) => counted(count, type)).join(", ")],
    };
  }

  async #current(): Promise<Catalog> {
    await this[internals].store.refresh();
    return this[internals];
  }
}
