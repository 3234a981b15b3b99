import { randomUUID } from "node:crypto";
import { readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { WorkspaceError } from "../common/errors.js";
import { disk } from "./disk.node.js";
import { checksum, damaged, exists, syncFolder, writeNewFile } from "./durable.node.js";
import type { Change, RecordState } from "./record-state.js";
import { blobsIn } from "./record-values.js";
import { type BlobRef, type Collection, NO_OWNER } from "./store.js";

const BLOB_NAME = /^[0-9a-f-]{36}\.\w+$/;

interface Unused {
  name: string;
  /** When a sweep first found no record referring to it, in milliseconds since 1970. */
  since: number;
  /** Its grace is over: it may be deleted at any moment, so no commit may refer to it. */
  expired?: boolean;
}

/** Sweeps go through the log like any change, so a sweep and a commit that wants the same blob cannot both win. */
const UNUSED: Collection<Unused> = { name: "unused-data" };

/** The workspace's immutable data files. */
export class BlobFolder {
  constructor(
    private readonly folder: string,
    private readonly state: RecordState,
  ) {}

  async write(bytes: Uint8Array, extension: string): Promise<BlobRef> {
    const blob = `${randomUUID()}.${extension.replace(/\W/g, "").slice(0, 16) || "bin"}`;
    try {
      await writeNewFile(this.#path(blob), bytes);
      await syncFolder(this.folder);
    } catch (error) {
      await rm(this.#path(blob), { force: true }).catch(() => {});
      throw error;
    }
    return { blob, bytes: bytes.length, crc32: checksum(bytes) };
  }

  async read(reference: BlobRef): Promise<Uint8Array> {
    const path = this.#path(reference.blob);
    const bytes = await disk.read(path);
    if (!bytes) throw damaged(path, "is missing");
    if (bytes.length !== reference.bytes)
      throw damaged(path, `has ${bytes.length} bytes, not ${reference.bytes}`);
    if (checksum(bytes) !== reference.crc32) throw damaged(path, "was altered (its checksum is wrong)");
    return bytes;
  }

  /** The further changes that keep the blobs which `changes` refer to. Throws if it is too late for one. */
  async retain(changes: readonly Change[]): Promise<Change[]> {
    const names = [...new Set(blobsIn(changes).map(({ blob }) => blob))];
    const marks = names.map((name) => this.state.get(UNUSED, NO_OWNER, name));
    const present = await Promise.all(names.map((name) => exists(this.#path(name))));
    const lost = names.find((_, index) => !present[index] || marks[index]?.expired);
    if (lost !== undefined) {
      throw new WorkspaceError(`${this.#path(lost)} is no longer in the workspace, so nothing was changed.`);
    }
    return marks.flatMap((mark): Change[] => (mark ? [["delete", UNUSED.name, NO_OWNER, mark.name]] : []));
  }

  async list(): Promise<string[]> {
    return (await readdir(this.folder)).filter((name) => BLOB_NAME.test(name));
  }

  /** The changes that mark which of these files are unused, and which have been so for `graceMs`. */
  sweep(names: readonly string[], graceMs: number): Change[] {
    const unused = new Set(names);
    if (unused.size > 0) for (const { blob } of blobsIn(this.state.whole().changes)) unused.delete(blob);
    const changes: Change[] = [];
    const now = Date.now();
    for (const mark of this.state.list(UNUSED, NO_OWNER)) {
      if (!unused.delete(mark.name)) changes.push(["delete", UNUSED.name, NO_OWNER, mark.name]);
      else if (!mark.expired && now - mark.since >= graceMs) {
        changes.push(["put", UNUSED.name, NO_OWNER, mark.name, { ...mark, expired: true }]);
      }
    }
    for (const name of unused) changes.push(["put", UNUSED.name, NO_OWNER, name, { name, since: now }]);
    return changes;
  }

  async deleteExpired(): Promise<void> {
    for (const { name, expired } of this.state.list(UNUSED, NO_OWNER)) {
      if (expired) await rm(this.#path(name), { force: true });
    }
  }

  #path(name: string): string {
    // A workspace may come from someone else, and its records must not reach outside it.
    if (!BLOB_NAME.test(name))
      throw damaged(this.folder, `is said to hold "${name}", which is no data file's name`);
    return join(this.folder, name);
  }
}
