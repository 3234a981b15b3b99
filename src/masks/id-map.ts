/** An object's value in its mask. It is a bigint only where a number could not hold it exactly. */
export type ObjectId = number | bigint;

/** The one form of an id, so that equal ids are equal keys. */
export function toObjectId(value: number | bigint): ObjectId {
  if (typeof value === "number") return Number.isSafeInteger(value) ? value : BigInt(value);
  const narrowed = Number(value);
  return Number.isSafeInteger(narrowed) ? narrowed : value;
}

export function compareIds(a: ObjectId, b: ObjectId): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

const ALWAYS_DIRECT = 2 ** 21;
/** Beyond `ALWAYS_DIRECT`, ids go in the array while they fill at least this part of it. */
const LEAST_DENSITY = 1 / 8;

/**
 * Maps ids to positive integers. Most masks number their objects from 1, and an array serves those
 * many times faster than a `Map`, which takes the sparse, negative and huge ones.
 */
export class IdMap {
  #direct: Uint32Array;
  readonly #sparse = new Map<ObjectId, number>();
  #writes = 0;

  /** With room for the ids from 1 to `expected`, so that it need not grow step by step. */
  constructor(expected = 1023) {
    this.#direct = new Uint32Array(Math.min(expected + 1, ALWAYS_DIRECT));
  }

  /** 0 for an unknown id. */
  get(id: ObjectId): number {
    const direct = typeof id === "number" && id >= 0 && id < this.#direct.length ? this.#direct[id] : 0;
    return direct || (this.#sparse.size > 0 ? (this.#sparse.get(id) ?? 0) : 0);
  }

  set(id: ObjectId, value: number): void {
    this.#writes += 1;
    if (typeof id !== "number" || id < 0 || id >= Math.max(ALWAYS_DIRECT, this.#writes / LEAST_DENSITY)) {
      this.#sparse.set(id, value);
      return;
    }
    if (id >= this.#direct.length) {
      const grown = new Uint32Array(2 ** Math.ceil(Math.log2(id + 1)));
      grown.set(this.#direct);
      this.#direct = grown;
    }
    this.#direct[id] = value;
  }
}
