// Where panes lie, and what each shows. The page and the exported picture both go by this.
import { type Extent, visibleRegion } from "../state/camera.js";
import type { Camera } from "../state/settings.js";
import type { SectionAxes, Stack } from "./section-grid.js";

/** In pixels of the screen. */
const PANE_GAP = 2;
/** The least and the most of the shorter side that a section takes. */
const SECTION_SHARE = [0.2, 0.45] as const;

export interface PanePlace {
  /** On the stage or in the picture. */
  box: Camera;
  /** What it shows, in the image's pixels. */
  region: Camera;
}

/** Equal boxes, in as many columns as show a picture of this shape the largest. */
function grid(count: number, stage: Extent, shape: Extent): Camera[] {
  if (count === 1) return [{ x: 0, y: 0, ...stage }];
  const share = (length: number, parts: number): number =>
    Math.max(1, Math.floor((length - PANE_GAP * (parts - 1)) / parts));
  const choices = Array.from({ length: count }, (_, at) => {
    const columns = at + 1;
    const [width, height] = [share(stage.width, columns), share(stage.height, Math.ceil(count / columns))];
    // Between nearly equal choices, the one that leaves no hole wins.
    const filled = count / (columns * Math.ceil(count / columns));
    return {
      columns,
      width,
      height,
      worth: Math.min(width / shape.width, height / shape.height) * filled ** 0.2,
    };
  });
  const { columns, width, height } = choices.reduce((best, each) => (each.worth > best.worth ? each : best));
  return choices.map((_, at) => ({
    x: (at % columns) * (width + PANE_GAP),
    y: Math.floor(at / columns) * (height + PANE_GAP),
    width,
    height,
  }));
}

/** XY, with XZ below it and YZ to its right, all at one magnification. */
function orthogonal(camera: Camera, stage: Extent, { size, zStep = 1 }: Stack, z: number): PanePlace[] {
  const deep = size.z * zStep;
  const fitting = deep * Math.min(stage.width / (size.x + deep), stage.height / (size.y + deep));
  const shorter = Math.min(stage.width, stage.height);
  const thick = Math.ceil(
    Math.max(SECTION_SHARE[0] * shorter, Math.min(SECTION_SHARE[1] * shorter, fitting)),
  );
  const rest = (length: number): number => Math.max(1, Math.floor(length) - thick - PANE_GAP);
  const [width, height] = [rest(stage.width), rest(stage.height)];
  const region = visibleRegion(camera, { width, height });
  const shown = (thick * region.width) / width;
  // A stack that is too deep for its pane scrolls with the plane.
  const start = (deep - shown) * (shown >= deep ? 0.5 : (z + 0.5) / size.z);
  return [
    { box: { x: 0, y: 0, width, height }, region },
    {
      box: { x: 0, y: height + PANE_GAP, width, height: thick },
      region: { ...region, y: start, height: shown },
    },
    {
      box: { x: width + PANE_GAP, y: 0, width: thick, height },
      region: { ...region, x: start, width: shown },
    },
  ];
}

/** `own` is the viewer's image, whose shape decides the layout, so that panning does not change it. */
export function arrange(
  panes: readonly { camera: Camera; section?: SectionAxes | undefined }[],
  stage: Extent,
  own: Stack & { home: Extent },
  z: number,
): PanePlace[] {
  const cut = panes.find(({ section }) => section);
  if (cut) return orthogonal(cut.camera, stage, own, z);
  const boxes = grid(panes.length, stage, own.home);
  return panes.map(({ camera }, at) => {
    const box = boxes[at] as Camera;
    return { box, region: visibleRegion(camera, box) };
  });
}
