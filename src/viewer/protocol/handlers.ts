import { InputError } from "../../common/errors.js";
import { counted } from "../../common/words.js";
import { checkIndex } from "../../images/regions.js";
import { prepare } from "../../tables/conditions/index.js";
import { figure } from "../export/pictures/figure.js";
import { thumbnail } from "../export/pictures/view-picture.js";
import { paneIntents } from "../panes/handlers.js";
import { phenotypeIntents, phenotypeQueries } from "../phenotyping/handlers.js";
import { imageList } from "../queries/image-list.js";
import { crop, galleryItems, locateItem } from "../queries/items.js";
import { channelHistogram, imageTile, pixelValues } from "../queries/pixels.js";
import { plateMap } from "../queries/plate-map.js";
import { density, histogram } from "../queries/plots.js";
import { listedRows, rowsPage } from "../queries/row-list.js";
import { roiIntents, roiQueries } from "../rois/handlers.js";
import * as changes from "../state/changes.js";
import { changeChannel } from "../state/channels.js";
import { needTable } from "../state/checks.js";
import type { ViewerCore } from "../state/core.js";
import { applyGate, GATES, saveGate } from "../state/gates.js";
import { changeLayout } from "../state/layer-changes.js";
import type { Change } from "../state/model.js";
import { setPlots } from "../state/plot-changes.js";
import { restoredView, saveView } from "../state/saved-views.js";
import { annotationHandlers } from "./annotation-handlers.js";
import { layerIntents, layerQueries } from "./layer-handlers.js";
import type { Args, Intents, Queries, Result } from "./messages.js";
import { stillSelecting } from "./stale-gestures.js";

type QueryHandlers = {
  [M in Exclude<keyof Queries, "hello" | "ping">]: (args: Args<M>, signal: AbortSignal) => Promise<Result<M>>;
};
type IntentHandlers = { [M in keyof Intents]: (args: Args<M>, signal: AbortSignal) => unknown };

/** A download is one message. Jupyter's websockets carry about this many values comfortably. */
const MOST_DOWNLOADED_VALUES = 20_000_000;
const LARGEST_THUMBNAIL = 512;

/** Answers from the frame that is on screen. None waits for a change that is under way. */
export function queryHandlers(core: ViewerCore): QueryHandlers {
  const { model, platform } = core;
  const { catalog } = model.subject;
  return {
    ...roiQueries(core),
    ...layerQueries(core),
    ...phenotypeQueries(core),
    ...annotationHandlers(core).queries,
    imageTile: (args, signal) => imageTile(model.frame, args, signal),
    async checkFilter({ condition }, signal) {
      const { snapshot } = needTable(model.frame.active.link, "A filter");
      await prepare("condition", condition, { columns: snapshot.headers }, snapshot.values(signal));
    },
    channelHistogram: (args, signal) => channelHistogram(model.frame, args, signal),
    pixelValues: (args, signal) => pixelValues(model.frame, args, signal),
    histogram: (args, signal) => histogram(model.frame.active, args, signal),
    density: (args, signal) => density(model.frame.active, args, signal),
    rows: (args, signal) => rowsPage(model.frame.active, args, signal),
    galleryItems: (args, signal) => galleryItems(model.frame, args, signal),
    crop: (args, signal) => crop(model.frame, args, signal),
    images: (args) => imageList(catalog, model.frame, args),
    thumbnail: ({ image, size }, signal) =>
      thumbnail(model.frame, catalog.get("image", image), Math.min(LARGEST_THUMBNAIL, size), signal),
    plateMap: (args, signal) => plateMap(catalog, model.frame, args, signal),
    exportPng: async (size, signal) =>
      figure(await model.settled(), model.camera, size, platform.overlay, signal),
    async exportCsv({ selection }, signal) {
      const { active } = stillSelecting(await model.settled(), selection);
      const { snapshot } = needTable(active.link, "Downloading rows");
      const rows = await listedRows(active, signal);
      if (rows.length * snapshot.headers.length > MOST_DOWNLOADED_VALUES) {
        throw new InputError(
          `A download holds at most ${counted(MOST_DOWNLOADED_VALUES, "value")}. Select fewer rows, or write the file from a cell with viewer.exportRows(path).`,
        );
      }
      const { encodeCsv } = await import("../../tables/formats/index.js");
      return { csv: await encodeCsv(await snapshot.take(rows)) };
    },
  };
}

export function intentHandlers(core: ViewerCore): IntentHandlers {
  const { model, assignments, actions } = core;
  const { store } = model.subject.catalog;
  const change =
    <A>(make: (args: A) => Change) =>
    (args: A, signal: AbortSignal): Promise<void> =>
      model.update(make(args), signal);
  return {
    ...roiIntents(core),
    ...layerIntents(core),
    ...phenotypeIntents(core),
    ...paneIntents(core),
    ...annotationHandlers(core).intents,
    setCamera: (camera) => model.setCamera(camera),
    setPlane: change(({ z, t }) => ({ settings }) => ({ z: z ?? settings.z, t: t ?? settings.t })),
    setChannel: change(({ c, ...to }) => ({ settings: { channels } }) => ({
      channels: changeChannel(channels, checkIndex("c", c, channels.length), to),
    })),
    setLayout: change((to) => (frame) => changeLayout(frame, to)),
    setPlots: change(
      ({ plots }) =>
        (frame) =>
          setPlots(frame, plots),
    ),
    showImage: change((to) => (frame) => {
      const { images, scene } = frame;
      const image =
        "id" in to
          ? model.subject.catalog.get("image", to.id)
          : images[images.indexOf(scene.image) + to.step];
      return image ? changes.showImage(frame, image) : {};
    }),
    goTo: change(
      (item) => async (frame, signal) =>
        changes.showObject(frame, frame.active, await locateItem(frame, item, signal)),
    ),
    zoomToSelection: change(() => changes.zoomToSelection),
    saveGate: ({ name, selection }) => saveGate(model, name, selection),
    applyGate: ({ name }) => applyGate(model, name),
    deleteGate: ({ name }) => GATES.delete(store, name),
    assign: ({ column, value, selection }) => assignments.assign(column, value, selection),
    undo: () => assignments.undo(),
    saveView: ({ name }) => saveView(model, name),
    restoreView: change(
      ({ name }) =>
        (frame) =>
          restoredView(frame, name),
    ),
    runAction: ({ id, selection }) => actions.run(id, selection),
  };
}
