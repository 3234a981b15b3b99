import { type Data, Utf8 } from "apache-arrow";
import { breathe } from "../../../common/task.js";
import { bytesData, numberData } from "../../data/build.js";
import { concat } from "../../data/rearrange.js";
import { textData } from "../../data/text.js";
import { MODE } from "./block.js";
import type { PlacedBlock } from "./blocks.js";

function columnsIn(modes: Uint8Array, mode: number): number[] {
  return [...modes.keys()].filter((column) => modes[column] === mode);
}

export function rowsIn(blocks: readonly PlacedBlock[]): number {
  return blocks.reduce((sum, { rows }) => sum + rows, 0);
}

function copyDoubles({ numbers, rows }: PlacedBlock, slot: number, stride: number, to: Float64Array): void {
  for (let row = 0, at = slot; row < rows; row++, at += stride) to[row] = numbers[at] as number;
}

/** Writes the two halves of each long, which makes no bigints. */
function copyLongs({ numbers, rows }: PlacedBlock, slot: number, stride: number, to: Int32Array): void {
  for (let row = 0, at = slot; row < rows; row++, at += stride) {
    const value = numbers[at] as number;
    to[2 * row] = value;
    to[2 * row + 1] = Math.floor(value / 2 ** 32);
  }
}

/** The columns that were read as numbers and have a type, by their position in the file. */
export async function numberColumns(
  blocks: readonly PlacedBlock[],
  modes: Uint8Array,
  types: readonly ("long" | "double" | undefined)[],
): Promise<Map<number, Data>> {
  const rows = rowsIn(blocks);
  const read = columnsIn(modes, MODE.number);
  const wanted = read.flatMap((column, slot) => {
    if (!types[column]) return [];
    return {
      column,
      slot,
      values: types[column] === "long" ? new BigInt64Array(rows) : new Float64Array(rows),
    };
  });
  let row = 0;
  for (const block of blocks) {
    for (const { slot, values } of wanted) {
      if (values instanceof Float64Array) copyDoubles(block, slot, read.length, values.subarray(row));
      else copyLongs(block, slot, read.length, new Int32Array(values.buffer, 8 * row));
    }
    row += block.rows;
    await breathe();
  }
  return new Map(wanted.map(({ column, values }) => [column, numberData(values)]));
}

/** The columns that were read as text, by their position in the file. */
export async function textColumns(
  blocks: readonly PlacedBlock[],
  modes: Uint8Array,
): Promise<Map<number, Data>> {
  const columns = new Map<number, Data>();
  for (const [slot, column] of columnsIn(modes, MODE.text).entries()) {
    const parts = blocks.map(({ rows, offsets, text }) =>
      bytesData(new Utf8(), offsets.subarray(slot * rows, (slot + 1) * rows + 1), text),
    );
    columns.set(column, concat([textData([]), ...parts]));
    await breathe();
  }
  return columns;
}

/** The line of the file on which a row starts. */
export function lineOf(blocks: readonly PlacedBlock[], row: number): number {
  let within = row;
  for (const { rows, jumps, firstLine } of blocks) {
    if (within < rows) {
      let at = jumps.length - 2;
      while ((jumps[at] as number) > within) at -= 2;
      return firstLine + (jumps[at + 1] as number) + within - (jumps[at] as number);
    }
    within -= rows;
  }
  throw new RangeError(`There is no row ${row}.`);
}
