import { inspect, types } from "node:util";
import { LRUCache } from "lru-cache";
import { CytolensError } from "../../src/common/errors.js";
import type { CompiledCell, Place } from "./compile-cell.js";

export interface CellSource {
  /** As the notebook shows it: "In[3]". */
  label: string;
  text: string;
  locate?: CompiledCell["locate"];
}

export interface ErrorContent {
  ename: string;
  evalue: string;
  traceback: string[];
}

export const CELL_FRAME = /cytolens-cell-(\d+):(\d+):(\d+)/;
const KERNEL_FOLDER = new URL(".", import.meta.url).href;
const LIBRARY_FOLDER = new URL("../../src/", import.meta.url).href;
const MOST_FRAMES = 12;
const MOST_CAUSES = 3;
const EXCERPT_WIDTH = 160;

const sources = new LRUCache<number, CellSource>({ max: 2000 });
let sourceCount = 0;

/** Gives the name under which a cell's code has to run, for its stack frames to be traced back. */
export function registerSource(source: CellSource): string {
  sources.set(++sourceCount, source);
  return `cytolens-cell-${sourceCount}`;
}

const red = (text: string) => `\x1b[31m${text}\x1b[0m`;

function excerpt({ label, text }: CellSource, { line, column }: Place, caller?: string): string {
  const lines = text.split(/\r\n?|\n/);
  const from = Math.max(0, column - EXCERPT_WIDTH + 20);
  const cut = (number: number) => (lines[number - 1] ?? "").slice(from, from + EXCERPT_WIDTH);
  const row = (mark: string, number: number | "", code: string) =>
    `${mark} ${String(number).padStart(String(line).length + 1)} | ${code}`;
  const indent = cut(line)
    .slice(0, column - from)
    .replace(/[^\t]/g, " ");
  return [
    `Cell ${label}, line ${line}${caller ? `, in ${caller}` : ""}`,
    ...(cut(line - 1).trim() ? [row(" ", line - 1, cut(line - 1))] : []),
    row(red(">"), line, cut(line)),
    row(" ", "", indent + red("^")),
  ].join("\n");
}

function describeFrame(frame: string, error: Error): string | undefined {
  const [, id, line, column] = CELL_FRAME.exec(frame) ?? [];
  if (id) {
    const source = sources.get(Number(id));
    const place = source?.locate?.({ line: Number(line), column: Number(column) - 1 });
    const caller = /at (?:async )?(.+?) \(/.exec(frame)?.[1];
    return source && place && excerpt(source, place, /\beval\b/.test(caller ?? "") ? undefined : caller);
  }
  // The library's frames help with a defect in it, but are noise under an error that it raised on purpose.
  const isOwn = frame.includes(KERNEL_FOLDER) || (frame.includes(LIBRARY_FOLDER) && isDeliberate(error));
  if (isOwn || /[( ]node:/.test(frame) || !/:\d+:\d+/.test(frame)) return undefined;
  return frame.replace(/\?version=\d+/, "");
}

const isDeliberate = (error: Error) => error instanceof CytolensError || error.name === "Interrupted";
const isError = (value: unknown): value is Error => types.isNativeError(value) || value instanceof Error;

function headline(thrown: unknown): { ename: string; evalue: string } {
  if (isError(thrown)) return { ename: String(thrown.name), evalue: String(thrown.message) };
  return { ename: "Error", evalue: typeof thrown === "string" ? thrown : inspect(thrown) };
}

/** The place to show when no frame of the stack lies in the running cell. */
interface Fallback {
  source: CellSource;
  place: Place;
}

/** Never throws, whatever was thrown: the cell still needs its reply. */
export function describeError(thrown: unknown, fallback?: Fallback): ErrorContent {
  try {
    return describe(thrown, fallback);
  } catch {
    return describe("A value was thrown that cannot be described.", fallback);
  }
}

function describe(thrown: unknown, fallback?: Fallback): ErrorContent {
  const { ename, evalue } = headline(thrown);
  const traceback = [`${red(ename)}: ${evalue}`];
  if (isError(thrown)) {
    const stack = String(thrown.stack).replace(evalue, "").split("\n");
    const frames = new Set(stack.filter((line) => /^\s+at /.test(line)));
    const described = [...frames].flatMap((frame) => describeFrame(frame, thrown) ?? []);
    const kept = described.filter((text, index) => index < MOST_FRAMES || text.startsWith("Cell "));
    traceback.push(...kept.slice(0, 2 * MOST_FRAMES));
  }
  if (fallback && !traceback.some((text) => text.startsWith(`Cell ${fallback.source.label},`))) {
    traceback.push(excerpt(fallback.source, fallback.place));
  }
  let error = thrown;
  for (let depth = 0; depth < MOST_CAUSES && isError(error) && error.cause !== undefined; depth++) {
    error = error.cause;
    const cause = headline(error);
    if (!evalue.includes(cause.evalue)) traceback.push(`Caused by ${cause.ename}: ${cause.evalue}`);
  }
  return { ename, evalue, traceback };
}
