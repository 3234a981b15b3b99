import { FileError } from "../common/errors.js";
import type { WritableFiles } from "../storage/files.js";
import { isUrl } from "../storage/http-urls.js";
import { under } from "../storage/paths.js";
import type { Store } from "../storage/store.js";
import { type FileSource, MASKS, objectRecords, ownerKey } from "./records.js";

/** The files of a workspace's images and masks, each with what it is to the user. */
function* sourcesOf(store: Store): Generator<[FileSource, string]> {
  for (const { id, name, source } of objectRecords(store, "image")) {
    if (source.kind === "file") yield [source, `the image "${name}"`];
    for (const mask of store.list(MASKS, ownerKey({ type: "image", id })))
      if (mask.source.kind === "file") yield [mask.source, `a mask of "${name}"`];
  }
}

/** Images are imported by reference, so an export in place of one would destroy the only copy. */
export function guardingSources(files: WritableFiles, store: Store): WritableFiles {
  const check = async (target: string): Promise<void> => {
    const there = await files.stat(target);
    for (const [{ path, relative, fingerprint }, what] of there ? sourcesOf(store) : []) {
      const paths = store.folder && relative ? [path, under(store.folder, relative)] : [path];
      // A link may lead to it by another path. Only a file of its size is worth a look.
      const alike = there?.identity && fingerprint?.bytes === there.size && !isUrl(path) ? paths : [];
      const found = await Promise.all(alike.map((each) => files.stat(each)));
      if (paths.includes(target) || found.some((info) => info?.identity === there?.identity))
        throw new FileError(target, `holds ${what}, and is only ever read. Give another path.`);
    }
  };
  return { ...files, write: (path, content) => check(path).then(() => files.write(path, content)) };
}
