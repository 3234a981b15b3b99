import { FileError, messageOf } from "../common/errors.js";
import { currentSignal, warn } from "../common/task.js";
import { naturalOrder } from "../common/words.js";

/** A file that was left out, and why. */
export interface FileFailure {
  path: string;
  reason: string;
}

const MOST_IN_A_WARNING = 5;

/** Turns an error about one file into data. An interrupt is no such error, and is thrown on. */
export function failureOf(path: string, error: unknown): FileFailure {
  currentSignal()?.throwIfAborted();
  const message = messageOf(error);
  const named = error instanceof FileError && message.startsWith(`${path}: `);
  return { path, reason: named ? message.slice(path.length + 2) : message };
}

/** One warning for many lines, so that a folder of thousands does not flood a notebook. */
export function warnOfAll(heading: string, lines: readonly string[]): void {
  if (lines.length === 0) return;
  const more = lines.length > MOST_IN_A_WARNING ? [`and ${lines.length - MOST_IN_A_WARNING} more`] : [];
  warn([heading, ...lines.slice(0, MOST_IN_A_WARNING), ...more].join("\n  "));
}

export function warnOfFailures(heading: string, failures: readonly FileFailure[]): void {
  warnOfAll(
    heading,
    failures.map(({ path, reason }) => `${path}: ${reason}`),
  );
}

/** Adds properties to an array and leaves it equal to a plain one. */
export function withReport<T, R extends object>(items: T[], report: R): T[] & Readonly<R> {
  for (const [name, value] of Object.entries(report)) Object.defineProperty(items, name, { value });
  return items as T[] & R;
}

export function inNaturalOrder(failures: readonly FileFailure[]): FileFailure[] {
  return failures.toSorted((a, b) => naturalOrder(a.path, b.path));
}
