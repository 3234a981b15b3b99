import { randomUUID } from "node:crypto";
import type { Channels, Extras } from "./channels.js";
import { originOf } from "./channels.js";
import { currentContext, within } from "./context.js";
import type { Json, Message } from "./messages.js";

/** Handlers of one event. One that throws or rejects is reported, and does not keep the others from running. */
export class Handlers<Arguments extends unknown[]> {
  readonly #all = new Set<(...values: Arguments) => unknown>();

  /** Gives the function that removes the handler. */
  add(handler: (...values: Arguments) => unknown): () => void {
    this.#all.add(handler);
    return () => void this.#all.delete(handler);
  }

  call(...values: Arguments): void {
    const report = (error: unknown) => currentContext().output?.report(error);
    for (const handler of [...this.#all]) (async () => handler(...values))().catch(report);
  }
}

/** A two-way channel between an object in the kernel and its twin in the page. */
export class Comm {
  readonly messages = new Handlers<[data: Json, buffers: Uint8Array[]]>();
  readonly closing = new Handlers<[]>();
  /** What its handlers print goes to the cell that opened it. */
  readonly output = currentContext().output;
  #closed = false;

  constructor(
    readonly id: string,
    readonly target: string,
    private readonly channels: Channels,
  ) {}

  /** Does nothing once the comm is closed, since answers may still be on their way then. */
  send(data: object, buffers?: readonly Uint8Array[]): void {
    if (this.#closed) return;
    this.channels.publish("comm_msg", { comm_id: this.id, data }, currentContext().origin, { buffers });
  }

  close({ tellPage = true } = {}): void {
    if (this.#closed) return;
    this.#closed = true;
    if (tellPage)
      this.channels.publish("comm_close", { comm_id: this.id, data: {} }, currentContext().origin);
    this.closing.call();
  }
}

/** The open comms of a kernel. */
export class Comms {
  readonly #open = new Map<string, Comm>();
  readonly #targets = new Map<string, (comm: Comm, metadata: Json) => void>();

  constructor(private readonly channels: Channels) {}

  open(target: string, data: object, extras?: Extras): Comm {
    const id = randomUUID().replaceAll("-", "");
    const content = { comm_id: id, target_name: target, data };
    this.channels.publish("comm_open", content, currentContext().origin, extras);
    return this.#add(id, target);
  }

  /** Lets the page open comms to `target`. */
  accept(target: string, opened: (comm: Comm, metadata: Json) => void): void {
    this.#targets.set(target, opened);
  }

  /** The `comms` of a `comm_info_reply`. */
  info(wanted: unknown): Json {
    const comms = [...this.#open.values()].filter(({ target }) => !wanted || target === wanted);
    return Object.fromEntries(comms.map(({ id, target }) => [id, { target_name: target }]));
  }

  /** Handlers run apart from any cell: interrupting one does not abort them. */
  receive(message: Message): void {
    const { header, content, metadata, buffers } = message;
    const id = String(content.comm_id);
    const comm = this.#open.get(id);
    const output = (comm ?? currentContext()).output;
    within({ origin: originOf(message), output, detached: true }, () => {
      if (header.msg_type === "comm_msg") comm?.messages.call(Object(content.data), buffers);
      else if (header.msg_type === "comm_close") comm?.close({ tellPage: false });
      else if (!comm) {
        const opened = this.#add(id, String(content.target_name));
        const accept = this.#targets.get(opened.target);
        if (accept) accept(opened, metadata);
        else opened.close();
      }
    });
  }

  #add(id: string, target: string): Comm {
    const comm = new Comm(id, target, this.channels);
    this.#open.set(id, comm);
    comm.closing.add(() => this.#open.delete(id));
    return comm;
  }
}
