import type { Image } from "../../catalog/image.js";
import { ROI_PAIRS, roiPairs } from "../../catalog/omero-details.js";
import { internals } from "../../common/internals.js";
import { serialOf } from "../../common/serial.js";
import { breathe } from "../../common/task.js";
import { boundsOfPaths, outlineOf } from "../../rois/outline.js";
import { BATCHES, ROIS, type RoiSummary, roiRecords } from "../../rois/records.js";
import { isArea, type Shape } from "../../rois/shapes.js";
import { readRois, type StoredRoi } from "../../rois/stored/read.js";
import { OWN_STYLE, type RoiPage, type ShapeStyle } from "./page-format.js";

/** ROIs go to the page by ranges of ids, so an edit sends one range again and not all. */
const IDS_A_PAGE = 4096;

interface RoiRange {
  rois: StoredRoi[];
  /** In the same order. */
  summaries: RoiSummary[];
}

/** The ROIs of one image, at one commit. */
export class ImageRois {
  private constructor(
    readonly image: Image,
    private readonly records: unknown[],
    private readonly byRange: Map<number, RoiRange>,
    /** Those that an OMERO server lets only others change. */
    readonly locked: ReadonlySet<number | string>,
  ) {}

  /** Gives `previous` if nothing has changed, and else shares the pages that have not. */
  static async of(image: Image, previous: ImageRois | undefined, signal?: AbortSignal): Promise<ImageRois> {
    const { catalog, key } = image[internals];
    const { store } = catalog;
    const records = [...store.list(ROIS, key), ...store.list(BATCHES, key), ...store.list(ROI_PAIRS, key)];
    const before = previous?.image === image ? previous : undefined;
    if (
      before?.records.length === records.length &&
      records.every((record, at) => record === before.records[at])
    )
      return before;

    const summaries = roiRecords(store, image.id);
    const pages = new Map<number, RoiRange>();
    (await readRois(store, image.id, undefined, signal)).forEach((roi, at) => {
      const range = Math.floor(roi.id / IDS_A_PAGE);
      const page = pages.get(range) ?? { rois: [], summaries: [] };
      page.rois.push(roi);
      page.summaries.push(summaries[at] as RoiSummary);
      pages.set(range, page);
    });
    for (const [range, { rois }] of pages) {
      const old = before?.byRange.get(range);
      const same =
        old?.rois.length === rois.length &&
        old.rois.every(({ id, version }, at) => id === rois[at]?.id && version === rois[at].version);
      if (old && same) pages.set(range, old);
    }
    const locked = (await roiPairs(store, image.id)).filter(({ canEdit }) => canEdit === false);
    return new ImageRois(image, records, pages, new Set(locked.map(({ local }) => local)));
  }

  get pages(): RoiRange[] {
    return [...this.byRange.values()];
  }

  get count(): number {
    return this.pages.reduce((sum, { rois }) => sum + rois.length, 0);
  }

  get summaries(): RoiSummary[] {
    return this.pages.flatMap(({ summaries }) => summaries);
  }

  page(key: number): RoiRange | undefined {
    return this.pages.find((page) => serialOf(page) === key);
  }

  find(id: number): StoredRoi | undefined {
    return this.byRange.get(Math.floor(id / IDS_A_PAGE))?.rois.find((roi) => roi.id === id);
  }
}

function styleOf(shape: Shape, type: string): ShapeStyle {
  const { kind } = shape;
  const form = isArea(shape) ? "area" : kind === "point" || kind === "label" ? kind : "line";
  const arrows: ShapeStyle["arrows"] = [
    "markerStart" in shape && !!shape.markerStart,
    "markerEnd" in shape && !!shape.markerEnd,
  ];
  return { form, arrows, type, ...Object.fromEntries(OWN_STYLE.map((key) => [key, shape[key]])) };
}

export async function flatten({ rois }: RoiRange, signal?: AbortSignal): Promise<RoiPage> {
  const [shapes, bounds, paths, points]: [number[], number[], number[], number[]] = [[], [], [0], []];
  const styles = new Map<string, number>();
  const texts: RoiPage["texts"] = [];
  for (const [at, stored] of rois.entries()) {
    const roi = stored.read();
    for (const shape of roi.shapes) {
      const outline = outlineOf(shape);
      const style = JSON.stringify(styleOf(shape, roi.type));
      if (!styles.has(style)) styles.set(style, styles.size);
      if (shape.text) texts.push([bounds.length / 4, shape.text]);
      shapes.push(
        roi.id,
        shape.id,
        styles.get(style) as number,
        shape.z ?? -1,
        shape.t ?? -1,
        paths.length - 1,
        paths.length - 1 + outline.length,
      );
      const { left, top, right, bottom } = boundsOfPaths(outline);
      bounds.push(left, top, right, bottom);
      for (const path of outline) {
        for (const [x, y] of path) points.push(x, y);
        paths.push(points.length);
      }
    }
    if (at % 256 === 255) await breathe(signal);
  }
  return {
    shapes: Float64Array.from(shapes),
    bounds: Float32Array.from(bounds),
    paths: Uint32Array.from(paths),
    points: Float32Array.from(points),
    styles: Array.from(styles.keys(), (style) => JSON.parse(style)),
    texts,
  };
}
