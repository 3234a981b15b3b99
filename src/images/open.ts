import { lazy } from "../common/async.js";
import { FileError, InputError } from "../common/errors.js";
import { baseName, hasImageExtension } from "../common/file-names.js";
import { checkOptions } from "../common/suggest.js";
import { abortable, currentSignal } from "../common/task.js";
import type { Files } from "../storage/files.js";
import { withoutCredentials } from "../storage/http-urls.js";
import { checkedFile, guarded } from "./checked-file.js";
import { missing } from "./failures.js";
import { locate } from "./locate.js";
import { proprietaryFormat } from "./proprietary.js";
import type { ImageFile, ImageLocation, ImageReader, ReaderOptions } from "./reader.js";
import { type FileStack, openStack } from "./stacks/open.js";
import { whyUnreadable } from "./unreadable.js";

const builtIn = lazy(() => import("./built-in.js"));

/** The newest first. Each registration is an object of its own, so that it can be undone by itself. */
let registered: { reader: ImageReader }[] = [];

/**
 * Adds an image format, and gives the function that removes it again.
 *
 * Your readers are asked before the built-in ones, the newest first. `head` holds a file's first 4,096 bytes. Read
 * through `files`, and the reader works for URLs too. `read` is given `level`, `c`, `z`, `t` and a rectangle inside
 * that level, and returns a new typed array, row by row.
 *
 * A file needs only `series`, a series only `pixels`, and its pixels only `size.x`, `size.y`, `dtype` and `read`.
 * What a reader returns is checked, and what it throws is reported with the file's name. A workspace does not store
 * readers, so register yours again in each new process.
 */
export function registerReader(reader: ImageReader): () => void {
  const { format, recognizes, open } = reader ?? {};
  if (typeof format !== "string" || !format || typeof recognizes !== "function" || typeof open !== "function")
    throw new InputError(
      "A reader needs a format name, and the functions recognizes(location) and open(location).",
    );
  const registration = { reader };
  registered = [registration, ...registered];
  return () => {
    registered = registered.filter((other) => other !== registration);
  };
}

async function readerFor(location: ImageLocation, signal?: AbortSignal): Promise<ImageReader | undefined> {
  const { builtInReaders } = await builtIn();
  for (const reader of [
    ...registered.map((registration) => registration.reader),
    ...builtInReaders(location.path),
  ]) {
    if (await guarded(reader, location.path, () => reader.recognizes(location), signal)) return reader;
  }
  return undefined;
}

/** Whether a reader that a user registered takes this file, so that no other thread or process can open it. */
export async function hasRegisteredReader(path: string, files: Files): Promise<boolean> {
  const found = registered.length > 0 ? await locate(path, files, currentSignal()) : undefined;
  const reader = found && (await readerFor(found.location, currentSignal()));
  return registered.some((registration) => registration.reader === reader);
}

async function open(path: string, files: Files, options: ReaderOptions): Promise<ImageFile> {
  const { signal } = options;
  const found = await locate(path, files, signal);
  if (!found) throw missing(withoutCredentials(files.resolve(path)));
  const { location } = found;
  const reader = await readerFor(location, signal);
  if (!reader) throw await whyUnreadable(found);
  const file = await guarded(reader, location.path, () => reader.open(location, options), signal);
  return checkedFile(file, reader, location.path);
}

/** Opens a file, a store, a part of a store or a URL, whatever its name; or a stack of files in a folder. No path in the result has credentials. */
export async function openImageFile(
  path: string,
  files: Files,
  { stack, ...options }: ReaderOptions & { stack?: FileStack | undefined } = {},
): Promise<ImageFile> {
  if (typeof path !== "string" || !path)
    throw new InputError("An image is opened by its path or URL, as text.");
  checkOptions("Opening an image", options, ["multiscale", "edition", "signal"]);
  const signal = options.signal ?? currentSignal();
  const openOne = (file: string) => open(file, files, { ...options, signal });
  return abortable(stack ? openStack(path, stack, openOne) : openOne(path), signal);
}

/**
 * `image` is also for what will fail and should be reported. `array` is for formats that may hold anything, such as
 * HDF5, and `group` for a Zarr group without OME's metadata, which may hold tables, or images further down.
 */
export async function pictureKind(
  path: string,
  files: Files,
): Promise<"image" | "array" | "group" | undefined> {
  const name = baseName(withoutCredentials(path));
  // macOS keeps a file's attributes under its name with this prefix.
  if (name.startsWith("._")) return undefined;
  try {
    const location = (await locate(path, files, currentSignal()))?.location;
    if (!location) return undefined;
    if ((location.head && hasImageExtension(name)) || /\.ome\.zarr$/i.test(name)) return "image";
    const { ARRAY_READERS, isZarrArray, isZarrGroup } = await builtIn();
    const reader = await readerFor(location, currentSignal());
    if ((reader && !ARRAY_READERS.includes(reader)) || proprietaryFormat(location)) return "image";
    if (!location.head && (await isZarrGroup(location)) && !(await isZarrArray(location))) return "group";
    if (/\.zarr$/i.test(name)) return "image";
    return reader && "array";
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    return hasImageExtension(name) || /\/(zarr\.json|\.zattrs)$/.test(error.file) ? "image" : undefined;
  }
}

/** Whether a walk through a folder should try to open this as an image. */
export async function looksLikeImage(path: string, files: Files): Promise<boolean> {
  return (await pictureKind(path, files)) === "image";
}
