import type { JSX } from "preact";
import type { Point } from "../../src/common/polygon.js";
import { counted } from "../../src/common/words.js";
import { scaleBar } from "../../src/viewer/queries/format.js";
import { track } from "../controls/drag.js";
import { Png } from "../controls/files.js";
import { pictureState, useQuery, useStore } from "../kernel/hooks.js";
import { imageViewOf, type PlacedPane, toPane } from "../panes/pane-view.js";
import type { StageState } from "./stage-state.js";

type Overlay = (props: { stage: StageState }) => JSX.Element | null;
type PaneOverlay = (props: { stage: StageState; pane: PlacedPane }) => JSX.Element | null;

export const SelectionOutline: PaneOverlay = ({ stage, pane }) => {
  const outline = stage.outline.value;
  if (!outline || outline.image !== pane.image || outline.section !== pane.section) return null;
  return (
    <svg class="outline" aria-hidden="true">
      <polygon points={outline.points.map((point) => toPane(pane, point)).join(" ")} />
    </svg>
  );
};

/** It may be out of date, so it says what it is. */
export function Poster({ png }: { png: Uint8Array | undefined }): JSX.Element | null {
  if (!png) return null;
  return (
    <figure class="poster">
      <Png png={png} alt="" />
      <figcaption>A still picture, from when the cell ran</figcaption>
    </figure>
  );
}

const SCALE_BAR_ROOM = 120;

export const ScaleBar: PaneOverlay = ({ stage, pane }) => {
  const { pixelSize } = imageViewOf(stage.store, pane).image;
  if (!(pane.zoom > 0)) return null;
  const { pixels, label } = scaleBar(Math.min(SCALE_BAR_ROOM, pane.box.width / 2) / pane.zoom, pixelSize);
  return (
    <div class="scale-bar">
      {label}
      <div style={{ width: `${pixels * pane.zoom}px` }} />
    </div>
  );
};

const OVERVIEW_SIDE = 120;
const OVERVIEW_FROM_PIXELS = 512;

/** The whole of a large image, while only a part of it is in view. */
export const Overview: Overlay = ({ stage }) => {
  const store = useStore();
  const { id, size, blank } = store.get("image");
  const { region } = stage;
  const shown =
    !blank &&
    store.get("panes").length === 1 &&
    Math.max(size.x, size.y) > OVERVIEW_FROM_PIXELS &&
    (region.width < 0.8 * size.x || region.height < 0.8 * size.y);
  const args = { image: id, size: Math.round(OVERVIEW_SIDE * devicePixelRatio) };
  const { value } = useQuery("thumbnail", shown ? args : undefined, pictureState(store), 200);
  if (!shown) return null;
  const scale = OVERVIEW_SIDE / Math.max(size.x, size.y);
  const px = (length: number): string => `${length * scale}px`;
  const go = ([x, y]: Point): void => stage.centreOn(x / scale, y / scale);
  return (
    <div
      class="overview"
      style={{ width: px(size.x), height: px(size.y) }}
      onPointerDown={(event) => track(event, { move: go, click: go })}
    >
      <Png png={value?.png} alt="Overview of the whole image" />
      <div
        style={{ left: px(region.x), top: px(region.y), width: px(region.width), height: px(region.height) }}
      />
    </div>
  );
};

const TOOLTIP_GAP = 16;

/** The row of the object or ROI under the pointer. */
export const Tooltip: Overlay = ({ stage }) => {
  const store = useStore();
  const table = store.get("table");
  const dependsOn = [table?.version, store.get("scene").t, store.get("layers").map(({ column }) => column)];
  const object = useQuery("describeObject", stage.renderer.hovered.value, dependsOn, 30);
  const roi = useQuery("describeRoi", stage.hoveredRoi.value, dependsOn, 30);
  const { value, loading } = stage.hoveredRoi.value ? roi : object;
  const cursor = stage.cursor.value;
  if (!value || loading || !cursor) return null;
  const [x, y] = [cursor.pane.box.x + cursor.place[0], cursor.pane.box.y + cursor.place[1]];
  const { width, height } = stage.renderer.size.value;
  // Moved up by its own height in proportion to how far down the pointer is, it always fits.
  const place = {
    [x < width / 2 ? "left" : "right"]: `${Math.min(x, width - x) + TOOLTIP_GAP}px`,
    top: `${y}px`,
    transform: `translateY(${(-100 * y) / height}%)`,
  };
  const { title, rowCount, fields, more } = value;
  return (
    <div class="tooltip" role="tooltip" style={place}>
      <strong>{title}</strong>
      {rowCount !== undefined && rowCount !== 1 && (
        <span class="muted">{rowCount === 0 ? " has no row" : ` has ${rowCount} rows; the first:`}</span>
      )}
      <dl>
        {fields.map(([name, text]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
      {more > 0 && <span class="muted">{`and ${counted(more, "more column")}`}</span>}
    </div>
  );
};
