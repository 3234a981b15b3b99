import type { Point } from "../../src/common/polygon.js";

/** A press that moves less than this, in CSS pixels, is a click. */
const CLICK_SLOP = 4;

export interface Drag {
  /** Points are in CSS pixels from the element's top-left corner. */
  move?(point: Point, start: Point): void;
  /** Called when a drag is let go. */
  end?(point: Point, start: Point): void;
  click?(point: Point): void;
  /** Called last, however the press ended. */
  finish?(): void;
}

export function pointIn(element: Element, { clientX, clientY }: MouseEvent): Point {
  const { left, top } = element.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** Follows one press from its `pointerdown`, also outside the element. The returned function gives it up. */
export function track(down: PointerEvent, drag: Drag): () => void {
  const element = down.currentTarget as HTMLElement;
  const start = pointIn(element, down);
  const life = new AbortController();
  const stop = (): void => life.abort();
  const on = (type: "pointermove" | "pointerup" | "pointercancel", handle: (point: Point) => void): void => {
    const own = (event: PointerEvent): unknown =>
      event.pointerId === down.pointerId && handle(pointIn(element, event));
    element.addEventListener(type, own, { signal: life.signal });
  };
  let moved = false;
  life.signal.addEventListener("abort", () => drag.finish?.());
  element.setPointerCapture(down.pointerId);
  on("pointermove", (point) => {
    moved ||= Math.hypot(point[0] - start[0], point[1] - start[1]) > CLICK_SLOP;
    if (moved) drag.move?.(point, start);
  });
  on("pointerup", (point) => {
    if (moved) drag.end?.(point, start);
    else drag.click?.(start);
    stop();
  });
  on("pointercancel", stop);
  return stop;
}

export function boxOutline([x0, y0]: Point, [x1, y1]: Point): Point[] {
  return [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ];
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}
