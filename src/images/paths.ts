import { isUrl } from "../storage/http-urls.js";

export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

/** Appends a relative path, as a file states it, to a folder or to a URL that has no query. */
export function joinPath(folder: string, relative: string): string {
  const remote = isUrl(folder);
  let path = folder;
  for (const part of relative.split(/[\\/]/)) {
    if (part === "..") path = remote && !parentOf(path).includes("//") ? path : parentOf(path);
    else if (part && part !== ".") path += `/${remote ? encodeURIComponent(part) : part}`;
  }
  return path;
}
