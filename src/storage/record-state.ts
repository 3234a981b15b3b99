import { messageOf } from "../common/errors.js";
import { atomically, warn } from "../common/task.js";
import type { Collection, Records } from "./store.js";

export type Change =
  | [action: "put", collection: string, owner: string, key: string, record: unknown]
  | [action: "delete", collection: string, owner: string, key: string];

export interface ChangeSet {
  changes: Change[];
  /** The last id given by each sequence that moved. */
  sequences: [name: string, last: number][];
}

/** The map under `key`, which is made if there is none. */
export function branch<V>(tree: Map<string, Map<string, V>>, key: string): Map<string, V> {
  let found = tree.get(key);
  if (!found) {
    found = new Map();
    tree.set(key, found);
  }
  return found;
}

type Listener = (collections: ReadonlySet<string>) => void;
type Tree = Map<string, Map<string, Map<string, unknown>>>;

/** Every record of a workspace, as of one commit. */
export class RecordState implements Records {
  #tree: Tree = new Map();
  readonly #sequences = new Map<string, number>();
  readonly #listeners = new Set<Listener>();
  #number = 0;

  /** The number of the last commit taken in. */
  get number(): number {
    return this.#number;
  }

  get<T>(collection: Collection<T>, owner: string, key: string): T | undefined {
    return this.owned(collection.name, owner)?.get(key) as T | undefined;
  }

  list<T>(collection: Collection<T>, owner: string): T[] {
    return [...(this.owned(collection.name, owner)?.values() ?? [])] as T[];
  }

  owners(collection: Collection<unknown>): string[] {
    return [...(this.#tree.get(collection.name)?.keys() ?? [])];
  }

  owned(collection: string, owner: string): ReadonlyMap<string, unknown> | undefined {
    return this.#tree.get(collection)?.get(owner);
  }

  lastId(sequence: string): number {
    return this.#sequences.get(sequence) ?? 0;
  }

  /** The changes that build this state from nothing. */
  whole(): ChangeSet {
    const changes: Change[] = [];
    for (const [collection, owners] of this.#tree) {
      for (const [owner, records] of owners) {
        for (const [key, record] of records) changes.push(["put", collection, owner, key, record]);
      }
    }
    return { changes, sequences: [...this.#sequences] };
  }

  apply(number: number, changeSet: ChangeSet): void {
    atomically(() => {
      this.#write(number, changeSet);
      this.#announce(new Set(changeSet.changes.map((change) => change[1])));
    });
  }

  /** Jumps to a later state. Unchanged records stay the same objects, since readers cache on them. */
  replace(number: number, { changes, sequences }: ChangeSet): void {
    atomically(() => {
      const before = this.#tree;
      const kept = changes.map((change): Change => {
        const [, collection, owner, key, record] = change;
        const old = before.get(collection)?.get(owner)?.get(key);
        const same = old !== undefined && JSON.stringify(old) === JSON.stringify(record);
        return same ? ["put", collection, owner, key, old] : change;
      });
      this.#tree = new Map();
      this.#write(number, { changes: kept, sequences });
      this.#announce(new Set([...before.keys(), ...this.#tree.keys()]));
    });
  }

  subscribe(listener: Listener): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  #write(number: number, { changes, sequences }: ChangeSet): void {
    for (const [action, collection, owner, key, record] of changes) {
      const owners = branch(this.#tree, collection);
      const records = branch(owners, owner);
      if (action === "put") records.set(key, record);
      else records.delete(key);
      if (records.size === 0) owners.delete(owner);
    }
    for (const [name, last] of sequences) this.#sequences.set(name, last);
    this.#number = number;
  }

  #announce(collections: ReadonlySet<string>): void {
    if (collections.size === 0) return;
    for (const listener of [...this.#listeners]) {
      try {
        listener(collections);
      } catch (error) {
        // The commit stands, so its author must not be told that it failed.
        warn(`A listener to the workspace failed: ${messageOf(error)}`);
      }
    }
  }
}
