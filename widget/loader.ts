// The module that anywidget gets. A widget's state is sent with every viewer and can be saved in the
// notebook, so this stays tiny: it shows the poster, and fetches the application once a page over the comm.
import type { Comm, Mount } from "./kernel/comm.js";

interface Model {
  get(key: "app"): string;
  get(key: "poster"): DataView<ArrayBuffer> | undefined;
  send(content: unknown, callbacks?: undefined, buffers?: ArrayBufferView[]): void;
  on(event: string, callback: (content: never, buffers: DataView<ArrayBuffer>[]) => void): void;
  off(event: string, callback: (content: never, buffers: DataView<ArrayBuffer>[]) => void): void;
}

interface Application {
  loaded: Promise<{ mount: Mount }>;
  deliver(code: DataView<ArrayBuffer>): void;
  delivered: boolean;
  /** When a viewer last asked for it, so that thirty of them do not ask at once. */
  askedAt: number;
}

const ASK_AGAIN_MS = 4000;
const APPLICATIONS = Symbol.for("cytolens.applications");

/** By content hash, since kernels of different versions may share a page. */
function application(hash: string): Application {
  const page = globalThis as { [APPLICATIONS]?: Map<string, Application> };
  page[APPLICATIONS] ??= new Map();
  const known = page[APPLICATIONS].get(hash);
  if (known) return known;
  const app = { askedAt: Number.NEGATIVE_INFINITY, delivered: false } as Application;
  app.loaded = new Promise<DataView<ArrayBuffer>>((resolve) => {
    app.deliver = resolve;
  }).then(async (code) => {
    app.delivered = true;
    const script = new Blob([code]).stream().pipeThrough(new DecompressionStream("gzip"));
    const url = URL.createObjectURL(
      new Blob([await new Response(script).blob()], { type: "text/javascript" }),
    );
    return import(url).finally(() => URL.revokeObjectURL(url));
  });
  page[APPLICATIONS].set(hash, app);
  return app;
}

function showPoster(el: HTMLElement, png: DataView<ArrayBuffer> | undefined): HTMLElement {
  const note = Object.assign(document.createElement("p"), {
    textContent: "Loading the viewer…",
    role: "status",
  });
  el.append(note);
  if (png) {
    const src = URL.createObjectURL(new Blob([png], { type: "image/png" }));
    const poster = Object.assign(new Image(), { src, alt: "A still picture of the view" });
    poster.onload = () => URL.revokeObjectURL(src);
    el.prepend(poster);
  }
  return note;
}

function render({ model, el, signal }: { model: Model; el: HTMLElement; signal?: AbortSignal }): () => void {
  const life = new AbortController();
  const end = (): void => life.abort();
  signal?.addEventListener("abort", end);
  const on = (event: string, callback: Parameters<Model["on"]>[1]): void => {
    model.on(event, callback);
    life.signal.addEventListener("abort", () => model.off(event, callback));
  };
  const comm: Comm = {
    send: (content, buffers) => model.send(content, undefined, buffers),
    listen: (receive) =>
      on("msg:custom", (content: object, buffers) => "message" in content && receive(content, buffers)),
    onGone: (notify) => {
      on("comm:close", notify);
      on("comm_live_update", notify);
    },
  };

  const app = application(model.get("app"));
  const note = showPoster(el, model.get("poster"));
  on("msg:custom", (content: object, [code]) => "app" in content && code && app.deliver(code));
  const started = performance.now();
  let askedHere = false;
  const ask = (): void => {
    const now = performance.now();
    if (app.delivered) return;
    if (now - started > ASK_AGAIN_MS) {
      note.textContent =
        "The kernel is busy or gone. If it is gone, run the cell again to explore this image.";
    }
    // Another viewer's kernel may never answer, so each asks its own once the others have had their time.
    if (askedHere || (now - app.askedAt < ASK_AGAIN_MS && now - started < ASK_AGAIN_MS)) return;
    askedHere = true;
    app.askedAt = now;
    model.send({ wantApp: true });
  };
  ask();
  const timer = setInterval(ask, ASK_AGAIN_MS / 4);
  life.signal.addEventListener("abort", () => clearInterval(timer));

  app.loaded
    .then(({ mount }) => {
      if (life.signal.aborted) return;
      el.replaceChildren();
      mount(el, comm, life.signal);
    })
    .catch((error) => {
      el.append(note);
      note.textContent = `The viewer could not start: ${error}`;
    })
    .finally(() => clearInterval(timer));
  return end;
}

export default { render };
