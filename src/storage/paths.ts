// Absolute paths and URLs with `/`, as `Files.resolve` gives them. No `node:path`, so that they work in a page.

export function folderOf(path: string): string {
  return path.slice(0, path.replace(/\/+$/, "").lastIndexOf("/")) || "/";
}

/** Follows a relative path, which may start with `..`, from a folder. */
export function under(folder: string, relative: string): string {
  const parts = folder.replace(/\/+$/, "").split("/");
  for (const part of relative.split("/")) {
    if (part !== "..") parts.push(part);
    else if (parts.length > 1) parts.pop();
  }
  return parts.join("/");
}

/** The way from a folder to a path, or `undefined` where they share no more than the root. */
export function relativeTo(folder: string, path: string): string | undefined {
  const from = folder.replace(/\/+$/, "").split("/");
  const to = path.split("/");
  let shared = 0;
  while (shared < from.length && shared < to.length - 1 && from[shared] === to[shared]) shared++;
  if (shared < 2) return undefined;
  return [...from.slice(shared).map(() => ".."), ...to.slice(shared)].join("/");
}

export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith("/") ? folder : `${folder}/`);
}

/** The zip that a path such as `a.zarr.zip/labels/0` leads into. */
export function archiveOf(path: string): string | undefined {
  return /^(.*?\.(?:zip|ozx))\/./i.exec(path)?.[1];
}
