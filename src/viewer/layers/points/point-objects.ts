import { bisectLeft } from "d3-array";
import { LRUCache } from "lru-cache";
import { InputError } from "../../../common/errors.js";
import { Growing } from "../../../common/growing.js";
import type { Point } from "../../../common/polygon.js";
import { breathe } from "../../../common/task.js";
import type { PixelSource } from "../../../images/pixel-source.js";
import { noPixelSize } from "../../../link/placement.js";
import type { TablePoints } from "../../../link/points-in-table.js";
import type { TableLink } from "../../../link/table-link.js";
import { MAX_OBJECTS, newObjectsKey } from "../../../masks/object-index.js";
import { fillDisc, type Raster } from "../../../rois/sets/rasterize.js";
import { Region } from "../../../rois/sets/region.js";
import type { AnyId } from "../../../rois/sets/shape-set.js";
import type { Shape } from "../../../rois/shapes.js";
import { numbersIn } from "../../../tables/column-views.js";
import { rowRange } from "../../../tables/data/rearrange.js";
import {
  countInView,
  type DensityPicture,
  type Geometry,
  type VectorAddress,
  type VectorTile,
} from "../../protocol/geometry.js";
import { Outdated } from "../../protocol/stale-gestures.js";
import type { LayerFrame } from "../../state/layer-frame.js";
import type { LayerStyle } from "../../state/settings.js";
import { type Depth, depthKey, isWithin } from "../depth.js";
import { type ObjectRows, rowsInOrder } from "../object-rows.js";
import type { Extents, LayerObjects, Place } from "../objects.js";
import { crowdedRadius, POINT_RADIUS } from "../paint/paints.js";
import { cellsOf, dotsOf, type Leaf, type Located, leavesOf } from "../quadtree.js";
import { densityOf } from "./density.js";

const POINTS_PER_TILE = 12_000;
/** More points than this in view show as their density. */
const MOST_DRAWN = 150_000;
/** A point has no size to zoom to. In image pixels. */
const SURROUNDINGS = 8;

/** The points of a table. Object 1 is the first of their rows. */
export class PointObjects implements LayerObjects {
  readonly key = newObjectsKey();
  readonly noun = "point";
  readonly quick = true;
  readonly located: Located;
  readonly #rows: ObjectRows;
  readonly #leaves = new LRUCache<string, Leaf[]>({ max: 8 });
  /** The page numbers points as they are sent, so that it needs to be told of no others. */
  readonly #sent = new Growing(Uint32Array);
  #sentAs: Uint32Array | undefined;
  #byId: Map<AnyId | undefined, number> | undefined;

  constructor(
    readonly place: Place,
    link: TableLink,
    readonly points: TablePoints,
    private readonly pixels: PixelSource,
  ) {
    const { rows, x, y, scene } = points;
    this.#rows = rowsInOrder(link, scene, rows);
    this.located = {
      x: (object) => x(rows[object - 1] as number),
      y: (object) => y(rows[object - 1] as number),
    };
    this.#sent.push(0);
  }

  get end(): number {
    return this.points.rows.length + 1;
  }

  get moves(): boolean {
    return !this.points.scene.timeless;
  }

  get sent(): Uint32Array {
    return this.#sent.values;
  }

  send(object: number): number {
    this.#sentAs ??= new Uint32Array(this.end);
    if (object === 0 || this.#sentAs[object]) return this.#sentAs[object] as number;
    if (this.#sent.length > MAX_OBJECTS)
      throw new InputError(
        `A viewer can show ${MAX_OBJECTS.toLocaleString("en-US")} points of one layer one by one. Open it again to see others.`,
      );
    this.#sentAs[object] = this.#sent.length;
    this.#sent.push(object);
    return this.#sent.length - 1;
  }

  idOf(object: number): AnyId {
    const row = this.points.rows[object - 1] as number;
    return this.points.idAt ? (this.points.idAt(row) ?? "") : row;
  }

  find(id: AnyId): number {
    const { rows, idAt } = this.points;
    if (!idAt) {
      const at = typeof id === "number" ? bisectLeft(rows, id) : -1;
      return rows[at] === id ? at + 1 : 0;
    }
    this.#byId ??= new Map(Array.from(rows, (row, at) => [idAt(row), at + 1]));
    return this.#byId.get(id) ?? 0;
  }

  async extents(): Promise<Extents> {
    const [{ x, y }, { rows, plane }] = [this.located, this.points];
    return {
      count: rows.length,
      has: (object) => object >= 1 && object <= rows.length,
      bounds: (object) => ({
        left: x(object) - SURROUNDINGS,
        top: y(object) - SURROUNDINGS,
        right: x(object) + SURROUNDINGS,
        bottom: y(object) + SURROUNDINGS,
      }),
      centre: (object) => ({
        x: x(object),
        y: y(object),
        z: plane ? plane(rows[object - 1] as number) + 0.5 : Number.NaN,
      }),
    };
  }

  async rowsIn(): Promise<ObjectRows> {
    return this.#rows;
  }

  describe(object: number): { title: string } {
    return { title: `Point ${this.idOf(object)}` };
  }

  inOutline(points: readonly Point[], z: Depth, signal?: AbortSignal): Promise<Iterable<number>> {
    return this.#inside(new Region([{ kind: "polygon", points }]), z, signal);
  }

  async inRegion(shapes: readonly Shape[], _: unknown, signal?: AbortSignal): Promise<Iterable<number>> {
    const found: Iterable<number>[] = [];
    for (let z = 0; z < (this.points.plane ? this.pixels.size.z : 1); z++) {
      const here = shapes.filter((shape) => !this.points.plane || (shape.z ?? z) === z);
      if (here.length > 0) found.push(await this.#inside(new Region(here), z, signal));
    }
    return found.flatMap((some) => [...some]);
  }

  async geometry(z: Depth, style: LayerStyle): Promise<Geometry> {
    const leaves = this.leavesOn(z);
    const { radius, radii } = await this.#sizes(style);
    const largest = radii ? this.points.rows.reduce((most, row) => Math.max(most, radii[row] || 0), 0) : 1;
    const vectors = {
      z: this.points.plane && z,
      cells: cellsOf(leaves),
      version: typeof style.radius === "string" ? style.radius : "",
      most: MOST_DRAWN,
      radius,
      crowds: style.radius === undefined,
      margin: "image" in radius ? radius.image * largest : 0,
    };
    const projected = typeof vectors.z === "object" ? z : undefined;
    return { objectsKey: this.key, projected, vectors, hasDensity: true };
  }

  async vectorTile({ cell, z }: VectorAddress, style: LayerStyle): Promise<VectorTile> {
    const leaf = this.leavesOn(z)[cell];
    if (!leaf) throw new Outdated();
    const { radii } = await this.#sizes(style);
    const { objects } = leaf;
    const { origin, dots } = dotsOf(
      leaf,
      this.located,
      objects.map((object) => this.send(object)),
    );
    const own =
      radii && Float32Array.from(objects, (object) => radii[this.points.rows[object - 1] as number] || 0);
    return { origin, dots: { ...dots, radii: own } };
  }

  async rasterize(
    raster: Raster,
    z: Depth,
    style: LayerStyle,
    { pixelRatio, only }: Parameters<LayerObjects["rasterize"]>[3],
  ): Promise<void> {
    const { radius, radii } = await this.#sizes(style);
    const { x, y } = this.located;
    const groups = only === undefined ? this.leavesOn(z).map(({ objects }) => objects) : [[only]];
    const inView = this.#countIn(raster, z);
    const usual = "image" in radius ? radius.image * raster.zoomX : pixelRatio * radius.screen;
    const shrunk =
      style.radius === undefined
        ? pixelRatio * crowdedRadius(inView, (raster.width * raster.height) / pixelRatio ** 2)
        : usual;
    for (const objects of groups) {
      for (const object of objects) {
        const own = radii ? radii[this.points.rows[object - 1] as number] || 0 : 1;
        fillDisc(
          raster,
          x(object),
          y(object),
          only === undefined ? shrunk * own : Math.max(usual * own, 4 * pixelRatio),
          object,
        );
      }
    }
  }

  density(z: Depth, layer: LayerFrame): DensityPicture {
    return densityOf(this, z, layer);
  }

  /** About how many a picture shows. */
  #countIn({ left, top, width, height, zoomX, zoomY }: Raster, z: Depth): number {
    return countInView(cellsOf(this.leavesOn(z)), {
      x: left,
      y: top,
      width: width / zoomX,
      height: height / zoomY,
    });
  }

  leavesOn(z: Depth): Leaf[] {
    const { rows, plane } = this.points;
    const key = depthKey(plane ? z : 0);
    const known = this.#leaves.get(key);
    if (known) return known;
    const all = rowRange(1, rows.length + 1);
    const leaves = leavesOf(
      plane ? all.filter((object) => isWithin(z, plane(rows[object - 1] as number))) : all,
      this.located,
      POINTS_PER_TILE,
    );
    this.#leaves.set(key, leaves);
    return leaves;
  }

  /** A column of radii is in the unit of the positions, unless the style says otherwise. */
  async #sizes({ radius = POINT_RADIUS, radiusUnit }: LayerStyle): Promise<{
    radius: { screen: number } | { image: number };
    radii: Float64Array | undefined;
  }> {
    const radii = typeof radius === "string" ? await numbersIn(this.#rows.link.snapshot, radius) : undefined;
    const size = typeof radius === "number" ? radius : 1;
    const unit = radiusUnit ?? (radii ? "own" : "screen");
    if (unit === "screen") return { radius: { screen: size }, radii };
    const { x: microns } = this.pixels.calibration.pixelSize;
    if (unit === "um" && !microns) throw noPixelSize("The radii");
    const [a, b] = this.points.toImage;
    return {
      radius: {
        image: size * (unit === "own" ? Math.hypot(a, b) : unit === "um" ? 1 / (microns as number) : 1),
      },
      radii,
    };
  }

  async #inside(region: Region, z: Depth, signal?: AbortSignal): Promise<Uint32Array> {
    const found = new Growing(Uint32Array);
    const { x, y } = this.located;
    for (const leaf of this.leavesOn(z).filter((each) => region.meets(each))) {
      const isWhole = region.edgesNear(leaf).length === 0;
      if (isWhole && !region.contains(leaf.left, leaf.top)) continue;
      for (const object of leaf.objects)
        if (isWhole || region.contains(x(object), y(object))) found.push(object);
      await breathe(signal);
    }
    return found.values;
  }
}
