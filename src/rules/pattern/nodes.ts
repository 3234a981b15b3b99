import type { CharacterTest } from "./characters.js";

export interface Repeat {
  kind: "repeat";
  body: Node;
  least: number;
  most: number;
  lazy: boolean;
}

export type Node =
  | { kind: "character"; test: CharacterTest }
  | { kind: "anchor"; test: (text: readonly number[], at: number) => boolean }
  | { kind: "sequence"; items: Node[] }
  | { kind: "choice"; options: Node[] }
  | { kind: "group"; index: number; body: Node }
  | Repeat
  | { kind: "atomic"; body: Node }
  /** `back` is how far before the present place the body starts. */
  | { kind: "look"; body: Node; back: number; negated: boolean }
  | { kind: "reference"; index: number; body: Node; fold: (code: number) => number }
  | { kind: "conditional"; index: number; options: [Node, Node] };

/** How many characters a node matches, or NaN where that varies. */
export function widthOf(node: Node, known = new Map<Node, number>()): number {
  const of = (inner: Node): number => {
    const width = known.get(inner) ?? widthOf(inner, known);
    known.set(inner, width);
    return width;
  };
  switch (node.kind) {
    case "character":
      return 1;
    case "anchor":
    case "look":
      return 0;
    case "sequence":
      return node.items.reduce((sum, item) => sum + of(item), 0);
    case "choice":
    case "conditional":
      return node.options.map(of).reduce((a, b) => (a === b ? a : Number.NaN));
    case "repeat":
      return node.least === node.most || of(node.body) === 0 ? node.least * of(node.body) : Number.NaN;
    default:
      return of(node.body);
  }
}
