export type WasmRequest =
  | { kind: "insert"; table: string; ipc: Uint8Array; create: boolean }
  | { kind: "run"; sql: string }
  /** Swaps the database for an empty one. It fails if the worker has grown large, since its memory cannot shrink. */
  | { kind: "reset" }
  /** Stops the query that is running, if any. It has no reply of its own. */
  | { kind: "cancel" };

/** Arrow crosses as IPC bytes, since DuckDB-WASM has another version of the Arrow library. */
export type WasmReply = { ipc: Uint8Array } | { error: string; fatal: boolean };

/** The little that is needed of a worker, in Node or in a page. */
export interface WasmWorker {
  post(request: WasmRequest, transfer: ArrayBuffer[]): void;
  /** Whether the worker keeps the process alive. */
  hold(busy: boolean): void;
  terminate(): Promise<unknown>;
  /** Gives back a worker that has been reset, where the platform can use it again. */
  release?(): void;
}

export type SpawnWorker = (onReply: (reply: WasmReply) => void, onExit: (error: Error) => void) => WasmWorker;
