import type { Channels } from "./channels.js";
import type { Origin, StreamName } from "./messages.js";
import type { MimeBundle } from "./presenters.js";
import { ProgressBars } from "./progress-bars.js";
import { describeError } from "./traceback.js";

/** All that one cell shows, in the order in which it was asked for, though some displays take time to make. */
export class CellOutput {
  readonly bars = new ProgressBars((type, content) => this.publish(type, content));
  readonly #queue: { send?: () => void }[] = [];
  readonly #making = new Set<Promise<void>>();

  constructor(
    private readonly channels: Channels,
    readonly origin: Origin,
    private readonly silent: boolean,
    /** Fires when the cell is run again or deleted, where the front end tells. */
    readonly gone?: AbortSignal,
  ) {}

  write(name: StreamName, text: string): void {
    if (text) this.#inTurn(() => this.channels.post({ kind: "stream", origin: this.origin, name, text }));
  }

  publish(type: string, content: object): void {
    this.#inTurn(() => this.channels.publish(type, content, this.origin));
  }

  /** For an error that does not end the cell. An `error` message would make nbconvert's output look as if it had. */
  report(error: unknown): void {
    this.write("stderr", `Uncaught ${describeError(error).traceback.join("\n")}\n`);
  }

  display(bundle: MimeBundle | Promise<MimeBundle>): void {
    const content = (data: MimeBundle) => ({ data, metadata: {}, transient: {} });
    if (!(bundle instanceof Promise)) {
      this.publish("display_data", content(bundle));
      return;
    }
    const turn: { send?: () => void } = {};
    this.#queue.push(turn);
    const making = bundle
      .then((data) => {
        // A bundle that is not JSON has to fail here, and not in the turn of some other output.
        JSON.stringify(data);
        if (!this.silent) turn.send = () => this.channels.publish("display_data", content(data), this.origin);
      })
      .catch((error) => this.report(error))
      .finally(() => {
        turn.send ??= () => {};
        this.#making.delete(making);
        while (this.#queue[0]?.send) this.#queue.shift()?.send?.();
      });
    this.#making.add(making);
  }

  async settled(): Promise<void> {
    while (this.#making.size > 0) await Promise.all(this.#making);
  }

  /** Ends the cell without waiting for displays that are still being made. Timers may print later all the same. */
  finish(): void {
    for (const { send } of this.#queue.splice(0)) send?.();
    this.bars.finish();
  }

  #inTurn(send: () => void): void {
    if (this.silent) return;
    if (this.#queue.length === 0) send();
    else this.#queue.push({ send });
  }
}
