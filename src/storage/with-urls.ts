import { FileError } from "../common/errors.js";
import type { WritableFiles } from "./files.js";
import { type HttpOptions, httpFiles } from "./http.js";
import { isUrl, withoutCredentials } from "./http-urls.js";

/** Reads `http://`, `https://` and `s3://` addresses from the network, and leaves all else to `local`. */
export function withUrls(local: WritableFiles, options: HttpOptions = {}): WritableFiles {
  const http = httpFiles(options);
  const filesOf = (path: string) => (isUrl(path) ? http : local);
  return {
    resolve: (path) => filesOf(path).resolve(path),
    stat: (path, signal) => filesOf(path).stat(path, signal),
    read: (path, readOptions) => filesOf(path).read(path, readOptions),
    list: (path) => filesOf(path).list(path),
    async write(path, content) {
      if (!isUrl(path)) return local.write(path, content);
      throw new FileError(withoutCredentials(path), "is a URL, which can only be read. Give a local path.");
    },
  };
}
