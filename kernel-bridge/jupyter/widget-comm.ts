// The kernel's side of the Jupyter widget protocol, version 2.1.
import { isDeepStrictEqual } from "node:util";
import { type Comm, type Comms, Handlers } from "./comms.js";
import type { Json } from "./messages.js";
import { PROTOCOL_VERSION, put_buffers, remove_buffers } from "./widget-helpers.js";

/** JSON, with typed arrays or ArrayBuffers at any depth. Those from the page arrive as DataViews. */
interface WidgetState extends Json {
  _model_module: string;
  _model_module_version: string;
  _model_name: string;
}

type BufferPath = (string | number)[];

const widgetsByKernel = new WeakMap<Comms, Set<Widget>>();

function widgetsOf(comms: Comms): Set<Widget> {
  const widgets = widgetsByKernel.get(comms) ?? new Set();
  widgetsByKernel.set(comms, widgets);
  return widgets;
}

function pack(whole: Json) {
  const { state, buffer_paths, buffers } = remove_buffers(whole as Parameters<typeof remove_buffers>[0]);
  // For a view, the helper gives all of the buffer behind it, so the view is looked up again.
  const views = buffer_paths.map((path, index) => {
    const view = path.reduce<unknown>((parent, key) => (parent as Json | undefined)?.[key], whole);
    if (ArrayBuffer.isView(view)) return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    return new Uint8Array(buffers[index] as ArrayBuffer);
  });
  return { state, buffer_paths, buffers: views };
}

/** A widget's model. The kernel holds its whole state, so a page that is reloaded can ask for it again. */
export class Widget {
  readonly #comm: Comm;
  readonly #custom = new Handlers<[content: unknown, buffers: Uint8Array[]]>();
  readonly #changes = new Handlers<[changed: Json]>();
  #state: WidgetState;

  constructor(comm: Comm, state: WidgetState) {
    this.#comm = comm;
    this.#state = { ...state };
    comm.messages.add((data, buffers) => this.#receive(data, buffers));
  }

  get modelId(): string {
    return this.#comm.id;
  }

  get state(): Readonly<WidgetState> {
    return this.#state;
  }

  /** The part of a MIME bundle that shows a view of this widget. */
  get view(): Json {
    const reference = { version_major: 2, version_minor: 0, model_id: this.modelId };
    return { "application/vnd.jupyter.widget-view+json": reference };
  }

  /** Sends a custom message to every page. The buffers stay the caller's. */
  send(content: unknown, buffers?: readonly Uint8Array[]): void {
    this.#comm.send({ method: "custom", content }, buffers);
  }

  set(changes: Json): void {
    this.#sendState("update", changes);
    this.#state = { ...this.#state, ...changes };
  }

  /** Like the other `on…` methods, it gives the function that removes the handler. */
  onCustom(handler: (content: unknown, buffers: Uint8Array[]) => unknown): () => void {
    return this.#custom.add(handler);
  }

  /** Hears of the keys that a page has changed, but not of calls to `set`. */
  onChange(handler: (changed: Json) => unknown): () => void {
    return this.#changes.add(handler);
  }

  /** Runs once, whichever side closes the widget. */
  onClose(handler: () => unknown): () => void {
    return this.#comm.closing.add(handler);
  }

  close(): void {
    this.#comm.close();
  }

  #sendState(method: "update" | "echo_update", state: Json): void {
    const { buffers, ...packed } = pack(state);
    this.#comm.send({ method, ...packed }, buffers);
  }

  #receive(data: Json, buffers: Uint8Array[]): void {
    if (data.method === "custom") this.#custom.call(data.content, buffers);
    else if (data.method === "request_state") this.#sendState("update", this.#state);
    else if (data.method === "update") {
      const state = Object(data.state);
      const views = buffers.map(({ buffer, byteOffset, length }) => new DataView(buffer, byteOffset, length));
      put_buffers(state, (data.buffer_paths ?? []) as BufferPath[], views);
      // The echo keeps other pages in step, and must come before any correction that a handler makes.
      this.#sendState("echo_update", state);
      const changed = Object.entries(state).filter(([key, now]) => !isDeepStrictEqual(this.#state[key], now));
      this.#state = { ...this.#state, ...state };
      if (changed.length > 0) this.#changes.call(Object.fromEntries(changed));
    }
  }
}

export function openWidget(comms: Comms, state: WidgetState): Widget {
  const { buffers, ...data } = pack(state);
  const comm = comms.open("jupyter.widget", data, { buffers, metadata: { version: PROTOCOL_VERSION } });
  const widget = new Widget(comm, state);
  widgetsOf(comms).add(widget);
  widget.onClose(() => widgetsOf(comms).delete(widget));
  return widget;
}

/** Answers a page that has just loaded and asks for all widgets at once. */
export function serveWidgetControl(comms: Comms): void {
  comms.accept("jupyter.widget.control", (comm, { version }) => {
    // A page whose version is refused falls back to asking each widget.
    if (!String(version).startsWith("1.")) comm.close();
    comm.messages.add(({ method }) => {
      if (method !== "request_states") return;
      const models = [...widgetsOf(comms)].map(({ modelId, state }) => [
        modelId,
        {
          model_name: state._model_name,
          model_module: state._model_module,
          model_module_version: state._model_module_version,
          state,
        },
      ]);
      const { state: states, buffer_paths, buffers } = pack(Object.fromEntries(models));
      comm.send({ method: "update_states", states, buffer_paths }, buffers);
    });
  });
}
