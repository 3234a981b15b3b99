import { asList } from "../catalog/arguments.js";
import type { Catalog } from "../catalog/catalog.js";
import { holderOf } from "../catalog/fingerprint.js";
import { mapFew } from "../common/async.js";
import { FileError } from "../common/errors.js";
import { hasImageExtension } from "../common/file-names.js";
import { breathe } from "../common/task.js";
import { naturalOrder } from "../common/words.js";
import { infoAt } from "../images/locate.js";
import { looksLikeImage, pictureKind } from "../images/open.js";
import type { FileInfo, Files } from "../storage/files.js";
import { isUrl } from "../storage/http-urls.js";
import type { LoginOptions } from "../storage/logins.js";
import { folderOf, isWithin, under } from "../storage/paths.js";
import { isS3 } from "../storage/s3/urls.js";
import { STORE_FOLDER } from "../storage/store.js";
import { type FileFailure, failureOf } from "./failures.js";
import { steinbockFolders } from "./tools/steinbock.js";

/** Hidden files, and what is no part of a study. */
export const isPassedOver = (name: string) =>
  name.startsWith(".") || name === "__MACOSX" || name === STORE_FOLDER;
/** What downloads and copies call a file until it is complete. */
const UNFINISHED = /\.(part|partial|tmp|crdownload|filepart)$/i;

interface DiscoveryOptions {
  recursive?: boolean | undefined;
  /** Of a steinbock folder, whether to look at the images or at the masks. */
  wanted?: "images" | "masks";
  /** Paths that need no look, because they are known as they are. */
  known?: (path: string, info: FileInfo) => boolean;
}

/** Finds the files and stores that may hold images. It never looks inside a store. */
export class Discovery {
  readonly failures: FileFailure[] = [];
  /** The folders of masks in the steinbock folders that were met. */
  readonly maskFolders: string[] = [];
  readonly #found = new Set<string>();
  readonly #arrays = new Set<string>();
  readonly #visited = new Set<string>();

  constructor(
    private readonly files: Files,
    private readonly options: DiscoveryOptions = {},
  ) {}

  get paths(): string[] {
    return [...this.#found].sort(naturalOrder);
  }

  /** The files of NumPy, HDF5 and the like that were met in folders, and that may hold anything. */
  get arrays(): string[] {
    return [...this.#arrays].sort(naturalOrder);
  }

  /** Looks at a file, folder, glob or URL, and says whether it names one image file itself. */
  async add(path: string): Promise<boolean> {
    const info = isUrl(path) ? await infoAt(this.files, path) : (await holderOf(this.files, path))?.info;
    const isAddress = isUrl(path) && !info && !(isS3(path) && /[*[{]/.test(path));
    const kind = info?.kind === "folder" ? await pictureKind(path, this.files) : undefined;
    const before = this.#found.size + this.failures.length;
    if (!info && !isAddress) await this.#glob(path);
    else if (info?.kind === "folder" && (!kind || kind === "group")) await this.#walk(path, info);
    // A Zarr group with no OME-Zarr in it is one file of arrays.
    const isOne = kind === "group" ? this.#found.size + this.failures.length === before : kind !== undefined;
    if (!isOne && !isAddress && info?.kind !== "file") return false;
    this.#found.add(path);
    return true;
  }

  async #each(folder: string, names: string[], visit: (path: string, info: FileInfo) => Promise<unknown>) {
    const visitName = async (name: string) => {
      await breathe();
      const path = under(folder, name);
      try {
        const info = await this.files.stat(path);
        if (info) await visit(path, info);
        else if (hasImageExtension(name))
          throw new FileError(path, "is a link to nothing, or has just been removed.");
      } catch (error) {
        this.failures.push(failureOf(path, error));
      }
    };
    await mapFew(
      names.filter((name) => !isPassedOver(name)),
      visitName,
    );
  }

  /** Takes what is an image, and says whether it is instead a folder to look into. */
  async #consider(path: string, info: FileInfo, isAskedFor = false): Promise<boolean> {
    if (UNFINISHED.test(path) || this.options.known?.(path, info)) return false;
    const kind = await pictureKind(path, this.files);
    if (kind === "image" || (kind === "array" && isAskedFor)) this.#found.add(path);
    else if (kind === "array" && info.kind === "file") this.#arrays.add(path);
    return info.kind === "folder" && (!kind || kind === "group");
  }

  async #walk(folder: string, { identity = folder }: FileInfo): Promise<void> {
    if (this.#visited.has(identity)) return;
    this.#visited.add(identity);
    const all = (await this.files.list(folder)) ?? [];
    const steinbock = steinbockFolders(all);
    if (steinbock) this.maskFolders.push(...steinbock.masks.map((name) => under(folder, name)));
    const inner: [string, FileInfo][] = [];
    await this.#each(folder, steinbock?.[this.options.wanted ?? "images"] ?? all, async (path, info) => {
      if (await this.#consider(path, info)) inner.push([path, info]);
    });
    if (!steinbock && this.options.recursive === false) return;
    // One at a time and in order, so that a folder with two names is always found under the same one.
    for (const [path, info] of inner.sort(([a], [b]) => naturalOrder(a, b))) {
      await this.#walk(path, info).catch((error) => this.failures.push(failureOf(path, error)));
    }
  }

  async #glob(pattern: string): Promise<void> {
    const { default: picomatch } = await import("picomatch/posix.js");
    // Folders that exist are taken as they are spelt, so that brackets in their names need no escaping.
    let base = folderOf(pattern);
    while (base !== folderOf(base) && !(await this.files.stat(base))) base = folderOf(base);
    const rest = (path: string) => path.slice(base.length).replace(/^\//, "");
    const glob = rest(pattern);
    if (!isWithin(base, pattern) || !/[*?[{]/.test(glob))
      throw new FileError(pattern, "there is no such file or folder.");
    const matches = picomatch(glob);
    const depth = glob.includes("**") ? Infinity : glob.split("/").length;
    let matched = false;
    const search = async (folder: string, level: number, above: string[]): Promise<void> => {
      const inner: [string, FileInfo][] = [];
      await this.#each(folder, (await this.files.list(folder)) ?? [], async (path, info) => {
        if (info.kind === "folder") inner.push([path, info]);
        else if (matches(rest(path))) {
          matched = true;
          await this.#consider(path, info, /\.[\w{},]+$/.test(glob));
        }
      });
      for (const [path, info] of inner) {
        const { identity = path } = info;
        try {
          if (matches(rest(path))) {
            matched = true;
            if (await this.#consider(path, info)) await this.#walk(path, info);
          } else if (level < depth && !above.includes(identity)) {
            // `**` stops at a store, whose thousands of chunks are no images. A path spelt out may enter one.
            if (depth < Infinity || !(await looksLikeImage(path, this.files)))
              await search(path, level + 1, [...above, identity]);
          }
        } catch (error) {
          this.failures.push(failureOf(path, error));
        }
      }
    };
    await search(base, 1, [(await this.files.stat(base))?.identity ?? base]);
    if (!matched) throw new FileError(pattern, "nothing matches this pattern.");
  }
}

/**
 * Finds what a user's path, or list of paths, names. `single` says that it is one image file, whose failure
 * is an error. In a list, what is missing is reported with the other failures.
 */
export async function discover(
  catalog: Catalog,
  source: string | readonly string[],
  options: DiscoveryOptions & LoginOptions,
) {
  const found = new Discovery(catalog.files, options);
  const paths = asList(source).map((given) => catalog.sources.resolve(given, options));
  let single = false;
  for (const path of paths) {
    if (Array.isArray(source))
      await found.add(path).catch((error) => found.failures.push(failureOf(path, error)));
    else single = await found.add(path);
  }
  return { found, single, searched: paths.join(", ") || "an empty list" };
}
