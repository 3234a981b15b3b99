/** Rows in runs of one code. */
export class RowsByCode {
  readonly rows: Uint32Array;
  readonly #starts: Uint32Array;

  /**
   * Sorts `rows`, or all, in two passes and keeps their order within a code. `codes` has one for every row of the
   * table, below `count`. A negative one leaves its row out.
   */
  constructor(
    codes: ArrayLike<number>,
    readonly count: number,
    rows?: Uint32Array,
  ) {
    const { length } = rows ?? codes;
    const starts = new Uint32Array(count + 1);
    for (let at = 0; at < length; at++) {
      const code = codes[rows ? (rows[at] as number) : at] as number;
      if (code >= 0) (starts[code + 1] as number)++;
    }
    for (let code = 1; code <= count; code++) (starts[code] as number) += starts[code - 1] as number;
    const [sorted, next] = [new Uint32Array(starts[count] as number), starts.slice()];
    for (let at = 0; at < length; at++) {
      const row = rows ? (rows[at] as number) : at;
      const code = codes[row] as number;
      if (code >= 0) sorted[(next[code] as number)++] = row;
    }
    [this.rows, this.#starts] = [sorted, starts];
  }

  of(code: number): Uint32Array {
    return this.rows.subarray(this.#starts[code], this.#starts[code + 1]);
  }

  /** The rows of each code. */
  lists(): Uint32Array[] {
    return Array.from({ length: this.count }, (_, code) => this.of(code));
  }
}
