import type { Point } from "../../src/common/polygon.js";
import type { Xyz } from "../../src/images/pixel-source.js";
import { inPane, type SeenSection, sectionAt, sectionGrid } from "../../src/viewer/panes/section-grid.js";
import { levelFor } from "../../src/viewer/state/camera.js";
import { clamp, type Drag } from "../controls/drag.js";
import type { Store } from "../kernel/store.js";
import type { StageState } from "../stage/stage-state.js";
import { fromPane, type PlacedPane, toPane } from "./pane-view.js";

/** In CSS pixels: how near a press must be to take a line. */
const GRIP = 5;

export function hasCrosshair(store: Store): boolean {
  return store.get("panes").some(({ section }) => section);
}

/** The middle of the pixel through which the sections cut. */
export function crosshairOf(store: Store): Xyz {
  const { x, y } = store.get("crosshair");
  return { x: x + 0.5, y: y + 0.5, z: store.get("z") + 0.5 };
}

/** In CSS pixels within the pane. */
export function placeIn(store: Store, pane: PlacedPane, point: Xyz): Point {
  return toPane(pane, inPane(point, pane.section, store.get("image")));
}

/** The point of the stack that lies at a place in a pane. */
export function pointAt(store: Store, pane: PlacedPane, place: Point): Xyz {
  const [[across, down], { zStep = 1 }, cut] = [
    fromPane(pane, place),
    store.get("image"),
    crosshairOf(store),
  ];
  if (pane.section === "xz") return { ...cut, x: across, z: down / zStep };
  return pane.section === "yz" ? { ...cut, z: across / zStep, y: down } : { ...cut, x: across, y: down };
}

/** For an outline that was drawn in a section: which that is, and the outline with its z in planes. */
export function inSection(
  store: Store,
  { section: axes, zoom }: PlacedPane,
  outline: readonly Point[],
): { section: SeenSection; outline: Point[] } | undefined {
  if (!axes) return undefined;
  const image = store.get("image");
  const [{ levels, scale }, { zStep = 1 }] = [sectionGrid(image, axes), image];
  const level = levelFor(zoom * devicePixelRatio * Math.sqrt(scale.x * scale.y), levels.length);
  return {
    section: { ...sectionAt(axes, store.get("crosshair")), level },
    outline: outline.map(([across, down]) =>
      axes === "xz" ? [across, down / zStep] : [across / zStep, down],
    ),
  };
}

export function moveCrosshair(stage: StageState, to: Xyz): void {
  const { store } = stage;
  const [{ size }, now] = [store.get("image"), store.get("crosshair")];
  const pixel = (axis: keyof Xyz): number => clamp(Math.floor(to[axis]), 0, size[axis] - 1);
  const place = { x: pixel("x"), y: pixel("y") };
  if (place.x !== now.x || place.y !== now.y)
    store.steer("crosshair", "setCrosshair", place, ["crosshair", () => place]);
  if (pixel("z") !== store.get("z")) stage.setZ(pixel("z"));
}

/** Whether a place is on the upright line, and on the level one. */
export function linesAt(store: Store, pane: PlacedPane, [x, y]: Point): [boolean, boolean] {
  if (!hasCrosshair(store)) return [false, false];
  const [across, down] = placeIn(store, pane, crosshairOf(store));
  return [Math.abs(x - across) <= GRIP, Math.abs(y - down) <= GRIP];
}

/** Nothing where the press is on neither line. */
export function dragCrosshair(stage: StageState, pane: PlacedPane, start: Point): Drag | undefined {
  const { store } = stage;
  const [upright, level] = linesAt(store, pane, start);
  if (!upright && !level) return undefined;
  const { size, zStep = 1 } = store.get("image");
  const side = pane.section === "xz" ? "height" : "width";
  // A stack that is too deep for its pane scrolls, so that the pane's ends are the first and the last plane.
  const scrolls = pane.section && pane.region[side] < size.z * zStep;
  const fixed = placeIn(store, pane, crosshairOf(store));
  return {
    move([x, y]) {
      const place: Point = [upright ? x : fixed[0], level ? y : fixed[1]];
      const to = pointAt(store, pane, place);
      moveCrosshair(
        stage,
        scrolls ? { ...to, z: (place[side === "height" ? 1 : 0] / pane.box[side]) * size.z } : to,
      );
    },
  };
}
