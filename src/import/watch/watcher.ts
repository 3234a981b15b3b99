import type { Catalog } from "../../catalog/catalog.js";
import type { Image } from "../../catalog/image.js";
import { FileError, InputError, messageOf } from "../../common/errors.js";
import { baseName } from "../../common/file-names.js";
import { type Preview, preview } from "../../common/preview.js";
import { checkOptions } from "../../common/suggest.js";
import { abortable, detached, warn } from "../../common/task.js";
import { counted } from "../../common/words.js";
import { extentOf } from "../../storage/extent.js";
import type { FileInfo } from "../../storage/files.js";
import { isUrl } from "../../storage/http-urls.js";
import { checkSwitches } from "../../tables/formats/options.js";
import { Discovery } from "../discover.js";
import { type FileFailure, failureOf, warnOfFailures } from "../failures.js";
import { importFiles } from "../images/import-images.js";
import { checkImportOptions, IMPORT_OPTIONS, type ImportOptions } from "../images/options.js";
import { isNamedAsMask, isTable, takeMask, takeTable } from "./companions.js";

/** The options of `watch`. */
export interface WatchOptions extends Omit<ImportOptions, "stack"> {
  /** Seconds between looks. 2 by default. */
  interval?: number;
  /** Seconds for which a file must stay unchanged before it is tried. 5 by default. */
  settle?: number;
  /** Takes files named like `a_mask.tif` or `labels/a.tif` for masks. True by default. */
  masks?: boolean;
  /** Makes a table of each table file. True by default. */
  tables?: boolean;
  /** Called with the images of each look that found any. */
  onImport?: (images: Image[]) => unknown;
}

const LONGEST_INTERVAL = 24 * 60 * 60;

const stampOf = ({ size, modified }: FileInfo) => `${size}@${modified}`;

type Kind = "image" | "mask" | "table";

interface Waiting {
  extent: string;
  since: number;
  /** Why it could not be imported as it is. */
  failure?: FileFailure;
}

/** Imports a folder's images, masks and tables as they become complete. It polls, since network drives announce no changes. */
export class FolderWatcher {
  /** The folder that it watches. */
  readonly folder: string;
  readonly #catalog: Catalog;
  readonly #options: WatchOptions;
  readonly #imported = new Map<string, string>();
  readonly #images = new Set<Image>();
  readonly #stopping = new AbortController();
  readonly #forget: () => void;
  #waiting = new Map<string, Waiting>();
  #looking: Promise<unknown> = Promise.resolve();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #lastComplaint = "";

  /** @internal */
  constructor(catalog: Catalog, folder: string, options: WatchOptions) {
    this.folder = folder;
    this.#catalog = catalog;
    this.#options = options;
    this.#forget = catalog.onClose(() => this.stop());
    detached(() => this.#poll(), this.#stopping.signal);
  }

  /** What it has imported so far. */
  get images(): Image[] {
    return [...this.#images];
  }

  /** The files that have stopped changing but cannot be read. Each is tried again when it changes. */
  get failures(): FileFailure[] {
    return [...this.#waiting.values()].flatMap(({ failure }) => failure ?? []);
  }

  /** Looks now, without waiting for the interval, and gives what that look imported. */
  async check(): Promise<Image[]> {
    const { signal } = this.#stopping;
    if (signal.aborted) throw new InputError(`${this.folder} is no longer watched.`);
    const look = detached(() => this.#looking.then(() => this.#look()), signal);
    this.#looking = look.catch(() => {});
    const images = await abortable(look);
    if (images.length > 0) await this.#options.onImport?.(images);
    return images;
  }

  /** Closing the workspace does this too. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    clearTimeout(this.#timer);
    this.#forget();
    await this.#looking;
  }

  /** @internal */
  [preview](): Preview {
    const title = `${this.#stopping.signal.aborted ? "No longer watching" : "Watching"} ${this.folder}`;
    return { title, notes: [`${counted(this.#images.size, "image")} imported so far`] };
  }

  async #poll(): Promise<void> {
    const complaint = await this.check().then(() => "", messageOf);
    if (this.#stopping.signal.aborted) return;
    if (complaint && complaint !== this.#lastComplaint) warn(`While watching ${this.folder}: ${complaint}`);
    this.#lastComplaint = complaint;
    this.#timer = setTimeout(() => this.#poll(), (this.#options.interval ?? 2) * 1000);
  }

  #relative(path: string): string {
    return path.slice(this.folder.length).replace(/^\//, "");
  }

  /** What is new or has changed, and what each is. */
  async #discover(isKnown: (path: string, info: FileInfo) => boolean): Promise<Map<string, Kind>> {
    const { recursive, masks = true, tables = true } = this.#options;
    const kinds = new Map<string, Kind>();
    const known = (path: string, info: FileInfo): boolean => {
      if (isKnown(path, info)) return true;
      if (tables && info.kind === "file" && isTable(path)) kinds.set(path, "table");
      return kinds.has(path);
    };
    const found = new Discovery(this.#catalog.files, { recursive, known });
    await found.add(this.folder);
    for (const folder of masks ? found.maskFolders : []) await found.add(folder);
    for (const path of found.paths) kinds.set(path, "image");
    for (const path of masks ? [...found.paths, ...found.arrays] : [])
      if (isNamedAsMask(`${baseName(this.folder)}/${this.#relative(path)}`)) kinds.set(path, "mask");
    return kinds;
  }

  /** Images come first, since the others need them. */
  async #import(paths: string[], kinds: Map<string, Kind>) {
    const [catalog, options] = [this.#catalog, this.#options];
    const those = (kind: Kind) => paths.filter((path) => kinds.get(path) === kind);
    const found = those("image").map((path) => ({ path, options }));
    const imported = await importFiles(catalog, found, options.into, { whole: true });
    const fail = (path: string) => (error: unknown) => imported.failures.push(failureOf(path, error));
    for (const path of those("mask")) await takeMask(catalog, path, options.into).catch(fail(path));
    for (const path of those("table"))
      await takeTable(catalog, path, this.#relative(path), options.into).catch(fail(path));
    return imported;
  }

  async #look(): Promise<Image[]> {
    const { files } = this.#catalog;
    const { settle = 5 } = this.#options;
    const known = (path: string, info: FileInfo) => this.#imported.get(path) === stampOf(info);
    const kinds = await this.#discover(known);

    const waiting = new Map<string, Waiting>();
    const stamps = new Map<string, string>();
    for (const path of kinds.keys()) {
      const info = await files.stat(path);
      if (!info || known(path, info)) continue;
      stamps.set(path, stampOf(info));
      const extent = String(await extentOf(files, path));
      const before = this.#waiting.get(path);
      waiting.set(path, before?.extent === extent ? before : { extent, since: Date.now() });
    }
    const settled = [...waiting].filter(
      ([path, entry]) => entry === this.#waiting.get(path) && Date.now() - entry.since >= settle * 1000,
    );
    this.#waiting = waiting;
    // A file that failed may only have lacked another of its set, so it is tried again along with anything new.
    if (settled.every(([, { failure }]) => failure)) return [];

    const { images, failures, used } = await this.#import(
      settled.map(([path]) => path),
      kinds,
    );
    const failed = new Map(failures.map((failure) => [failure.path, failure]));
    const news = failures.filter(({ path, reason }) => waiting.get(path)?.failure?.reason !== reason);
    for (const [path, entry] of settled) {
      entry.failure = failed.get(path);
      if (entry.failure && !used.has(path)) continue;
      this.#imported.set(path, stamps.get(path) ?? "");
      waiting.delete(path);
    }
    warnOfFailures(`${counted(news.length, "file")} in ${this.folder} cannot be imported yet:`, news);
    for (const image of images) this.#images.add(image);
    return images;
  }
}

export async function watchFolder(
  catalog: Catalog,
  folder: string,
  options: WatchOptions,
): Promise<FolderWatcher> {
  checkOptions("watch", options, [
    ...IMPORT_OPTIONS.filter((name) => name !== "stack"),
    "interval",
    "settle",
    "masks",
    "tables",
    "onImport",
  ]);
  checkSwitches(options, ["masks", "tables"]);
  await catalog.store.refresh();
  catalog.store.require("write");
  checkImportOptions(catalog, options);
  const { interval = 1, settle = 0, onImport } = options;
  if (
    !(
      Number.isFinite(interval) &&
      interval > 0 &&
      interval <= LONGEST_INTERVAL &&
      Number.isFinite(settle) &&
      settle >= 0
    )
  ) {
    throw new InputError(
      "interval and settle are in seconds: interval above 0 and at most a day, settle 0 or more.",
    );
  }
  if (onImport !== undefined && typeof onImport !== "function")
    throw new InputError("onImport must be a function.");
  const path = catalog.sources.resolve(folder);
  if (isUrl(path) || (await catalog.files.stat(path))?.kind !== "folder") {
    throw new FileError(path, "is not a folder on this machine, so it cannot be watched.");
  }
  return new FolderWatcher(catalog, path, { ...options });
}
