import { isUrl } from "../storage/http-urls.js";
import { folderOf, under } from "../storage/paths.js";

/** Follows a relative path, as a file states it, from a folder or from a URL. It never leaves a URL's host. */
export function joinPath(folder: string, relative: string): string {
  const remote = isUrl(folder);
  let path = folder;
  for (const part of relative.split(/[\\/]/)) {
    if (part === "..") path = remote && !folderOf(path).includes("//") ? path : folderOf(path);
    else if (part && part !== ".") path = under(path, remote ? encodeURIComponent(part) : part);
  }
  return path;
}
