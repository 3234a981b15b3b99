import { branch, type Change, type ChangeSet, type RecordState } from "./record-state.js";
import { checkPlain } from "./record-values.js";
import type { Collection, Transaction } from "./store.js";

/** What a transaction did to one owner's records. A key that was deleted and put again is in both. */
interface Edits {
  deleted: Set<string>;
  put: Map<string, unknown>;
}

/** Lies over a state without copying it, so a change costs its own size. */
export class OpenTransaction implements Transaction {
  readonly #state: RecordState;
  readonly #edits = new Map<string, Map<string, Edits>>();
  readonly #sequences = new Map<string, number>();

  constructor(state: RecordState) {
    this.#state = state;
  }

  get<T>(collection: Collection<T>, owner: string, key: string): T | undefined {
    const edits = this.#edits.get(collection.name)?.get(owner);
    if (edits?.put.has(key)) return edits.put.get(key) as T;
    return edits?.deleted.has(key) ? undefined : this.#state.get(collection, owner, key);
  }

  list<T>(collection: Collection<T>, owner: string): T[] {
    const edits = this.#edits.get(collection.name)?.get(owner);
    if (!edits) return this.#state.list(collection, owner);
    const records = new Map(this.#state.owned(collection.name, owner));
    for (const key of edits.deleted) records.delete(key);
    for (const [key, record] of edits.put) records.set(key, record);
    return [...records.values()] as T[];
  }

  owners(collection: Collection<unknown>): string[] {
    const owners = new Set(this.#state.owners(collection));
    for (const [owner, { put, deleted }] of this.#edits.get(collection.name) ?? []) {
      const stored = this.#state.owned(collection.name, owner)?.size ?? 0;
      if (put.size > 0 || stored > deleted.size) owners.add(owner);
      else owners.delete(owner);
    }
    return [...owners];
  }

  put<T>(collection: Collection<T>, owner: string, key: string, record: T): void {
    checkPlain(record, collection.name);
    this.#editsOf(collection, owner).put.set(key, record);
  }

  delete(collection: Collection<unknown>, owner: string, key: string): void {
    const edits = this.#editsOf(collection, owner);
    edits.put.delete(key);
    if (this.#state.get(collection, owner, key) !== undefined) edits.deleted.add(key);
  }

  nextId(sequence: string): number {
    const id = (this.#sequences.get(sequence) ?? this.#state.lastId(sequence)) + 1;
    this.#sequences.set(sequence, id);
    return id;
  }

  /** What there is to commit, if anything. */
  changeSet(): ChangeSet | undefined {
    const changes: Change[] = [];
    for (const [collection, owners] of this.#edits) {
      for (const [owner, { deleted, put }] of owners) {
        for (const key of deleted) changes.push(["delete", collection, owner, key]);
        for (const [key, record] of put) changes.push(["put", collection, owner, key, record]);
      }
    }
    if (changes.length === 0 && this.#sequences.size === 0) return undefined;
    return { changes, sequences: [...this.#sequences] };
  }

  #editsOf(collection: Collection<unknown>, owner: string): Edits {
    const owners = branch(this.#edits, collection.name);
    const edits = owners.get(owner) ?? { deleted: new Set(), put: new Map() };
    owners.set(owner, edits);
    return edits;
  }
}
