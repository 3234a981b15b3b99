import type { SceneRows, TableLink } from "../catalog/link/table-link.js";
import { IdMap, type ObjectId } from "../masks/id-map.js";
import type { ObjectIndex } from "../masks/object-index.js";

export const NO_ROW = -1;

/** From the objects on screen to their rows. */
export class ObjectRows {
  /** Rows that repeat a key, by the first row with that key. */
  readonly repeats = new Map<number, number[]>();
  readonly duplicateCount: number = 0;
  readonly backgroundCount: number = 0;
  /** Holds each row's number plus one. */
  readonly #rowOfId = new IdMap();
  #firstRows = new Int32Array([NO_ROW]);
  #known = 1;

  constructor(
    readonly link: TableLink,
    readonly scene: SceneRows,
    readonly index: ObjectIndex,
  ) {
    for (let at = 0; at < scene.rows.length; at++) {
      const row = scene.rows[at] as number;
      const id = link.objects?.idAt(row);
      if (id === undefined) continue;
      const first = this.#rowOfId.get(id) - 1;
      if (id === 0) this.backgroundCount += 1;
      else if (first === NO_ROW) this.#rowOfId.set(id, row + 1);
      else {
        this.duplicateCount += 1;
        const repeats = this.repeats.get(first);
        if (repeats) repeats.push(row);
        else this.repeats.set(first, [row]);
      }
    }
  }

  rowsOf(id: ObjectId): number[] {
    const first = this.#rowOfId.get(id) - 1;
    return first === NO_ROW ? [] : [first, ...(this.repeats.get(first) ?? [])];
  }

  /** By object index, for every object that has been met so far. */
  firstRows(): Int32Array {
    const { ids } = this.index;
    if (this.#firstRows.length < ids.length) {
      const grown = new Int32Array(Math.ceil(ids.length * 1.25));
      grown.set(this.#firstRows);
      this.#firstRows = grown;
    }
    for (; this.#known < ids.length; this.#known++) {
      this.#firstRows[this.#known] = this.#rowOfId.get(ids[this.#known] as ObjectId) - 1;
    }
    return this.#firstRows;
  }
}
