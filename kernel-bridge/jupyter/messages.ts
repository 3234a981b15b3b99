// What the two threads of the kernel say to each other. The main thread runs cells. The socket thread
// owns every socket, so that heartbeat, control and output go on while a cell keeps the main thread busy.

export type Json = Record<string, unknown>;

export interface Header {
  msg_id: string;
  msg_type: string;
}

/** Enough of a request to answer it, or to file output under it. */
export interface Origin {
  header: Header;
  /** ZeroMQ's routing prefix. */
  identities: Uint8Array[];
}

export interface Message<Content = Json> extends Origin {
  parent: Partial<Header>;
  metadata: Json;
  content: Content;
  buffers: Uint8Array[];
}

export interface Outgoing {
  channel: "shell" | "control" | "stdin" | "iopub";
  type: string;
  origin: Origin | undefined;
  /** Already JSON, so that a value which cannot be sent fails in the call that gave it. */
  content: string;
  metadata?: Json;
  buffers?: Uint8Array[];
}

export type StreamName = "stdout" | "stderr";

export type ToSockets =
  | { kind: "send"; message: Outgoing }
  | { kind: "stream"; origin: Origin | undefined; name: StreamName; text: string }
  | { kind: "status"; origin: Origin; state: "busy" | "idle" }
  | { kind: "stuck" }
  | { kind: "close" };

export type ToMain = { kind: "request"; message: Message } | { kind: "interrupt" } | { kind: "shutdown" };

/** Slots of the Int32Array that both threads share. The first holds the number of an unheeded interrupt, or 0. */
export const INTERRUPT = 0;
export const TERMINATION_POSTED = 1;
export const SOCKETS_CLOSED = 2;
export const SHARED_SLOTS = 3;

/** The key, for `Symbol.for`, of the global function that the socket thread calls on a busy main thread. */
export const PROBE = "cytolens.probe";
