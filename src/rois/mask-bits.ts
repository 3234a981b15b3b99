import type { MaskShape } from "./shapes.js";

/** Pixels by row. Each row holds pairs of first column and the column after the last, from left to right. */
export type RowRuns = Map<number, number[]>;

const CHARACTERS_AT_ONCE = 2 ** 13;

export function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += CHARACTERS_AT_ONCE)
    text += String.fromCharCode(...bytes.subarray(at, at + CHARACTERS_AT_ONCE));
  return btoa(text);
}

/** Nothing if the text is not base64. */
export function fromBase64(text: string): Uint8Array | undefined {
  try {
    const characters = atob(text);
    return new Uint8Array(characters.length).map((_, at) => characters.charCodeAt(at));
  } catch {
    return undefined;
  }
}

/** Adds a run that starts no further left than those before it, and joins it to one that it meets. */
export function addRun(rows: RowRuns, y: number, from: number, to: number): void {
  const row = rows.get(y);
  if (!row) rows.set(y, [from, to]);
  else if (row.at(-1) === from) row[row.length - 1] = to;
  else row.push(from, to);
}

/** The bits that are set, counted from the mask's own corner. */
export function runsOfMask({ bits, width, height }: MaskShape): RowRuns {
  const bytes = fromBase64(bits) ?? new Uint8Array();
  const isSet = (bit: number) => (bytes[Math.floor(bit / 8)] ?? 0) & (128 >> (bit % 8));
  const rows: RowRuns = new Map();
  for (let y = 0; width > 0 && y < height; y++) {
    for (let x = 0; x < width; x++) {
      const from = x;
      while (x < width && isSet(y * width + x)) x++;
      if (x > from) addRun(rows, y, from, x);
    }
  }
  return rows;
}

/** The smallest mask that holds these pixels, of which there is at least one. */
export function maskOfRuns(rows: RowRuns): MaskShape {
  let [x, y, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [row, runs] of rows) {
    [x, right] = [Math.min(x, runs[0] as number), Math.max(right, runs.at(-1) as number)];
    [y, bottom] = [Math.min(y, row), Math.max(bottom, row + 1)];
  }
  const [width, height] = [right - x, bottom - y];
  const bytes = new Uint8Array(Math.ceil((width * height) / 8));
  for (const [row, runs] of rows) {
    const start = (row - y) * width - x;
    for (let at = 0; at < runs.length; at += 2) {
      for (let bit = start + (runs[at] as number); bit < start + (runs[at + 1] as number); bit++)
        (bytes[Math.floor(bit / 8)] as number) |= 128 >> (bit % 8);
    }
  }
  return { kind: "mask", x, y, width, height, bits: toBase64(bytes) };
}
