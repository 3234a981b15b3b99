import { computed, signal } from "@preact/signals";
import type { Point } from "../../src/common/polygon.js";
import type { ObjectRef } from "../../src/viewer/protocol/messages.js";
import { centredOn, magnification } from "../../src/viewer/state/camera.js";
import type { Camera } from "../../src/viewer/state/settings.js";
import { clamp } from "../controls/drag.js";
import type { Store } from "../kernel/store.js";
import { fromPane, imageViewOf, isOwn, type PlacedPane, toPane } from "../panes/pane-view.js";
import { RoiCanvas } from "../rois/roi-canvas.js";
import { type Plane, RoiData, type ShapeRef } from "../rois/roi-data.js";
import { REACH, type RoiTool, RoiTools } from "../rois/roi-tools.js";
import { Renderer } from "./renderer.js";

type Tool = "pan" | "box" | "lasso" | RoiTool;

/** In CSS pixels an image pixel. */
const MOST_ZOOM = 128;
/** As a share of the zoom that shows the whole image. */
const LEAST_ZOOM = 1 / 4;

/** What belongs to one view alone: its tool, its pointer, and how its pixels map to the image's. */
export class StageState {
  readonly renderer: Renderer;
  readonly rois: RoiData;
  readonly roiCanvas = new RoiCanvas(this);
  readonly roiTools = new RoiTools(this);
  readonly hoveredRoi = signal<ShapeRef | undefined>(undefined);
  readonly tool = signal<Tool>("pan");
  /** Where the pointer is, in CSS pixels within its pane. */
  readonly cursor = signal<{ pane: PlacedPane; place: Point } | undefined>(undefined);
  /** In image pixels, while it is over a plane of the viewer's own image. */
  readonly pointer = computed(() => {
    const cursor = this.cursor.value;
    if (!cursor || !isOwn(cursor.pane)) return undefined;
    const [x, y] = fromPane(cursor.pane, cursor.place);
    return { x, y };
  });
  /** The outline that is being drawn, in the pixels of an image or of a section. */
  readonly outline = signal<
    (Pick<PlacedPane, "image" | "section"> & { points: readonly Point[] }) | undefined
  >(undefined);

  constructor(readonly store: Store) {
    this.renderer = new Renderer(store);
    this.rois = new RoiData(store);
  }

  get plane(): Plane {
    const { store } = this;
    return { z: store.get("z"), t: store.get("scene").t, range: store.confirmed("projection") };
  }

  /** Whether a click or a lasso has anything to select. */
  get selectable(): boolean {
    return this.store.active.noun !== undefined;
  }

  /** The first pane that shows a plane of the viewer's own image. ROIs are drawn and edited in all that do. */
  get ownPane(): PlacedPane {
    return this.renderer.panes.value.find(isOwn) as PlacedPane;
  }

  paneAt(position: number): PlacedPane {
    return this.renderer.panes.value[position] ?? this.ownPane;
  }

  /** A section or another image can only be clicked and lassoed. */
  toolIn(pane: PlacedPane): Tool {
    const tool = this.tool.value;
    return isOwn(pane) || tool === "box" || tool === "lasso" ? tool : "pan";
  }

  /** The layer that a gesture selects in: the active one, or in a pane without it, the highest there. */
  layerIn({ layers }: PlacedPane): number {
    const active = this.store.get("activeLayer");
    if (!layers || layers.includes(active)) return active;
    return this.store.get("layers").findLast(({ id }) => layers.includes(id))?.id ?? active;
  }

  /** The object at a point in the active layer, or else in the highest that has one there. */
  anyObjectAt({ position }: PlacedPane, [x, y]: Point): ObjectRef | undefined {
    const layers = [this.store.active, ...this.store.get("layers").toReversed()];
    return layers.map(({ id }) => this.renderer.objectAt(position, id, x, y)).find((object) => object?.index);
  }

  roiAt(point: Point): ShapeRef | undefined {
    return this.store.get("rois").visible
      ? this.rois.shapeAt(point, REACH / 2 / this.zoom, this.plane)
      : undefined;
  }

  get zoom(): number {
    return this.ownPane.zoom;
  }

  get region(): Camera {
    return this.ownPane.region;
  }

  toImage(place: Point): Point {
    return fromPane(this.ownPane, place);
  }

  toScreen(point: Point): Point {
    return toPane(this.ownPane, point);
  }

  choose(tool: Tool): void {
    this.roiTools.finish(false);
    this.tool.value = tool;
  }

  fit(): void {
    for (const image of new Set(this.store.get("panes").map((pane) => pane.image)))
      this.#look(image, imageViewOf(this.store, { image }).image.home);
  }

  /** The centre stays on the image, so that it cannot be lost. */
  centreOn(x: number, y: number, pane = this.ownPane, extent = pane.region): void {
    const { home } = imageViewOf(this.store, pane).image;
    this.#look(
      pane.image,
      centredOn(clamp(x, home.x, home.x + home.width), clamp(y, home.y, home.y + home.height), extent),
    );
  }

  /** By a distance on screen. A section moves only along the axis that it shares with XY. */
  pan(position: number, dx: number, dy: number): void {
    const { section } = this.paneAt(position);
    const pane = section ? this.ownPane : this.paneAt(position);
    const { width, height } = pane.box;
    const [x, y] = fromPane(pane, [
      width / 2 + (section === "yz" ? 0 : dx),
      height / 2 + (section === "xz" ? 0 : dy),
    ]);
    this.centreOn(x, y, pane);
  }

  /** The point `about`, within the pane, stays where it is. */
  zoomBy(position: number, factor: number, about?: Point): void {
    const { section } = this.paneAt(position);
    const pane = section ? this.ownPane : this.paneAt(position);
    const { region, zoom, box } = pane;
    const { blank, home } = imageViewOf(this.store, pane).image;
    const fitted = magnification(home, box);
    const shrink =
      zoom /
      clamp(
        zoom * factor,
        Math.min(zoom, fitted * LEAST_ZOOM),
        Math.max(zoom, blank ? 1000 * fitted : fitted, MOST_ZOOM),
      );
    const [x, y] = fromPane(pane, [
      about && section !== "yz" ? about[0] : box.width / 2,
      about && section !== "xz" ? about[1] : box.height / 2,
    ]);
    const [midX, midY] = [region.x + region.width / 2, region.y + region.height / 2];
    const extent = { ...region, width: region.width * shrink, height: region.height * shrink };
    this.centreOn(x + (midX - x) * shrink, y + (midY - y) * shrink, pane, extent);
  }

  /** A projection moves as a whole. */
  stepZ(step: number): void {
    const { store } = this;
    const now = store.get("projection");
    if (!now) this.setZ(store.get("z") + step);
    else if (now.from + step >= 0 && now.to + step < store.get("image").size.z) {
      const moved = { ...now, from: now.from + step, to: now.to + step };
      store.steer("projection", "setProjection", moved, ["projection", () => moved]);
    }
  }

  setZ(wanted: number): void {
    const z = clamp(wanted, 0, this.store.get("image").size.z - 1);
    this.store.steer("z", "setPlane", { z }, ["z", () => z]);
  }

  /** The scene is not guessed: a timepoint is shown only together with its own highlights. */
  setT(wanted: number): void {
    const t = clamp(wanted, 0, this.store.get("image").size.t - 1);
    this.store.steer("t", "setPlane", { t }, ["wantedT", () => t]);
  }

  #look(image: number | undefined, camera: Camera): void {
    if (image === undefined) this.store.steer("camera", "setCamera", camera, ["camera", () => camera]);
    else
      this.store.steer(`camera ${image}`, "setPaneCamera", { image, camera }, [
        "panes",
        (panes) => panes.map((pane) => (pane.image === image ? { ...pane, camera } : pane)),
      ]);
  }
}
