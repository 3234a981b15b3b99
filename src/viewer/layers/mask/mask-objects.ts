import type { Mask } from "../../../catalog/mask.js";
import type { Point } from "../../../common/polygon.js";
import type { Progress } from "../../../common/task.js";
import type { PixelArray, Xyz } from "../../../images/pixel-source.js";
import type { Pyramid } from "../../../images/pyramid.js";
import type { Patience } from "../../../link/keys/inquire.js";
import type { SceneRows } from "../../../link/scene-rows.js";
import type { TableLink } from "../../../link/table-link.js";
import type { ObjectId } from "../../../masks/id-map.js";
import type { MaskObjects } from "../../../masks/mask-objects.js";
import { objectsAtPoints } from "../../../masks/objects-at.js";
import { objectsUnder } from "../../../masks/objects-under.js";
import type { PlacedMask } from "../../../masks/placement.js";
import { type ObjectRule, objectsIn } from "../../../rois/objects-in.js";
import { fillDisc, fillPixels, type Raster } from "../../../rois/sets/rasterize.js";
import type { AnyId } from "../../../rois/sets/shape-set.js";
import type { Shape } from "../../../rois/shapes.js";
import { samplePyramid } from "../../export/pictures/sample-pyramid.js";
import type {
  Geometry,
  RasterAddress,
  RasterTile,
  VectorAddress,
  VectorTile,
} from "../../protocol/geometry.js";
import type { Extent } from "../../state/camera.js";
import type { Camera, LayerStyle } from "../../state/settings.js";
import { type Depth, planesIn, runsOf } from "../depth.js";
import { type ObjectRows, RowsById } from "../object-rows.js";
import type { Extents, LayerObjects, Place } from "../objects.js";
import { type Coloring, colorsById, colorsOfFile } from "../paint/coloring.js";
import { CIRCLE_RADIUS } from "../paint/paints.js";
import { dotsOf } from "../quadtree.js";

/** The objects of a mask, as a layer shows them at the image's timepoint `t`. */
export class MaskLayerObjects implements LayerObjects {
  readonly noun = "object";
  readonly pyramid: Pyramid;
  readonly ownColors: Coloring;

  constructor(
    readonly mask: Mask,
    readonly placed: PlacedMask,
    private readonly objects: MaskObjects,
    readonly t: number,
    /** The mask's z for each z of the image; -1 where it has none. */
    private readonly planes: number[],
  ) {
    this.pyramid = objects.pyramid;
    const { colors = {} } = placed;
    this.ownColors = Object.keys(colors).length > 0 ? colorsOfFile(colors) : colorsById;
  }

  get key(): number {
    return this.objects.index.serial;
  }

  get place(): Place {
    return { image: this.mask.image.id, mask: this.mask.id };
  }

  get end(): number {
    return this.objects.index.ids.length;
  }

  get moves(): boolean {
    return this.placed.source.size.t > 1;
  }

  get quick(): boolean {
    return this.objects.quickToSurvey;
  }

  idOf(object: number): ObjectId {
    return this.objects.index.ids[object] as ObjectId;
  }

  find(id: AnyId): number {
    return typeof id === "string" ? 0 : this.objects.index.find(id);
  }

  async extents(signal?: AbortSignal, progress?: Progress): Promise<Extents> {
    const survey = await this.objects.survey(signal, progress);
    const { scale, offset, source } = this.placed;
    const inImage = (point: Xyz, axis: keyof Xyz): number => offset[axis] + point[axis] * scale[axis];
    return {
      count: survey.objectCount,
      has: (object) => survey.has(object),
      bounds(object) {
        const { from, to } = survey.bounds(object);
        return {
          left: inImage(from, "x"),
          top: inImage(from, "y"),
          right: inImage(to, "x"),
          bottom: inImage(to, "y"),
        };
      },
      centre(object) {
        const centre = survey.centre(object);
        return {
          x: inImage(centre, "x"),
          y: inImage(centre, "y"),
          z: source.size.z > 1 ? inImage(centre, "z") : Number.NaN,
        };
      },
    };
  }

  async rowsIn(link: TableLink, wait: Patience): Promise<ObjectRows | undefined> {
    if (!link.describesObjects) return undefined;
    const scene = await link.rowsOf(this.mask.image, this.mask, this.t, wait);
    if (!scene.key && scene.checked === "wholly" && link.rois) return undefined;
    return rowsOfScene(link, scene, this.objects.index.ids);
  }

  describe(object: number): ReturnType<LayerObjects["describe"]> {
    const id = this.idOf(object);
    return { title: `Object ${id}`, fields: Object.entries(this.placed.properties?.[String(id)] ?? {}) };
  }

  /** Those that have the centre of any of their pixels inside. */
  async inOutline(outline: readonly Point[], depth: Depth, signal?: AbortSignal): Promise<Iterable<number>> {
    const { scale, offset, source } = this.placed;
    const { t, index } = this.objects;
    const ring = outline.map(([x, y]): Point => [(x - offset.x) / scale.x, (y - offset.y) / scale.y]);
    const survey = this.quick ? await this.objects.survey(signal) : undefined;
    const found = new Set<number>();
    for (const z of this.#ownPlanes(depth))
      for (const object of await objectsUnder({ source, z, t, index, survey }, ring, signal))
        found.add(object);
    return found;
  }

  async inRegion(
    shapes: readonly Shape[],
    rule: ObjectRule,
    signal?: AbortSignal,
  ): Promise<Iterable<number>> {
    const { placed, objects, mask } = this;
    const ids = await objectsIn({ imageSize: mask.image.size, placed, objects }, shapes, rule, signal);
    return ids.map((id) => this.find(id));
  }

  holding(
    points: readonly Xyz[],
    visit: (point: number, object: number) => void,
    signal?: AbortSignal,
  ): Promise<void> {
    const planeOf = (z: number): number | undefined =>
      Number.isNaN(z) || this.placed.source.size.z === 1 ? undefined : (this.planes[Math.floor(z)] ?? -1);
    return objectsAtPoints(
      this.placed,
      this.objects,
      points.length,
      (at) => {
        const { x, y, z } = points[at] as Xyz;
        return { x, y, z: planeOf(z) };
      },
      visit,
      signal,
    );
  }

  async geometry(z: Depth, { draw }: LayerStyle): Promise<Geometry> {
    const { scale, offset, source } = this.placed;
    const { key: objectsKey, planes } = this;
    const projected = typeof z === "object" && (source.size.z > 1 || planes.includes(-1)) ? z : undefined;
    if (draw !== "circles")
      return { objectsKey, projected, raster: { levels: this.pyramid.levels, scale, offset, planes } };
    const [right, bottom] = [offset.x + scale.x * source.size.x, offset.y + scale.y * source.size.y];
    return {
      objectsKey,
      projected,
      vectors: {
        z,
        cells: [[offset.x, offset.y, right, bottom, 1]],
        version: "centroids",
        radius: { screen: CIRCLE_RADIUS },
      },
    };
  }

  /** One plane is asked for by the mask's own z, and a projection by the image's. */
  async rasterTile(address: RasterAddress, signal?: AbortSignal, over?: Raster["over"]): Promise<RasterTile> {
    const { index, t } = this.objects;
    const read = async (z: number): Promise<RasterTile> => {
      const { data, width, height } = await this.pyramid.readTile({ ...address, z, c: 0, t }, signal);
      return { runs: index.runs(data), width, height };
    };
    if (typeof address.z === "number") return read(address.z);
    let [objects, size]: [Uint32Array | undefined, Extent] = [undefined, { width: 1, height: 1 }];
    for (const z of this.#ownPlanes(address.z).reverse()) {
      const { runs, ...extent } = await read(z);
      [objects, size] = [objects ?? new Uint32Array(extent.width * extent.height), extent];
      for (let at = 0, start = 0; at < runs.length; at += 2) {
        const [object, end] = [runs[at] as number, start + (runs[at + 1] as number)];
        if (object !== 0) fillPixels({ objects, over }, start, end, object);
        start = end;
      }
    }
    return { runs: runsOf(objects ?? new Uint32Array(1)), ...size };
  }

  async vectorTile({ z }: VectorAddress, _: LayerStyle, signal?: AbortSignal): Promise<VectorTile> {
    const [objects, { centre }] = [await this.#inPlanes(z, signal), await this.extents(signal)];
    const leaf = { left: 0, top: 0, right: 0, bottom: 0, objects };
    return dotsOf(leaf, { x: (object) => centre(object).x, y: (object) => centre(object).y });
  }

  async rasterize(
    raster: Raster,
    depth: Depth,
    { draw }: LayerStyle,
    { pixelRatio, only, signal }: Parameters<LayerObjects["rasterize"]>[3],
  ): Promise<void> {
    if (draw === "circles") {
      const { centre } = await this.extents(signal);
      for (const object of await this.#inPlanes(depth, signal))
        fillDisc(raster, centre(object).x, centre(object).y, CIRCLE_RADIUS * pixelRatio, object);
      return;
    }
    const { index, t } = this.objects;
    const { objects, over } = raster;
    const visit = (first: number, ids: PixelArray): void => {
      for (let at = 0; at < ids.length; at++) {
        const object = index.indexOf(ids[at] as number);
        if (object === 0 || (only !== undefined && object !== only)) continue;
        objects[first + at] = over ? over(objects[first + at] as number, object) : object;
      }
    };
    const { left: x, top: y, width, height, zoomX, zoomY } = raster;
    const region = this.inOwnPixels({ x, y, width: width / zoomX, height: height / zoomY });
    for (const z of this.#ownPlanes(depth).reverse())
      await samplePyramid(this.pyramid, { c: 0, z, t }, region, raster, visit, signal);
  }

  /** A region of the image, in the mask's pixels. */
  inOwnPixels({ x, y, width, height }: Camera): Camera {
    const { scale, offset } = this.placed;
    return {
      x: (x - offset.x) / scale.x,
      y: (y - offset.y) / scale.y,
      width: width / scale.x,
      height: height / scale.y,
    };
  }

  /** The mask's own planes at these of the image, each once. */
  #ownPlanes(depth: Depth): number[] {
    return [...new Set(planesIn(depth).map((z) => this.planes[z] ?? -1))].filter((z) => z >= 0);
  }

  /** The objects that reach into these planes of the image. */
  async #inPlanes(depth: Depth, signal?: AbortSignal): Promise<Uint32Array> {
    const [survey, own] = [await this.objects.survey(signal), this.#ownPlanes(depth)];
    const [lowest, highest] = [Math.min(...own), Math.max(...own)];
    return Uint32Array.from(this.objects.index.ids.keys()).filter((object) => {
      if (!survey.has(object)) return false;
      const { from, to } = survey.bounds(object);
      return from.z <= highest && lowest < to.z;
    });
  }
}

const known = new WeakMap<SceneRows, RowsById>();

/** Rows that hold for every timepoint of a still mask are sorted out once. */
function rowsOfScene(link: TableLink, scene: SceneRows, ids: readonly ObjectId[]): RowsById {
  const before = known.get(scene);
  const rows = before?.ids === ids ? before : new RowsById(link, scene, ids, true);
  known.set(scene, rows);
  return rows;
}
