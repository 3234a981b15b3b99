import { lazy } from "../common/async.js";
import { FileError } from "../common/errors.js";
import type { Files, WritableFiles } from "./files.js";
import { type HttpOptions, httpFiles } from "./http.js";
import { isUrl, parseUrl, withoutCredentials } from "./http-urls.js";
import { isS3, normalS3 } from "./s3/urls.js";

/** Reads `http://`, `https://` and `s3://` addresses from the network, and leaves all else to `local`. */
export function withUrls(local: WritableFiles, options: HttpOptions = {}): WritableFiles {
  const http = httpFiles(options);
  const s3 = lazy(async () => (await import("./s3/files.js")).s3Files(options));
  const buckets: Files = {
    resolve(url) {
      parseUrl(url);
      return normalS3(url);
    },
    stat: async (url, signal) => (await s3()).stat(url, signal),
    read: async (url, readOptions) => (await s3()).read(url, readOptions),
    list: async (url) => (await s3()).list(url),
    tree: async (url) => (await s3()).tree?.(url),
  };
  const filesOf = (path: string) => (isS3(path) ? buckets : isUrl(path) ? http : local);
  return {
    resolve: (path) => filesOf(path).resolve(path),
    stat: (path, signal) => filesOf(path).stat(path, signal),
    read: (path, readOptions) => filesOf(path).read(path, readOptions),
    list: (path) => filesOf(path).list(path),
    tree: async (path) => filesOf(path).tree?.(path),
    async write(path, content) {
      if (!isUrl(path)) return local.write(path, content);
      throw new FileError(withoutCredentials(path), "is a URL, which can only be read. Give a local path.");
    },
  };
}
