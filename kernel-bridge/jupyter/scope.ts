import { runInThisContext } from "node:vm";

/** Libraries look for these to tell where they are running. */
const TELLTALES = "window document self navigator location module exports require define importScripts";

/** Runs code in the scope where it was made. Being strict, that code finds variables there at full speed. */
const EVALUATOR = "(function () { return eval(arguments[0]); })";

/**
 * The variables of a notebook. Most are properties of the global object, so a function can use a name that a
 * later cell declares. But `const performance = 0.9` must not take Node's own away from the library, so
 * names that mean something already live in a scope that only cells see.
 */
export class Scope {
  readonly #reserved = new Set([...Object.getOwnPropertyNames(globalThis), ...TELLTALES.split(" ")]);
  readonly #private = new Set<string>();
  #evaluate: (code: string) => unknown = runInThisContext(`"use strict"; ${EVALUATOR}`);

  constructor(given: Record<string, unknown>) {
    for (const [name, value] of Object.entries(given)) this.#addPrivate(name, value);
  }

  evaluate(code: string): unknown {
    return this.#evaluate.call(undefined, code);
  }

  /** A name that exists keeps its value, so a cell that fails half-way loses nothing. */
  declare(name: string): void {
    if (this.#private.has(name)) return;
    if (this.#reserved.has(name)) this.#addPrivate(name, Reflect.get(globalThis, name));
    else if (!Object.hasOwn(globalThis, name)) {
      Object.defineProperty(globalThis, name, { writable: true, enumerable: true, configurable: true });
    }
  }

  names(): string[] {
    return [...new Set([...this.#private, ...Object.getOwnPropertyNames(globalThis)])];
  }

  #addPrivate(name: string, value: unknown): void {
    const nest = this.evaluate(`(${name}) => ${EVALUATOR}`) as (value: unknown) => (code: string) => unknown;
    this.#evaluate = nest(value);
    this.#private.add(name);
  }
}
