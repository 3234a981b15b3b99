// The module that anywidget gets. A widget's state is sent with every viewer and can be saved in the
// notebook, so this stays tiny: it shows the poster, and fetches the application once a page over the comm.
import type { Comm, Connect, Mount } from "./kernel/comm.js";

interface Model {
  get(key: "app"): string;
  get(key: "poster"): DataView<ArrayBuffer> | undefined;
  send(content: unknown, callbacks?: undefined, buffers?: ArrayBufferView[]): void;
  on(event: string, callback: (content: never, buffers: DataView<ArrayBuffer>[]) => void): void;
  off(event: string, callback: (content: never, buffers: DataView<ArrayBuffer>[]) => void): void;
}

interface Application {
  loaded: Promise<{ connect: Connect }>;
  deliver(code: DataView<ArrayBuffer>): void;
  delivered: boolean;
  running: boolean;
  /** When a viewer last asked for it, so that thirty of them do not ask at once. */
  askedAt: number;
}

const ASK_AGAIN_MS = 4000;
/** A viewer that starts sooner has no poster, which would only flash and make the page be laid out twice. */
const POSTER_AFTER_MS = 600;
const APPLICATIONS = Symbol.for("cytolens.applications");

/** By content hash, since kernels of different versions may share a page. */
function application(hash: string): Application {
  const page = globalThis as { [APPLICATIONS]?: Map<string, Application> };
  page[APPLICATIONS] ??= new Map();
  const known = page[APPLICATIONS].get(hash);
  if (known) return known;
  const app = { askedAt: Number.NEGATIVE_INFINITY, delivered: false, running: false } as Application;
  app.loaded = new Promise<DataView<ArrayBuffer>>((resolve) => {
    app.deliver = resolve;
  }).then(async (code) => {
    app.delivered = true;
    const script = new Blob([code]).stream().pipeThrough(new DecompressionStream("gzip"));
    const url = URL.createObjectURL(
      new Blob([await new Response(script).blob()], { type: "text/javascript" }),
    );
    const module = await import(url).finally(() => URL.revokeObjectURL(url));
    app.running = true;
    return module;
  });
  page[APPLICATIONS].set(hash, app);
  return app;
}

function showPoster(el: HTMLElement, png: DataView<ArrayBuffer> | undefined, note: HTMLElement): void {
  el.append(note);
  if (png) {
    const src = URL.createObjectURL(new Blob([png], { type: "image/png" }));
    const poster = Object.assign(new Image(), { src, alt: "A still picture of the view" });
    poster.onload = () => URL.revokeObjectURL(src);
    el.prepend(poster);
  }
}

/** Gives the function that asks this widget's kernel for the application, if that is of use. An answer can be lost, so it asks again, ever more rarely. */
function fetcher(model: Model): (impatient?: boolean) => void {
  const app = application(model.get("app"));
  model.on("msg:custom", (content: object, [code]) => "app" in content && code && app.deliver(code));
  let [nextAt, wait] = [0, ASK_AGAIN_MS];
  return (impatient = false) => {
    const othersAreAsking = performance.now() - app.askedAt < ASK_AGAIN_MS;
    if (app.delivered || performance.now() < nextAt || (othersAreAsking && !impatient)) return;
    nextAt = performance.now() + wait;
    wait *= 2;
    app.askedAt = performance.now();
    model.send({ wantApp: true });
  };
}

interface Place {
  model: Model;
  el: HTMLElement;
  signal?: AbortSignal;
}

/** One view's line to the kernel. */
interface Line {
  life: AbortController;
  mounting: Promise<Mount | undefined>;
}

function openLine(model: Model): Line {
  const life = new AbortController();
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
  const { loaded } = application(model.get("app"));
  const mounting = loaded.then(({ connect }) =>
    life.signal.aborted ? undefined : connect(comm, life.signal),
  );
  // A failure is shown once there is a view.
  mounting.catch(() => {});
  return { life, mounting };
}

function render(
  { model, el, signal }: Place,
  { life, mounting }: Line,
  ask: ReturnType<typeof fetcher>,
): () => void {
  const end = (): void => life.abort();
  signal?.addEventListener("abort", end);
  const app = application(model.get("app"));
  const note = Object.assign(document.createElement("p"), {
    textContent: "Loading the viewer…",
    role: "status",
  });
  const showing = app.running
    ? undefined
    : setTimeout(showPoster, POSTER_AFTER_MS, el, model.get("poster"), note);
  const started = performance.now();
  const timer = setInterval(() => {
    const late = performance.now() - started > ASK_AGAIN_MS && !app.delivered;
    if (late)
      note.textContent =
        "The kernel is busy or gone. If it is gone, run the cell again to explore this image.";
    // Another viewer's kernel may never answer, so each asks its own once the others have had their time.
    ask(late);
  }, ASK_AGAIN_MS / 4);
  const stopWaiting = (): void => {
    clearTimeout(showing);
    clearInterval(timer);
  };
  life.signal.addEventListener("abort", stopWaiting);

  mounting
    .then((mount) => {
      if (!mount || life.signal.aborted) return;
      el.replaceChildren();
      const png = model.get("poster");
      mount(el, png && new Uint8Array(png.buffer, png.byteOffset, png.byteLength));
    })
    .catch((error) => {
      el.append(note);
      note.textContent = `The viewer could not start: ${error}`;
    })
    .finally(stopWaiting);
  return end;
}

/** anywidget calls this once for each widget. It calls `initialize` as the comm opens, before there is any view. */
export default function widget(): {
  initialize(given: Omit<Place, "el">): void;
  render(place: Place): () => void;
} {
  let ask: ReturnType<typeof fetcher>;
  let early: Line | undefined;
  let views = 0;
  return {
    initialize({ model, signal }) {
      ask = fetcher(model);
      ask();
      if (model.get("poster")) return;
      // The kernel is still making the poster, and a view will follow. Its state can be fetched meanwhile.
      early = openLine(model);
      signal?.addEventListener("abort", () => early?.life.abort());
    },
    render(place) {
      const line = early ?? openLine(place.model);
      early = undefined;
      // The kernel keeps a deleted cell's viewer for as long as it has a view.
      if (++views === 1) place.model.send({ hasView: true });
      line.life.signal.addEventListener("abort", () => {
        try {
          if (--views === 0) place.model.send({ hasView: false });
        } catch {
          // The kernel has closed the widget.
        }
      });
      return render(place, line, ask);
    },
  };
}
