import { WorkspaceError } from "../common/errors.js";
import { type ChangeSet, RecordState } from "./record-state.js";
import { type Backend, RecordStore } from "./record-store.js";
import { blobsIn } from "./record-values.js";
import { type Access, BLOB_GRACE_MS, type BlobRef, type Store } from "./store.js";

/**
 * A blob's bytes hang on the objects that refer to it. So they stay while a record or an old snapshot holds
 * one, and the garbage collector frees them after that.
 */
class MemoryBackend implements Backend {
  readonly folder = undefined;
  readonly state = new RecordState();
  readonly #held = new WeakMap<BlobRef, Uint8Array>();
  readonly #byName = new Map<string, WeakRef<Uint8Array>>();
  readonly #forget = new FinalizationRegistry<string>((name) => this.#byName.delete(name));
  /** Not yet in any record. Their writer may have kept only a copy of the reference. */
  readonly #fresh = new Map<string, { reference: BlobRef; since: number }>();
  #written = 0;

  async catchUp(): Promise<void> {}

  async append(number: number, changeSet: ChangeSet): Promise<boolean> {
    if (number !== this.state.number + 1) return false;
    for (const reference of this.#written > 0 ? blobsIn(changeSet.changes) : []) {
      this.#held.set(reference, this.#bytesOf(reference));
      this.#fresh.delete(reference.blob);
    }
    for (const [name, { since }] of this.#fresh) {
      if (Date.now() - since > BLOB_GRACE_MS) this.#fresh.delete(name);
    }
    this.state.apply(number, changeSet);
    return true;
  }

  async writeBlob(bytes: Uint8Array, extension: string): Promise<BlobRef> {
    const blob = `${++this.#written}.${extension}`;
    // Bytes that never leave memory need no checksum.
    const reference = { blob, bytes: bytes.length, crc32: 0 };
    this.#held.set(reference, bytes);
    this.#byName.set(blob, new WeakRef(bytes));
    this.#forget.register(bytes, blob);
    this.#fresh.set(blob, { reference, since: Date.now() });
    return reference;
  }

  async readBlob(reference: BlobRef): Promise<Uint8Array> {
    return this.#bytesOf(reference);
  }

  #bytesOf({ blob }: BlobRef): Uint8Array {
    const bytes = this.#byName.get(blob)?.deref();
    if (!bytes) throw new WorkspaceError(`The data "${blob}" is no longer in this workspace.`);
    return bytes;
  }
}

/** A store that lasts as long as the process. */
export function memoryStore(access: Access = "read-write"): Store {
  return new RecordStore(new MemoryBackend(), access);
}
