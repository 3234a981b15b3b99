import type { Origin, Outgoing, StreamName } from "./messages.js";

/** Jupyter Server drops all output, tiles too, past 1,000 messages a second, so printed text goes in batches. */
const BATCH_MS = 50;

/** Puts the kernel's messages in order on their way to the sockets. */
export class Outbox {
  /** Printed text that waits for more, by request and stream. */
  readonly #text = new Map<string, { origin: Origin | undefined; name: StreamName; text: string }>();
  #timer: NodeJS.Timeout | undefined;
  #lastStream = "";
  #switches = 0;
  #running: Origin | undefined;

  constructor(private readonly transmit: (message: Outgoing) => void) {}

  send(message: Outgoing): void {
    this.flush();
    this.transmit(message);
  }

  stream(origin: Origin | undefined, name: StreamName, text: string): void {
    const key = `${origin?.header.msg_id} ${name}`;
    // Order between streams is kept, unless they alternate so fast that keeping it would flood the server.
    if (key !== this.#lastStream && this.#switches++ < 10) this.flush();
    this.#lastStream = key;
    const waiting = this.#text.get(key);
    if (waiting) waiting.text += text;
    else this.#text.set(key, { origin, name, text });
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#switches = 0;
      this.flush();
    }, BATCH_MS);
  }

  /**
   * Each request needs its own "idle", or the front end waits for it for ever. But front ends also take
   * the last status for that of the whole kernel, so "busy" is said again while a cell is still running.
   */
  status(origin: Origin | undefined, state: "starting" | "busy" | "idle"): void {
    const content = JSON.stringify({ execution_state: state });
    this.send({ channel: "iopub", type: "status", origin, content });
    if (origin?.header.msg_type === "execute_request") {
      this.#running = state === "busy" ? origin : undefined;
      this.#switches = 0;
    } else if (state === "idle" && this.#running) this.status(this.#running, "busy");
  }

  flush(): void {
    for (const { origin, name, text } of this.#text.values()) {
      this.transmit({ channel: "iopub", type: "stream", origin, content: JSON.stringify({ name, text }) });
    }
    this.#text.clear();
  }
}
