import { LRUCache } from "lru-cache";
import type { Point } from "../../../common/polygon.js";
import { breathe } from "../../../common/task.js";
import type { Xyz } from "../../../images/pixel-source.js";
import type { TableLink } from "../../../link/table-link.js";
import { newObjectsKey } from "../../../masks/object-index.js";
import type { ObjectRule } from "../../../rois/objects-in.js";
import type { Bounds } from "../../../rois/outline.js";
import { centroidOf, type Paths, pathsContain } from "../../../rois/sets/geometry.js";
import type { Raster } from "../../../rois/sets/rasterize.js";
import { Region } from "../../../rois/sets/region.js";
import { isInRegion } from "../../../rois/sets/shape-in-region.js";
import type { AnyId, ShapeSet } from "../../../rois/sets/shape-set.js";
import { shapesAt } from "../../../rois/sets/shapes-at.js";
import type { Shape } from "../../../rois/shapes.js";
import type {
  Geometry,
  RasterAddress,
  RasterTile,
  VectorAddress,
  VectorTile,
} from "../../protocol/geometry.js";
import type { LayerStyle } from "../../state/settings.js";
import { type Depth, depthKey, planesIn } from "../depth.js";
import type { ObjectRows } from "../object-rows.js";
import type { Extents, LayerObjects, Place } from "../objects.js";
import { type Coloring, colorsById } from "../paint/coloring.js";
import { ShapeTiles } from "./shape-tiles.js";

/** Whether a shape holds every corner of a lasso, and has none of its own inside. */
function surrounds(paths: Paths, corners: readonly Point[], lasso: Region): boolean {
  const hasCornerInside = (xy: ArrayLike<number>): boolean =>
    Array.from(xy).some((x, at) => at % 2 === 0 && lasso.contains(x, xy[at + 1] as number));
  return (
    corners.every(([x, y]) => pathsContain(paths, x, y)) && ![...paths].some(([, xy]) => hasCornerInside(xy))
  );
}

/** The shapes of a set. Object 1 is shape 0. What they come from gives them their rows. */
export abstract class ShapeObjects implements LayerObjects {
  readonly key = newObjectsKey();
  readonly quick = true;
  readonly noun: string = "shape";
  readonly ownColors: Coloring = colorsById;
  abstract readonly place: Place;
  abstract readonly moves: boolean;
  readonly #tiles = new LRUCache<string, ShapeTiles>({ max: 4 });
  readonly #rows = new WeakMap<TableLink, Promise<ObjectRows | undefined>>();
  readonly #hasPlanes: boolean;
  #byId: Map<AnyId, number> | undefined;

  constructor(
    readonly shapes: ShapeSet,
    private readonly planeCount: number,
  ) {
    this.#hasPlanes = shapes.hasPlanes;
  }

  get end(): number {
    return this.shapes.count + 1;
  }

  idOf(object: number): AnyId {
    return this.shapes.ids[object - 1] as AnyId;
  }

  find(id: AnyId): number {
    this.#byId ??= new Map(this.shapes.ids.map((each, at): [AnyId, number] => [each, at + 1]).reverse());
    return this.#byId.get(id) ?? 0;
  }

  async extents(): Promise<Extents> {
    const { shapes } = this;
    return {
      count: shapes.count,
      has: (object) => object >= 1 && object <= shapes.count,
      bounds: (object) => shapes.bounds(object - 1),
      centre(object) {
        const z = shapes.planeOf(object - 1);
        const { x, y } = centroidOf(shapes.paths(object - 1, z));
        return { x, y, z: (z ?? Number.NaN) + 0.5 };
      },
    };
  }

  rowsIn(link: TableLink): Promise<ObjectRows | undefined> {
    const rows = this.#rows.get(link) ?? this.linkTo(link);
    this.#rows.set(link, rows);
    rows.catch(() => this.#rows.delete(link));
    return rows;
  }

  protected abstract linkTo(link: TableLink): Promise<ObjectRows | undefined>;

  describe(object: number): ReturnType<LayerObjects["describe"]> {
    return { title: `Shape ${this.idOf(object)}` };
  }

  /** Those that reach into it. One that surrounds it gives way to smaller ones, so that cells can be lassoed within a region. */
  async inOutline(points: readonly Point[], z: Depth, signal?: AbortSignal): Promise<Iterable<number>> {
    const [{ shapes }, lasso, planes] = [this, new Region([{ kind: "polygon", points }]), planesIn(z)];
    const reaches = (shape: number): boolean =>
      planes.some(
        (plane) => shapes.isOn(shape, plane) && isInRegion(shapes, shape, plane, lasso, { rule: "overlap" }),
      );
    const found = await this.#matching(lasso, z, reaches, signal);
    const areaOf = ({ left, top, right, bottom }: Bounds): number => (right - left) * (bottom - top);
    const least = found.reduce((area, object) => Math.min(area, areaOf(shapes.bounds(object - 1))), Infinity);
    return found.filter((object) => {
      const area = areaOf(shapes.bounds(object - 1));
      if (area === least || area < areaOf(lasso.bounds)) return true;
      return !planes.some((plane) => surrounds([...shapes.paths(object - 1, plane)], points, lasso));
    });
  }

  async inRegion(
    shapes: readonly Shape[],
    rule: ObjectRule,
    signal?: AbortSignal,
  ): Promise<Iterable<number>> {
    const found: number[][] = [];
    for (let z = 0; z < (this.#hasPlanes ? this.planeCount : 1); z++) {
      const here = shapes.filter((shape) => !this.#hasPlanes || (shape.z ?? z) === z);
      const test = (shape: number, region: Region): boolean =>
        isInRegion(this.shapes, shape, z, region, rule);
      if (here.length > 0) found.push(await this.#matching(new Region(here), z, test, signal));
    }
    return new Set(found.flat());
  }

  async holding(
    points: readonly Xyz[],
    visit: (point: number, object: number) => void,
    signal?: AbortSignal,
  ): Promise<void> {
    for (const [at, { x, y, z }] of points.entries()) {
      if (at % 2 ** 14 === 0) await breathe(signal);
      for (const shape of shapesAt(this.shapes, x, y, Number.isNaN(z) ? undefined : Math.floor(z)))
        visit(at, shape + 1);
    }
  }

  async geometry(z: Depth, style: LayerStyle): Promise<Geometry> {
    return this.#tilesOn(z).geometry(this.key, this.#hasPlanes ? z : undefined, this.planeCount, style);
  }

  async rasterTile(address: RasterAddress, _?: AbortSignal, over?: Raster["over"]): Promise<RasterTile> {
    return this.#tilesOn(address.z).raster(address, over);
  }

  async vectorTile(address: VectorAddress, style: LayerStyle): Promise<VectorTile> {
    return this.#tilesOn(address.z).vectors(address, style);
  }

  async rasterize(
    raster: Raster,
    z: Depth,
    style: LayerStyle,
    { pixelRatio, only }: Parameters<LayerObjects["rasterize"]>[3],
  ): Promise<void> {
    this.#tilesOn(z).rasterize(raster, style.draw === "circles", pixelRatio, only);
  }

  async #matching(
    region: Region,
    z: Depth,
    test: (shape: number, region: Region) => boolean,
    signal?: AbortSignal,
  ): Promise<number[]> {
    const found: number[] = [];
    for (const leaf of this.#tilesOn(z).leaves.filter((each) => region.meets(each))) {
      const isWhole = region.edgesNear(leaf).length === 0;
      if (isWhole && !region.contains(leaf.left, leaf.top)) continue;
      for (const object of leaf.objects) if (isWhole || test(object - 1, region)) found.push(object);
      await breathe(signal);
    }
    return found;
  }

  #tilesOn(plane: Depth): ShapeTiles {
    const z = this.#hasPlanes ? plane : 0;
    const tiles = this.#tiles.get(depthKey(z)) ?? new ShapeTiles(this.shapes, z);
    this.#tiles.set(depthKey(z), tiles);
    return tiles;
  }
}
