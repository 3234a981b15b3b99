import { randomUUID } from "node:crypto";
import { mkdir, rename, rm, rmdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { FileError, messageOf } from "../common/errors.js";
import { disk } from "../storage/disk.node.js";
import type { ZarrFile } from "./write-zarr.js";

/**
 * Writes a whole folder or nothing, in place of any that is there. `finish` runs once it is in place; if that
 * fails, what was there comes back.
 */
export async function writeFolder(
  path: string,
  files: AsyncIterable<ZarrFile>,
  finish: () => Promise<void>,
): Promise<void> {
  const [draft, old] = ["tmp", "old"].map((ending) => `${path}.${randomUUID()}.${ending}`) as [
    string,
    string,
  ];
  const undo: (() => Promise<void>)[] = [];
  try {
    if (!(await disk.stat(dirname(path)))) {
      await mkdir(dirname(path));
      undo.push(() => rmdir(dirname(path)));
    }
    undo.push(() => rm(draft, { recursive: true, force: true }));
    for await (const [name, bytes] of files) {
      await mkdir(dirname(join(draft, name)), { recursive: true });
      await writeFile(join(draft, name), bytes);
    }
    if (await disk.stat(path)) {
      await rename(path, old);
      undo.push(() => rename(old, path));
    }
    await rename(draft, path);
    undo.push(() => rename(path, draft));
    await finish();
  } catch (error) {
    for (const step of undo.reverse()) await step().catch(() => {});
    if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
    throw new FileError(path, `cannot be written (${messageOf(error)}).`, { cause: error });
  }
  await rm(old, { recursive: true, force: true });
}
