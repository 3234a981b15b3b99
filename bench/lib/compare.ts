import { median } from "d3-array";
import { undisturbed } from "./steal.js";

export interface Plan {
  runs: number;
  /** For work that takes many seconds. At ten times the size, where a run can take minutes, it runs once. */
  longRuns: number;
  /** Times the usual size. */
  scales: number[];
}

export interface Sample<F extends string = "ms"> {
  figures: Record<F, number> & { peakMB?: number };
  /** Counts and sums of the result, which must be the same on every side. */
  answer?: number[];
}

/** The median of each figure. */
function medians<F extends object>(samples: F[]): F {
  const names = Object.keys(samples[0] ?? {}) as (keyof F)[];
  return Object.fromEntries(names.map((name) => [name, median(samples, (each) => Number(each[name]))])) as F;
}

export function checkAnswer(side: string, answer: number[], expected: number[], tolerance = 1e-9): void {
  const agrees = (value: number, at: number): boolean =>
    Math.abs(value - Number(answer[at])) <= tolerance * Math.abs(value);
  if (answer.length !== expected.length || !expected.every(agrees))
    throw new Error(`The answers differ: ${side} gave ${answer}, and not ${expected}.`);
}

/** Lets the sides take turns, so that other load on the machine falls on all. Gives the medians of each. */
export async function compare<S extends string, F extends string>(
  runs: number,
  sides: Record<S, () => Promise<Sample<F>>>,
  tolerance?: number,
): Promise<Record<S, Sample<F>["figures"]>> {
  const taken = Object.keys(sides).map((name) => [name as S, [] as Sample<F>["figures"][]] as const);
  let expected: number[] | undefined;
  for (let run = 0; run < runs; run++) {
    for (const [name, samples] of taken) {
      const { figures, answer } = await undisturbed(sides[name]);
      expected ??= answer;
      if (answer && expected) checkAnswer(name, answer, expected, tolerance);
      samples.push(figures);
    }
  }
  return Object.fromEntries(taken.map(([name, samples]) => [name, medians(samples)])) as never;
}
