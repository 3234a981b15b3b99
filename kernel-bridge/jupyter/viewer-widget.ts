import { internals } from "../../src/common/internals.js";
import type { ViewerCore } from "../../src/viewer/state/core.js";
import type { Comms } from "./comms.js";
import { currentContext, within } from "./context.js";
import { keepWhileShown } from "./output-lifetimes.js";
import type { MimeBundle, PresenterContext } from "./presenters.js";
import { openWidget, type Widget } from "./widget-comm.js";

/** One widget a viewer, so that all its outputs are views of the same model. */
const shown = new WeakMap<ViewerCore, { widget: Widget; outputs: number; hasView: boolean }>();

/**
 * nbconvert records the widgets that a cell opens, and its HTML then fetches their code from the internet in place of
 * the still picture. So there a widget is opened on behalf of no cell. A page that comes later still finds it.
 */
function unrecorded(open: () => Widget): Widget {
  const context = currentContext();
  return context.unattended ? within({ ...context, origin: undefined }, open) : open();
}

async function present(core: ViewerCore, comms: Comms, gone: AbortSignal | undefined): Promise<MimeBundle> {
  const { ViewerWidget } = await import("../viewer-widget.js");
  const state = await ViewerWidget.state();
  const known = shown.get(core);
  const entry = known ?? { widget: unrecorded(() => openWidget(comms, state)), outputs: 0, hasView: false };
  const { widget } = entry;
  if (!known) {
    const served = new ViewerWidget(core, ({ content, buffers }) => widget.send(content, buffers));
    widget.onCustom((content, buffers) => {
      const { hasView } = (content ?? {}) as { hasView?: boolean };
      if (hasView === undefined) return served.receive(content, buffers);
      entry.hasView = hasView;
      return undefined;
    });
    const close = (): void => widget.close();
    core.model.life.addEventListener("abort", close);
    widget.onClose(() => {
      core.model.life.removeEventListener("abort", close);
      shown.delete(core);
      served.close();
    });
    shown.set(core, entry);
  }
  // An open widget keeps its viewer, and so its table, in memory. Running a cell again must not pile them up.
  entry.outputs += 1;
  const release = (): unknown => --entry.outputs === 0 && widget.close();
  // The widget is open by now, so that the page can fetch the viewer's code while the picture is made.
  const { poster, caption } = await ViewerWidget.still(core).catch((error) => {
    release();
    throw error;
  });
  widget.set({ poster });
  gone?.addEventListener("abort", release, { once: true });
  if (gone) keepWhileShown(gone, () => entry.hasView);
  return { ...widget.view, "image/png": Buffer.from(poster).toString("base64"), "text/plain": caption };
}

export function presentViewer(value: unknown, { comms }: PresenterContext): Promise<MimeBundle> | undefined {
  const core = (value as { [internals]?: Partial<ViewerCore> } | null | undefined)?.[internals];
  return core?.model && core.assignments
    ? present(core as ViewerCore, comms, currentContext().output?.gone)
    : undefined;
}
