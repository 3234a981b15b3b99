import type { Point } from "../../src/common/polygon.js";
import { boxOutline, type Drag, pointIn, track } from "../controls/drag.js";
import { dragCrosshair, hasCrosshair, inSection, moveCrosshair, pointAt } from "../panes/crosshair.js";
import { fromPane, isOwn, type PlacedPane } from "../panes/pane-view.js";
import type { StageState } from "./stage-state.js";

const ZOOM_PER_WHEEL_PIXEL = 1.002;
const PIXELS_PER_WHEEL_LINE = 30;
const MIDDLE_BUTTON = 1;

/** Makes the mouse and touches on `element` pan, zoom, hover and select in the pane at `position`. */
export function listenToPointer(
  element: HTMLElement,
  stage: StageState,
  position: number,
  signal: AbortSignal,
): void {
  const fingers = new Map<number, Point>();
  let giveUp = (): void => {};

  const press = (event: PointerEvent): void => {
    if (event.button > MIDDLE_BUTTON) return;
    element.focus({ preventScroll: true });
    fingers.set(event.pointerId, pointIn(element, event));
    giveUp();
    if (fingers.size > 1) return;
    giveUp = track(
      event,
      event.button === MIDDLE_BUTTON
        ? pan(stage, position)
        : gesture(stage, stage.paneAt(position), pointIn(element, event), event),
    );
  };
  const move = (event: PointerEvent): void => {
    const point = pointIn(element, event);
    const before = fingers.get(event.pointerId);
    const other = [...fingers].find(([id]) => id !== event.pointerId)?.[1];
    if (before) fingers.set(event.pointerId, point);
    if (before && other) stage.zoomBy(position, distance(point, other) / distance(before, other), other);
    hover(stage, stage.paneAt(position), point, before === undefined);
  };
  const wheel = (event: WheelEvent): void => {
    // Until the image is clicked, the wheel scrolls the notebook.
    if (!element.closest(".panes")?.querySelector(".surface:focus")) return;
    event.preventDefault();
    const pixels =
      event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_WHEEL_LINE);
    // A trackpad's pinch arrives as small steps of the wheel, with Ctrl.
    stage.zoomBy(
      position,
      ZOOM_PER_WHEEL_PIXEL ** (-pixels * (event.ctrlKey ? 4 : 1)),
      pointIn(element, event),
    );
    hover(stage, stage.paneAt(position), pointIn(element, event), false);
  };

  element.addEventListener("pointerdown", press, { signal });
  element.addEventListener("pointermove", move, { signal });
  for (const type of ["pointerup", "pointercancel"] as const) {
    element.addEventListener(type, ({ pointerId }) => fingers.delete(pointerId), { signal });
  }
  element.addEventListener("pointerleave", () => hover(stage, stage.paneAt(position), undefined, false), {
    signal,
  });
  element.addEventListener("wheel", wheel, { signal, passive: false });
  // A notebook takes Shift and a press for selecting cells, and would move the focus to its own.
  element.addEventListener("mousedown", (event) => event.preventDefault(), { signal });
}

function gesture(stage: StageState, pane: PlacedPane, start: Point, event: PointerEvent): Drag {
  const tool = stage.toolIn(pane);
  const click = (point: Point): void => pick(stage, pane, point, event);
  if (tool === "pan") return { ...(dragCrosshair(stage, pane, start) ?? pan(stage, pane.position)), click };
  if (tool === "box" || tool === "lasso") return { ...select(stage, pane.position, event), click };
  return { ...pan(stage, pane.position), ...stage.roiTools.press(tool, start, event) };
}

function distance(a: Point, b: Point): number {
  return Math.max(1, Math.hypot(a[0] - b[0], a[1] - b[1]));
}

function hover(stage: StageState, pane: PlacedPane, place: Point | undefined, findObject: boolean): void {
  stage.cursor.value = place && { pane, place };
  // A tooltip would be in the way of drawing.
  const probe =
    place && findObject && ["pan", "object"].includes(stage.toolIn(pane)) ? fromPane(pane, place) : undefined;
  const object = probe && stage.anyObjectAt(pane, probe);
  const roi = probe && isOwn(pane) && !object?.index ? stage.roiAt(probe) : undefined;
  if (roi?.shape !== stage.hoveredRoi.value?.shape) stage.hoveredRoi.value = roi;
  const { hovered } = stage.renderer;
  if (!object?.index) hovered.value = undefined;
  else if (object.index !== hovered.value?.index || object.objectsKey !== hovered.value.objectsKey)
    hovered.value = object;
}

/** The crosshair goes there too. */
export function pick(
  stage: StageState,
  pane: PlacedPane,
  point: Point,
  { shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent,
): void {
  const toggle = shiftKey || ctrlKey || metaKey;
  const object = stage.renderer.objectAt(pane.position, stage.layerIn(pane), ...fromPane(pane, point));
  const { store } = stage;
  if (object) void store.intend("pick", { ...object, toggle, seen: store.seen });
  if (hasCrosshair(store)) moveCrosshair(stage, pointAt(store, pane, point));
}

function pan(stage: StageState, position: number): Drag {
  let last: Point | undefined;
  return {
    move(point, start) {
      const [x, y] = last ?? start;
      stage.pan(position, x - point[0], y - point[1]);
      last = point;
    },
  };
}

function select(stage: StageState, position: number, { shiftKey, altKey }: PointerEvent): Drag {
  const combine = altKey ? "subtract" : shiftKey ? "add" : "replace";
  const [{ seen }, { image, section }, layer] = [
    stage.store,
    stage.paneAt(position),
    stage.layerIn(stage.paneAt(position)),
  ];
  let outline: Point[] = [];
  const move = (point: Point, start: Point): void => {
    const pane = stage.paneAt(position);
    const [first, latest] = [outline[0] ?? fromPane(pane, start), fromPane(pane, point)];
    outline = stage.tool.value === "box" ? boxOutline(first, latest) : [first, ...outline.slice(1), latest];
    stage.outline.value = { image, section, points: outline };
  };
  return {
    move,
    end(point, start) {
      move(point, start);
      void stage.store.intend("selectRegion", {
        outline,
        combine,
        image,
        layer,
        seen,
        ...inSection(stage.store, stage.paneAt(position), outline),
      });
    },
    finish() {
      stage.outline.value = undefined;
    },
  };
}
