import { mapFew } from "../../common/async.js";
import { FileError } from "../../common/errors.js";
import { naturalOrder } from "../../common/words.js";
import type { FileInfo, Files } from "../../storage/files.js";
import { under } from "../../storage/paths.js";
import { globbed, isGlob } from "../formats/many/find.js";

/** Spark and Dask put their notes and drafts under names that start with an underscore. */
const PARQUET = /^[^._].*\.(parquet|parq|pq)$/is;
const PARTITION = /^[^.=][^=]*=/;
/** A loop of links has no end. */
const MOST_DEPTH = 16;
const AT_ONCE = 32;

type Found = [path: string, info: FileInfo];

/** A bucket gives an ETag, which survives an upload of the same content. */
export function versionOf({ size, modified, etag }: FileInfo): string {
  return `${size} ${etag?.replaceAll('"', "") ?? modified}`;
}

async function walk(folder: string, files: Files, depth: number): Promise<Found[]> {
  const visit = async (name: string): Promise<Found[]> => {
    const path = under(folder, name);
    const info = PARQUET.test(name) ? await files.stat(path) : undefined;
    if (info?.kind === "file") return [[path, info]];
    return PARTITION.test(name) && depth < MOST_DEPTH ? walk(path, files, depth + 1) : [];
  };
  return (await mapFew((await files.list(folder)) ?? [], visit, AT_ONCE)).flat();
}

async function inFolder(folder: string, files: Files): Promise<Found[]> {
  const tree = await files.tree?.(folder);
  if (!tree) return walk(folder, files, 0);
  return [...tree].filter(([path]) => {
    const steps = path.slice(folder.length + 1).split("/");
    return PARQUET.test(steps.pop() as string) && steps.every((step) => PARTITION.test(step));
  });
}

async function foundAt(path: string, files: Files): Promise<Found[] | undefined> {
  const info = await files.stat(path);
  if (info) return info.kind === "file" ? [[path, info]] : inFolder(path, files);
  return undefined;
}

/** The files that paths, folders and globs stand for now. What is absent gives none. */
export async function parquetFiles(sources: readonly string[], files: Files): Promise<Map<string, FileInfo>> {
  const ofSource = async (source: string): Promise<Found[]> => {
    const found = await foundAt(source, files);
    if (found || !isGlob(source)) return found ?? [];
    const matches = await globbed(source, files).catch((error) => {
      if (error instanceof FileError && error.file === source) return [];
      throw error;
    });
    return (await mapFew(matches, async (path) => (await foundAt(path, files)) ?? [], AT_ONCE)).flat();
  };
  return new Map((await mapFew(sources, ofSource, AT_ONCE)).flat());
}

/** Folder by folder, with numbers in their order: as `populate` reads them. */
export function inReadingOrder(a: string, b: string): number {
  const [ofA, ofB] = [a.split("/"), b.split("/")];
  const at = ofA.findIndex((step, position) => step !== ofB[position]);
  return at < 0 ? 0 : naturalOrder(ofA[at] as string, ofB[at] ?? "");
}
