import { internals } from "../../src/common/internals.js";
import type { ViewerCore } from "../../src/viewer/core.js";
import type { Comms } from "./comms.js";
import type { MimeBundle, PresenterContext } from "./presenters.js";
import { openWidget, type Widget } from "./widget-comm.js";

/** One widget a viewer, so that all its outputs are views of the same model. */
const widgets = new WeakMap<ViewerCore, Widget>();

async function present(core: ViewerCore, comms: Comms): Promise<MimeBundle> {
  const { ViewerWidget } = await import("../viewer-widget.js");
  const { state, caption, poster } = await ViewerWidget.describe(core);
  let widget = widgets.get(core);
  if (widget) widget.set({ poster });
  else {
    const opened = openWidget(comms, { ...state, poster });
    const served = new ViewerWidget(core, ({ content, buffers }) => opened.send(content, buffers));
    opened.onCustom((content, buffers) => served.receive(content, buffers));
    opened.onClose(() => widgets.delete(core) && served.close());
    core.model.life.addEventListener("abort", () => opened.close());
    widgets.set(core, opened);
    widget = opened;
  }
  return { ...widget.view, "image/png": Buffer.from(poster).toString("base64"), "text/plain": caption };
}

export function presentViewer(value: unknown, { comms }: PresenterContext): Promise<MimeBundle> | undefined {
  const core = (value as { [internals]?: Partial<ViewerCore> } | null | undefined)?.[internals];
  return core?.model && core.keeping ? present(core as ViewerCore, comms) : undefined;
}
