import type { AnyNode, Program } from "acorn";
import { findNodeAt, fullAncestor } from "acorn-walk";
import type MagicString from "magic-string";

/** The names by which compiled code reaches the kernel. */
export const FLAG = "$cytolens_flag";
export const INTERRUPTS = "$cytolens_interrupts";
const SIGNAL = "$cytolens_signal";

// `typeof` lets a function work where these names are missing: sent as text to a worker, say.
const POLL = `if (typeof ${FLAG} === "object" && ${FLAG}[0] !== 0) ${INTERRUPTS}.poll();`;
export const ENTER = `const ${SIGNAL} = ${INTERRUPTS}.enter();`;
const RESUME = `${INTERRUPTS}.resume(${SIGNAL}`;

/** A compiled function's source, fit to be read. The brackets that the checks brought stay. */
export function withoutChecks(source: string): string {
  const statements = [POLL, ENTER, `${RESUME});`];
  return statements
    .reduce((text, check) => text.replaceAll(check, ""), source)
    .replaceAll(`${RESUME}, `, "(");
}

export const isFunction = (node: AnyNode) => /Function/.test(node.type);
const isLoop = (node: AnyNode) => /^(For(In|Of)?|(Do)?While)Statement$/.test(node.type);

/**
 * A counted loop of plain arithmetic, as over the pixels of a row. A check would make it two or three times
 * slower. The loop around it is checked, and if it never ends it can be terminated without cutting into a call.
 */
function isTight(loop: AnyNode, script: string): boolean {
  if (loop.type !== "ForStatement" || !loop.test || !loop.update) return false;
  const isHeavy = (type: string, node: AnyNode) =>
    (node !== loop && isLoop(node)) ||
    /^(New|Await|Yield|TaggedTemplate)Expression$/.test(type) ||
    (type === "CallExpression" && !script.startsWith("Math.", node.start));
  return !findNodeAt(loop, undefined, undefined, (type, node) => isHeavy(type, node as AnyNode));
}

/** Makes loops and every `await` a place where an interrupt can end the cell. */
export function addInterruptChecks(program: Program, code: MagicString): void {
  const awaiting = new Set<AnyNode>();
  // The walk visits children first, so what is wrapped later ends up outside.
  const wrap = (node: AnyNode, before: string, after: string) =>
    code.prependRight(node.start, before).appendLeft(node.end, after);

  fullAncestor(program, (node, _, ancestors) => {
    if (node.type === "AwaitExpression" || (node.type === "ForOfStatement" && node.await)) {
      for (const outer of ancestors.toReversed()) {
        awaiting.add(outer);
        if (isFunction(outer)) break;
      }
    }
    if (node.type === "AwaitExpression") wrap(node, `${RESUME}, `, ")");
    else if (isLoop(node) && "body" in node && !isTight(node, code.original)) {
      // A loop that catches what its `await` throws has to be stopped from outside its `try`.
      wrap(node.body as AnyNode, `{${awaiting.has(node) ? `${RESUME});` : POLL}`, "}");
    } else if (isFunction(node) && awaiting.has(node) && "body" in node) {
      const body = node.body as AnyNode;
      if (body.type === "BlockStatement") code.appendLeft(body.start + 1, ENTER);
      else {
        // The body may stand in parentheses that its node leaves out.
        const arrow = code.original.lastIndexOf("=>", body.start) + 2;
        code.appendLeft(arrow, `{${ENTER} return (`).appendLeft(node.end, ")}");
      }
    }
  });
}
