import { setTimeout as sleep } from "node:timers/promises";
import { CellOutput } from "./cell-output.js";
import { type Channels, originOf } from "./channels.js";
import type { Comms } from "./comms.js";
import { type CellRuntime, compileCell, type Place } from "./compile-cell.js";
import { setLatestOutput, within } from "./context.js";
import { History } from "./history.js";
import { cellRuntime } from "./imports.js";
import type { Interrupts } from "./interrupts.js";
import { INTERRUPT, type Json, type Message } from "./messages.js";
import { OutputLifetimes } from "./output-lifetimes.js";
import { type MimeBundle, present } from "./presenters.js";
import type { Scope } from "./scope.js";
import type { Stdin } from "./stdin.js";
import { CompileError } from "./strip-types.js";
import { type CellSource, describeError, type ErrorContent, registerSource } from "./traceback.js";

/** How long an interrupted cell may take to unwind before the kernel ends it and moves on. */
const UNWIND_MS = 300;
/** Cells that were sent together with a failing one get this long to arrive, so that they are skipped too. */
const STRAGGLER_MS = 30;

interface ExecuteRequest {
  code?: string;
  silent?: boolean;
  store_history?: boolean;
  user_expressions?: Record<string, string>;
  allow_stdin?: boolean;
  stop_on_error?: boolean;
}

interface Parts {
  channels: Channels;
  comms: Comms;
  interrupts: Interrupts;
  scope: Scope;
  stdin: Stdin;
  /** The help for a cell such as `view?`. */
  help(path: string, detailed: boolean): string | undefined;
}

type Outcome = { data?: MimeBundle; error?: ErrorContent };

/** Runs cells, one at a time and in order. */
export class Executor {
  readonly history = new History();
  readonly #folder = process.cwd();
  readonly #waiting: Message<ExecuteRequest>[] = [];
  readonly #lifetimes = new OutputLifetimes();
  #draining = false;
  #count = 0;

  constructor(private readonly parts: Parts) {}

  enqueue(request: Message<ExecuteRequest>): void {
    this.#waiting.push(request);
    if (!this.#draining) void this.#drain();
  }

  async #drain(): Promise<void> {
    this.#draining = true;
    try {
      for (let next = this.#waiting.shift(); next; next = this.#waiting.shift()) await this.#serve(next);
    } finally {
      this.#draining = false;
    }
  }

  async #serve(request: Message<ExecuteRequest>): Promise<void> {
    const { channels, interrupts, stdin } = this.parts;
    const { silent = false, store_history: stored = true, stop_on_error: stops = true } = request.content;
    // An interrupt that came before this cell is not meant for it.
    while (Atomics.load(channels.shared, INTERRUPT) !== 0) await sleep(1);

    const code = String(request.content.code ?? "");
    const origin = originOf(request);
    const counts = stored && !silent;
    const execution_count = counts ? ++this.#count : this.#count;
    const output = new CellOutput(channels, origin, silent, this.#lifetimes.begin(request.metadata));
    const controller = new AbortController();
    const { signal } = controller;
    interrupts.running = controller;
    stdin.asker = request.content.allow_stdin ? origin : undefined;
    if (!silent) setLatestOutput(output);
    channels.status(origin, "busy");
    output.publish("execute_input", { code, execution_count });

    const run = (text: string) =>
      within({ origin, output, signal, unattended: request.content.allow_stdin === false }, () =>
        this.#run({ label: `In[${execution_count}]`, text }, output, signal),
      );
    const page = this.#page(code);
    const { data, error }: Outcome = page ? {} : await run(code);
    output.finish();
    if (error) output.publish("error", error);
    else if (data) output.publish("execute_result", { execution_count, data, metadata: {} });
    if (counts)
      this.history.add({ count: execution_count, code, output: String(data?.["text/plain"] ?? "") || null });

    const user_expressions: Json = Object.create(null);
    for (const [name, text] of Object.entries((!error && request.content.user_expressions) || {})) {
      const { data = { "text/plain": "undefined" }, error } = await run(String(text));
      user_expressions[name] = error ? { status: "error", ...error } : { status: "ok", data, metadata: {} };
    }
    interrupts.running = stdin.asker = undefined;

    const skipsRest = error && stops && !silent;
    if (skipsRest) await sleep(STRAGGLER_MS);
    const payload = page ? [page] : [];
    const result = error ? { status: "error", ...error } : { status: "ok", payload, user_expressions };
    channels.reply(origin, { ...result, execution_count });
    channels.status(origin, "idle");
    for (const skipped of skipsRest ? this.#waiting.splice(0) : []) {
      channels.status(skipped, "busy");
      channels.reply(skipped, { status: "aborted" });
      channels.status(skipped, "idle");
    }
  }

  #page(code: string): Json | undefined {
    const [, path, marks] = /^([^\s?]+)(\?\??)$/.exec(code.trim()) ?? [];
    const text = path && this.parts.help(path, marks === "??");
    return text ? { source: "page", data: { "text/plain": text }, start: 0 } : undefined;
  }

  /**
   * Code that was terminated, or that awaits something deaf to the signal, never settles. And termination drops
   * all promise callbacks that are due, so the outcome is handed over in a turn of the event loop of its own.
   */
  #run(source: CellSource, output: CellOutput, signal: AbortSignal): Promise<Outcome> {
    const runtime = cellRuntime(this.#folder);
    const failure = (thrown: unknown): Outcome => {
      // Node's own functions wrap the reason in an AbortError.
      const wrapped = signal.aborted && thrown instanceof Error && thrown.cause === signal.reason;
      const place: Place | undefined = thrown instanceof CompileError ? thrown : runtime.at;
      return { error: describeError(wrapped ? signal.reason : thrown, place && { source, place }) };
    };
    return new Promise((resolve) => {
      signal.addEventListener("abort", () => setTimeout(() => resolve(failure(signal.reason)), UNWIND_MS));
      void this.#evaluate(source, runtime, signal)
        .then((data) => ({ data }), failure)
        .then(async (outcome) => {
          await output.settled();
          setImmediate(resolve, outcome);
        });
    });
  }

  async #evaluate(source: CellSource, runtime: CellRuntime, signal: AbortSignal) {
    const { scope, comms } = this.parts;
    const { code, declared, locate } = await compileCell(source.text);
    signal.throwIfAborted();
    for (const name of declared) scope.declare(name);
    const cell = scope.evaluate(`${code}\n//# sourceURL=${registerSource({ ...source, locate })}`);
    const [value] = (await (cell as (runtime: CellRuntime) => Promise<[unknown] | undefined>)(runtime)) ?? [];
    signal.throwIfAborted();
    const data = value === undefined ? undefined : await present(value, { comms });
    // A bundle that is not JSON is the cell's error, so it has to fail here.
    JSON.stringify(data);
    return data;
  }
}
