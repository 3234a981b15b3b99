import { InputError } from "../../../common/errors.js";
import { counted } from "../../../common/words.js";
import { escapeXml } from "../../../common/xml.js";
import { appearanceOf, HIGHLIGHT_COLOR, MISSING_COLOR, plainColor } from "../../layers/paint/paints.js";
import { channelsOf, crosshairOf, panesOf } from "../../panes/panes.js";
import { inPane } from "../../panes/section-grid.js";
import { stackOf } from "../../panes/sections.js";
import type { Picture } from "../../protocol/messages.js";
import type { ColoringState } from "../../protocol/view-state.js";
import { formatCount, scaleBar } from "../../queries/format.js";
import { barLabels } from "../../queries/scales.js";
import { chipsOf } from "../../selection/clauses.js";
import type { Extent } from "../../state/camera.js";
import type { Frame } from "../../state/frame.js";
import type { LayerFrame } from "../../state/layer-frame.js";
import type { Camera } from "../../state/settings.js";
import { layersOf, type PlacedPane, placePanes, renderPanes } from "./pane-pictures.js";
import { toPng } from "./render.js";

/** The pixels of an SVG picture of this size. Text needs a font, which only the platform has. */
export type Overlay = (
  svg: string,
  size: Extent,
) => Promise<{ rgba: ArrayLike<number>; isPremultiplied: boolean }>;

const MOST_LINES = 24;
const MOST_SIDE = 8192;
const MOST_PIXELS = 2 ** 25;
/** Sizes below are for a picture of about this many pixels a side, and grow with it. */
const PLAIN_SIDE = 640;
const [MARGIN, LINE, KEY_WIDTH, LONGEST_LABEL] = [10, 16, 170, 21];
const HALO = 'stroke="#000" stroke-width="2.5" paint-order="stroke"';
/** The usual width of a letter. */
const LETTER = 6.5;

function text(x: number, y: number, words: string, more = "", longest = LONGEST_LABEL): string {
  const letters = [...words];
  const cut = letters.length > longest ? `${letters.slice(0, longest - 1).join("")}…` : words;
  return `<text x="${x}" y="${y}" ${more}>${escapeXml(cut.replace(/\p{Cc}/gu, " "))}</text>`;
}

function box(x: number, y: number, width: number, height: number, fill: string): string {
  return `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}"/>`;
}

/** One line of the key, drawn from (0, 0). */
const entry = (color: string, label: string): string => box(0, 3, 10, 10, color) + text(16, 12, label);

function legendLines({ legend, palette }: ColoringState): string[] {
  if (!legend) return [];
  const title = text(0, 12, legend.column, 'fill="#c4c9d2"');
  if (legend.as === "category") {
    return [title, ...legend.categories.map(({ color, value }) => entry(color, value || "no value"))];
  }
  const length = KEY_WIDTH - 2 * MARGIN;
  const bar = palette.map((color, step) => box((step * length) / palette.length, 3, 1.5, 10, color));
  const ticks = barLabels(legend).map((label, at) =>
    text((length * at) / 2, 10, label, `text-anchor="${["start", "middle", "end"][at]}" font-size="10"`),
  );
  return [
    title,
    bar.join(""),
    ticks.join(""),
    ...(legend.missing > 0 ? [entry(MISSING_COLOR, "no value")] : []),
  ];
}

/** Layers of one table have one selection, which the first of them gives. */
function layerLines(layer: LayerFrame, all: readonly LayerFrame[]): string[] {
  const { settings, coloring, selection } = layer;
  const { showsValues } = appearanceOf(settings, coloring?.state, false);
  const chips = all.find((other) => other.selection === selection) === layer ? chipsOf(selection.active) : [];
  return [
    ...(all.length > 1 ? [entry(coloring ? "none" : plainColor(settings), settings.name)] : []),
    ...(chips.length > 0 ? [entry(showsValues ? "none" : HIGHLIGHT_COLOR, "selected:")] : []),
    ...chips.map(({ label }) => text(16, 12, label, 'font-size="10.5"')),
    ...(coloring ? legendLines(coloring.state) : []),
  ];
}

function keyOf(frame: Frame, panes: readonly PlacedPane[], { width, height }: Extent): string {
  const shown = [
    ...new Map(
      panes
        .flatMap(layersOf)
        .reverse()
        .map((layer) => [layer.settings.id, layer]),
    ).values(),
  ].reverse();
  const channels = panes.flatMap(channelsOf).filter(({ visible }) => visible);
  const { method, from, to } = frame.projection ?? {};
  const all = [
    ...new Set(channels.map(({ color, name }) => entry(color, name))),
    ...(method ? [text(0, 12, `${method} of z ${from} to ${to}`, 'fill="#c4c9d2"')] : []),
    ...shown.flatMap((layer) => layerLines(layer, shown)),
  ];
  const room = Math.max(2, Math.min(MOST_LINES, Math.floor((height - 4 * MARGIN) / LINE)));
  const lines =
    all.length > room
      ? [...all.slice(0, room - 1), text(16, 12, `and ${formatCount(all.length - room + 1)} more`)]
      : all;
  if (lines.length === 0) return "";
  const placed = lines.map((line, at) => `<g transform="translate(${MARGIN} ${6 + at * LINE})">${line}</g>`);
  const sheet = `<rect width="${KEY_WIDTH}" height="${12 + lines.length * LINE}" rx="5" fill="#000" opacity=".72"/>`;
  return `<g transform="translate(${width - KEY_WIDTH - MARGIN} ${MARGIN})">${sheet}${placed.join("")}</g>`;
}

function scaleBarOf({ scene }: Frame, region: Camera, { width, height }: Extent): string {
  const zoom = width / region.width;
  const { pixels, label } = scaleBar(Math.min(120, width / 3) / zoom, scene.pixels.calibration.pixelSize.x);
  return (
    box(14, height - 17, pixels * zoom, 3, "#fff") +
    text(14 + (pixels * zoom) / 2, height - 22, label, `text-anchor="middle" ${HALO}`)
  );
}

function crosshairLines({ frame, section, region }: PlacedPane, { width, height }: Extent): string {
  const { x, y } = crosshairOf(frame);
  const [across, down] = inPane(
    { x: x + 0.5, y: y + 0.5, z: frame.settings.z + 0.5 },
    section,
    stackOf(frame.scene.pixels),
  );
  const zoom = width / region.width;
  const path = `M${(across - region.x) * zoom} 0v${height}M0 ${(down - region.y) * zoom}h${width}`;
  return `<path d="${path}" stroke="#8ab4ff" stroke-dasharray="6 3" stroke-width=".8"/>`;
}

/** Each pane's title, a scale bar in the first of each image, and the crosshair. */
function captions(panes: readonly PlacedPane[], ratio: number): string {
  const isCut = panes.some(({ section }) => section);
  const drawn = panes.map((pane) => {
    const { frame, box, region, title } = pane;
    const [width, height] = [box.width / ratio, box.height / ratio];
    const parts = [
      isCut ? crosshairLines(pane, { width, height }) : "",
      panes.find((other) => other.frame === frame) === pane
        ? scaleBarOf(frame, region, { width, height })
        : "",
      title && text(6, 15, title, HALO, Math.max(3, Math.floor(width / LETTER))),
    ];
    return `<svg x="${box.x / ratio}" y="${box.y / ratio}" width="${width}" height="${height}">${parts.join("")}</svg>`;
  });
  return drawn.join("");
}

function blend(rgb: Uint8ClampedArray, { rgba, isPremultiplied }: Awaited<ReturnType<Overlay>>): void {
  for (let from = 0, to = 0; to < rgb.length; from += 4, to += 3) {
    const alpha = (rgba[from + 3] as number) / 255;
    for (let part = 0; alpha > 0 && part < 3; part++) {
      const own = (rgba[from + part] as number) * (isPremultiplied ? 1 : alpha);
      rgb[to + part] = own + (1 - alpha) * (rgb[to + part] as number);
    }
  }
}

/** The view as a finished picture, with a scale bar and a key to its channels and colours. */
export async function figure(
  frame: Frame,
  camera: Camera,
  size: Extent,
  overlay: Overlay,
  signal?: AbortSignal,
): Promise<Picture> {
  const { width, height } = size;
  if (
    ![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= MOST_SIDE) ||
    width * height > MOST_PIXELS
  ) {
    throw new InputError(
      `A picture's sides are whole numbers up to ${MOST_SIDE}, and it has at most ${counted(MOST_PIXELS, "pixel")}; not ${width} × ${height}.`,
    );
  }
  const ratio = Math.max(1, Math.sqrt(width * height) / PLAIN_SIDE);
  // Over several panes the key would hide much of one, so it goes beside them if there is room.
  const key = Math.ceil((KEY_WIDTH + 2 * MARGIN) * ratio);
  const room = panesOf(frame).length > 1 && width >= 3 * key ? width - key : width;
  const panes = placePanes(frame, camera, { width: room, height });
  const canvas = await renderPanes(panes, size, Math.round(ratio), signal);
  const page = { width: width / ratio, height: height / ratio };
  const svg = `<g transform="scale(${ratio})" font-family="DejaVu Sans, sans-serif" font-size="11.5" fill="#fff">${captions(panes, ratio)}${room < width ? box(room / ratio, 0, key / ratio, page.height, "#000") : ""}${keyOf(frame, panes, page)}</g>`;
  const whole = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${svg}</svg>`;
  blend(canvas.rgb, await overlay(whole, size));
  return toPng(canvas);
}
