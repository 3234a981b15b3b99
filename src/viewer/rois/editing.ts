import type { Image } from "../../catalog/image.js";
import { describeDetails, roiDetails } from "../../catalog/omero-details.js";
import { checkPlanes } from "../../catalog/rois/fit.js";
import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import type { Point } from "../../common/polygon.js";
import { TableLink } from "../../link/table-link.js";
import { assignCategory } from "../../link/write/assign-category.js";
import { checkRoi } from "../../rois/check.js";
import { translated } from "../../rois/outline.js";
import { addRois, deleteRois, replaceRois, restoreRois } from "../../rois/records.js";
import {
  describeRoi,
  isOnPlane,
  type RoiData,
  type RoiInput,
  type RoiRecord,
  type Shape,
} from "../../rois/shapes.js";
import { packRois } from "../../rois/stored/pack.js";
import { readRois, wholeRoi } from "../../rois/stored/read.js";
import { planesIn } from "../layers/depth.js";
import { rowsOfObject } from "../layers/object-rows.js";
import { depthOf } from "../panes/projection.js";
import type { SeenPlane } from "../protocol/messages.js";
import { stillShowing } from "../protocol/stale-gestures.js";
import { needTable } from "../state/checks.js";
import type { Frame } from "../state/frame.js";
import { checkWritable } from "../state/layer-frame.js";
import type { ViewerModel } from "../state/model.js";

/** Something that was done. Calling it takes that back, and gives the step that does it again. */
type Step = () => Promise<Step>;

const HISTORY_DEPTH = 100;

async function current(image: Image, id: number): Promise<RoiRecord | undefined> {
  const [stored] = await readRois(image[internals].catalog.store, image.id, [id]);
  return stored && wholeRoi(stored);
}

/**
 * Puts `to` in the place of `from`; either may be absent. Refused if a cell or another notebook has changed
 * the ROI since. A deleted ROI's annotations stay, for it to find again if it is put back.
 */
async function swap(
  image: Image,
  from: RoiRecord | undefined,
  to: RoiData | undefined,
): Promise<{ id: number; back: Step }> {
  const parcel = await packRois(image[internals].catalog.store, to ? [to] : []);
  const known = from?.id ?? to?.id;
  const id = await image[internals].change("annotate", async (transaction) => {
    if (known === undefined) return addRois(transaction, image.id, parcel)[0] as number;
    if (JSON.stringify(await current(image, known)) !== JSON.stringify(from)) {
      throw new InputError(
        `${describeRoi({ id: known, name: (from ?? to)?.name ?? "" })} has been changed elsewhere, so it was left as it is.`,
      );
    }
    if (!to) deleteRois(transaction, image.id, [known]);
    else (from ? replaceRois : restoreRois)(transaction, image.id, parcel);
    return known;
  });
  const now = await current(image, id);
  return { id, back: async () => (await swap(image, now, from)).back };
}

/** With no changes, it deletes the ROI. */
async function edit(
  image: Image,
  id: number,
  changesTo: (roi: RoiRecord) => Partial<Omit<RoiInput, "id">> | undefined,
): Promise<{ back: Step }> {
  const before = await current(image, id);
  if (!before) throw new InputError(`ROI ${id} has been deleted.`);
  const details = await roiDetails(image[internals].catalog.store, image.id, id);
  if (details?.canEdit === false)
    throw new InputError(`${describeRoi(before)} is not yours to change: it is ${describeDetails(details)}.`);
  const changes = changesTo(before);
  const moves = !changes || changes.shapes;
  const kept = (shape: Shape): boolean =>
    changes?.shapes?.some((other) => JSON.stringify(other) === JSON.stringify(shape)) ?? false;
  if (moves && before.shapes.some((shape) => shape.locked && !kept(shape))) {
    throw new InputError(`${describeRoi(before)} is locked. Unlock its shapes from a cell to change it.`);
  }
  const after = changes && checkRoi({ ...before, ...changes, id });
  if (after && changes.shapes) checkPlanes(image, after.shapes);
  return swap(image, before, after);
}

/** Writes a category into the rows of some objects on screen. */
async function label({ active }: Frame, objects: number[], column: string, value: string): Promise<Step> {
  const link = needTable(active.link, "Writing a category");
  await checkWritable(active);
  if (!column || !value)
    throw new InputError("Give a category and a type first: they are the column and the value to write.");
  const rows = new Uint8Array(link.snapshot.rowCount);
  for (const object of objects) for (const row of rowsOfObject(active.rows, object)) rows[row] = 1;
  if (!rows.includes(1)) throw new InputError("There is no object with a row here, so nothing was written.");
  const { table } = link.subject;
  const write: Step = async () => {
    const snapshot = await table[internals].snapshot();
    if (snapshot.layout.state.rowsChanged !== rowsChanged)
      throw new InputError("The table's rows have changed since, so that cannot be done again.");
    const undo = await assignCategory(await TableLink.of({ ...link.subject, snapshot }), column, value, rows);
    return () => undo().then(() => write);
  };
  const { rowsChanged } = table[internals].current().layout.state;
  return write();
}

/** What is drawn and annotated in a viewer, with undo and redo. */
export class RoiEditing {
  readonly #undos: Step[] = [];
  #redos: Step[] = [];
  /** The ROI that was last drawn, unless that was refused. */
  #drawn: number | undefined;

  constructor(private readonly model: ViewerModel) {}

  get history(): { canUndo: boolean; canRedo: boolean } {
    return { canUndo: this.#undos.length > 0, canRedo: this.#redos.length > 0 };
  }

  /** It lies on the plane on screen, and gets the category and type that are set. */
  add(seen: SeenPlane, shape: Shape): Promise<void> {
    void this.model.inTurn(async () => (this.#drawn = undefined)).catch(() => {});
    return this.#do(seen, async ({ scene, settings: { z, t, rois } }) => {
      const { size } = scene.image;
      const placed = { ...shape, ...(size.z > 1 && { z }), ...(size.t > 1 && { t }) };
      const { id, back } = await swap(
        scene.image,
        undefined,
        checkRoi({ category: rois.category, type: rois.type, shapes: [placed] }),
      );
      this.#drawn = id;
      return { back, active: id };
    });
  }

  /** With no changes, it deletes the ROI. */
  change(seen: SeenPlane, id: number, changes: Partial<Omit<RoiInput, "id">> | undefined): Promise<void> {
    return this.#do(seen, ({ scene }) => edit(scene.image, id, () => changes));
  }

  /** Moves those of its shapes that are shown. */
  move(seen: SeenPlane, given: number | undefined, [x, y]: Point): Promise<void> {
    return this.#do(seen, (frame) => {
      const [id, { image, t }] = [given ?? this.#drawn, frame.scene];
      if (id === undefined) throw new InputError("The new ROI was not stored, so none was moved.");
      const isShown = (shape: Shape): boolean =>
        planesIn(depthOf(frame)).some((z) => isOnPlane(shape, { z, t }));
      return edit(image, id, ({ shapes }) => ({
        shapes: shapes.map((shape) => (isShown(shape) ? translated(shape, x, y) : shape)),
      }));
    });
  }

  label(
    seen: SeenPlane,
    find: (frame: Frame) => Promise<{ objects: number[]; category: string; type: string }>,
  ): Promise<void> {
    return this.#do(seen, async (frame) => {
      const { objects, category, type } = await find(frame);
      return { back: await label(frame, objects, category, type) };
    });
  }

  undo(): Promise<void> {
    return this.#step(() => [this.#undos, this.#redos]);
  }

  redo(): Promise<void> {
    return this.#step(() => [this.#redos, this.#undos]);
  }

  #do(seen: SeenPlane, work: (frame: Frame) => Promise<{ back: Step; active?: number }>): Promise<void> {
    return this.model.update(async (frame) => {
      const { back, active = frame.settings.rois.active } = await work(stillShowing(frame, seen));
      this.#undos.push(back);
      this.#undos.splice(0, this.#undos.length - HISTORY_DEPTH);
      this.#redos = [];
      return { rois: { ...frame.settings.rois, active } };
    });
  }

  /** A step that is refused is dropped, so that those before it can still be reached. */
  #step(stacks: () => [from: Step[], to: Step[]]): Promise<void> {
    return this.model.update(async () => {
      const [from, to] = stacks();
      const step = from.pop();
      if (step) to.push(await step());
      return {};
    });
  }
}
