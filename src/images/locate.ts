import { FileError } from "../common/errors.js";
import { decodeText } from "../common/text.js";
import type { FileInfo, Files } from "../storage/files.js";
import { hasFolders, isUrl, withCredentialsOf, withoutCredentials } from "../storage/http-urls.js";
import { archiveOf } from "../storage/paths.js";
import { isS3 } from "../storage/s3/urls.js";
import { openZip } from "../storage/zip.js";
import type { ImageLocation } from "./reader.js";

const HEAD = { offset: 0, length: 4096 };

export interface Found {
  location: ImageLocation;
  /** For a URL that is only presumed to be a folder: whether anything is known to be there, or why not. */
  doubt?: FileError | "absent";
}

async function onDisk(path: string, files: Files, signal?: AbortSignal): Promise<Found | undefined> {
  const info = await files.stat(path, signal);
  if (!info) return undefined;
  // An empty head also stands for a pipe or a device, which must not be opened.
  if (info.kind === "file" && info.size === 0) return { location: { path, files, head: new Uint8Array() } };
  const head = info.kind === "file" ? await files.read(path, { range: HEAD, signal }) : undefined;
  return { location: { path, files, head } };
}

/** HTTP has no folders. In place of one, servers give nothing, an error, an empty object or a page of links. */
async function onServer(path: string, files: Files, signal?: AbortSignal): Promise<Found> {
  const folder = { path, files, head: undefined };
  if (/\.zarr$/i.test(path)) return { location: folder, doubt: "absent" };
  try {
    const head = await files.read(path, { range: HEAD, signal });
    if (!head) return { location: folder, doubt: "absent" };
    const isPage = head.length === 0 || /^\s*<(!doctype html|html|head|meta|pre|h1)/i.test(decodeText(head));
    if (!isPage) return { location: { path, files, head } };
    return {
      location: folder,
      doubt: new FileError(path, "gives a web page or nothing, not an image. Use the file's direct link."),
    };
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    // A name with an extension is a file's, and asking for its children would only repeat the failure.
    if (/\.[a-z]\w*$/i.test(path)) throw error;
    return { location: folder, doubt: error };
  }
}

/** What a disk or a bucket has at a path. Nothing for other URLs, or where a bucket does not tell: reading then says why. */
export async function infoAt(files: Files, path: string): Promise<FileInfo | undefined> {
  if (!hasFolders(path)) return undefined;
  return files.stat(path).catch((error) => {
    if (!isUrl(path) || !(error instanceof FileError)) throw error;
    return undefined;
  });
}

/** What is at a path that a user gave. A URL's credentials move out of the path and into `files`. */
export async function locate(given: string, source: Files, signal?: AbortSignal): Promise<Found | undefined> {
  const resolved = source.resolve(given);
  const files = isUrl(resolved) ? withCredentialsOf(resolved, source) : source;
  const path = withoutCredentials(resolved).replace(/(?<=.)\/+$/, "");
  const archive = archiveOf(path);
  if (archive && (await files.stat(archive, signal))?.kind === "file")
    return onDisk(path, (await openZip(archive, files)).files, signal);
  if (!isUrl(path)) return onDisk(path, files, signal);
  const found = await onServer(path, files, signal);
  const isFolder =
    isS3(path) && found.doubt && !/\.zarr$/i.test(path) && (await infoAt(files, path))?.kind === "folder";
  return isFolder ? { location: found.location } : found;
}
