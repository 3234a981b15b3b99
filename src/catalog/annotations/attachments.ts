import { FileError, InputError } from "../../common/errors.js";
import { baseName } from "../../common/file-names.js";
import { checkOptions, suggestion } from "../../common/suggest.js";
import { currentSignal } from "../../common/task.js";
import type { Files } from "../../storage/files.js";
import type { Records } from "../../storage/store.js";
import { checkDescription, checkName } from "../arguments.js";
import type { AnnotatedAccess } from "./annotated.js";
import { idOf, type NamespaceOption, namespaceOf } from "./editing.js";
import { annotationRecords, type FileAnnotation, publicAnnotation, putAnnotation } from "./records.js";

/** The options of `attachFile`. */
export interface AttachOptions extends NamespaceOption {
  /** By default the file's own. Bytes need one. */
  name?: string | undefined;
  /** Free text. */
  description?: string | undefined;
}

/** An attachment is held in memory whole. */
const MOST_BYTES = 2 ** 28;
const TOO_LARGE =
  "is larger than 256 MiB, the most that can be attached. Keep its path in a key-value pair instead.";

const mediaType = async (name: string): Promise<string> =>
  (await import("mrmime")).lookup(name) ?? "application/octet-stream";

const missing = (path: string) => new FileError(path, "does not exist. Check the path.");

export async function checkAttachable(files: Files, path: string): Promise<void> {
  const info = await files.stat(path, currentSignal());
  if (!info) throw missing(path);
  if (info.kind === "folder") throw new FileError(path, "is a folder. Attach one file, such as a zip of it.");
  if (info.size > MOST_BYTES) throw new FileError(path, TOO_LARGE);
}

async function contentOf(files: Files, path: string): Promise<Uint8Array> {
  await checkAttachable(files, path);
  const bytes = await files.read(path, { signal: currentSignal() });
  if (bytes) return bytes;
  throw missing(path);
}

const filesOf = (records: Records, owner: AnnotatedAccess) =>
  annotationRecords(records, owner).filter((record) => record.kind === "file");

export async function attachFile(
  owner: AnnotatedAccess,
  source: string | Uint8Array,
  options: AttachOptions,
): Promise<FileAnnotation> {
  checkOptions("attachFile", options, ["name", "description", "namespace"]);
  const { store, sources, files, author } = owner.catalog;
  store.require("annotate");
  if (typeof source !== "string" && !(source instanceof Uint8Array))
    throw new InputError("attachFile takes a path, a URL, or bytes as a Uint8Array.");
  if (typeof source !== "string" && source.length > MOST_BYTES)
    throw new InputError(`This content ${TOO_LARGE}`);
  const path = typeof source === "string" ? sources.resolve(source) : undefined;
  const name = checkName("The option name", options.name ?? (path && baseName(path)));
  const [namespace, description] = [namespaceOf(options), checkDescription(options.description ?? "")];
  // A copy, since the store must be the only one to hold these bytes.
  const bytes = new Uint8Array(path === undefined ? (source as Uint8Array) : await contentOf(files, path));
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-1", bytes));
  const sha1 = Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
  const same = (records: Records) =>
    filesOf(records, owner).find(
      (file) => file.sha1 === sha1 && file.name === name && file.namespace === namespace,
    );

  await owner.refreshed();
  const content = same(store)?.content ?? (await store.writeBlob(bytes, "bin"));
  const facts = {
    name,
    description,
    namespace,
    size: bytes.length,
    mediaType: await mediaType(name),
    sha1,
    path,
  };
  const record = await owner.change(
    "annotate",
    (transaction) =>
      same(transaction) ?? putAnnotation(transaction, owner, { kind: "file", ...facts, author, content }),
  );
  return publicAnnotation(record) as FileAnnotation;
}

/** Of several files of one name, it gives the latest. */
export async function readAttachment(owner: AnnotatedAccess, wanted: unknown): Promise<Uint8Array> {
  const key = idOf(wanted);
  await owner.refreshed();
  const files = filesOf(owner.catalog.store, owner);
  const file = files.findLast(({ id, name }) => id === key || name === key);
  if (file) return new Uint8Array(await owner.catalog.store.readBlob(file.content));
  const names = files.map(({ name }) => name);
  throw new InputError(`This ${owner.type} has no attached file "${key}". ${suggestion(String(key), names)}`);
}
