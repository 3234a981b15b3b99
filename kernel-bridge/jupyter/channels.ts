import { MessageChannel, type MessagePort, Worker } from "node:worker_threads";
import type { Connection } from "./connection.js";
import { type Json, type Origin, SHARED_SLOTS, SOCKETS_CLOSED, type ToSockets } from "./messages.js";
import type { SocketThreadData } from "./socket-thread.js";

const CLOSE_TIMEOUT_MS = 1000;

export interface Extras {
  metadata?: Json;
  buffers?: readonly Uint8Array[];
}

/** The main thread's handle on the socket thread. Each method is one `postMessage`, which no interrupt can split. */
export class Channels {
  readonly shared = new Int32Array(new SharedArrayBuffer(4 * SHARED_SLOTS));
  readonly inputReplies: MessagePort;
  readonly thread: Worker;

  constructor(connection: Connection) {
    const { port1, port2 } = new MessageChannel();
    const workerData: SocketThreadData = { connection, shared: this.shared, inputReplies: port2 };
    this.inputReplies = port1;
    this.thread = new Worker(new URL("./socket-thread.js", import.meta.url), {
      workerData,
      transferList: [port2],
    });
    // zeromq aborts the process if its thread is torn down while sockets are open.
    const close = () => {
      this.post({ kind: "close" });
      Atomics.wait(this.shared, SOCKETS_CLOSED, 0, CLOSE_TIMEOUT_MS);
    };
    process.once("exit", close);
    this.thread.once("error", () => process.off("exit", close));
  }

  post(event: ToSockets, transfer: ArrayBuffer[] = []): void {
    this.thread.postMessage(event, transfer);
  }

  /** Buffers are copied once, so the caller may keep or change them. From there on they are only handed over. */
  publish(type: string, content: object, origin: Origin | undefined, extras: Extras = {}): void {
    const buffers = (extras.buffers ?? []).map((bytes) => new Uint8Array(bytes));
    const message = { type, origin, content: JSON.stringify(content), metadata: extras.metadata, buffers };
    this.post(
      { kind: "send", message: { channel: "iopub", ...message } },
      buffers.map(({ buffer }) => buffer),
    );
  }

  reply(origin: Origin, content: object): void {
    const type = origin.header.msg_type.replace(/_request$/, "_reply");
    this.post({
      kind: "send",
      message: { channel: "shell", type, origin, content: JSON.stringify(content) },
    });
  }

  status(origin: Origin, state: "busy" | "idle"): void {
    this.post({ kind: "status", origin, state });
  }
}

export const originOf = ({ header, identities }: Origin): Origin => ({ header, identities });
