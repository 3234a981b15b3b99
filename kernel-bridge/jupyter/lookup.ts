import type { Scope } from "./scope.js";

const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;
const STEP = String.raw`\s*[?!]?\.\s*(${NAME})|\[(\d+)\]|\["([^"\\]*)"\]|\['([^'\\]*)'\]`;
/** Looking further back than this would only make the patterns slow. */
const LONGEST_PATH = 300;
const PATH_AT_END = new RegExp(
  String.raw`(?<![\p{ID_Continue}$]|(?<!\.\.)\.\s*)(${NAME})((?:${STEP})*)$`,
  "u",
);

export interface Found {
  /** As it was typed. */
  path: string;
  value: unknown;
  /** The object of which `value` is a member. */
  owner: unknown;
  key: string;
}

/** The value of the path, such as `images[0].size`, that `text` ends with. Getters run; nothing is called. */
export function lookUp(scope: Scope, text: string): Found | undefined {
  const [path, root, steps = ""] = PATH_AT_END.exec(text.slice(-LONGEST_PATH)) ?? [];
  if (!path || !root || !scope.names().includes(root)) return undefined;
  try {
    let found: Found = { path, value: scope.evaluate(root), owner: undefined, key: root };
    for (const [, ...keys] of steps.matchAll(new RegExp(STEP, "gu"))) {
      const key = keys.join("");
      const owner = found.value as Record<string, unknown>;
      found = { path, value: owner[key], owner, key };
    }
    return found;
  } catch {
    // A getter that throws, or a step through `undefined`, leaves nothing to offer.
    return undefined;
  }
}

/** Jupyter counts code points, where JavaScript counts UTF-16 units. */
export function splitAtCursor(code: string, cursor: number): [before: string, after: string] {
  const before = [...code].slice(0, cursor).join("");
  return [before, code.slice(before.length)];
}
