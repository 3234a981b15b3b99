import { messageOf } from "../../src/common/errors.js";
import * as library from "../../src/index.js";
import { builtins } from "./builtins.js";
import { Channels, originOf } from "./channels.js";
import { Comms } from "./comms.js";
import { complete, isComplete } from "./completion.js";
import { readConnection } from "./connection.js";
import { Executor } from "./executor.js";
import { describeAt } from "./inspection.js";
import { FLAG, INTERRUPTS } from "./interrupt-checks.js";
import { Interrupts } from "./interrupts.js";
import type { Json, Message, Origin, ToMain } from "./messages.js";
import { hookProcess } from "./process-hooks.js";
import { Scope } from "./scope.js";
import { Stdin } from "./stdin.js";
import { warmUpSoon } from "./warm-up.js";
import { serveWidgetControl } from "./widget-comm.js";

const failure = (evalue: string) => ({ status: "error", ename: "Error", evalue, traceback: [] });

/** Serves Jupyter until it asks for a shutdown or is gone. The caller then has to end the process. */
export function runKernel(connectionFile: string): Promise<void> {
  const channels = new Channels(readConnection(connectionFile));
  const interrupts = new Interrupts(channels);
  const comms = new Comms(channels);
  const stdin = new Stdin(channels, interrupts);
  // As constants of the global object, these cost a hot loop next to nothing.
  Object.defineProperties(globalThis, {
    [FLAG]: { value: channels.shared },
    [INTERRUPTS]: { value: interrupts },
  });
  const given = { ...library, ...builtins(comms, stdin) };
  const provided = new Set(Object.values(given));
  const scope = new Scope(given);
  const help = (code: string, detailed: boolean, cursor = code.length) =>
    describeAt(scope, provided, { code, cursor, detailed });
  const executor = new Executor({ channels, comms, interrupts, scope, stdin, help });
  serveWidgetControl(comms);
  hookProcess(interrupts);
  warmUpSoon();

  function answer(type: string, content: Json): object | Promise<object> {
    const code = String(content.code ?? "");
    const cursor = Number(content.cursor_pos ?? code.length);
    switch (type) {
      case "complete_request":
        return complete(scope, code, cursor);
      case "inspect_request": {
        const text = help(code, content.detail_level === 1, cursor);
        return { found: text !== undefined, data: text ? { "text/plain": text } : {}, metadata: {} };
      }
      case "is_complete_request":
        return isComplete(code);
      case "history_request":
        return { history: executor.history.find(content) };
      case "comm_info_request":
        return { comms: comms.info(content.target_name) };
      default:
        throw new Error(`${type} is not supported.`);
    }
  }

  /** The request whose handler is on the stack. If one is left here, its handler was terminated. */
  let inHand: Origin | undefined;

  function finish(origin: Origin, reply: object): void {
    if (origin.header.msg_type.endsWith("_request")) channels.reply(origin, reply);
    channels.status(origin, "idle");
  }

  /** Only cells wait their turn. All else is served at once, even while a cell is awaiting. */
  function serve(message: Message): void {
    const origin = originOf(message);
    const type = origin.header.msg_type;
    const handle = async () =>
      /^comm_(open|msg|close)$/.test(type) ? comms.receive(message) : answer(type, message.content);
    channels.status(origin, "busy");
    inHand = origin;
    const handled = handle();
    inHand = undefined;
    handled.then(
      (content) => finish(origin, { status: "ok", ...Object(content) }),
      (error) => finish(origin, failure(messageOf(error))),
    );
  }

  return new Promise((resolve, reject) => {
    channels.thread.on("error", reject);
    channels.thread.on("message", (event: ToMain) => {
      if (inHand) finish(inHand, failure("The request was interrupted."));
      inHand = undefined;
      if (event.kind === "interrupt") interrupts.heed();
      else if (event.kind === "shutdown") resolve();
      else if (event.message.header.msg_type === "execute_request") executor.enqueue(event.message);
      else serve(event.message);
    });
  });
}
