import { InputError, messageOf } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { detached, warn } from "../common/task.js";
import { type Frame, idsOfObjects, placeOf, selectedObjects } from "./frame.js";
import type { Change, ViewerModel } from "./model.js";
import { objectSet } from "./selection/object-sets.js";
import type { NamedClause } from "./settings.js";

const SHARED = "shared";

function sameMask({ scene: a }: Frame, { scene: b }: Frame): boolean {
  const [one, other] = [a, b].map(({ mask }) => mask?.handle[internals].record);
  return (
    one !== undefined &&
    a.t === b.t &&
    (one === other ||
      (one.source.kind === "file" && JSON.stringify(one.source) === JSON.stringify(other?.source)))
  );
}

function sharesClauses({ subject: a }: ViewerModel, { subject: b }: ViewerModel): boolean {
  return a.catalog === b.catalog && a.table === b.table;
}

/** Viewers of one table take each other's clauses. Others can only exchange the objects of a mask that both show. */
function selectionFrom(
  source: ViewerModel,
  target: ViewerModel,
  taken: WeakSet<readonly NamedClause[]>,
): Change {
  return async (frame, signal) => {
    const given = source.frame;
    let { clauses } = given.settings;
    if (!sharesClauses(source, target) && clauses.length > 0) {
      const { mask } = given.scene;
      if (!mask || !sameMask(given, frame))
        throw new InputError("The two viewers no longer show the same mask and timepoint.");
      const ids = idsOfObjects(mask, selectedObjects(given, await mask.objects.survey(signal)));
      clauses = [{ name: SHARED, kind: "objects", objects: [objectSet(placeOf(frame), ids)] }];
    }
    clauses = [...clauses];
    taken.add(clauses);
    return { clauses };
  };
}

/** Makes `second` follow `first` at once, and from then on each the other. Gives the way to stop. */
export async function syncViewers(
  first: ViewerModel,
  second: ViewerModel,
  parts: { camera: boolean; selection: boolean },
): Promise<() => void> {
  const frames = [await first.settled(), await second.settled()] as const;
  if (first === second) throw new InputError("A viewer cannot be synchronised with itself.");
  if (parts.selection && !sharesClauses(first, second) && !sameMask(...frames)) {
    throw new InputError(
      "Two viewers can share a selection if they show the same table of one workspace, or the same mask. " +
        "To share only the camera, give { selection: false }.",
    );
  }
  const taken = new WeakSet<readonly NamedClause[]>();
  if (parts.camera) second.setCamera(first.camera);
  if (parts.selection) await second.update(selectionFrom(first, second, taken));

  const follow = (source: ViewerModel, target: ViewerModel): (() => void) => {
    let { clauses } = source.frame.settings;
    return source.subscribe(() => {
      if (target.life.aborted) return;
      if (parts.camera && JSON.stringify(source.camera) !== JSON.stringify(target.camera))
        target.setCamera(source.camera);
      if (!parts.selection || clauses === source.frame.settings.clauses) return;
      clauses = source.frame.settings.clauses;
      if (taken.has(clauses)) return;
      detached(() => target.update(selectionFrom(source, target, taken))).catch((error) =>
        warn(`The selection was not shared: ${messageOf(error)}`),
      );
    });
  };
  const stops = [follow(first, second), follow(second, first)];
  return () => {
    for (const stop of stops) stop();
  };
}
