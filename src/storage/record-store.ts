import { WorkspaceError } from "../common/errors.js";
import { abortable, currentSignal } from "../common/task.js";
import type { ChangeSet, RecordState } from "./record-state.js";
import type { Access, BlobRef, ChangeKind, Collection, Store, Transaction } from "./store.js";
import { OpenTransaction } from "./transaction.js";

/** Where a store keeps its commits and blobs. Its calls may overlap, and any of them may be cut short. */
export interface Backend {
  readonly folder: string | undefined;
  readonly state: RecordState;
  /** Brings `state` up to date. */
  catchUp(): Promise<void>;
  /** Makes these changes commit `number` and applies them to `state`; false if that number is taken. */
  append(number: number, changeSet: ChangeSet): Promise<boolean>;
  writeBlob(bytes: Uint8Array, extension: string): Promise<BlobRef>;
  readBlob(reference: BlobRef): Promise<Uint8Array>;
  /** Upkeep after a commit and on closing, while no other commit of this store runs. Never throws. */
  tidy?(closing: boolean): Promise<void>;
}

const LONGEST_BACKOFF_MS = 50;

/** What the stores in memory and on disk share: access, transactions, and trying again after a clash. */
export class RecordStore implements Store {
  readonly #backend: Backend;
  #queue: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;
  /** Set only once the commits that were waiting have ended, since they may still write blobs. */
  #closed = false;

  constructor(
    backend: Backend,
    readonly access: Access,
    /** Why nothing can be written although that was not asked for. */
    private readonly readOnlyBecause?: string,
  ) {
    this.#backend = backend;
  }

  get folder(): string | undefined {
    return this.#backend.folder;
  }

  get<T>(collection: Collection<T>, owner: string, key: string): T | undefined {
    return this.#backend.state.get(collection, owner, key);
  }

  list<T>(collection: Collection<T>, owner: string): T[] {
    return this.#backend.state.list(collection, owner);
  }

  owners(collection: Collection<unknown>): string[] {
    return this.#backend.state.owners(collection);
  }

  subscribe(listener: (collections: ReadonlySet<string>) => void): () => void {
    return this.#backend.state.subscribe(listener);
  }

  async refresh(): Promise<void> {
    this.#requireOpen();
    await this.#backend.catchUp();
  }

  require(kind: ChangeKind): void {
    this.#requireOpen();
    if (this.access === "read-only") {
      const wayOut = this.readOnlyBecause ?? 'Open it with { access: "read-write" } to change it.';
      throw new WorkspaceError(`This workspace is read-only. ${wayOut}`);
    }
    if (this.access === "read-annotate" && kind === "write") {
      throw new WorkspaceError(
        "This workspace is open as read-annotate, which allows only tags, ROIs and annotations. " +
          'Open it with { access: "read-write" } for other changes.',
      );
    }
  }

  async commit<T>(kind: ChangeKind, change: (transaction: Transaction) => T | Promise<T>): Promise<T> {
    this.require(kind);
    const signal = currentSignal();
    const before = this.#queue;
    const work = abortable(before, signal).then(() => this.#commit(change, signal));
    // An interrupt can stop code dead, so that `work` never settles. The queue must move on regardless.
    // That is safe because order comes from commit numbers: the queue only spares needless clashes.
    this.#queue = Promise.allSettled([before, abortable(work, signal)]).then(() => {});
    return work;
  }

  async writeBlob(bytes: Uint8Array, extension: string): Promise<BlobRef> {
    this.require("annotate");
    return this.#backend.writeBlob(bytes, extension);
  }

  async readBlob(reference: BlobRef): Promise<Uint8Array> {
    this.#requireOpen();
    return this.#backend.readBlob(reference);
  }

  close(): Promise<void> {
    this.#closing ??= this.#queue.then(async () => {
      if (this.access !== "read-only") await this.#backend.tidy?.(true);
      this.#closed = true;
    });
    return this.#closing;
  }

  #requireOpen(): void {
    if (this.#closed) throw new WorkspaceError("This workspace is closed. Open it again with openWorkspace.");
  }

  async #commit<T>(change: (transaction: Transaction) => T | Promise<T>, signal?: AbortSignal): Promise<T> {
    const { state } = this.#backend;
    for (let clashes = 0; ; clashes++) {
      await this.refresh();
      const base = state.number;
      const transaction = new OpenTransaction(state);
      let result: T;
      try {
        result = await change(transaction);
      } catch (error) {
        // A refresh moved the state under the change, so its complaint may come from a mixed view.
        if (state.number !== base && !signal?.aborted) continue;
        throw error;
      }
      signal?.throwIfAborted();
      if (state.number !== base) continue;
      const changeSet = transaction.changeSet();
      if (!changeSet) return result;
      if (await this.#backend.append(base + 1, changeSet)) {
        await this.#backend.tidy?.(false);
        return result;
      }
      const backoff = Math.random() * Math.min(2 ** clashes, LONGEST_BACKOFF_MS);
      await new Promise((resolve) => setTimeout(resolve, backoff));
    }
  }
}
