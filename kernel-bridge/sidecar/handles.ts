import { InputError } from "../../src/common/errors.js";

/**
 * The objects that Python refers to. Each counts how often it was sent, and Python says how often it got one
 * that it drops. So an object stays if it was sent again while its release was on the way.
 */
export class Handles {
  readonly #byId = new Map<number, { object: object; sent: number }>();
  readonly #ids = new WeakMap<object, number>();
  #count = 0;

  get size(): number {
    return this.#byId.size;
  }

  lend(object: object): number {
    const id = this.#ids.get(object) ?? ++this.#count;
    this.#ids.set(object, id);
    this.#byId.set(id, { object, sent: (this.#byId.get(id)?.sent ?? 0) + 1 });
    return id;
  }

  get(id: number): object {
    const entry = this.#byId.get(id);
    if (!entry) throw new InputError("This object has been released.");
    return entry.object;
  }

  release(id: number, received: number): void {
    const entry = this.#byId.get(id);
    if (!entry) return;
    entry.sent -= received;
    if (entry.sent <= 0) this.#byId.delete(id);
  }
}
