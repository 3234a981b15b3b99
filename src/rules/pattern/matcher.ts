import type { Node, Repeat } from "./nodes.js";

/** The groups that have matched, the latest first. */
interface Captures {
  index: number;
  start: number;
  end: number;
  earlier: Captures | undefined;
}

type Step =
  | Node
  | { kind: "items"; items: Node[]; from: number }
  | { kind: "options"; options: Node[]; from: number }
  | { kind: "close"; index: number; start: number }
  /** `last` is where the latest optional round began: one that matched nothing is not followed by another. */
  | { kind: "round"; repeat: Repeat; count: number; last: number };

interface Todo {
  step: Step;
  next: Todo | undefined;
}

/** Lists are shared and never changed, so going back to an earlier state costs nothing. */
interface State {
  todo: Todo | undefined;
  at: number;
  captures: Captures | undefined;
}

/** Backtracks as Python does, on a stack of its own, and counts its steps so that it can give up. */
export class Matcher {
  constructor(
    private readonly text: readonly number[],
    private steps: number,
    private readonly giveUp: () => never,
  ) {}

  /** The state after the first match of `node` at this place that does not end at `notAt`. */
  match(node: Node, at: number, captures?: Captures, notAt = -1): State | undefined {
    const untried: State[] = [];
    let state: State | undefined = { todo: { step: node, next: undefined }, at, captures };
    while (state && (state.todo || state.at === notAt)) {
      this.#spend(1);
      if (!state.todo || !this.#advance(state, state.todo, untried)) state = untried.pop();
    }
    return state;
  }

  #spend(steps: number): void {
    this.steps -= steps;
    if (this.steps < 0) this.giveUp();
  }

  #captured({ captures }: State, index: number): Captures | undefined {
    let found = captures;
    for (; found && found.index !== index; found = found.earlier) this.#spend(1);
    return found;
  }

  #advance(state: State, { step, next }: Todo, untried: State[]): boolean {
    const { text } = this;
    const { at, captures } = state;
    const go = (first: Step, then = next): true => {
      state.todo = { step: first, next: then };
      return true;
    };
    state.todo = next;
    switch (step.kind) {
      case "character":
        return at < text.length && step.test(text[state.at++] as number);
      case "anchor":
        return step.test(text, at);
      case "sequence":
      case "items": {
        const { items } = step;
        const from = step.kind === "items" ? step.from : 0;
        if (from + 1 >= items.length) return items.length === 0 || go(items[from] as Node);
        return go(items[from] as Node, { step: { kind: "items", items, from: from + 1 }, next });
      }
      case "choice":
      case "options": {
        const { options } = step;
        const from = step.kind === "options" ? step.from : 0;
        if (from + 1 < options.length)
          untried.push({ todo: { step: { kind: "options", options, from: from + 1 }, next }, at, captures });
        return go(options[from] as Node);
      }
      case "group":
        return go(step.body, { step: { kind: "close", index: step.index, start: at }, next });
      case "close":
        state.captures = { index: step.index, start: step.start, end: at, earlier: captures };
        return true;
      case "repeat":
        return go({ kind: "round", repeat: step, count: 0, last: -1 });
      case "round": {
        const { repeat, count, last } = step;
        const needed = count < repeat.least;
        if (!needed && (count >= repeat.most || at === last)) return true;
        const again: Todo = {
          step: { kind: "round", repeat, count: count + 1, last: needed ? last : at },
          next,
        };
        if (!needed)
          untried.push({ todo: repeat.lazy ? { step: repeat.body, next: again } : next, at, captures });
        return (!needed && repeat.lazy) || go(repeat.body, again);
      }
      case "atomic": {
        const end = this.match(step.body, at, captures);
        if (end) Object.assign(state, end, { todo: next });
        return end !== undefined;
      }
      case "look": {
        const end = at >= step.back ? this.match(step.body, at - step.back, captures) : undefined;
        if (end) state.captures = end.captures;
        return (end === undefined) === step.negated;
      }
      case "reference": {
        const group = this.#captured(state, step.index);
        if (!group || at + group.end - group.start > text.length) return false;
        for (let from = group.start; from < group.end; from++) {
          this.#spend(1);
          if (step.fold(text[from] as number) !== step.fold(text[state.at++] as number)) return false;
        }
        return true;
      }
      case "conditional":
        return go(step.options[this.#captured(state, step.index) ? 0 : 1]);
    }
  }
}
