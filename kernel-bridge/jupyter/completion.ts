import { cellJavaScript } from "./compile-cell.js";
import { lookUp, splitAtCursor } from "./lookup.js";
import type { Scope } from "./scope.js";
import { CompileError } from "./strip-types.js";

const KEYWORDS = (
  "async await break case catch class const continue default delete else enum export extends false finally for " +
  "function import instanceof interface let new null return switch throw true try type typeof while yield"
).split(" ");
const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

function membersOf(value: unknown): string[] {
  const names: string[] = [];
  if (value === undefined || value === null) return names;
  // Listing the indices of a plane of pixels would take seconds.
  const isIndexed = typeof value === "string" || Array.isArray(value) || ArrayBuffer.isView(value);
  let object = isIndexed ? Object.getPrototypeOf(value) : Object(value);
  for (; object && object !== Object.prototype; object = Object.getPrototypeOf(object)) {
    for (const name of Object.getOwnPropertyNames(object)) if (name !== "constructor") names.push(name);
  }
  return names;
}

/** Completes variables, the members of live values, and their keys inside `["…"]`. */
export function complete(scope: Scope, code: string, cursor: number) {
  const [before] = splitAtCursor(code, cursor);
  const recent = before.slice(-500);
  const key = /\[["']([^"'\n]*)$/.exec(recent);
  const typed = key?.[1] ?? /[\p{ID_Continue}$]*$/u.exec(recent)?.[0] ?? "";
  const stem = recent.slice(0, recent.length - typed.length);
  const dot = /\s*[?!]?(?<!\.)\.\s*$/.exec(stem);
  const access = key ?? dot;

  const declaredHere = [...before.matchAll(/\b(?:const|let|var|function|class)\s+([\w$]+)(?=\W)/g)];
  const names = access
    ? membersOf(lookUp(scope, recent.slice(0, access.index))?.value)
    : [...scope.names(), ...KEYWORDS, ...declaredHere.map(([, name = ""]) => name)];
  const isOffered = (name: string) =>
    name.startsWith(typed) &&
    (key || IDENTIFIER.test(name)) &&
    !name.startsWith("$cytolens") &&
    (typed !== "" || !name.startsWith("_"));
  const end = [...before].length;
  const matches = [...new Set(names)].filter(isOffered).sort();
  return { matches, cursor_start: end - [...typed].length, cursor_end: end, metadata: {} };
}

/** Tells a console whether Enter should run the code or start a new line. */
export async function isComplete(code: string) {
  try {
    await cellJavaScript(code);
    return { status: "complete" };
  } catch (error) {
    if (!(error instanceof CompileError)) return { status: "unknown" };
    const lines = code.split("\n");
    const last = lines.at(-1) ?? "";
    const inTemplate = /Unterminated string/.test(error.message) && code.split("`").length % 2 === 0;
    if (!inTemplate && !/end of file|terminate multi-line comment/.test(error.message)) {
      return { status: "invalid" };
    }
    const indent = (/^\s*/.exec(last)?.[0] ?? "") + (/[{[(]\s*$/.test(last) ? "  " : "");
    return { status: "incomplete", indent: inTemplate ? "" : indent };
  }
}
