import { InputError } from "../../common/errors.js";
import { distinctIn } from "../../tables/column-views.js";
import type { Image } from "../image.js";
import { ambiguity, columnsLike } from "./options.js";
import type { LinkSubject } from "./row-images.js";

const TIME_NAMES = /^(frame|timepoint)$/;

/** The timepoint of each of one image's rows. */
export interface RowTimes {
  column: string;
  /** The value that means the first timepoint. */
  start: number;
  /** Counted from 0. It may be outside the image, and is NaN for a blank. */
  timeAt(row: number): number;
}

export function timeColumns({ snapshot, options }: LinkSubject): string[] {
  if (options.time === undefined) return columnsLike(snapshot, TIME_NAMES);
  return options.time === null ? [] : [options.time];
}

async function readTimes(
  subject: LinkSubject,
  column: string,
  image: Image,
  rows: Uint32Array,
): Promise<RowTimes | undefined> {
  const { values, codes } = await distinctIn(subject.snapshot, column);
  const { timeStart } = subject.options;
  const used = new Set<number>();
  for (const row of rows) used.add(codes[row] as number);
  // A time series is often kept as one file a frame. Then the column only says which frame that is.
  if (image.size.t === 1 && used.size <= 1 && timeStart === undefined) return undefined;

  const numbers = values.map((value) => (value.trim() === "" ? Number.NaN : Number(value)));
  const odd = [...used].find((code) => values[code]?.trim() && !Number.isInteger(numbers[code]));
  const where = `Column "${column}" of table "${subject.table.name}"`;
  if (odd !== undefined) {
    throw new InputError(
      `${where} holds "${values[odd]}", which is no frame number. Name the right column with link: { time }, ` +
        "or give link: { time: null } if every row holds for all timepoints.",
    );
  }
  const frames = [...used]
    .map((code) => numbers[code] as number)
    .filter(Number.isInteger)
    .sort((a, b) => a - b);
  const [first, last] = [frames[0], frames.at(-1)];
  if (image.size.t === 1 && timeStart === undefined && first !== last) {
    throw new InputError(
      `${where} runs from ${first} to ${last}, but "${image.name}" has one timepoint. Say which one it is, ` +
        `as in link: { timeStart: ${first} }, or give link: { time: null } to use all rows.`,
    );
  }
  // Fiji counts frames from 1. That is only taken to be so where counting from 0 cannot be right.
  const start =
    timeStart ?? (image.size.t === 1 ? (first ?? 0) : first !== 0 && last === image.size.t ? 1 : 0);
  return { column, start, timeAt: (row) => (numbers[codes[row] as number] as number) - start };
}

/** Nothing if the rows hold for every timepoint. */
export async function findRowTimes(
  subject: LinkSubject,
  image: Image,
  rows: Uint32Array,
): Promise<RowTimes | undefined> {
  const read = await Promise.all(
    timeColumns(subject).map((column) => readTimes(subject, column, image, rows)),
  );
  const found = read.filter((times) => times !== undefined);
  const [first] = found;
  if (
    found.some(
      (other) => other !== first && rows.some((row) => !Object.is(other.timeAt(row), first?.timeAt(row))),
    )
  ) {
    throw ambiguity(
      "time",
      subject.table.name,
      found.map(({ column }) => column),
    );
  }
  return first;
}
