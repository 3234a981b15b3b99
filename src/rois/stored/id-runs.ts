import type { Collection, Records, Transaction } from "../../storage/store.js";

/** Whole numbers as pairs of the first and the count of consecutive ones. */
export type IdRuns = [first: number, count: number][];

/** Values as pairs of a value and how often it repeats. */
export type Repeats<T> = [value: T, count: number][];

export function toRuns(ids: Iterable<number>): IdRuns {
  const runs: IdRuns = [];
  for (const id of ids) {
    const last = runs.at(-1);
    if (last && last[0] + last[1] === id) last[1]++;
    else runs.push([id, 1]);
  }
  return runs;
}

export function fromRuns(runs: IdRuns): number[] {
  return runs.flatMap(([first, count]) => Array.from({ length: count }, (_, at) => first + at));
}

/** Where an id comes among those of the runs, or -1. */
export function positionIn(runs: IdRuns, id: number): number {
  let before = 0;
  for (const [first, count] of runs) {
    if (id >= first && id < first + count) return before + id - first;
    before += count;
  }
  return -1;
}

export function toRepeats<T>(values: Iterable<T>): Repeats<T> {
  const repeats: Repeats<T> = [];
  for (const value of values) {
    const last = repeats.at(-1);
    if (last?.[0] === value) last[1]++;
    else repeats.push([value, 1]);
  }
  return repeats;
}

export function fromRepeats<T>(repeats: Repeats<T>): T[] {
  return repeats.flatMap(([value, count]) => new Array<T>(count).fill(value));
}

export type Sequence = "roi" | "shape";

interface Issue {
  first: number;
  count: number;
  image: number;
}

/** The image to which each run of ids was given. It outlives the ROIs, so that a deleted one can come back. */
const ISSUES: Collection<Issue> = { name: "roi-ids" };
const IDS_AN_OWNER = 4096;

const ownerOf = (sequence: Sequence, id: number): string => `${sequence}s:${Math.floor(id / IDS_AN_OWNER)}`;

/** Takes note of new ids, in ascending order. */
export function noteIssued(transaction: Transaction, sequence: Sequence, ids: number[], image: number): void {
  for (let [first, left] of toRuns(ids)) {
    while (left > 0) {
      const count = Math.min(left, IDS_AN_OWNER - (first % IDS_AN_OWNER));
      const owner = ownerOf(sequence, first);
      const last = transaction.list(ISSUES, owner).at(-1);
      const follows = last?.image === image && last.first + last.count === first;
      const issue = follows ? { ...last, count: last.count + count } : { first, count, image };
      transaction.put(ISSUES, owner, String(issue.first), issue);
      first += count;
      left -= count;
    }
  }
}

export function issuedTo(records: Records, sequence: Sequence, id: number): number | undefined {
  return records
    .list(ISSUES, ownerOf(sequence, id))
    .find(({ first, count }) => id >= first && id < first + count)?.image;
}
