import { mapFew } from "../../common/async.js";
import { FileError } from "../../common/errors.js";
import { type JsonObject, objectOf, parseJson } from "../../common/json.js";
import { breathe } from "../../common/task.js";
import { decodeText } from "../../common/text.js";
import { decoding } from "../../images/failures.js";
import { infoAt } from "../../images/locate.js";
import { openImageFile } from "../../images/open.js";
import type { PixelSource } from "../../images/pixel-source.js";
import { inStackOrder } from "../../images/stacks/names.js";
import type { Files } from "../../storage/files.js";
import { isUrl } from "../../storage/http-urls.js";
import { folderOf, under } from "../../storage/paths.js";
import { readTable } from "../../tables/formats/index.js";
import type { LoadedTable } from "../../tables/formats/loaded-table.js";
import type { ReadTableOptions } from "../../tables/formats/options.js";
import { isPassedOver } from "../discover.js";

const DEEPEST = 8;
const HEAD_BYTES = 2 ** 16;
const ZARR_METADATA = /^(zarr\.json|\.zgroup|\.zarray|\.zattrs)$/;

async function walk(files: Files, root: string, seen: Set<string>, depth: number): Promise<string[]> {
  const names = (await files.list(root).catch(() => undefined)) ?? [];
  if (names.some((name) => ZARR_METADATA.test(name))) return [names.includes("obs") ? "obs" : ""];
  await breathe();
  const visible = names.filter((name) => !isPassedOver(name)).sort();
  const infos = await mapFew(visible, (name) => files.stat(under(root, name)).catch(() => undefined));
  const found: string[][] = [];
  for (const [at, name] of visible.entries()) {
    const { kind, identity = under(root, name) } = infos[at] ?? {};
    if (kind === "file") found.push([name]);
    else if (kind && depth < DEEPEST && seen.size < seen.add(identity).size)
      found.push((await walk(files, under(root, name), seen, depth + 1)).map((path) => `${name}/${path}`));
  }
  return found.flat();
}

/** What a tool wrote. Paths are counted from `root`, and that of a Zarr store ends with a slash, or for AnnData with `obs`. */
export class Folder {
  readonly #tables = new Map<string, Promise<LoadedTable>>();

  private constructor(
    readonly files: Files,
    readonly root: string,
    readonly paths: readonly string[],
  ) {}

  /** A store stands alone in its parent. Nothing for a file, or for what cannot be listed. */
  static async at(files: Files, given: string): Promise<Folder | undefined> {
    const path = given.replace(/(?<=.)\/+$/, "");
    const info = await infoAt(files, path);
    if (isUrl(path) && !info ? !/\.zarr$/i.test(path) : info?.kind !== "folder") return undefined;
    const paths = info ? await walk(files, path, new Set([info.identity ?? path]), 0) : [""];
    return paths[0] === ""
      ? new Folder(files, folderOf(path), [`${path.slice(path.lastIndexOf("/") + 1)}/`])
      : new Folder(files, path, inStackOrder(paths));
  }

  /** `prefix` is empty, or ends with a slash. */
  within(prefix: string): Folder {
    if (!prefix) return this;
    const paths = this.paths.flatMap((path) => (path.startsWith(prefix) ? path.slice(prefix.length) : []));
    return new Folder(this.files, this.path(prefix), paths);
  }

  path(relative: string): string {
    return under(this.root, relative.replace(/\/$/, ""));
  }

  all(pattern: RegExp): string[] {
    return this.paths.filter((path) => pattern.test(path));
  }

  /** The first match of the first pattern that has any. */
  first(...patterns: RegExp[]): string | undefined {
    return patterns.flatMap((pattern) => this.all(pattern))[0];
  }

  async text(path: string): Promise<string> {
    const bytes = await this.files.read(this.path(path));
    if (!bytes) throw new FileError(this.path(path), "does not exist.");
    return decodeText(bytes);
  }

  /** Empty where there is no such file. */
  async json(path: string | undefined): Promise<JsonObject> {
    if (path === undefined) return {};
    const text = await this.text(path);
    return objectOf(await decoding(this.path(path), "its JSON", () => parseJson(text)));
  }

  /** The text files whose first line has all of these in it. */
  async headed(paths: readonly string[], ...words: RegExp[]): Promise<string[]> {
    const range = { offset: 0, length: HEAD_BYTES };
    const heads = await mapFew(paths, async (path) => {
      const bytes = await this.files.read(this.path(path), { range }).catch(() => undefined);
      const lines = decodeText(bytes ?? new Uint8Array()).split(/[\r\n]+/, 4);
      return lines.find((line) => /\w/.test(line) && !/^(#|"?sep=)/.test(line)) ?? "";
    });
    return paths.filter((_, at) => words.every((word) => word.test(heads[at] as string)));
  }

  /** A list gives one table, with a column that names each row's file. */
  read(source: string | readonly string[], options: ReadTableOptions = {}): Promise<LoadedTable> {
    const paths = typeof source === "string" ? this.path(source) : source.map((path) => this.path(path));
    return readTable(paths, this.files, options);
  }

  /** For a file that adds columns to `first`, which can do without them. */
  async readRest(path: string | undefined, first: LoadedTable | undefined): Promise<LoadedTable | undefined> {
    try {
      return path ? await this.read(path) : undefined;
    } catch (error) {
      if (!first || !(error instanceof FileError)) throw error;
      first.warnings.push(`Its columns from another file are left out. ${error.message}`);
      return undefined;
    }
  }

  /** As `read`, for a table that is looked at before it is imported: it is read once. */
  table(source: string | readonly string[]): Promise<LoadedTable> {
    const key = JSON.stringify(source);
    const table = this.#tables.get(key) ?? this.read(source);
    this.#tables.set(key, table);
    return table;
  }

  /** Of a file's first image. Nothing if it cannot be read, which its import then explains. */
  pixels(path: string): Promise<PixelSource | undefined> {
    return openImageFile(this.path(path), this.files)
      .then(({ series }) => series[0]?.pixels())
      .catch(() => undefined);
  }
}
