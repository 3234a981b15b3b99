import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { withoutChecks } from "./interrupt-checks.js";
import { type Found, lookUp, splitAtCursor } from "./lookup.js";
import type { Scope } from "./scope.js";

let declarations: string | undefined;

/** Signatures and doc comments are gone from the JavaScript, but the build keeps them in declaration files. */
function allDeclarations(): string {
  const dist = fileURLToPath(new URL("../..", import.meta.url));
  declarations ??= readdirSync(dist, { recursive: true, encoding: "utf8" })
    .filter((file) => /(^src.*|builtins)\.d\.ts$/.test(file))
    .map((file) => readFileSync(join(dist, file), "utf8"))
    .join("\n");
  return declarations;
}

/** Finds the declaration that starts with `start`, to its last line at the same depth, with its comment. */
function declared(text: string, indent: string, start: string): { doc: string; code: string } | undefined {
  const comment = String.raw`(?:^${indent}/\*\*((?:(?!\*/)[^])*)\*/\n)?`;
  const code = String.raw`^${indent}${start}.*(?:\n${indent}[ }].*)*`;
  const [, doc = "", found] = new RegExp(`${comment}(${code})`, "m").exec(text) ?? [];
  if (!found) return undefined;
  return {
    doc: doc.replace(/^\s*\* ?/gm, "").trim(),
    code: found.replace(new RegExp(`^${indent}(export )?(declare )?`, "gm"), ""),
  };
}

const declaredAtTop = (name: string) =>
  /^\w+$/.test(name)
    ? declared(
        allDeclarations(),
        "",
        String.raw`(?:export )?declare (?:abstract )?(?:function|class) ${name}\b`,
      )
    : undefined;

function documentation({ value, owner, key }: Found, provided: ReadonlySet<unknown>): string | undefined {
  const classes: string[] = [];
  for (let type = owner ?? undefined; type; type = Object.getPrototypeOf(type)) {
    classes.push(String(Object(type).constructor?.name));
  }
  const member = String.raw`(?:readonly |get |static )*${key}\b`;
  const found = provided.has(value)
    ? declaredAtTop(String(Object(value).name))
    : classes
        .map((name) => /^\w+$/.test(key) && declared(declaredAtTop(name)?.code ?? "", "    ", member))
        .find(Boolean);
  return found ? `${found.code}\n\n${found.doc}`.trim() : undefined;
}

/** Where the innermost call that is still open begins, so that Shift-Tab works among its arguments. */
function openCall(text: string): number {
  let depth = 0;
  for (let index = text.length - 1; index >= 0; index--) {
    if (text[index] === ")") depth++;
    else if (text[index] === "(" && depth-- === 0) return index;
  }
  return 0;
}

interface Inspection {
  code: string;
  cursor: number;
  /** Asks for the source of a function, and a deeper look at an object. */
  detailed: boolean;
}

/** Describes the value at the cursor. `provided` holds the functions and classes that Cytolens gives to cells. */
export function describeAt(
  scope: Scope,
  provided: ReadonlySet<unknown>,
  request: Inspection,
): string | undefined {
  const [before, after] = splitAtCursor(request.code, request.cursor);
  const word = /^[\p{ID_Continue}$]*/u.exec(after)?.[0] ?? "";
  const found = lookUp(scope, before + word) ?? lookUp(scope, before.slice(0, openCall(before)));
  if (!found || (found.owner !== undefined && !(found.key in Object(found.owner)))) return undefined;
  const { path, value } = found;
  const docs = documentation(found, provided);
  if (typeof value !== "function") {
    const shown = `${path}: ${inspect(value, { depth: request.detailed ? 4 : 1, maxArrayLength: 20 })}`;
    return docs ? `${shown}\n\n${docs}` : shown;
  }
  const source = Function.prototype.toString.call(value);
  if (request.detailed) return [docs, withoutChecks(source)].filter(Boolean).join("\n\n");
  return (
    docs ??
    withoutChecks(source)
      .split("\n", 1)[0]
      ?.replace(/\s*\{$/, "")
  );
}
