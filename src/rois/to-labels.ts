import { InputError } from "../common/errors.js";
import type { ImageSize } from "../images/pixel-source.js";
import { CHUNK_SIDE, type LabelImage, type LabelLevel } from "../images/write-zarr.js";
import { rgbaOf } from "./formats/reading.js";
import { type Overlap, type Painted, paint } from "./paint.js";
import { describeRoi, isOnPlane, type RoiRecord } from "./shapes.js";
import { coverOf } from "./spans.js";

export const OVERLAPS = ["error", "dtype_max"] as const;

const GREATEST = { int8: 2 ** 7 - 1, int16: 2 ** 15 - 1, int32: 2 ** 31 - 1 };

/** Levels that halve until one chunk holds all. */
export function halvingLevels({ x, y, z }: ImageSize): LabelLevel[] {
  const count = 1 + Math.max(0, Math.ceil(Math.log2(Math.max(x, y) / CHUNK_SIDE)));
  return Array.from({ length: count }, (_, level) => ({
    size: { x: Math.ceil(x / 2 ** level), y: Math.ceil(y / 2 ** level), z },
    scale: { x: 2 ** level, y: 2 ** level, z: 1 },
    offset: { x: 0, y: 0, z: 0 },
  }));
}

function describeLabels(rois: readonly RoiRecord[], overlapValue: number | undefined) {
  const colors = rois.flatMap(({ shapes }, at) => {
    const { fillColor, strokeColor } = shapes.findLast((shape) => shape.fillColor ?? shape.strokeColor) ?? {};
    const color = fillColor ?? strokeColor;
    return color ? { "label-value": at + 1, rgba: rgbaOf(color) } : [];
  });
  const properties: object[] = rois.map(({ id, name, category, type, shapes }, at) => ({
    "label-value": at + 1,
    "omero:roiId": id,
    "omero:shapeId": shapes.at(-1)?.id,
    "omero:text": shapes.at(-1)?.text,
    name,
    category,
    type,
  }));
  if (overlapValue !== undefined) properties.push({ "label-value": overlapValue, name: "overlap" });
  return { ...(colors.length > 0 && { colors }), properties };
}

/**
 * Labels 1 to n for ROIs in their order, in the smallest signed type that leaves its greatest value free for
 * overlaps, where those are wanted. Along z or t there is one plane unless a shape is tied to one.
 */
export function labelsOfRois(
  rois: readonly RoiRecord[],
  imageSize: ImageSize,
  levels: readonly LabelLevel[],
  overlaps: (typeof OVERLAPS)[number],
): Pick<LabelImage, "dtype" | "imageSize" | "timepoints" | "levels" | "label" | "fill"> {
  const needed = rois.length + (overlaps === "dtype_max" ? 1 : 0);
  const dtype = needed <= GREATEST.int8 ? "int8" : needed <= GREATEST.int16 ? "int16" : "int32";
  const tied = (axis: "z" | "t"): boolean =>
    rois.some(({ shapes }) => shapes.some((shape) => shape[axis] !== undefined));
  const overlap: Overlap = (earlier, later, x, y) => {
    if (overlaps === "dtype_max") return GREATEST[dtype];
    const [one, other] = [earlier, later].map((value) => describeRoi(rois[value - 1] as RoiRecord));
    throw new InputError(
      `${one} and ${other} overlap, first at x ${x}, y ${y}, and a pixel can have only one label. ` +
        'Choose ROIs that lie apart with { rois }, or mark such pixels with { overlaps: "dtype_max" }.',
    );
  };

  // Chunks come plane by plane and row by row, so what one needs is mostly what the last one needed.
  let plane = { key: "", items: [] as Painted[] };
  let band = { key: "", items: [] as Painted[] };
  const itemsOn = (z: number, t: number, rows: number[]): Painted[] => {
    if (plane.key !== `${z}/${t}`) {
      const items = rois.flatMap((roi, at) => {
        const shapes = roi.shapes.filter((shape) => isOnPlane(shape, { z, t }));
        return shapes.length > 0 ? { cover: coverOf(shapes), value: at + 1 } : [];
      });
      plane = { key: `${z}/${t}`, items };
    }
    const [top, bottom] = [rows[0] as number, rows.at(-1) as number];
    const key = `${plane.key}/${top}/${bottom}`;
    if (band.key !== key)
      band = {
        key,
        items: plane.items.filter(({ cover: { box } }) => box.top <= bottom && box.bottom > top),
      };
    return band.items;
  };

  const flat = ({ size, scale, offset }: LabelLevel): LabelLevel => ({
    size: { ...size, z: 1 },
    scale: { ...scale, z: 1 },
    offset: { ...offset, z: 0 },
  });
  return {
    dtype,
    imageSize,
    timepoints: tied("t") ? imageSize.t : 1,
    levels: tied("z") ? levels : levels.map(flat),
    label: describeLabels(rois, overlaps === "dtype_max" ? GREATEST[dtype] : undefined),
    fill(chunk, { level, t, ...corner }) {
      /** The pixel of level 0 under the centre of one of this level. */
      const under = (axis: "x" | "y" | "z", at: number): number =>
        Math.max(
          0,
          Math.min(
            imageSize[axis] - 1,
            Math.floor(level.offset[axis] + (corner[axis] + at + 0.5) * level.scale[axis]),
          ),
        );
      const samples = (axis: "x" | "y"): number[] =>
        Array.from({ length: Math.min(CHUNK_SIDE, level.size[axis] - corner[axis]) }, (_, at) =>
          under(axis, at),
        );
      const [columns, rows] = [samples("x"), samples("y")];
      return paint(
        chunk as Int32Array,
        CHUNK_SIDE,
        { columns, rows },
        itemsOn(under("z", 0), t, rows),
        overlap,
      );
    },
  };
}
