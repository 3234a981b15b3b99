import { pick } from "./gestures.js";
import type { StageState } from "./stage-state.js";

const PAN_STEP = 60;
const ZOOM_STEP = 1.5;

export const KEY_HELP =
  "Arrow keys pan, plus and minus zoom, 0 shows the whole image, Enter picks the cell in the centre, " +
  "Escape clears the selection, square brackets change z, comma and full stop change the time.";

export function pressKey(stage: StageState, event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey) return;
  const { store } = stage;
  const { width, height } = stage.renderer.size.value;
  const hasMask = store.get("scene").mask !== null;
  const action = new Map<string, () => unknown>([
    ["arrowleft", () => stage.pan(-PAN_STEP, 0)],
    ["arrowright", () => stage.pan(PAN_STEP, 0)],
    ["arrowup", () => stage.pan(0, -PAN_STEP)],
    ["arrowdown", () => stage.pan(0, PAN_STEP)],
    ["+", () => stage.zoomBy(ZOOM_STEP)],
    ["=", () => stage.zoomBy(ZOOM_STEP)],
    ["-", () => stage.zoomBy(1 / ZOOM_STEP)],
    ["0", () => stage.fit()],
    ["f", () => store.intend("zoomToSelection", {})],
    ["enter", () => pick(stage, [width / 2, height / 2], event)],
    ["escape", () => store.intend("clearSelection", {})],
    ["[", () => stage.setZ(store.get("z") - 1)],
    ["]", () => stage.setZ(store.get("z") + 1)],
    [",", () => stage.setT(store.get("scene").t - 1)],
    [".", () => stage.setT(store.get("scene").t + 1)],
    ["v", () => stage.choose("pan")],
    ["b", () => hasMask && stage.choose("box")],
    ["l", () => hasMask && stage.choose("lasso")],
    ["m", () => store.intend("setMaskStyle", { visible: !store.get("maskStyle").visible })],
  ]).get(event.key.toLowerCase());
  if (!action) return;
  event.preventDefault();
  action();
}
