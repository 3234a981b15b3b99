import { LRUCache } from "lru-cache";
import { shared } from "../common/async.js";
import { FileError, InputError, WorkspaceError } from "../common/errors.js";
import { currentSignal, warn } from "../common/task.js";
import { naturalOrder } from "../common/words.js";
import { withAxes } from "../images/axes/with-axes.js";
import { EDITION, FIRST_EDITION } from "../images/editions.js";
import { hasRegisteredReader, openImageFile } from "../images/open.js";
import type { PixelSource } from "../images/pixel-source.js";
import type { ImageFile, Series } from "../images/reader.js";
import type { CacheOrigin } from "../storage/cache.js";
import type { FileInfo, Files } from "../storage/files.js";
import { isUrl } from "../storage/http-urls.js";
import type { LoginOptions, Logins } from "../storage/logins.js";
import { folderOf, isWithin, relativeTo, under } from "../storage/paths.js";
import { fingerprintOf, type Holder, holderOf, stillFits } from "./fingerprint.js";
import type { FileSource, ImageRecord, MaskRecord, MemorySource } from "./records.js";

const MOST_OPEN_FILES = 64;
const MOST_OPEN_IMAGES = 256;

/** What errors about a source call it, and the call that mends it. */
export interface SourceOwner {
  what: string;
  relink: string;
}

type Opening = Pick<FileSource, "multiscale" | "stack">;

interface Located {
  path: string;
  /** Differs whenever what is at the path may have. */
  version: string;
  holder?: Holder;
}

interface OpenedFile {
  file: ImageFile;
  /** Absent where the content cannot be vouched for: on a server, or behind a reader that a user may change. */
  origin: CacheOrigin | undefined;
}

export function editionOf({ edition = FIRST_EDITION }: FileSource): number {
  return edition;
}

/** The reader's own advice suits an import. After reopening, the URL is known and only its credentials are not. */
function withLoginAdvice(error: unknown): never {
  if (error instanceof FileError && isUrl(error.file) && /with status 40[13]/.test(error.message)) {
    error.message +=
      " A workspace does not keep credentials: supply them with ws.authorize(url, { headers }).";
  }
  throw error;
}

/** Turns files into what the records say of them, and records back into pixels. */
export class Sources {
  readonly #openFiles = new LRUCache<string, Promise<OpenedFile>>({ max: MOST_OPEN_FILES });
  readonly #opened = new LRUCache<string, Promise<object>>({ max: MOST_OPEN_IMAGES });
  readonly #inMemory = new Map<string, PixelSource>();
  readonly #tokens = new WeakMap<PixelSource, string>();
  /** How often each folder or URL was imported. Nothing else shows that one was rewritten. */
  readonly #readings = new Map<string, number>();

  readonly #mentioned = new Set<string>();

  private readonly files: Files;

  constructor(
    private readonly logins: Logins,
    private readonly folder: string | undefined,
  ) {
    this.files = logins.files;
  }

  /** The absolute form of a path or URL from a user, without its credentials, which are kept in memory. */
  resolve(given: unknown, login?: LoginOptions): string {
    if (typeof given !== "string" || given.trim() === "") {
      throw new InputError("Give the path or URL of a file or folder, as text.");
    }
    return this.logins.admit(given, login);
  }

  authorize(url: unknown, login: LoginOptions): void {
    if (!isUrl(this.resolve(url, login))) throw new InputError("authorize takes an http, https or s3 URL.");
  }

  /**
   * Opens a file afresh, and gives with it the source to store for each of its series. `earlier` finds what the
   * workspace already has of a file, which then keeps its edition.
   */
  async read(
    path: string,
    opening: Opening,
    earlier: (file: FileSource) => (ImageRecord | MaskRecord)["source"] | undefined,
  ) {
    const editionFor = (file: FileSource) => {
      const known = earlier(file);
      return known?.kind === "file" ? editionOf(known) : undefined;
    };
    const likely = editionFor({ kind: "file", path, relative: this.#relative(path), series: "" }) ?? EDITION;
    const reading = await this.#read(path, opening, likely);
    // Only opening shows which file stands for a set, and whether a file that has moved is the same one.
    const edition = editionFor(reading.sourceOf(reading.file.series[0] as Series)) ?? likely;
    return edition === likely ? reading : this.#read(path, opening, edition);
  }

  #relative(path: string): string | undefined {
    return this.folder === undefined || isUrl(path) ? undefined : relativeTo(this.folder, path);
  }

  async #read(path: string, { multiscale, stack }: Opening, edition: number) {
    const signal = currentSignal();
    // Taken first, so that a file which grows meanwhile counts as changed.
    let fingerprint = await fingerprintOf(this.files, path);
    const file = await openImageFile(path, this.files, { multiscale, stack, edition, signal });
    const [main = path] = file.usedFiles;
    if (main !== path) fingerprint = await fingerprintOf(this.files, main);
    if (!fingerprint) this.forget(main);
    const home = folderOf(main);
    const members = file.usedFiles.filter((used) => isWithin(home, used)).sort(naturalOrder);
    const first =
      members.length > 1 && !stack ? members[0]?.slice(home.length).replace(/^\//, "") : undefined;
    const relative = this.#relative(main);
    const sourceOf = ({ key }: Series, axes?: string): FileSource => {
      return {
        kind: "file",
        path: main,
        relative,
        first,
        series: key,
        multiscale,
        stack,
        axes,
        edition,
        fingerprint,
      };
    };
    return { file, path: main, sourceOf };
  }

  /** Has a folder or a URL opened anew when it is next needed. */
  forget(path: string): void {
    this.#readings.set(path, (this.#readings.get(path) ?? 0) + 1);
  }

  /** Where a source is now. If it is nowhere, where it is expected. */
  async locate(source: FileSource): Promise<Located> {
    const versioned = (path: string, info?: FileInfo) =>
      JSON.stringify([path, info?.size, info?.modified, this.#readings.get(path)]);
    if (isUrl(source.path)) return { path: source.path, version: versioned(source.path) };
    const expected = this.expectedPath(source);
    for (const path of new Set([expected, source.path])) {
      const holder = await holderOf(this.files, path);
      if (holder) return { path, version: versioned(path, holder.info), holder };
    }
    return { path: expected, version: "" };
  }

  expectedPath({ path, relative }: FileSource): string {
    return this.folder === undefined || relative === undefined ? path : under(this.folder, relative);
  }

  /**
   * Gives `use` the series that a source names, once it is known to be the one that was imported.
   * The result is the same object for as long as the file and `key` stay the same.
   */
  async open<T extends object>(
    source: FileSource,
    owner: SourceOwner,
    key: unknown,
    use: (series: Series, changed: (how: string) => FileError, opened: OpenedFile) => Promise<T>,
  ): Promise<T> {
    const { path, version, holder } = await this.locate(source);
    if (!version) {
      throw new FileError(
        path,
        `is no longer there, and ${owner.what} needs it. If it was moved, call ${owner.relink}(newPath), ` +
          "or ws.relink(oldFolder, newFolder) for all that moved with it.",
      );
    }
    const changed = (how: string) =>
      new FileError(
        path,
        `has changed since ${owner.what} was imported: ${how}, so measurements of it may no longer fit. ` +
          `Call ${owner.relink}(path) with the original file, or with this path to accept it as it is now.`,
      );
    return this.cached([version, source, key], async () => {
      if (holder && source.fingerprint && !(await stillFits(this.files, holder, source.fingerprint))) {
        throw changed("its content differs");
      }
      const options = { multiscale: source.multiscale, stack: source.stack, edition: editionOf(source) };
      const { file, origin } = await shared(this.#openFiles, JSON.stringify([version, options]), async () => {
        const openedAt = Date.now();
        const file = await openImageFile(path, this.files, options).catch(withLoginAdvice);
        if (!holder || (await hasRegisteredReader(path, this.files))) return { file, origin: undefined };
        const paths = holder.path === path ? file.usedFiles : [holder.path];
        const reading = [
          EDITION,
          options,
          path === paths[0] ? "" : (relativeTo(paths[0] ?? path, path) ?? path),
        ];
        return { file, origin: { paths, openedAt, reading } };
      });
      const series = file.series.find(({ key }) => key === source.series);
      if (!series) throw changed(`it has no series "${source.series}"`);
      return use(
        { ...series, pixels: async () => withAxes(await series.pixels(), source.axes, path) },
        changed,
        { file, origin: origin && { ...origin, reading: [origin.reading, source.series, source.axes] } },
      );
    });
  }

  cached<T extends object>(key: unknown, work: () => Promise<T>): Promise<T> {
    return shared(this.#opened, JSON.stringify(key), work) as Promise<T>;
  }

  /** Whether this is the first time in this session that a subject comes up, so that it is warned of once. */
  isNews(subject: string): boolean {
    return this.#mentioned.size < this.#mentioned.add(subject).size;
  }

  /** Keeps pixels that have no file. The same object gets the same source again. */
  hold(pixels: PixelSource, what: string): MemorySource {
    const known = this.#tokens.get(pixels);
    const token = known ?? crypto.randomUUID();
    this.#tokens.set(pixels, token);
    this.#inMemory.set(token, pixels);
    if (this.folder !== undefined && !known) {
      warn(
        `The workspace cannot keep the pixels of ${what}, which are only in memory. Its tags, ROIs and tables ` +
          "are kept. To keep the pixels too, save them to a file and import that.",
      );
    }
    return { kind: "memory", token };
  }

  held({ token }: MemorySource, owner: SourceOwner): PixelSource {
    const pixels = this.#inMemory.get(token);
    if (pixels) return pixels;
    throw new WorkspaceError(
      `The pixels of ${owner.what} were an array in another session's memory, which a workspace cannot keep. ` +
        `Save them to a file and call ${owner.relink}(path).`,
    );
  }

  close(): void {
    this.#openFiles.clear();
    this.#opened.clear();
    this.#inMemory.clear();
  }
}
