import { checkOptions } from "../../src/common/suggest.js";
import type { Comms } from "./comms.js";
import { currentContext } from "./context.js";
import { checkedBundle, present } from "./presenters.js";
import type { InputOptions, Stdin } from "./stdin.js";

/** Shows a value as if it were the cell's last. With `{ raw: true }`, the value is an object of MIME types. */
export declare function display(value: unknown, options?: { raw?: boolean }): void;
/** Empties the cell's output. With `{ wait: true }`, only once there is something new to show. */
export declare function clearOutput(options?: { wait?: boolean }): void;
/** Asks for a line of text, and blocks the kernel until it is given. */
export declare function prompt(question?: string, options?: InputOptions): string;
/** Asks for a line of text. Viewers keep working until it is given. */
export declare function input(question?: string, options?: InputOptions): Promise<string>;

/** The functions that the kernel gives to cells. They are declared above, where inspection finds their docs. */
interface Builtins {
  display: typeof display;
  clearOutput: typeof clearOutput;
  prompt: typeof prompt;
  input: typeof input;
}

export function builtins(comms: Comms, stdin: Stdin): Builtins {
  return {
    display(value, options = {}) {
      checkOptions("display", options, ["raw"]);
      currentContext().output?.display(options.raw ? checkedBundle(value) : present(value, { comms }));
    },
    clearOutput(options = {}) {
      checkOptions("clearOutput", options, ["wait"]);
      const { output } = currentContext();
      output?.publish("clear_output", { wait: options.wait === true });
      output?.bars.forgetPlace();
    },
    prompt: (question = "", options = {}) => stdin.prompt(question, options),
    input: (question = "", options = {}) => stdin.input(question, options),
  };
}
