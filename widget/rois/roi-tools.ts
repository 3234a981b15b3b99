import { computed, signal } from "@preact/signals";
import type { Point } from "../../src/common/polygon.js";
import { hits } from "../../src/rois/hit.js";
import { translated } from "../../src/rois/outline.js";
import type { RoiRecord, Shape } from "../../src/rois/shapes.js";
import type { RoiSettings } from "../../src/viewer/state/settings.js";
import type { Drag } from "../controls/drag.js";
import type { StageState } from "../stage/stage-state.js";
import { boxShape, type Handle, handlesOf } from "./handles.js";
import { isShown } from "./roi-data.js";

export const ROI_TOOLS = [
  "edit",
  "rectangle",
  "ellipse",
  "polygon",
  "freehand",
  "line",
  "polyline",
  "point",
  "label",
  "object",
] as const;
export type RoiTool = (typeof ROI_TOOLS)[number];

/** In CSS pixels: how near a press must be, and how far apart a freehand outline's corners are. */
export const REACH = 7;
const FREEHAND_STEP = 4;
/** With more handles than this in view, they could not be told apart. Zooming in brings them out. */
const MOST_HANDLES = 400;

/** Drawing and editing ROIs with the pointer. */
export class RoiTools {
  /** A new shape in the making. */
  readonly sketch = signal<Shape | undefined>(undefined);
  /** The corners of a polygon or polyline that have been clicked so far. */
  readonly corners = signal<readonly Point[]>([]);
  readonly labelText = signal("Label");
  readonly #edited = signal<{ id: number; shapes: readonly Shape[] } | undefined>(undefined);

  readonly #adding = signal(0);
  readonly #moving = signal(0);
  /** The outlines of the ROI that was last clicked or drawn, until the kernel gives its shapes. A new one has no id. */
  readonly #awaited = signal<{ id: number | undefined; shapes: readonly Shape[] } | undefined>(undefined);

  /** None while the kernel is still making another one active, so that no edit lands on the one before. */
  readonly active = computed((): RoiRecord | undefined => {
    const { store } = this.stage;
    const roi = store.get("activeRoi");
    return this.#adding.value + this.#moving.value === 0 && roi?.id === store.get("rois").active
      ? roi
      : undefined;
  });

  /** The active ROI's shapes, as they are being dragged. */
  readonly shapes = computed((): readonly Shape[] => {
    const active = this.active.value;
    if (active) return (this.#edited.value?.id === active.id ? this.#edited.value : active).shapes;
    const [awaited, { active: id }] = [this.#awaited.value, this.stage.store.get("rois")];
    const isDue = this.#adding.value + this.#moving.value > 0 || awaited?.id === id;
    return isDue && awaited ? awaited.shapes : [];
  });

  /** Those of the active ROI that are in view, each with the position of its shape. */
  readonly handles = computed((): (Handle & { position: number })[] => {
    if (this.stage.tool.value !== "edit" || !this.active.value || !this.stage.store.get("rights").editRoi)
      return [];
    const { x, y, width, height } = this.stage.region;
    const handles = this.shapes.value
      .flatMap((shape, position) =>
        isShown(shape, this.stage.plane) ? handlesOf(shape).map((handle) => ({ ...handle, position })) : [],
      )
      .filter(({ at }) => at[0] >= x && at[0] <= x + width && at[1] >= y && at[1] <= y + height);
    const corners = handles.filter(({ inserts }) => !inserts);
    return corners.length > MOST_HANDLES ? [] : corners.length > MOST_HANDLES / 10 ? corners : handles;
  });

  constructor(private readonly stage: StageState) {}

  /** What a press at a point of the screen does. Without `move`, a drag pans. */
  press(tool: RoiTool, start: Point, event: PointerEvent): Drag {
    const at = this.stage.toImage(start);
    const [x, y] = at;
    switch (tool) {
      case "edit":
        return this.#edit(at, event.altKey);
      case "rectangle":
      case "ellipse":
        return this.#drawing((to) => boxShape(tool, at, to));
      case "line":
        return this.#drawing(([x2, y2]) => ({ kind: "line", x1: x, y1: y, x2, y2 }));
      case "freehand": {
        const points = [at];
        return this.#drawing((to) => {
          if (this.#apart(to, points.at(-1)) >= FREEHAND_STEP) points.push(to);
          return {
            kind: points.length > 2 ? "polygon" : "polyline",
            points: points.length > 1 ? [...points] : [at, to],
          };
        });
      }
      case "polygon":
      case "polyline":
        return { click: () => this.#addCorner(at) };
      case "point":
        return { click: () => this.#add({ kind: "point", x, y }) };
      case "label":
        return {
          click: () => this.#add({ kind: "label", x, y, text: this.labelText.value.trim() || "Label" }),
        };
      case "object":
        return { click: () => this.#labelObject(at) };
    }
  }

  /** Ends a polygon or polyline, and tells whether there was one. */
  finish(keep: boolean): boolean {
    const points = this.corners.value;
    const kind = this.stage.tool.value === "polygon" ? "polygon" : "polyline";
    this.corners.value = [];
    if (keep && points.length >= (kind === "polygon" ? 3 : 2)) void this.#add({ kind, points });
    return points.length > 0;
  }

  /** With `show`, the camera and the plane go to it too. */
  activate(id: number | null, show = false): void {
    const { store } = this.stage;
    const guess = (now: RoiSettings): RoiSettings => ({ ...now, active: id });
    this.#awaited.value =
      id === null ? undefined : { id, shapes: this.stage.rois.outlinesOf(id, this.stage.plane) };
    if (show && id !== null) store.steer(Symbol(), "goToRoi", { id }, ["rois", guess]);
    else store.steer(Symbol(), "setRoiSettings", { active: id }, ["rois", guess]);
  }

  deleteActive(): void {
    const { store } = this.stage;
    const { active } = store.get("rois");
    if (this.#adding.value > 0)
      store.report(new Error("The kernel has yet to store the new ROI, so none was deleted."));
    else if (active !== null) void store.intend("deleteRoi", { seen: store.seen, id: active });
  }

  #apart(a: Point, b: Point | undefined): number {
    return b ? Math.hypot(a[0] - b[0], a[1] - b[1]) * this.stage.zoom : Number.POSITIVE_INFINITY;
  }

  #drawing(shapeTo: (point: Point) => Shape): Drag {
    let kept = false;
    return {
      move: (point) => {
        this.sketch.value = shapeTo(this.stage.toImage(point));
      },
      end: (point) => {
        kept = true;
        void this.#add(shapeTo(this.stage.toImage(point)));
      },
      finish: () => {
        if (!kept) this.sketch.value = undefined;
      },
    };
  }

  /** The sketch stays up until the kernel has the ROI. */
  async #add(shape: Shape): Promise<void> {
    const { store } = this.stage;
    this.sketch.value = shape;
    this.#awaited.value = { id: undefined, shapes: [shape] };
    this.#adding.value += 1;
    await store.intend("addRoi", { seen: store.seen, shape });
    this.#adding.value -= 1;
    if (this.sketch.value === shape) this.sketch.value = undefined;
  }

  /** A second click on the last corner, as in a double click, ends the shape; so does one on a polygon's first. */
  #addCorner(at: Point): void {
    const corners = this.corners.value;
    const ends = [corners.at(-1), this.stage.tool.value === "polygon" ? corners[0] : undefined];
    if (ends.some((corner) => this.#apart(at, corner) < REACH)) this.finish(true);
    else this.corners.value = [...corners, at];
  }

  #labelObject([x, y]: Point): void {
    const { store, renderer, cursor, ownPane } = this.stage;
    const object = renderer.objectAt(
      (cursor.value?.pane ?? ownPane).position,
      store.get("activeLayer"),
      x,
      y,
    );
    if (object?.index) void store.intend("labelObject", { seen: store.seen, ...object });
  }

  /** The kernel moves it, since only that knows its shapes. */
  #moveAwaited(from: Point, activate: () => void): Drag {
    const [{ store }, before] = [this.stage, this.#awaited.value];
    if (!before) return { click: activate };
    const shift = (point: Point): Point => {
      const [x, y] = this.stage.toImage(point);
      return [x - from[0], y - from[1]];
    };
    let sent: Promise<boolean> | undefined;
    this.#moving.value += 1;
    return {
      move: (point) => {
        this.sketch.value = undefined;
        this.#awaited.value = {
          ...before,
          shapes: before.shapes.map((shape) => translated(shape, ...shift(point))),
        };
      },
      end: (point) => {
        sent = store.intend("moveRoi", { seen: store.seen, id: before.id, by: shift(point) });
      },
      click: () => before.id !== undefined && this.#moving.value === 1 && activate(),
      finish: async () => {
        if (sent) await sent;
        else if (this.#awaited.value?.id === before.id) this.#awaited.value = before;
        this.#moving.value -= 1;
      },
    };
  }

  #edit(at: Point, removing: boolean): Drag {
    const { store, rois, zoom, plane } = this.stage;
    const [shapes, id] = [this.shapes.value, this.active.value?.id];
    const near = this.handles.value.filter((handle) => this.#apart(at, handle.at) <= REACH);
    const [handle] = near.sort((a, b) => this.#apart(at, a.at) - this.#apart(at, b.at));
    const activate = (): void => this.activate(rois.shapeAt(at, REACH / zoom, plane)?.id ?? null);
    const onActive = shapes.some((shape) => isShown(shape, plane) && hits(shape, at, REACH / zoom));
    if (id === undefined && onActive) return this.#moveAwaited(at, activate);
    if (id === undefined || !(handle || onActive) || !store.get("rights").editRoi) return { click: activate };

    const changed = (point: Point): readonly Shape[] => {
      const to = this.stage.toImage(point);
      if (handle) return shapes.with(handle.position, handle.moved(to));
      return shapes.map((shape) =>
        isShown(shape, plane) ? translated(shape, to[0] - at[0], to[1] - at[1]) : shape,
      );
    };
    let stored = false;
    const commit = async (to: readonly Shape[]): Promise<void> => {
      const edit = { id, shapes: to };
      stored = true;
      this.#edited.value = edit;
      await store.intend("updateRoi", { seen: store.seen, id, changes: { shapes: to } });
      if (this.#edited.value === edit) this.#edited.value = undefined;
    };
    return {
      move: (point) => {
        this.#edited.value = { id, shapes: changed(point) };
      },
      end: (point) => commit(changed(point)),
      click: () =>
        removing && handle?.removed
          ? commit(shapes.with(handle.position, handle.removed()))
          : handle || activate(),
      finish: () => {
        if (!stored) this.#edited.value = undefined;
      },
    };
  }
}
