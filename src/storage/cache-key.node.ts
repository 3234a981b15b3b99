import { createHash } from "node:crypto";
import { type BigIntStats, createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { mapFew } from "../common/async.js";
import type { CacheOrigin } from "./cache.js";

/** More than this would take about as long to hash as the work that the cache saves. */
const MOST_HASHED_BYTES = 2 ** 28;
const MOST_HASHED_FILES = 1000;
/** A store of more files takes too long even to look through. */
const MOST_FILES = 20_000;

type Found = [path: string, stats: BigIntStats];

async function filesUnder(paths: readonly string[]): Promise<Found[] | undefined> {
  const files: Found[] = [];
  let met = 0;
  for (let next = paths; next.length > 0; ) {
    met += next.length;
    if (met > MOST_FILES) return undefined;
    const inner = await mapFew(next, async (path) => {
      const stats = await stat(path, { bigint: true });
      if (stats.isDirectory()) return (await readdir(path)).map((name) => join(path, name));
      if (stats.isFile()) files.push([path, stats]);
      return [];
    });
    next = inner.flat();
  }
  return files.sort(([a], [b]) => (a < b ? -1 : 1));
}

/** No program can write a file and keep its `ctime`, as `cp -p` and `rsync -t` keep its `mtime`. */
function stateOf(files: readonly Found[] | undefined): string {
  return String(files?.map(([path, { size, ino, mtimeNs, ctimeNs }]) => [path, size, ino, mtimeNs, ctimeNs]));
}

/** Stands for the content of the files and the way in which they are read. Nothing if they changed while open. */
export async function cacheKeyOf({ paths, openedAt, reading }: CacheOrigin) {
  const files = await filesUnder(paths);
  if (!files || files.some(([, { ctimeMs }]) => ctimeMs > openedAt)) return undefined;
  const state = stateOf(files);
  const hash = createHash("sha256").update(JSON.stringify(reading));
  const bytes = files.reduce((sum, [, { size }]) => sum + Number(size), 0);
  if (bytes > MOST_HASHED_BYTES || files.length > MOST_HASHED_FILES) hash.update(state);
  else {
    const [main = ""] = paths;
    for (const [path, { size }] of files) {
      hash.update(JSON.stringify([relative(paths.length > 1 ? dirname(main) : main, path), Number(size)]));
      for await (const piece of createReadStream(path, { highWaterMark: 2 ** 20 })) hash.update(piece);
    }
  }
  const holds = async (): Promise<boolean> => stateOf(await filesUnder(paths)) === state;
  return (await holds()) ? { digest: hash.digest("hex"), holds } : undefined;
}
