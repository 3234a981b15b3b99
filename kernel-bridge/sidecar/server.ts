import { AsyncLocalStorage } from "node:async_hooks";
import { CytolensError, InputError, messageOf } from "../../src/common/errors.js";
import type { Frame } from "../../src/common/frames.node.js";
import { progressText, ThrottledProgress, type Work } from "../../src/common/progress.js";
import { abortable, type Host } from "../../src/common/task.js";
import { Handles } from "./handles.js";
import { decode, encode } from "./values.js";

interface Request {
  /** Without one, no reply is wanted. */
  call: number | null;
  /** Without one, `member` names one of the sidecar's functions. */
  target: object | null;
  member: string;
  /** Without them, `member` is a property. */
  args: unknown[] | null;
  cwd: string | null;
  /** Python's `AWS_` variables, which a notebook often sets after this process has started. */
  aws?: Record<string, string>;
}

function adoptAwsVariables(variables: Record<string, string>): void {
  for (const name of Object.keys(process.env))
    if (name.startsWith("AWS_") && !(name in variables)) delete process.env[name];
  Object.assign(process.env, variables);
}

type FromPython =
  | Request
  | { cancel: number }
  | { answer: number; value?: unknown; error?: string; expected?: boolean }
  | { release: number; received: number };

interface Context {
  signal: AbortSignal | undefined;
  /** The call that led to this work. While it lasts, Python's calling thread runs the callbacks. */
  call: number | null;
  progress?: ThrottledProgress;
}

/** An array is held in Python until its stand-in here is collected, which an idle process would put off for ever. */
const COLLECT_AFTER_MS = 2000;

class ProgressLines extends ThrottledProgress {
  constructor(protected readonly draw: (works: Work[]) => void) {
    super();
  }
}

function failureOf(error: unknown): object {
  if (!(error instanceof CytolensError))
    return { message: messageOf(error), stack: error instanceof Error ? error.stack : undefined };
  return { ...error, message: error.message, cause: undefined };
}

/** Runs Python's calls, any number at once, and lets the library call Python's functions. */
export class Server {
  readonly handles = new Handles();
  readonly #context = new AsyncLocalStorage<Context>();
  readonly #running = new Map<number, AbortController>();
  readonly #awaited = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  readonly #collected = new FinalizationRegistry<number>((drop) => {
    this.#lentByPython--;
    this.#send({ drop });
  });
  #invocations = 0;
  #lentByPython = 0;
  #collecting: NodeJS.Timeout | undefined;

  constructor(
    private readonly functions: object,
    private readonly write: (frame: Frame) => void,
  ) {}

  readonly host: Partial<Host> = {
    signal: () => this.#context.getStore()?.signal,
    detached: (work, signal) => this.#context.run({ signal, call: this.#call }, work),
    warn: (warning) => this.#send({ warning, call: this.#call }),
    progress: (label) => this.#context.getStore()?.progress?.start(label) ?? { update() {}, close() {} },
  };

  get #call(): number | null {
    return this.#context.getStore()?.call ?? null;
  }

  receive({ json, buffers }: Frame): void {
    const message: FromPython = JSON.parse(json);
    const decoded = <T>(value: T): T =>
      decode(value, buffers, this.handles, (id, name) => this.#proxy(id, name)) as T;
    if ("cancel" in message) this.#running.get(message.cancel)?.abort();
    else if ("release" in message) {
      this.handles.release(message.release, message.received);
      this.#collectSoon();
    } else if ("answer" in message) {
      const awaited = this.#awaited.get(message.answer);
      try {
        if (message.error !== undefined)
          throw Object.assign(new (message.expected ? InputError : Error)(message.error), {
            stack: undefined,
          });
        const value = decoded(message.value);
        awaited?.resolve(value);
      } catch (error) {
        awaited?.reject(error as Error);
      }
    } else void this.#serve(message.call, () => this.#run(decoded(message)));
  }

  #run({ target, member, args, cwd, aws }: Request): unknown {
    // The folder that this process is in may have been deleted, or made anew, so it is not asked for.
    if (cwd !== null) process.chdir(cwd);
    if (aws) adoptAwsVariables(aws);
    if (member === "close") this.#collectSoon();
    const owner = (target ?? this.functions) as Record<string, (...args: unknown[]) => unknown>;
    if (!(member in owner))
      throw new CytolensError(
        `The library has no "${member}", so it does not match the Python package. Reinstall it.`,
      );
    return args ? owner[member]?.(...args) : owner[member];
  }

  async #serve(call: number | null, work: () => unknown): Promise<void> {
    const stop = new AbortController();
    const progress = new ProgressLines((works) =>
      this.#send({ call, progress: works.map((work) => ({ ...work, text: progressText(work) })) }),
    );
    if (call !== null) this.#running.set(call, stop);
    try {
      const value = await this.#context.run({ signal: stop.signal, call, progress }, work);
      if (call !== null) await this.#send({ call, value: value ?? null });
    } catch (error) {
      this.#send(call === null ? { warning: messageOf(error) } : { call, failure: failureOf(error) });
    } finally {
      progress.finish();
      if (call !== null) this.#running.delete(call);
    }
  }

  #send(message: object): Promise<void> | undefined {
    const { json, buffers } = encode(message, this.handles);
    if (buffers.some((buffer) => buffer instanceof Promise))
      return Promise.all(buffers).then((ready) => this.write({ json, buffers: ready }));
    this.write({ json, buffers: buffers as Uint8Array[] });
    return undefined;
  }

  /** A rule that is a bare function tags with its name. */
  #proxy(id: number, name: string): unknown {
    const proxy = (...args: unknown[]) => this.#invoke(id, args);
    this.#collected.register(proxy, id);
    this.#lentByPython++;
    return Object.defineProperty(proxy, "name", { value: name });
  }

  async #invoke(fn: number, args: unknown[]): Promise<unknown> {
    const signal = this.#context.getStore()?.signal;
    signal?.throwIfAborted();
    const invoke = ++this.#invocations;
    const answer = new Promise((resolve, reject) => this.#awaited.set(invoke, { resolve, reject }));
    this.#send({ invoke, fn, args, call: this.#call });
    try {
      return await abortable(answer, signal);
    } finally {
      this.#awaited.delete(invoke);
      if (signal?.aborted) this.#send({ abandon: invoke });
    }
  }

  #collectSoon(): void {
    if (this.#lentByPython === 0) return;
    this.#collecting ??= setTimeout(() => {
      this.#collecting = undefined;
      globalThis.gc?.();
    }, COLLECT_AFTER_MS);
  }
}
