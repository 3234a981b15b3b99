import { isUrl } from "../storage/http-urls.js";
import { folderOf, under } from "../storage/paths.js";
import { escapeKey, isS3 } from "../storage/s3/urls.js";

/** Follows a relative path, as a file states it, from a folder or from a URL. It never leaves a URL's host. */
export function joinPath(folder: string, relative: string): string {
  const remote = isUrl(folder);
  let path = folder;
  for (const part of relative.split(/[\\/]/)) {
    if (part === "..") path = remote && !folderOf(path).includes("//") ? path : folderOf(path);
    else if (part && part !== ".")
      path = under(path, isS3(folder) ? escapeKey(part) : remote ? encodeURIComponent(part) : part);
  }
  return path;
}
