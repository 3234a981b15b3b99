import type { Json } from "./messages.js";

/** Knows when a cell's output is gone, from the cell ids that JupyterLab and Notebook send with each request. */
export class OutputLifetimes {
  readonly #byCell = new Map<unknown, AbortController>();

  /** Ends the outputs of the cell that is being run again, and of deleted ones. Gives the signal for the new output. */
  begin({ cellId, deletedCells }: Json): AbortSignal | undefined {
    for (const gone of [cellId, ...(Array.isArray(deletedCells) ? deletedCells : [])]) {
      this.#byCell.get(gone)?.abort();
      this.#byCell.delete(gone);
    }
    if (typeof cellId !== "string") return undefined;
    const lifetime = new AbortController();
    this.#byCell.set(cellId, lifetime);
    return lifetime.signal;
  }
}
