import { computed, effect, signal } from "@preact/signals";
import { type Point, ringContains } from "../../src/common/polygon.js";
import { distanceToSegment } from "../../src/rois/hit.js";
import type { Shape } from "../../src/rois/shapes.js";
import {
  END_PATH,
  FIRST_PATH,
  ROI_ID,
  type RoiPage,
  SHAPE_FIELDS,
  SHAPE_ID,
  type ShapeStyle,
  STYLE,
  T,
  Z,
} from "../../src/viewer/rois/page-format.js";
import type { Store } from "../kernel/store.js";

const EVERYWHERE = [-Infinity, -Infinity, Infinity, Infinity] as const;

export interface LoadedPage extends RoiPage {
  key: number;
  text: Map<number, string>;
}

export interface Plane {
  z: number;
  t: number;
  /** Of a projection, whose shapes show too. */
  range?: { from: number; to: number } | null;
}

function showsZ({ z, range }: Plane, own: number): boolean {
  return own === z || (!!range && own >= range.from && own <= range.to);
}

export function isShown({ z, t }: { z?: number | undefined; t?: number | undefined }, plane: Plane): boolean {
  return showsZ(plane, z ?? plane.z) && (t ?? plane.t) === plane.t;
}

/** A shape as the kernel names it. */
export interface ShapeRef {
  id: number;
  shape: number;
}

export function field(page: RoiPage, shape: number, which: number): number {
  return page.shapes[shape * SHAPE_FIELDS + which] as number;
}

export function styleOf(page: RoiPage, shape: number): ShapeStyle {
  return page.styles[field(page, shape, STYLE)] as ShapeStyle;
}

/** Whether a shape is on a plane, and its bounds reach into a box. */
export function reaches(
  page: RoiPage,
  shape: number,
  plane: Plane,
  [left, top, right, bottom]: readonly [number, number, number, number],
): boolean {
  const { bounds } = page;
  const at = 4 * shape;
  if ((bounds[at] as number) > right || (bounds[at + 1] as number) > bottom) return false;
  if ((bounds[at + 2] as number) < left || (bounds[at + 3] as number) < top) return false;
  const ownZ = field(page, shape, Z);
  const ownT = field(page, shape, T);
  return (ownZ < 0 || showsZ(plane, ownZ)) && (ownT < 0 || ownT === plane.t);
}

export function pathsOf(page: RoiPage, shape: number): Point[][] {
  const starts = page.paths.subarray(field(page, shape, FIRST_PATH), field(page, shape, END_PATH) + 1);
  return Array.from(starts.subarray(1), (end, path) => {
    const numbers = page.points.subarray(starts[path], end);
    return Array.from(
      { length: numbers.length / 2 },
      (_, at): Point => [numbers[2 * at] as number, numbers[2 * at + 1] as number],
    );
  });
}

function touches(page: RoiPage, shape: number, point: Point, reach: number): boolean {
  const paths = pathsOf(page, shape);
  const closed = styleOf(page, shape).form === "area";
  if (closed && paths.filter((ring) => ringContains(ring, ...point)).length % 2 === 1) return true;
  return paths.some((path) =>
    path.some(
      (to, at) => distanceToSegment(point, at > 0 || closed ? (path.at(at - 1) as Point) : to, to) <= reach,
    ),
  );
}

/** The geometry of the image's ROIs, kept in step with the kernel a page at a time. */
export class RoiData {
  readonly #arrived = signal<ReadonlyMap<number, LoadedPage>>(new Map());
  /** The last full set of this image's pages, so that an edit does not make the others blink. */
  #shown: { image: number; pages: LoadedPage[] } | undefined;
  readonly pages = computed(() => {
    const { id } = this.store.get("image");
    const wanted = this.store.get("roiPages").pages;
    const pages = wanted.flatMap((key) => this.#arrived.value.get(key) ?? []);
    if (pages.length === wanted.length) this.#shown = { image: id, pages };
    return this.#shown?.image === id && this.#shown.pages.length > pages.length ? this.#shown.pages : pages;
  });

  constructor(private readonly store: Store) {}

  get busy(): boolean {
    return this.store.get("roiPages").pages.some((key) => !this.#arrived.value.has(key));
  }

  /** Fetches whatever changes until the returned function is called. */
  follow(): () => void {
    const { store } = this;
    return effect(() => {
      const cancel = new AbortController();
      void this.#fetch(store.get("roiPages").pages, cancel.signal).catch((error) => store.report(error));
      return () => cancel.abort();
    });
  }

  /** Of the shapes at a point, the smallest: a cell can be reached inside a region. */
  shapeAt(point: Point, reach: number, plane: Plane): ShapeRef | undefined {
    const box = [point[0] - reach, point[1] - reach, point[0] + reach, point[1] + reach] as const;
    let best: { size: number; ref: ShapeRef } | undefined;
    for (const page of this.pages.peek()) {
      for (let shape = 0; shape < page.bounds.length / 4; shape++) {
        if (!reaches(page, shape, plane, box) || !touches(page, shape, point, reach)) continue;
        const [left = 0, top = 0, right = 0, bottom = 0] = page.bounds.subarray(4 * shape);
        const size = (right - left) * (bottom - top);
        if (!best || size <= best.size)
          best = { size, ref: { id: field(page, shape, ROI_ID), shape: field(page, shape, SHAPE_ID) } };
      }
    }
    return best?.ref;
  }

  /** The outlines that an ROI has on a plane, as shapes of the plainest kinds. */
  outlinesOf(id: number, plane: Plane): Shape[] {
    const found: Shape[] = [];
    for (const page of this.pages.peek()) {
      for (let shape = 0; shape < page.bounds.length / 4; shape++) {
        if (field(page, shape, ROI_ID) !== id || !reaches(page, shape, plane, EVERYWHERE)) continue;
        const kind = styleOf(page, shape).form === "area" ? "polygon" : "polyline";
        for (const points of pathsOf(page, shape)) {
          const [[x, y] = [0, 0]] = points;
          found.push(points.length > 1 ? { kind, points } : { kind: "point", x, y });
        }
      }
    }
    return found;
  }

  async #fetch(keys: number[], cancel: AbortSignal): Promise<void> {
    for (const key of keys.filter((each) => !this.#arrived.peek().has(each))) {
      const page = await this.store.connection.request("roiPage", { key }, cancel);
      const kept = [...this.#arrived.peek()].filter(([other]) => keys.includes(other));
      this.#arrived.value = new Map(kept).set(key, { ...page, key, text: new Map(page.texts) });
    }
  }
}
