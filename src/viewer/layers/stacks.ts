// In a projection a pixel may have several objects. It keeps them all, so a new selection only chooses among them.
import { Growing } from "../../common/growing.js";

/** Stack n is `objects[n]` laid over stack `below[n]`, which has a lower number. Stack 0 is empty. */
export interface StackTable {
  objects: Uint32Array;
  below: Uint32Array;
  /** Of each of those objects, for comparing. */
  sizes: Float32Array;
}

/** Numbers the distinct stacks of objects that the pixels of a raster come to have. */
export class Stacks {
  readonly #objects = new Growing(Uint32Array);
  readonly #below = new Growing(Uint32Array);
  /** By object, and then by the stack below it. */
  readonly #known = new Map<number, Map<number, number>>();
  #last = { below: 0, object: 0, stack: 0 };

  constructor() {
    this.#add(0, 0);
  }

  /** For a raster's `over`. */
  readonly over = (below: number, object: number): number => {
    if (below === this.#last.below && object === this.#last.object) return this.#last.stack;
    const known = this.#known.get(object) ?? new Map<number, number>();
    const stack = known.get(below) ?? this.#add(below, object);
    // An object on the next plane too leaves its stack as it is.
    this.#known.set(object, known.set(below, stack).set(stack, stack));
    this.#last = { below, object, stack };
    return stack;
  };

  table(sizeOf: (object: number) => number): StackTable {
    const objects = this.#objects.values;
    const sizes = new Float32Array(objects.length);
    for (let stack = 1; stack < sizes.length; stack++) sizes[stack] = sizeOf(objects[stack] as number);
    return { objects, below: this.#below.values, sizes };
  }

  #add(below: number, object: number): number {
    this.#below.push(below);
    this.#objects.push(object);
    return this.#objects.length - 1;
  }
}

/** The object that shows of each stack: the smallest selected one, so that none hides another, or else the uppermost. */
export function frontObjects(
  { objects, below, sizes }: StackTable,
  isSelected: (object: number) => boolean,
): Uint32Array {
  const front = objects.slice();
  const least = new Float32Array(objects.length).fill(Infinity);
  for (let stack = 1; stack < objects.length; stack++) {
    const under = below[stack] as number;
    const own = isSelected(objects[stack] as number) ? (sizes[stack] as number) : Infinity;
    least[stack] = Math.min(own, least[under] as number);
    if ((least[under] as number) < own) front[stack] = front[under] as number;
  }
  return front;
}
