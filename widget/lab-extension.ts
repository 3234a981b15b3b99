// An extension of JupyterLab and Notebook 7. They prefer an output's widget to its picture even when no kernel has
// that widget, and then say "model not found". No code of a widget runs in that case, so this shows the picture.

/** The parts of JupyterLab's interfaces that are used here. */
interface Output {
  data: Record<string, unknown>;
}

interface Renderer {
  node: HTMLElement;
  isHidden: boolean;
  isDisposed: boolean;
  show(): void;
  renderModel(output: Output): Promise<void>;
}

interface Registry {
  createRenderer(mimeType: string): Renderer;
}

interface Lab {
  docRegistry: {
    addWidgetExtension(
      kind: "Notebook",
      extension: { createNew(panel: { content: { rendermime: Registry } }): void },
    ): void;
  };
}

const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";

function stillPicture({ data }: Output): HTMLElement | undefined {
  const [png, alt] = [data["image/png"], String(data["text/plain"])];
  if (typeof png !== "string" || !alt.startsWith("Viewer of ")) return undefined;
  const figure = Object.assign(document.createElement("figure"), { style: "margin: 0" });
  figure.append(
    Object.assign(new Image(), { src: `data:image/png;base64,${png}`, alt, style: "max-width: 100%" }),
    Object.assign(document.createElement("figcaption"), {
      textContent: "A still picture. Run the cell to explore the image.",
      style: "color: var(--jp-ui-font-color2)",
    }),
  );
  return figure;
}

/** A widget's renderer holds only text until it has a view, and hides itself once that view has ended. */
function showStillWithoutView(renderer: Renderer): void {
  let still: HTMLElement | undefined;
  const renderModel = renderer.renderModel.bind(renderer);
  renderer.renderModel = (output) => {
    still = stillPicture(output);
    return renderModel(output);
  };
  new MutationObserver(() => {
    if (!still || renderer.isDisposed) return;
    if (renderer.node.childElementCount === 0) renderer.node.replaceChildren(still);
    if (renderer.isHidden) renderer.show();
  }).observe(renderer.node, { childList: true, attributeFilter: ["class"] });
}

function extend(registry: Registry): void {
  const createRenderer = registry.createRenderer;
  registry.createRenderer = function (mimeType) {
    const renderer = createRenderer.call(this, mimeType);
    if (mimeType === WIDGET_VIEW) showStillWithoutView(renderer);
    return renderer;
  };
}

const plugin = {
  id: "cytolens:still-pictures",
  description: "Shows a viewer's still picture where no kernel has that viewer.",
  autoStart: true,
  activate({ docRegistry }: Lab): void {
    // A second view of a notebook has its outputs before any extension sees it, so all registries are extended at once.
    let extended = false;
    docRegistry.addWidgetExtension("Notebook", {
      createNew({ content }) {
        if (!extended) extend(Object.getPrototypeOf(content.rendermime));
        extended = true;
      },
    });
  },
};

// A prebuilt extension is a container of Module Federation. This one imports nothing, so it has nothing to share.
const page = globalThis as { _JUPYTERLAB?: Record<string, unknown> };
page._JUPYTERLAB ??= {};
page._JUPYTERLAB.cytolens = { init() {}, get: async () => () => plugin };
