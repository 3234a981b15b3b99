import { access as checkAccess, constants, mkdir } from "node:fs/promises";
import { join } from "node:path";
import { messageOf, WorkspaceError } from "../common/errors.js";
import { baseName } from "../common/file-names.js";
import { detached, warn } from "../common/task.js";
import { BlobFolder } from "./blob-folder.node.js";
import { CommitLog } from "./commit-log.node.js";
import { disk } from "./disk.node.js";
import { exists } from "./durable.node.js";
import { folderOf } from "./paths.js";
import type { ChangeSet, RecordState } from "./record-state.js";
import { type Backend, RecordStore } from "./record-store.js";
import { type Access, BLOB_GRACE_MS, type BlobRef, STORE_FOLDER, type Store } from "./store.js";
import { checkFormat, createLayout, DATA_FOLDER, FORMAT_FILE, LOG_FOLDER } from "./workspace-folder.node.js";

interface DiskStoreOptions {
  /** By default `read-write`, or `read-only` where the folder cannot be written. */
  access?: Access | undefined;
  /** How many small commits make it worth writing a checkpoint. */
  compactAfter?: number;
  graceMs?: number;
}

const COMPACT_AFTER = 256;

/** Turns the system's errors into ours. */
async function explained<T>(failure: string, wayOut: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.syscall === undefined) throw error;
    throw new WorkspaceError(`${failure} (${messageOf(error)}). ${wayOut}`, { cause: error });
  }
}

class DiskBackend implements Backend {
  readonly state: RecordState;
  readonly #log: CommitLog;
  readonly #blobs: BlobFolder;
  readonly #compactAfter: number;
  readonly #graceMs: number;
  #lastSweep = Date.now();
  #lastComplaint = "";

  constructor(
    readonly folder: string,
    { compactAfter = COMPACT_AFTER, graceMs = BLOB_GRACE_MS }: DiskStoreOptions,
  ) {
    this.#log = new CommitLog(join(folder, STORE_FOLDER, LOG_FOLDER));
    this.state = this.#log.state;
    this.#blobs = new BlobFolder(join(folder, STORE_FOLDER, DATA_FOLDER), this.state);
    this.#compactAfter = compactAfter;
    this.#graceMs = graceMs;
  }

  catchUp(): Promise<void> {
    const failure = `The workspace ${this.folder} cannot be read`;
    return explained(failure, "Check the folder's permissions.", () => this.#log.catchUp());
  }

  append(number: number, { changes, sequences }: ChangeSet): Promise<boolean> {
    return this.#writing(async () => {
      const all = changes.concat(await this.#blobs.retain(changes));
      return this.#log.append(number, { changes: all, sequences });
    });
  }

  writeBlob(bytes: Uint8Array, extension: string): Promise<BlobRef> {
    return this.#writing(() => this.#blobs.write(bytes, extension));
  }

  readBlob(reference: BlobRef): Promise<Uint8Array> {
    return this.#blobs.read(reference);
  }

  async tidy(closing: boolean): Promise<void> {
    try {
      if (closing || Date.now() - this.#lastSweep >= this.#graceMs / 4) await this.#sweep();
      await this.#log.compact(this.#compactAfter);
    } catch (error) {
      const complaint = (error as NodeJS.ErrnoException).code ?? messageOf(error);
      if (complaint === this.#lastComplaint) return;
      this.#lastComplaint = complaint;
      warn(
        `Old files in ${this.folder} could not be cleared away (${messageOf(error)}). No change was lost.`,
      );
    }
  }

  /** After a clash it is simply left to the next time. */
  async #sweep(): Promise<void> {
    this.#lastSweep = Date.now();
    await this.#log.catchUp();
    // Taken first: a mark that arrived after the listing would be mistaken for that of a deleted file.
    const number = this.state.number + 1;
    const changes = this.#blobs.sweep(await this.#blobs.list(), this.#graceMs);
    if (changes.length > 0) await detached(() => this.#log.append(number, { changes, sequences: [] }));
    await this.#blobs.deleteExpired();
  }

  #writing<T>(work: () => Promise<T>): Promise<T> {
    const wayOut = "Its last state is whole. Free some space or mend its permissions, and try again.";
    return explained(`The workspace ${this.folder} cannot be written`, wayOut, work);
  }
}

/** Opens the workspace in a folder, and creates it unless `access` is limited. */
export async function openDiskStore(path: string, options: DiskStoreOptions = {}): Promise<Store> {
  const given = disk.resolve(path);
  return explained(
    `The workspace ${given} cannot be opened`,
    "Choose a folder that you can write to.",
    async () => {
      const inside = baseName(given) === STORE_FOLDER && (await exists(join(given, FORMAT_FILE)));
      const folder = inside ? folderOf(given) : given;
      const home = join(folder, STORE_FOLDER);
      if ((await disk.stat(folder))?.kind === "file") {
        throw new WorkspaceError(`${folder} is a file, and a workspace is a folder. Choose another path.`);
      }
      const access = options.access ?? "read-write";
      if (!(await exists(home))) {
        if (access !== "read-write") {
          throw new WorkspaceError(
            `There is no workspace in ${folder}, and ${access} access cannot create one.`,
          );
        }
        await createLayout(home);
      }
      await checkFormat(home);
      const backend = new DiskBackend(folder, options);
      await backend.catchUp();
      if (access === "read-only") return new RecordStore(backend, access);
      try {
        await checkAccess(join(home, LOG_FOLDER), constants.W_OK);
      } catch {
        const reason = `You may not write to ${home}; to change the workspace, copy it to where you may.`;
        if (options.access)
          throw new WorkspaceError(`${reason} To read it here, use { access: "read-only" }.`);
        return new RecordStore(backend, "read-only", reason);
      }
      // Git and some archivers drop empty folders.
      await mkdir(join(home, DATA_FOLDER), { recursive: true });
      return new RecordStore(backend, access);
    },
  );
}
