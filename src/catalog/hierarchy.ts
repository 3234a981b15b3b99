import { checkChoice } from "../common/suggest.js";
import type { AnyObject, Catalog, HandleOf } from "./catalog.js";
import { ancestorsOf, childrenOf, parentsOf } from "./containment.js";
import { OBJECT_TYPES, type ObjectType, ownerKey } from "./records.js";

/** An object of the catalog, with what it holds. */
export interface HierarchyNode {
  object: AnyObject;
  children: HierarchyNode[];
}

export function orphans<K extends ObjectType>(catalog: Catalog, type: K): HandleOf[K][] {
  checkChoice("The type of orphans", type, ["image", "dataset", "plate"]);
  return catalog.all(type).filter((object) => parentsOf(catalog.store, object).length === 0);
}

/** The trees of the whole catalog, or only their branches that lead to `leaves`. Orphans are roots. */
export function hierarchy(catalog: Catalog, leaves?: readonly AnyObject[]): HierarchyNode[] {
  const { store } = catalog;
  const wanted =
    leaves && new Set(leaves.flatMap((leaf) => [leaf, ...ancestorsOf(store, leaf)]).map(ownerKey));
  const nodes = (objects: AnyObject[]): HierarchyNode[] =>
    objects
      .filter((object) => wanted?.has(ownerKey(object)) ?? true)
      .map((object) => ({ object, children: nodes(catalog.handles(childrenOf(store, object))) }));
  const all = OBJECT_TYPES.flatMap((type) => catalog.all(type));
  return nodes(all.filter((object) => parentsOf(store, object).length === 0));
}
