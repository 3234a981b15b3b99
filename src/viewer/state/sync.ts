import { InputError, messageOf } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { serialOf } from "../../common/serial.js";
import { currentSignal, detached, warn } from "../../common/task.js";
import { gestureTarget } from "../protocol/stale-gestures.js";
import { listing } from "../selection/amend.js";
import type { Frame } from "./frame.js";
import { changeLayer, maskOfLayer } from "./layer-changes.js";
import { placeOf, selectedObjects } from "./layer-frame.js";
import type { ViewerModel } from "./model.js";
import { type NamedClause, SHARED } from "./settings.js";

function sameMask(...frames: [Frame, Frame]): boolean {
  const [one, other] = frames.map((frame) => maskOfLayer(frame, frame.active)?.[internals].record);
  return (
    one !== undefined &&
    frames[0].scene.t === frames[1].scene.t &&
    (one === other ||
      (one.source.kind === "file" && JSON.stringify(one.source) === JSON.stringify(other?.source)))
  );
}

function sharesClauses(a: ViewerModel, b: ViewerModel): boolean {
  return a.subject.catalog === b.subject.catalog && a.frame.active.table === b.frame.active.table;
}

/** Viewers of one table take each other's clauses. Others can only exchange the objects of a mask that both show. */
async function clausesFor(
  follower: ViewerModel,
  leader: ViewerModel,
  signal?: AbortSignal,
): Promise<NamedClause[] | undefined> {
  const [{ frame }, { frame: given }] = [follower, leader];
  const {
    settings: { clauses },
    objects,
  } = given.active;
  if (sharesClauses(leader, follower) || clauses.length === 0) return [...clauses];
  if (!objects || !sameMask(given, frame)) return undefined;
  const ids = selectedObjects(given.active, await objects.extents(signal)).map((object) =>
    objects.idOf(object),
  );
  return [{ name: SHARED, ...listing(undefined, placeOf(frame.active), new Set(ids)) }];
}

function sameClause(one: NamedClause, other: NamedClause | undefined): boolean {
  return one === other || JSON.stringify(one) === JSON.stringify(other);
}

/** The viewer whose clauses were last changed leads, and the other follows all that changes what it selects. */
async function shareSelection(first: ViewerModel, second: ViewerModel): Promise<() => void> {
  let [leader, follower] = [first, second];
  /** The clauses that each is known to have, from its own user or from the other. */
  const known = new WeakSet<readonly NamedClause[]>();
  const inputs = (): string =>
    [
      leader.frame.active.selection.version,
      ...[leader, follower].flatMap(({ frame }) => [serialOf(frame.scene), gestureTarget(frame)]),
    ].join();
  let shared = "";
  const follow = async (signal?: AbortSignal): Promise<boolean> => {
    const clauses = await clausesFor(follower, leader, signal);
    const own = follower.frame.active.settings.clauses;
    if (!clauses || (clauses.length === own.length && clauses.every((each, at) => sameClause(each, own[at]))))
      return false;
    known.add(clauses);
    await follower.apply((frame) => changeLayer(frame, frame.active, { clauses }), signal);
    return true;
  };
  let begun = false;
  const stop = first.takeTurnsWith(second, async (from) => {
    if (!begun) return false;
    const pair = from === first ? ([first, second] as const) : ([second, first] as const);
    const changed = pair.find(({ frame }) => !known.has(frame.active.settings.clauses));
    if (changed) [leader, follower] = changed === first ? [first, second] : [second, first];
    for (const { frame } of pair) known.add(frame.active.settings.clauses);
    if (shared === inputs()) return false;
    shared = inputs();
    const { life } = follower;
    return detached(() => follow(life), life).catch((error) => {
      if (!life.aborted) warn(`The selection was not shared: ${messageOf(error)}`);
      return false;
    });
  });
  const signal = currentSignal();
  try {
    await second.inTurn(async () => {
      await follow(signal);
      for (const { frame } of [first, second]) known.add(frame.active.settings.clauses);
      [shared, begun] = [inputs(), true];
    });
  } catch (error) {
    stop();
    throw error;
  }
  return stop;
}

function shareCamera(first: ViewerModel, second: ViewerModel): () => void {
  const pass = (from: ViewerModel, to: ViewerModel) => (): void => {
    if (!to.life.aborted && JSON.stringify(from.camera) !== JSON.stringify(to.camera))
      to.setCamera(from.camera);
  };
  pass(first, second)();
  return both(first.subscribe(pass(first, second)), second.subscribe(pass(second, first)));
}

function both(one: (() => void) | false, other: (() => void) | false): () => void {
  return () => {
    for (const stop of [one, other]) if (stop) stop();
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
  return both(
    parts.selection && (await shareSelection(first, second)),
    parts.camera && shareCamera(first, second),
  );
}
