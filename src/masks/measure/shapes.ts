import type { Xyz } from "../../images/pixel-source.js";
import type { Block } from "../blocks.js";
import type { Spread } from "./axes.js";
import { withRoom } from "./room.js";
import { RUN } from "./runs.js";

// Moments are taken about the object's first pixel, ANCHOR, so that they are small whole numbers, and as exact
// at the far end of a slide as at its origin. Each name but AREA starts a group of three.
const AREA = 0;
const ANCHOR = 1;
const FROM = 4;
const TO = 7;
const SUM = 10;
const SQUARES = 13;
/** xy, xz, yz. */
const PRODUCTS = 16;
const STRIDE = 19;

/** 0 for x, 1 for y, 2 for z. */
type AxisNumber = number;

/** The size, place and second moments of each object, by object index, in pixels of the mask. */
export class Shapes {
  #numbers: Float64Array = new Float64Array();

  /** `indices` is one more than the highest object index so far. */
  add(runs: Int32Array, block: Block, indices: number): void {
    this.#numbers = withRoom(this.#numbers, indices * STRIDE);
    const n = this.#numbers;
    const { width, z } = block;
    for (let run = 0; run < runs.length; run += RUN) {
      const at = (runs[run] as number) * STRIDE;
      const start = runs[run + 1] as number;
      const length = (runs[run + 2] as number) - start;
      const row = Math.floor(start / width);
      const x = block.x + start - row * width;
      const y = block.y + row;
      if (n[at + AREA] === 0) {
        n[at + ANCHOR] = n[at + FROM] = x;
        n[at + ANCHOR + 1] = n[at + FROM + 1] = y;
        n[at + ANCHOR + 2] = n[at + FROM + 2] = z;
      }
      const dx = x + (length - 1) / 2 - (n[at + ANCHOR] as number);
      const dy = y - (n[at + ANCHOR + 1] as number);
      const dz = z - (n[at + ANCHOR + 2] as number);
      (n[at + AREA] as number) += length;
      (n[at + SUM] as number) += length * dx;
      (n[at + SUM + 1] as number) += length * dy;
      (n[at + SUM + 2] as number) += length * dz;
      (n[at + SQUARES] as number) += length * dx * dx + (length * (length * length - 1)) / 12;
      (n[at + SQUARES + 1] as number) += length * dy * dy;
      (n[at + SQUARES + 2] as number) += length * dz * dz;
      (n[at + PRODUCTS] as number) += length * dx * dy;
      (n[at + PRODUCTS + 1] as number) += length * dx * dz;
      (n[at + PRODUCTS + 2] as number) += length * dy * dz;
      if (x < (n[at + FROM] as number)) n[at + FROM] = x;
      if (y < (n[at + FROM + 1] as number)) n[at + FROM + 1] = y;
      if (z < (n[at + FROM + 2] as number)) n[at + FROM + 2] = z;
      if (x + length > (n[at + TO] as number)) n[at + TO] = x + length;
      if (y >= (n[at + TO + 1] as number)) n[at + TO + 1] = y + 1;
      if (z >= (n[at + TO + 2] as number)) n[at + TO + 2] = z + 1;
    }
  }

  area(object: number): number {
    return this.#at(object, AREA);
  }

  /** With the centre of the first pixel at 0. */
  centroid(object: number, axis: AxisNumber): number {
    const area = this.area(object);
    return (this.#at(object, ANCHOR + axis) * area + this.#at(object, SUM + axis)) / area;
  }

  from(object: number, axis: AxisNumber): number {
    return this.#at(object, FROM + axis);
  }

  /** Exclusive. */
  to(object: number, axis: AxisNumber): number {
    return this.#at(object, TO + axis);
  }

  /** For pixels of this size. */
  spread(object: number, { x, y, z }: Xyz): Spread {
    return {
      xx: this.#covariance(object, SQUARES, 0, 0) * x * x,
      yy: this.#covariance(object, SQUARES + 1, 1, 1) * y * y,
      zz: this.#covariance(object, SQUARES + 2, 2, 2) * z * z,
      xy: this.#covariance(object, PRODUCTS, 0, 1) * x * y,
      xz: this.#covariance(object, PRODUCTS + 1, 0, 2) * x * z,
      yz: this.#covariance(object, PRODUCTS + 2, 1, 2) * y * z,
    };
  }

  #covariance(object: number, field: number, a: AxisNumber, b: AxisNumber): number {
    const area = this.area(object);
    return (
      (area * this.#at(object, field) - this.#at(object, SUM + a) * this.#at(object, SUM + b)) / area ** 2
    );
  }

  #at(object: number, field: number): number {
    return this.#numbers[object * STRIDE + field] as number;
  }
}
