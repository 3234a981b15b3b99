import type { Table as ArrowTable } from "apache-arrow";
import type { Image } from "../catalog/image.js";
import type { Mask } from "../catalog/mask.js";
import type { Roi } from "../catalog/rois/roi.js";
import type { MaskFile } from "../catalog/workflows/mask-options.js";
import { InputError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import type { Point } from "../common/polygon.js";
import { checkOptions } from "../common/suggest.js";
import { currentSignal } from "../common/task.js";
import type { AnyId } from "../rois/sets/shape-set.js";
import type { Store } from "../storage/store.js";
import type { Table } from "../tables/table.js";
import { exportPng, exportRows, type PictureOptions } from "./export/files.js";
import type { HtmlOptions } from "./export/html/cutout.js";
import { givenId, Layer } from "./layer.js";
import { type LayerOptions, prepareLayer } from "./layer-options.js";
import { type PaneOptions, setCrosshair, setPanes, setProjection } from "./panes/changes.js";
import type { Combining } from "./protocol/messages.js";
import type { LinkReport } from "./protocol/view-state.js";
import { locateId } from "./queries/locate.js";
import { maskFor } from "./sources.js";
import * as changes from "./state/changes.js";
import { type ChannelChoice, chooseChannels } from "./state/channels.js";
import type { ViewerCore } from "./state/core.js";
import { listen, type ViewerEvents } from "./state/events.js";
import { applyGate, GATES, saveGate } from "./state/gates.js";
import {
  addLayer,
  changeLayout,
  layerNamed,
  listedLayers,
  maskLayerOf,
  maskOfLayer,
  setMask,
} from "./state/layer-changes.js";
import { selectedObjects } from "./state/layer-frame.js";
import type { Change, ViewerModel } from "./state/model.js";
import { addPlot } from "./state/plot-changes.js";
import { restoredView, saveView, VIEWS } from "./state/saved-views.js";
import type {
  Axis,
  Camera,
  ChannelSettings,
  Clause,
  ColorOptions,
  Layout,
  MaskStyle,
  NamedClause,
  RoiSettings,
  SavedView,
} from "./state/settings.js";
import { syncViewers } from "./state/sync.js";

/**
 * An image with layers of masks, points and shapes, each linked to its table. It shows as a cell's last value.
 *
 * Its calls about masks, tables and selections are about its active layer. Its state lives in the kernel, so
 * everything works the same with no browser.
 *
 * While a cell keeps the kernel busy, what is loaded can still be panned, and the view catches up afterwards in the
 * order of your gestures. A click is refused if the image has changed by then, and a write or an action if the
 * selection has. Running a cell again frees the viewer that it showed before.
 */
export class Viewer {
  /** @internal */
  declare readonly [internals]: ViewerCore;
  readonly #model: ViewerModel;
  readonly #active: Layer;
  readonly #layers = new Map<number, Layer>();

  /** @internal */
  constructor(core: ViewerCore) {
    this.#model = core.model;
    this.#active = new Layer(core.model);
    Object.defineProperty(this, internals, { value: core });
  }

  /** The image on screen. */
  get image(): Image {
    return this.#model.frame.scene.image;
  }

  /** The mask of the active layer. */
  get mask(): Mask | undefined {
    const { frame } = this.#model;
    return maskOfLayer(frame, maskLayerOf(frame));
  }

  /** The table of the active layer. */
  get table(): Table | undefined {
    return this.#active.table;
  }

  /** Lists its layers, from the lowest up. */
  async layers(): Promise<Layer[]> {
    return listedLayers(await this.#model.settled()).map(({ settings }) => this.#layerWith(settings.id));
  }

  /** Finds a layer by its name, or with none gives the active one. */
  async layer(name?: string): Promise<Layer> {
    const frame = await this.#model.settled();
    return this.#layerWith((name === undefined ? frame.active : layerNamed(frame, name)).settings.id);
  }

  /**
   * Puts a layer on top of the others. The active one stays active.
   *
   * @example
   * const dots = await viewer.addLayer({ name: "dots", points: cells });
   */
  async addLayer(options: LayerOptions): Promise<Layer> {
    let id = 0;
    await this.#update(async (frame) => {
      const changed = addLayer(frame, await prepareLayer(frame.scene.image, options));
      id = changed.layers?.at(-1)?.id ?? 0;
      return changed;
    });
    return this.#layerWith(id);
  }

  /** Chooses the layer that gestures, plots, rows, the gallery and the viewer's own calls are about. */
  setActiveLayer(layer: Layer | string): Promise<void> {
    return this.#update((frame) => {
      if (typeof layer === "string") return { activeLayer: layerNamed(frame, layer).settings.id };
      if (layer?.[internals]?.model !== this.#model)
        throw new InputError("Give a layer of this viewer, or its name.");
      return { activeLayer: layer[internals].of(frame).settings.id };
    });
  }

  /**
   * Selects the rows for which a condition holds, in all images. With no condition, it removes the filter.
   *
   * @example
   * await viewer.filter("CD8 > 300");
   */
  filter(condition?: string | null): Promise<void> {
    return this.#active.filter(condition);
  }

  /**
   * Sets the clause of this name, or with `null` removes it. A cell is selected when it satisfies all clauses.
   *
   * With no clause, no cell is selected. An object without a row passes no clause on columns.
   *
   * @example
   * await viewer.select("size", { kind: "condition", condition: "area > 40" });
   */
  select(name: string, clause: Clause | null): Promise<void> {
    return this.#active.select(name, clause);
  }

  /**
   * Selects objects on screen by id, as clicks do. Picked cells set the other clauses aside.
   *
   * Changing any other clause brings them back. An id that the mask lacks selects its row, if it has one, and is
   * not among `selectedIds`.
   */
  pick(
    ids: ArrayLike<AnyId>,
    options: {
      /** Whether to `replace` the picked cells, `add` to them or `subtract` from them. */
      combine?: Combining;
    } = {},
  ): Promise<void> {
    return this.#active.pick(ids, options);
  }

  /**
   * Selects the objects that reach into an outline of `[x, y]` points, in image pixels.
   *
   * It takes every object with the centre of any pixel inside, in the plane on screen, so it needs no centroids and
   * no table. It takes every shape or ROI that it touches. One that surrounds the whole outline is taken only if
   * no smaller one is, so that you can lasso cells within a large region.
   *
   * Adding and subtracting amend the picked cells if there are any, and else the lasso. Subtracting where there is
   * neither keeps all but those cells, in every image.
   */
  lasso(
    outline: readonly Point[],
    options: {
      /** As for `pick`. */
      combine?: Combining;
      /** The section through the crosshair that it is drawn in. Its points are then `[x, z]` or `[z, y]`, with z in planes. */
      section?: "xz" | "yz";
    } = {},
  ): Promise<void> {
    return this.#active.lasso(outline, options);
  }

  /** Gives the selection's clauses, which `setSelection` takes back. */
  selection(): Promise<NamedClause[]> {
    return this.#active.selection();
  }

  /** Replaces all clauses. An empty list clears the selection. */
  setSelection(clauses: readonly NamedClause[]): Promise<void> {
    return this.#active.setSelection(clauses);
  }

  /**
   * Lists the ascending ids of the selected objects on screen.
   *
   * In TypeScript, only an id beyond 2^53 is a bigint.
   */
  selectedIds(): Promise<AnyId[]> {
    return this.#active.selectedIds();
  }

  /** Lists the ROIs on screen whose rows are selected, for a table of ROIs. */
  async selectedRois(): Promise<Roi[]> {
    const { active, layers, scene } = await this.#model.settled();
    const layer = [active, ...layers].find(({ settings }) => settings.shapes === "rois");
    const { objects } = layer ?? {};
    const found = layer && objects ? selectedObjects(layer, await objects.extents()) : [];
    return scene.image.rois([...new Set(found.map((object) => objects?.idOf(object) as number))]);
  }

  /** Gives the ROI that was last drawn or clicked. */
  async activeRoi(): Promise<Roi | null> {
    const { settings, scene } = await this.#model.settled();
    return settings.rois.active === null
      ? null
      : ((await scene.image.rois([settings.rois.active]))[0] ?? null);
  }

  /**
   * Gives the selected rows of all images as an Arrow table, in the table's order.
   *
   * @example
   * const rows = await viewer.selectedRows();
   */
  selectedRows(): Promise<ArrowTable> {
    return this.#active.selectedRows();
  }

  /** Lists the ascending numbers of the selected rows, from 0. */
  selectedRowNumbers(): Promise<number[]> {
    return this.#active.selectedRowNumbers();
  }

  /**
   * Says how the rows of the image and timepoint on screen match its objects.
   *
   * A mask of more than two million pixels is shown at once, and first judged by a few windows of it. If those
   * cannot tell, a filter waits until the mask has been read. This call, `selectedIds` and whatever writes always
   * wait for that.
   */
  linkReport(
    options: {
      /** Gives the key and its evidence also where they are no surprise. */
      explain?: boolean;
    } = {},
  ): Promise<LinkReport> {
    return this.#active.linkReport(options);
  }

  /**
   * Colours objects by a number or a category. With no column, each gets its own colour back.
   *
   * A missing value, or one that the scale cannot show, is hatched grey. So is an object whose rows differ in this
   * column. An object without a row has only a faint outline. There can be 50,000 categories, and past 700 their
   * colours repeat.
   *
   * @example
   * await viewer.colorBy("CD8", { scale: "log" });
   */
  colorBy(column?: string | null, options: ColorOptions = {}): Promise<void> {
    return this.#active.colorBy(column, options);
  }

  /** Gives the rectangle in view, in image pixels. */
  async camera(): Promise<Camera> {
    await this.#model.settled();
    return { ...this.#model.camera };
  }

  /** Shows a rectangle, in image pixels, or with no argument the whole image. What is left out stays as it is. */
  setCamera(camera?: Partial<Camera>): Promise<void> {
    return this.#update((frame) => {
      checkOptions("setCamera", camera ?? {}, ["x", "y", "width", "height"]);
      return { camera: camera ? { ...this.#model.camera, ...camera } : changes.homeOf(frame) };
    });
  }

  /** Goes to an object of the mask on screen, also in z. With no id, it shows all that are selected. */
  zoomTo(id?: AnyId): Promise<void> {
    if (id === undefined) return this.#update(changes.zoomToSelection);
    return this.#update(async (frame, signal) =>
      changes.showObject(
        frame,
        frame.active,
        await locateId(frame, frame.active, givenId(frame.active, id), signal),
      ),
    );
  }

  /** Lists the settings of every channel, shown or not. */
  async channels(): Promise<ChannelSettings[]> {
    return structuredClone((await this.#model.settled()).settings.channels);
  }

  /**
   * Shows up to 10 channels, and hides the others.
   *
   * Contrast starts at the 1st and 99.8th percentiles of a sample of the plane. Settings carry over to other images
   * by name.
   *
   * @example
   * await viewer.setChannels(["DAPI", { name: "CD8", color: "red" }]);
   */
  setChannels(channels: readonly ChannelChoice[]): Promise<void> {
    return this.#update(({ settings }) => ({ channels: chooseChannels(settings.channels, channels) }));
  }

  /** Gives the z and t on screen. */
  async plane(): Promise<{ z: number; t: number }> {
    const { z, t } = (await this.#model.settled()).settings;
    return { z, t };
  }

  /** Goes to another plane. What is left out stays as it is. */
  setPlane(plane: {
    /** The plane of a stack, from 0. */
    z?: number;
    /** The timepoint, from 0. */
    t?: number;
  }): Promise<void> {
    return this.#update(({ settings }) => {
      checkOptions("setPlane", plane, ["z", "t"]);
      return { z: plane.z ?? settings.z, t: plane.t ?? settings.t };
    });
  }

  /**
   * Splits the view into `"channels"`, `"orthogonal"` sections or a list of up to 16 panes. `null` joins it again.
   *
   * Panes share the selection, the colours and the cursor, and channels of one name have one contrast. A click or a
   * lasso selects in any image; in a pane without the active layer, it activates the highest layer there. The
   * counts, `selectedIds` and ROI edits are about the viewer's own image, which is always in a pane: if you list
   * only others, the viewer goes to the first.
   *
   * Sections have the true proportions of the pixel size. Without a z step, a plane is one pixel thick. A click in
   * a section picks the object there and moves the crosshair.
   */
  setPanes(panes: "channels" | "orthogonal" | readonly PaneOptions[] | null): Promise<void> {
    return this.#update((frame) => setPanes(this.#model, frame, panes));
  }

  /** Moves the pixel through which the sections cut. What is left out stays as it is. */
  setCrosshair(place: {
    /** Where the YZ section cuts. */
    x?: number;
    /** Where the XZ section cuts. */
    y?: number;
    /** The plane of the XY pane. */
    z?: number;
  }): Promise<void> {
    return this.#update((frame) => setCrosshair(frame, place));
  }

  /**
   * Shows the maximum or the mean over z. `null` goes back to one plane.
   *
   * Layers show the objects of all those planes. Selected objects lie in front, and of two such the smaller;
   * otherwise a mask's lowest plane does. A click takes the object that you see, the lasso takes those of all
   * planes, and `zoomTo` widens the range to reach its object.
   *
   * The status line and the channel histograms give projected values, while the gallery, thumbnails, new ROIs and
   * region statistics keep to one plane. A pixel that is NaN on any plane is NaN. Zoomed out, the viewer projects
   * the file's smaller levels. A projection or a section reads every plane that it crosses, so it takes longer in a
   * deep stack.
   */
  setProjection(
    method: "max" | "mean" | null,
    range: {
      /** The first plane. By default the stack's. */
      from?: number;
      /** The last plane, which is included. By default the stack's. */
      to?: number;
    } = {},
  ): Promise<void> {
    return this.#update((frame) => setProjection(frame, method, range));
  }

  /** Shows another image of the workspace. Channels, selection and colours carry over. */
  showImage(image: Image | string | number): Promise<void> {
    const { catalog } = this.#model.subject;
    return this.#update((frame) =>
      changes.showImage(
        frame,
        typeof image === "object"
          ? catalog.own("The image", image, ["image"])
          : catalog.lookUp("image", image),
      ),
    );
  }

  /** Shows another of the image's masks, given as in `view`, or with `null` none. */
  async setMask(mask: Mask | MaskFile | string | null): Promise<void> {
    const found = await maskFor((await this.#model.settled()).scene.image, mask);
    await this.#update((frame) => setMask(frame, maskLayerOf(frame), found?.name ?? null));
  }

  /** Changes how objects are drawn; what is left out stays as it is. */
  setMaskStyle(style: Partial<MaskStyle>): Promise<void> {
    return this.#active.setStyle(style);
  }

  /** Shows or hides ROIs, chooses the active one, and sets what new ones are annotated with. */
  setRoiSettings(rois: Partial<RoiSettings>): Promise<void> {
    return this.#update(({ settings }) => ({ rois: { ...settings.rois, ...rois } }));
  }

  /** Opens and closes the side panel and the drawer, and sets the order of rows and what colours the plate. */
  setLayout(layout: Partial<Layout>): Promise<void> {
    const copy = structuredClone(layout);
    return this.#update((frame) => changeLayout(frame, copy));
  }

  /** Opens a histogram of one column, or a scatter plot of two, unless it is already there. */
  plot(x: string | Axis, y?: string | Axis): Promise<void> {
    return this.#update((frame) => addPlot(frame, x, y));
  }

  /** Keeps the selection's clauses in the workspace under a name, in place of any gate of that name. */
  saveGate(name: string): Promise<void> {
    return saveGate(this.#model, name);
  }

  /** Adds a saved gate to the selection. Its clauses are evaluated anew, on this viewer's table. */
  applyGate(name: string): Promise<void> {
    return applyGate(this.#model, name);
  }

  /** Removes a saved gate from the workspace. */
  deleteGate(name: string): Promise<void> {
    return GATES.delete(this.#store, name);
  }

  /** Lists the names of the workspace's gates. */
  async gates(): Promise<string[]> {
    await this.#model.settled();
    return GATES.names(this.#store);
  }

  /**
   * Writes a value into a text column, new or not, for the selected rows. It gives their number.
   *
   * It cannot write into a column that links the rows, or a new one that would.
   *
   * @example
   * await viewer.assign("state", "checked");
   */
  assign(column: string, value: string): Promise<number> {
    return this[internals].assignments.assign(column, value);
  }

  /** Renames a column's categories, from old names to new. Those that get one name are merged. */
  renameCategories(column: string, names: Record<string, string>): Promise<void> {
    return this[internals].assignments.rename(column, names);
  }

  /** Takes back this viewer's last `assign` or `renameCategories`, up to 20, and says whether there was one. */
  undo(): Promise<boolean> {
    return this[internals].assignments.undo();
  }

  /** Gives the whole view as JSON, with its layers, links and panes. With a name, the workspace keeps it too. */
  saveView(name?: string): Promise<SavedView> {
    return saveView(this.#model, name);
  }

  /** Goes back to a view, given by its name or as `saveView` gave it. */
  restoreView(view: string | Partial<SavedView>): Promise<void> {
    return this.#model.update((frame) => restoredView(frame, view));
  }

  /** Removes a saved view from the workspace. */
  deleteView(name: string): Promise<void> {
    return VIEWS.delete(this.#store, name);
  }

  /** Lists the names of the workspace's saved views. */
  async views(): Promise<string[]> {
    await this.#model.settled();
    return VIEWS.names(this.#store);
  }

  /**
   * Gives the view as a PNG with a scale bar and a legend, and with a path writes it. It needs no browser.
   *
   * A picture can have 8,192 pixels a side, and 33,554,432 in all.
   *
   * @example
   * await viewer.exportPng("figure.png", { width: 800 });
   */
  exportPng(path?: string | null, options: PictureOptions = {}): Promise<Uint8Array> {
    return exportPng(this[internals], path, options, currentSignal());
  }

  /**
   * Writes a live view as one HTML file that needs no kernel and no network.
   *
   * The file holds the image on screen with its masks and ROIs, every column of that image's rows, and the view's
   * settings. It holds the same of each other image that a pane shows. It holds no path, tag, annotation or other
   * table, so counts and plots are of those images alone. Its security policy forbids it to contact anything, and
   * what a reader changes is not saved.
   *
   * Pixels, rows and ROIs can have 256 MiB before compression, since the page keeps them in memory. The code adds
   * about 2 MB, and with a table DuckDB adds about 10 MB more.
   *
   * With a `region`, only the rows of objects in it are kept, and other images are cut to their panes' cameras. At
   * a coarser `level`, objects smaller than a pixel vanish. Positions and region statistics are then those of the
   * copy. A mask that is finer than its image keeps up to four times the image's resolution.
   */
  async exportHtml(path: string, options: HtmlOptions = {}): Promise<void> {
    const { exportHtml } = await import("./export/html/export-html.js");
    await exportHtml(this[internals], path, options, currentSignal());
  }

  /** Writes the selected rows as CSV, TSV, Parquet or Arrow, by the path's extension. */
  exportRows(path: string): Promise<void> {
    return exportRows(this[internals], path);
  }

  /**
   * Adds a toolbar button that runs `callback` in the kernel, and gives the function that removes it.
   *
   * It replaces a button of the same label. Gestures wait up to a second for an action, so a long one should read
   * the selection first.
   */
  addAction(label: string, callback: (viewer: Viewer) => unknown): () => void {
    if (typeof callback !== "function") throw new InputError("addAction(label, callback) needs a function.");
    return this[internals].actions.add(label, () => callback(this));
  }

  /**
   * Calls back after each change of `camera`, `channels`, `selection`, `plane`, `image` or `rois`. It gives the
   * function that stops it.
   *
   * The change may come from a view or from a cell. The callback is given the new value, and if it fails there is a
   * warning.
   */
  on<E extends keyof ViewerEvents>(event: E, callback: (value: ViewerEvents[E]) => unknown): () => void {
    return listen(this.#model, event, callback);
  }

  /**
   * Makes another viewer share this one's camera and selection, both ways. It gives the function that stops that.
   *
   * Viewers of one table share their clauses. Others share the selected objects of a mask that both show. Changes are
   * made in order, and each reaches the others before the next is made.
   */
  async sync(
    other: Viewer,
    options: {
      /** Whether to share the camera. True by default. */
      camera?: boolean;
      /** Whether to share the selection. True by default. */
      selection?: boolean;
    } = {},
  ): Promise<() => void> {
    checkOptions("sync", options, ["camera", "selection"]);
    if (!(other instanceof Viewer)) throw new InputError("sync takes another viewer.");
    return syncViewers(this.#model, other.#model, {
      camera: options.camera ?? true,
      selection: options.selection ?? true,
    });
  }

  /** Ends its views and frees what it holds. */
  async close(): Promise<void> {
    this.#model.close();
  }

  get #store(): Store {
    return this.#model.subject.catalog.store;
  }

  #layerWith(id: number): Layer {
    const layer = this.#layers.get(id) ?? new Layer(this.#model, id);
    this.#layers.set(id, layer);
    return layer;
  }

  #update(change: Change): Promise<void> {
    return this.#model.refreshAndUpdate(change);
  }
}
