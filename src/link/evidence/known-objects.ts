import KDBush from "kdbush";
import type { Point } from "../../common/polygon.js";
import { IdMap, type ObjectId } from "../../masks/id-map.js";
import type { Bounds } from "../../rois/outline.js";
import type { Transform } from "../../rois/shapes.js";

/** The point of an object that a table's position may be. */
export const ANCHORS = ["centroid", "box corner", "box centre"] as const;
export type Anchor = (typeof ANCHORS)[number];

/** One object, in the image's pixels, with the corner of the first pixel at 0. */
interface ObjectFacts extends Bounds {
  x: number;
  y: number;
  /** In its mask's own pixels. */
  area: number;
}

/** A way that files state for a table's positions to lie on the image. */
export interface Unit {
  /** Absent where `link.unit` cannot say it. */
  name?: "px" | "um";
  words: string;
  toImage: Transform;
}

/** Where objects lie, as far as is the same for any sample of them. */
export interface Field {
  extent: Bounds;
  /** The side of a pixel of the mask or of the image, whichever is larger. */
  pixel: number;
  units: readonly Unit[];
  /** The likely values of one pixel of the mask in an area column. */
  pixelAreas: readonly number[];
}

/** How many numbers `ObjectFacts` has. */
const FACTS = 7;
/** In pixels. Tools differ by up to one in where they put the origin. */
const SLACK = 1.5;

/** The objects that rows are compared with: all of a mask, or those inside some windows of it. They count from 0. */
export class KnownObjects {
  readonly ids: ObjectId[] = [];
  readonly #numbers: Float64Array;
  readonly #byId: IdMap;
  readonly #trees = new Map<Anchor, KDBush>();

  constructor(
    readonly field: Field,
    room: number,
    /** Absent where all objects are known. */
    readonly windows?: readonly Bounds[],
  ) {
    this.#numbers = new Float64Array(room * FACTS);
    this.#byId = new IdMap(room);
  }

  get complete(): boolean {
    return !this.windows;
  }

  get count(): number {
    return this.ids.length;
  }

  get slack(): number {
    return SLACK * this.field.pixel;
  }

  add(id: ObjectId, { x, y, area, left, top, right, bottom }: ObjectFacts): void {
    const facts = [x, y, area, left, top, right, bottom];
    for (let at = 0; at < FACTS; at++) this.#numbers[this.ids.length * FACTS + at] = facts[at] as number;
    this.#byId.set(id, this.ids.push(id));
  }

  /** -1 for an id that is not known. */
  find(id: ObjectId | undefined): number {
    return id === undefined ? -1 : this.#byId.get(id) - 1;
  }

  facts(object: number): ObjectFacts {
    const [all, at] = [this.#numbers as ArrayLike<number>, object * FACTS];
    const fact = (offset: number): number => all[at + offset] as number;
    return {
      x: fact(0),
      y: fact(1),
      area: fact(2),
      left: fact(3),
      top: fact(4),
      right: fact(5),
      bottom: fact(6),
    };
  }

  anchor(object: number, anchor: Anchor): Point {
    const { x, y, left, top, right, bottom } = this.facts(object);
    if (anchor === "centroid") return [x, y];
    const half = this.field.pixel / 2;
    return anchor === "box corner" ? [left + half, top + half] : [(left + right) / 2, (top + bottom) / 2];
  }

  /** Whether a point is in an object's box. One that the mask's edge cuts may have had its centroid beyond that. */
  holds(object: number, [x, y]: Point): boolean {
    const { left, top, right, bottom } = this.facts(object);
    const { slack, field } = this;
    const reach = (cut: boolean): number => slack + (cut ? Math.max(right - left, bottom - top) / 2 : 0);
    return (
      x >= left - reach(left <= field.extent.left) &&
      x <= right + reach(right >= field.extent.right) &&
      y >= top - reach(top <= field.extent.top) &&
      y <= bottom + reach(bottom >= field.extent.bottom)
    );
  }

  /** Whether the object at this point would be known, if there were one. */
  covers([x, y]: Point): boolean {
    const inside = ({ left, top, right, bottom }: Bounds): boolean =>
      x >= left && x <= right && y >= top && y <= bottom;
    return this.windows ? this.windows.some(inside) : inside(this.field.extent);
  }

  /** The object whose anchor is nearest to a point, if any is within `reach`. */
  nearest(
    anchor: Anchor,
    [x, y]: Point,
    reach: number,
    except = -1,
  ): { object: number; distance: number } | undefined {
    let found: { object: number; distance: number } | undefined;
    for (const object of this.#tree(anchor).within(x, y, reach)) {
      const [ownX, ownY] = this.anchor(object, anchor);
      const distance = Math.hypot(ownX - x, ownY - y);
      if (object !== except && !(found && found.distance <= distance)) found = { object, distance };
    }
    return found;
  }

  #tree(anchor: Anchor): KDBush {
    const known = this.#trees.get(anchor);
    if (known) return known;
    const tree = new KDBush(this.count);
    for (let object = 0; object < this.count; object++) tree.add(...this.anchor(object, anchor));
    this.#trees.set(anchor, tree.finish());
    return tree;
  }
}

/** What rows can be linked to: the objects of a mask at one timepoint, or a set of shapes. */
export interface LinkTarget {
  /** The same object for as long as the objects are the same. */
  identity: object;
  /** Its file's name, for messages. */
  name: string;
  /** Whether it has other objects at other timepoints. */
  moves: boolean;
  /** Whether 0 is the background, and so no object's id. */
  hasBackground: boolean;
  /** False where its ids are only a numbering of our own, which no column can hold. */
  hasIds: boolean;
  /** All objects, however long that takes. */
  all(): Promise<KnownObjects>;
  /** A few objects, among them those at these points. Absent where all are as quick to get. */
  sample?: ((points: readonly Point[]) => Promise<KnownObjects>) | undefined;
  /** The id of the object under each point, given as x, y, x, y… */
  idsAt(points: Float64Array): Promise<(ObjectId | undefined)[]>;
}
