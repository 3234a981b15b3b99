import type { Catalog } from "../../catalog/catalog.js";
import type { Mask } from "../../catalog/mask.js";
import { internals } from "../../common/internals.js";
import { compareIds, type ObjectId, toObjectId } from "../../masks/id-map.js";
import type { Combining } from "../protocol.js";
import type { NamedClause, ObjectSet } from "../settings.js";
import { withClause } from "./clauses.js";

/** Where objects are: an image, a mask and a timepoint. */
export type Place = Omit<ObjectSet, "ids">;

export function idsOf(set: ObjectSet): ObjectId[] {
  return set.ids.map((id) => (typeof id === "number" ? id : toObjectId(BigInt(id))));
}

function isAt(set: Place, { image, mask, t }: Place): boolean {
  return set.image === image && set.mask === mask && set.t === t;
}

export function idsAt(clause: NamedClause | undefined, place: Place): Set<ObjectId> {
  return new Set(
    clause?.kind === "objects" ? clause.objects.filter((set) => isAt(set, place)).flatMap(idsOf) : [],
  );
}

export function objectSet(place: Place, ids: Iterable<ObjectId>): ObjectSet {
  return { ...place, ids: [...ids].sort(compareIds).map((id) => (typeof id === "number" ? id : String(id))) };
}

/** Changes the objects of the clause `name` at one place. A clause that is left without any is removed. */
export function withObjects(
  clauses: readonly NamedClause[],
  name: string,
  place: Place,
  ids: Iterable<ObjectId>,
  combine: Combining,
): NamedClause[] {
  const before = combine === "replace" ? undefined : clauses.find((clause) => clause.name === name);
  const here = idsAt(before, place);
  for (const id of ids) {
    if (combine === "subtract") here.delete(id);
    else here.add(id);
  }
  const elsewhere = before?.kind === "objects" ? before.objects.filter((set) => !isAt(set, place)) : [];
  const objects = [...elsewhere, objectSet(place, here)].filter((set) => set.ids.length > 0);
  return withClause(clauses, name, objects.length > 0 ? { kind: "objects", objects } : null);
}

/** Nothing if the mask has been removed. One of the same name that has come since numbers its objects anew. */
export function maskOf(catalog: Catalog, { image, mask }: Place): Mask | undefined {
  return catalog
    .image(image)
    ?.[internals].masks()
    .find(({ id }) => id === mask);
}
