import { LRUCache } from "lru-cache";
import { FileError } from "../../common/errors.js";
import { currentSignal } from "../../common/task.js";
import type { FileInfo, Files } from "../files.js";
import { httpFiles } from "../http.js";
import type { HttpOptions, Requester } from "../http-request.js";
import { withoutCredentials } from "../http-urls.js";
import { type Listing, listKeys } from "./listing.js";
import { Refusal } from "./refusal.js";
import { hasOwnLogin, isAboutAccess, s3Requesters } from "./request.js";
import { bucketAndKey, escapeKey, normalS3 } from "./urls.js";

/** The files that start a store whose other files are asked for by name, and may be absent. */
const STORE_FILES = ["zarr.json", ".zattrs", ".zgroup", ".zarray", "part.0.parquet", "matrix.mtx.gz"];
const FOLDER: FileInfo = { kind: "folder", size: 0 };

/** Objects in buckets as files, and the prefixes of their keys as folders. */
export function s3Files(options: HttpOptions): Files {
  const { asUser, asAnyone } = s3Requesters(options);
  const publicStores = new LRUCache<string, Promise<boolean>>({ max: 10_000, ttl: 60_000 });

  /** Nothing where the bucket may not be listed. */
  function listed(url: string, how: Omit<Listing, "bucket">) {
    if (withoutCredentials(url) !== url) return undefined;
    return listKeys(asUser, { bucket: bucketAndKey(url).bucket, signal: currentSignal(), ...how }).catch(
      (error) => {
        const isDenied =
          error instanceof Refusal ? error.isDenial : error instanceof FileError && hasOwnLogin(url, options);
        if (!isDenied) throw error;
        return undefined;
      },
    );
  }

  function isPublicStore(folder: string): Promise<boolean> {
    const isPublic = (name: string) =>
      asAnyone(`${folder}/${name}`, { range: "bytes=0-0" }, async () => true).catch(() => false);
    const known =
      publicStores.get(folder) ?? Promise.all(STORE_FILES.map(isPublic)).then((all) => all.some(Boolean));
    publicStores.set(folder, known);
    return known;
  }

  /**
   * Without the right to list, S3 denies a key that does not exist. A denial must never become a blank chunk, so it
   * counts as absence only in a store that anyone can read, or where a listing of that very key shows nothing.
   */
  async function isAbsent(url: string, error: unknown, signal?: AbortSignal): Promise<boolean> {
    if (!isAboutAccess(error) || hasOwnLogin(url, options)) return false;
    const steps = normalS3(url).split("/");
    for (let end = 3; end <= steps.length; end++)
      if (await isPublicStore(steps.slice(0, end).join("/"))) return true;
    if (!(error instanceof Refusal && error.isDenial)) return false;
    const { key } = bucketAndKey(url);
    return (await listed(url, { prefix: key, first: true, signal }))?.has(key) === false;
  }

  const request: Requester = async (url, how, take) => {
    if (bucketAndKey(url).key === "") return undefined;
    return asUser()(url, how, take).catch(async (error) => {
      if (!(await isAbsent(url, error, how.signal))) throw error;
      return undefined;
    });
  };
  const objects = httpFiles(options, request);

  const prefixOf = (url: string) => bucketAndKey(url).key.replace(/([^/])\/*$/, "$1/");

  /** By the path from the folder. Consoles mark an empty folder with a key that ends in a slash. */
  async function under(url: string, deep: boolean) {
    const prefix = prefixOf(url);
    const keys = await listed(url, { prefix, deep })?.catch(async (error) => {
      // Credentials that are not valid do not shut a public store.
      if (!(await isAbsent(url, error))) throw error;
    });
    if (!keys || (keys.size === 0 && prefix !== "")) return undefined;
    const entries = [...keys].map(([key, info]) => [escapeKey(key.slice(prefix.length)), info] as const);
    return entries.filter(([path]) => !/(^|\/)\.{0,2}\/|^$/.test(path) && !/(^|\/)\.\.?$/.test(path));
  }

  return {
    resolve: normalS3,
    read: objects.read,

    async stat(url, signal) {
      const prefix = prefixOf(url);
      if (prefix === "" && !hasOwnLogin(url, options))
        return (
          (await listKeys(asUser, { bucket: bucketAndKey(url).bucket, prefix, first: true, signal })) &&
          FOLDER
        );
      let denial: unknown;
      const file = await objects.stat(url.replace(/\/+$/, ""), signal).catch((error) => {
        if (!(error instanceof Refusal && error.isDenial)) throw error;
        denial = error;
        return undefined;
      });
      if (file && file.size > 0) return file;
      // Hadoop marks a folder with an empty object of its name.
      const below = await listed(url, { prefix, first: true, signal })?.catch((error) => {
        if (!isAboutAccess(error)) throw error;
      });
      if (below?.size) return FOLDER;
      if (denial) throw denial;
      return file;
    },

    async list(url) {
      const entries = await under(url, false);
      return entries && [...new Set(entries.map(([name]) => name.replace(/\/$/, "")))];
    },

    async tree(url) {
      const entries = (await under(url, true))?.filter(([path]) => !path.endsWith("/"));
      return entries && new Map(entries.map(([path, info]) => [`${url.replace(/\/+$/, "")}/${path}`, info]));
    },
  };
}
