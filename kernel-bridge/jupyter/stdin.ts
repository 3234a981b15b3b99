import { setTimeout as sleep } from "node:timers/promises";
import { receiveMessageOnPort } from "node:worker_threads";
import { InputError } from "../../src/common/errors.js";
import { checkOptions } from "../../src/common/suggest.js";
import type { Channels } from "./channels.js";
import { currentContext } from "./context.js";
import type { Interrupts } from "./interrupts.js";
import { INTERRUPT, type Message, type Origin } from "./messages.js";

const POLL_MS = 20;

export interface InputOptions {
  /** Hides what is typed. */
  password?: boolean;
}

/** Asks the user for a line of text, over the stdin channel. */
export class Stdin {
  /** The running cell, if its front end can answer. */
  asker: Origin | undefined;
  #asked: Origin | undefined;

  constructor(
    private readonly channels: Channels,
    private readonly interrupts: Interrupts,
  ) {}

  /** Blocks, as in a browser. */
  prompt(question: unknown, options: InputOptions): string {
    for (const answer of this.#ask(question, options)) {
      if (answer !== undefined) return answer;
      Atomics.wait(this.channels.shared, INTERRUPT, 0, POLL_MS);
    }
    throw unanswered();
  }

  /** Lets widgets work in the meantime. */
  async input(question: unknown, options: InputOptions): Promise<string> {
    for (const answer of this.#ask(question, options)) {
      if (answer !== undefined) return answer;
      await sleep(POLL_MS);
    }
    throw unanswered();
  }

  /** Yields the answer if it has come, for as long as the cell runs. */
  *#ask(question: unknown, options: InputOptions): Generator<string | undefined> {
    checkOptions("A prompt", options, ["password"]);
    const { asker: origin, channels } = this;
    const { signal, origin: caller } = currentContext();
    if (!origin || origin !== caller) {
      throw new InputError("Nobody can answer here. Ask for input from a running cell of an open notebook.");
    }
    if (this.#asked === origin) throw new InputError("Another question is still open. Await it first.");
    // The answer to a question that was interrupted must not pass for the answer to this one.
    while (receiveMessageOnPort(channels.inputReplies));
    const content = JSON.stringify({ prompt: String(question), password: options.password === true });
    channels.post({ kind: "send", message: { channel: "stdin", type: "input_request", origin, content } });
    this.#asked = origin;
    try {
      while (this.asker === origin) {
        this.interrupts.resume(signal);
        const reply: Message | undefined = receiveMessageOnPort(channels.inputReplies)?.message;
        yield reply && String(reply.content.value ?? "");
      }
    } finally {
      if (this.#asked === origin) this.#asked = undefined;
    }
  }
}

const unanswered = () =>
  new InputError("The cell ended before its question was answered. Use `await input()`.");
