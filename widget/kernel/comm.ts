/** The line to the kernel: a widget's comm in a notebook, or a direct call in an exported page. */
export interface Comm {
  send(content: unknown, buffers: Uint8Array[]): void;
  listen(receive: (content: unknown, buffers: readonly ArrayBufferView[]) => void): void;
  /** The kernel was shut down or restarted, or the viewer was closed. */
  onGone(notify: () => void): void;
}

/** `poster` is a PNG that stands in for the image while a busy kernel keeps its tiles back. */
export type Mount = (element: HTMLElement, poster?: Uint8Array) => void;

/** Starts one view, which asks for its state at once and lasts until `signal` fires. */
export type Connect = (comm: Comm, signal: AbortSignal) => Mount;
