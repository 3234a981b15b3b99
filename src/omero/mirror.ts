// The records that tie a workspace to a server, beside those of `catalog/omero-details.ts`.
import type { Catalog } from "../catalog/catalog.js";
import {
  MIRRORED,
  type Mirrored,
  mirroredAs,
  PAIRS,
  type Pair,
  ROI_PAIRS,
  type RoiPair,
  roiPairs,
} from "../catalog/omero-details.js";
import { type ObjectRef, type ObjectType, objectRecord, ownerKey, sameJson } from "../catalog/records.js";
import { keyOf, type Owner } from "../catalog/tags.js";
import { abortable } from "../common/task.js";
import type { Collection, Records, Store, Transaction } from "../storage/store.js";
import type { Session } from "./session.js";

/** The workspace's id of an object, by the server's UUID with the type, and by the server's id. */
const LOCAL_IDS: Collection<number> = { name: "omero-ids" };

type PairKind = "tag" | "map" | "table";

/** A workspace with a session on one server. */
export class Mirror {
  readonly store: Store;
  readonly server: string;

  constructor(
    readonly catalog: Catalog,
    readonly session: Session,
  ) {
    this.store = catalog.store;
    this.server = session.identity.server;
  }

  /** Nothing for an object that is local, or from another server. */
  mirrored(object: ObjectRef, records: Records = this.store): Mirrored | undefined {
    const mirrored = mirroredAs(records, object);
    return mirrored?.server === this.server ? mirrored : undefined;
  }

  /** The object of the workspace that stands for the server's, unless it was never pulled or has been deleted. */
  local(type: ObjectType, remoteId: number, records: Records = this.store): ObjectRef | undefined {
    const id = records.get(LOCAL_IDS, `${this.server}/${type}`, String(remoteId));
    return id !== undefined && objectRecord(records, type, id) ? { type, id } : undefined;
  }

  remember(transaction: Transaction, object: ObjectRef, mirrored: Mirrored): void {
    const known = mirroredAs(transaction, object);
    if (!known) transaction.put(LOCAL_IDS, `${this.server}/${object.type}`, String(mirrored.id), object.id);
    if (!sameJson(known, mirrored)) transaction.put(MIRRORED, object.type, String(object.id), mirrored);
  }
}

export function pairsOf<P extends Pair = Pair>(records: Records, owner: Owner, kind: PairKind): P[] {
  return (records.get(PAIRS, keyOf(owner), kind) ?? []) as P[];
}

export function putPairs(transaction: Transaction, owner: Owner, kind: PairKind, pairs: Pair[]): void {
  if (sameJson(pairs, pairsOf(transaction, owner, kind))) return;
  if (pairs.length > 0) transaction.put(PAIRS, keyOf(owner), kind, pairs);
  else transaction.delete(PAIRS, keyOf(owner), kind);
}

export async function putRoiPairs(
  store: Store,
  transaction: Transaction,
  imageId: number,
  pairs: RoiPair[],
): Promise<void> {
  const json = JSON.stringify(pairs.toSorted((a, b) => Number(a.local) - Number(b.local)));
  if (json === JSON.stringify(await roiPairs(store, imageId))) return;
  const file = await store.writeBlob(new TextEncoder().encode(json), "json");
  transaction.put(ROI_PAIRS, ownerKey({ type: "image", id: imageId }), "", file);
}

const turns = new WeakMap<Catalog, Promise<unknown>>();

/** Two pushes at once would each find that the server lacks something, and both send it. */
export function inTurn<T>({ catalog, session }: Mirror, work: () => Promise<T>): Promise<T> {
  const result = abortable(turns.get(catalog) ?? Promise.resolve())
    .then(() => session.writesDone())
    .then(work);
  // An interrupt can stop code dead, so that `result` never settles.
  turns.set(
    catalog,
    Promise.allSettled([turns.get(catalog), abortable(result)]).then(() => {}),
  );
  return result;
}
