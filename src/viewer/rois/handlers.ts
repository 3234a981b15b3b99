import { checkRegion } from "../../catalog/rois/image-rois.js";
import { statisticsOfRegion } from "../../catalog/rois/regions.js";
import { InputError } from "../../common/errors.js";
import { isOnPlane, type RoiRecord } from "../../rois/shapes.js";
import type { Handlers } from "../protocol/messages.js";
import { Outdated } from "../protocol/stale-gestures.js";
import { objectOf } from "../queries/items.js";
import { pageOf } from "../queries/row-list.js";
import { showRoi } from "../state/changes.js";
import type { ViewerCore } from "../state/core.js";
import type { Frame } from "../state/frame.js";
import { selectObjects } from "../state/layer-changes.js";
import { needObjects } from "../state/layer-frame.js";
import { REGION } from "../state/settings.js";
import { flatten } from "./image-rois.js";
import type { RoiIntents, RoiQueries } from "./protocol.js";

function roiWithId({ rois }: Frame, id: number): RoiRecord {
  const roi = rois.find(id)?.read();
  if (!roi) throw new Outdated();
  return roi;
}

/** Of the active layer. */
async function objectsIn(frame: Frame, { shapes }: RoiRecord, signal?: AbortSignal): Promise<number[]> {
  const { rule, share } = frame.settings.rois;
  const objects = needObjects(frame, frame.active, "Finding the objects in a region");
  const present = shapes.filter((shape) => isOnPlane(shape, { t: frame.scene.t }));
  return [...(await objects.inRegion(present, { rule, share }, signal))];
}

export function roiQueries({ model }: ViewerCore) {
  return {
    async roiPage({ key }, signal) {
      const page = model.frame.rois.page(key);
      if (!page) throw new Outdated();
      return flatten(page, signal);
    },
    async roiList(page) {
      const all = model.frame.rois.pages.flatMap(({ rois }) => rois);
      const items = pageOf(all, page).map((stored) => {
        const { id, name, category, type, shapes } = stored.read();
        return {
          id,
          name,
          category,
          type,
          kind: shapes.length === 1 ? (shapes[0]?.kind ?? "") : `${shapes.length} shapes`,
        };
      });
      return { total: all.length, offset: page.offset, items };
    },
    async describeRoi({ id }) {
      const { name, category, type } = roiWithId(model.frame, id);
      return { title: name || `ROI ${id}`, fields: type ? [[category || "type", type]] : [], more: 0 };
    },
    async regionStatistics({ shapes }, signal) {
      const { scene, settings } = model.frame;
      const options = { z: settings.z, t: scene.t, everyChannel: true };
      const here = checkRegion({ shapes }).shapes.filter((shape) => isOnPlane(shape, options));
      if (here.length === 0) throw new InputError("This ROI is not on the plane that is shown.");
      const channels = await statisticsOfRegion(scene.image, here, options, signal);
      // JSON has no infinities, and an image may.
      return {
        channels: channels.map((row) =>
          Object.fromEntries(
            Object.entries(row).map(([key, value]) => [key, value === null ? "" : String(value)]),
          ),
        ),
      };
    },
  } satisfies Handlers<RoiQueries>;
}

export function roiIntents({ model, editing }: ViewerCore) {
  return {
    setRoiSettings: (to, signal) =>
      model.update(({ settings }) => ({ rois: { ...settings.rois, ...to } }), signal),
    goToRoi: ({ id }, signal) => model.update((frame) => showRoi(frame, roiWithId(frame, id)), signal),
    addRoi: ({ seen, shape }) => editing.add(seen, shape),
    updateRoi: ({ seen, id, changes }) => editing.change(seen, id, changes),
    moveRoi: ({ seen, id, by }) => editing.move(seen, id, by),
    deleteRoi: ({ seen, id }) => editing.change(seen, id, undefined),
    undoRoi: () => editing.undo(),
    redoRoi: () => editing.redo(),
    labelObject: ({ seen, ...reference }) =>
      editing.label(seen, async (frame) => ({
        ...frame.settings.rois,
        objects: [objectOf(frame, reference).object],
      })),
    labelObjectsIn: ({ seen, id }, signal) =>
      editing.label(seen, async (frame) => {
        const roi = roiWithId(frame, id);
        return { ...roi, objects: await objectsIn(frame, roi, signal) };
      }),
    selectObjectsIn: ({ id }, signal) =>
      model.update(
        async (frame) =>
          selectObjects(frame, frame.active, REGION, await objectsIn(frame, roiWithId(frame, id), signal)),
        signal,
      ),
  } satisfies Handlers<RoiIntents>;
}
