import { checkChoice } from "../../common/suggest.js";
import type { AnyId } from "../../rois/sets/shape-set.js";
import type { Combining } from "../protocol/messages.js";
import { type Clause, LASSO, type NamedClause, PICKED, SHARED } from "../state/settings.js";
import { withClause } from "./clauses.js";
import { idsAt, isAt, objectSet, type SetPlace } from "./object-sets.js";

/** The objects at one place, or with no place ROIs. */
interface Members {
  place: SetPlace | undefined;
  ids: Iterable<AnyId>;
}

type ListClause = Clause & { kind: "objects" | "rois" };

export function listing(
  before: ListClause | undefined,
  place: SetPlace | undefined,
  ids: Set<AnyId>,
): ListClause {
  if (!place) return { kind: "rois", ids: Array.from(ids, Number).sort((a, b) => a - b) };
  const elsewhere = before?.kind === "objects" ? before.objects.filter((set) => !isAt(set, place)) : [];
  return {
    kind: "objects",
    objects: [...elsewhere, objectSet(place, ids)].filter((set) => set.ids.length > 0),
  };
}

/**
 * Applies a click or a lasso. Replacing sets the gesture's own clause. Adding and subtracting amend the picked
 * cells if there are any, and else the lasso or what a synced viewer gave; subtracting where there is none keeps all but these.
 * So subtracting never selects more, nor touches another image or timepoint.
 */
export function amend(
  clauses: readonly NamedClause[],
  gesture: typeof PICKED | typeof LASSO,
  { place, ids }: Members,
  combine: Combining | "toggle",
): NamedClause[] {
  if (combine !== "toggle") checkChoice("combine", combine, ["replace", "add", "subtract"]);
  const named = (name: string) =>
    clauses.find(
      (clause): clause is ListClause & NamedClause =>
        clause.name === name && clause.kind === (place ? "objects" : "rois"),
    );
  const before = combine === "replace" ? undefined : (named(PICKED) ?? named(LASSO) ?? named(SHARED));
  const inverted = before ? before.inverted === true : combine === "subtract";
  const name = before?.name ?? (inverted ? LASSO : gesture);
  const listed = idsAt(before, place);
  for (const id of ids) {
    if (combine === "toggle" ? listed.has(id) : (combine === "subtract") !== inverted) listed.delete(id);
    else listed.add(id);
  }
  const clause = listing(before, place, listed);
  const empty = (clause.kind === "rois" ? clause.ids : clause.objects).length === 0;
  // An empty list stays, and selects nothing, unless picking nothing asked for the other clauses back.
  const alone = clauses.every((other) => other.name === name);
  const dropped = empty && (inverted ? !alone : name === PICKED && (combine === "replace" || alone));
  if (dropped && !clauses.some((other) => other.name === name)) return clauses as NamedClause[];
  return withClause(clauses, name, dropped ? null : { ...clause, ...(inverted && { inverted }) });
}
