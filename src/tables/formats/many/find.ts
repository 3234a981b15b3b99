// Which files a folder or a glob stands for, and what tells them apart.

import { mapFew } from "../../../common/async.js";
import { hasMagic } from "../../../common/bytes.js";
import { FileError } from "../../../common/errors.js";
import { baseName } from "../../../common/file-names.js";
import { naturalOrder } from "../../../common/words.js";
import type { Files } from "../../../storage/files.js";
import { folderOf, under } from "../../../storage/paths.js";
import { isS3, percentDecoded } from "../../../storage/s3/urls.js";

const TABLE_EXTENSION = /\.(csv|tsv|tab|txt|xlsx|parquet|pq|arrow|feather|h5ad|h5|zarr|sqlite|db)(\.gz)?$/i;
/** What Dask, Spark, pyarrow, DuckDB and Polars call the parts of one table. */
const PART = /^(part[._-]\d|data_\d+\.|0{7}\d\.|[\da-f]{32}-\d)/i;
const PARTITION = /^([^=]+)=(.*)$/s;
const MAGIC = /[*?[{]/;
/** A loop of links has no end. */
const MOST_DEPTH = 16;

/** Without hidden files, and the locks that Excel leaves beside an open workbook. */
async function namesIn(folder: string, files: Files): Promise<string[]> {
  const names = (await files.list(folder)) ?? [];
  return names.filter((name) => !/^(\.|~\$|__MACOSX$)/.test(name)).sort(naturalOrder);
}

export const isGlob = (path: string): boolean => MAGIC.test(path);

/** What matches a glob, in natural order. Folders that exist are taken as they are spelt. */
export async function globbed(pattern: string, files: Files): Promise<string[]> {
  const { default: picomatch } = await import("picomatch/posix.js");
  let base = folderOf(pattern);
  while (base !== folderOf(base) && !(await files.stat(base))) base = folderOf(base);
  const below = async (folder: string, [step, ...rest]: string[], depth: number): Promise<string[]> => {
    if (step === undefined) return [folder];
    if (depth > MOST_DEPTH || (step === "**" && /\.zarr$/i.test(folder))) return [];
    const names = await namesIn(folder, files);
    const [matching, next] =
      step === "**"
        ? [names, [step, ...rest]]
        : [names.filter((name) => picomatch.isMatch(name, step)), rest];
    const found = await mapFew(matching, (name) => below(under(folder, name), next, depth + 1));
    return [...(step === "**" ? await below(folder, rest, depth) : []), ...found.flat()];
  };
  const found = await below(base, pattern.slice(base.length).split("/").filter(Boolean), 0);
  if (found.length === 0) throw new FileError(pattern, "nothing matches this pattern.");
  return [...new Set(found)].sort(naturalOrder);
}

/** The table files in a folder, and in its partitions such as `well=B3`. A text among others is taken for a note. */
export async function tablesIn(folder: string, files: Files, depth = 0): Promise<string[]> {
  const names = await namesIn(folder, files);
  const tables = names.filter((name) => TABLE_EXTENSION.test(name));
  const others = tables.filter((name) => !/\.txt$/i.test(name));
  if (tables.length > 0) return (others.length > 0 ? others : tables).map((name) => under(folder, name));
  const partitions = depth < MOST_DEPTH ? names.filter((name) => PARTITION.test(name)) : [];
  return (await mapFew(partitions, (name) => tablesIn(under(folder, name), files, depth + 1))).flat();
}

/** For a name that is guessed. A server may deny what does not exist, or answer anything with a page. */
export async function isServed(url: string, files: Files): Promise<boolean> {
  const head = await files.read(url, { range: { offset: 0, length: 16 } }).catch((error) => {
    if (!(error instanceof FileError)) throw error;
  });
  return ["PAR1", "%%Matrix", "\x1f\x8b"].some((magic) => hasMagic(head ?? undefined, magic));
}

/** Dask's parts, where a server lists nothing. */
export async function numberedParts(folder: string, files: Files): Promise<string[]> {
  const next = (parts: string[]) => under(folder, `part.${parts.length}.parquet`);
  const parts: string[] = [];
  // After the first, a failure must not pass for the end.
  while (await (parts.length === 0 ? isServed(next(parts), files) : files.stat(next(parts))))
    parts.push(next(parts));
  return parts;
}

/** The values of the partitions that a part lies in, by their keys. */
export function partitionsOf(path: string, folder: string): Map<string, string> {
  const unescaped = (text: string) =>
    new URLSearchParams(`_=${text.replace(/[+&]/g, encodeURIComponent)}`).get("_") as string;
  const below = path.slice(folder.length);
  const steps = (isS3(path) ? percentDecoded(below) : below).split("/").slice(0, -1);
  return new Map(
    steps.flatMap((step) => {
      const [, key, value = ""] = PARTITION.exec(step) ?? [];
      return key ? [[unescaped(key), value === "__HIVE_DEFAULT_PARTITION__" ? "" : unescaped(value)]] : [];
    }),
  );
}

/** The deepest folder that holds all the files. */
export function commonFolder(paths: readonly string[]): string {
  let folder = folderOf(paths[0] as string);
  while (folder !== folderOf(folder) && !paths.every((path) => path.startsWith(`${folder}/`)))
    folder = folderOf(folder);
  return folder;
}

/** Whether the files are the Parquet parts of one table, and not each a table of its own. */
export function areParts(paths: readonly string[]): boolean {
  const folder = commonFolder(paths);
  const isPart = (path: string): boolean => {
    const steps = path.slice(folder.length + 1).split("/");
    const isLaidOut = steps.slice(0, -1).every((step) => PARTITION.test(step));
    return isLaidOut && (steps.length > 1 || PART.test(baseName(path)));
  };
  return paths.every((path) => /\.(parquet|pq)$/i.test(path) && isPart(path));
}

/** `roi_1.csv` gives `roi_1`. Where stems repeat, folders tell them apart: `fov0/cells.csv` gives `fov0`. */
export function stemsOf(paths: readonly string[]): string[] {
  const start = commonFolder(paths).replace(/\/$/, "").length + 1;
  let steps = paths.map((path) => path.slice(start).replace(TABLE_EXTENSION, "").split("/"));
  const lastOf = (own: string[]) => own.at(-1) as string;
  while (paths.length > 1 && steps.every((own) => own.length > 1) && new Set(steps.map(lastOf)).size === 1)
    steps = steps.map((own) => own.slice(0, -1));
  const stems = steps.map(lastOf);
  return new Set(stems).size === stems.length ? stems : steps.map((own) => own.join("/"));
}
