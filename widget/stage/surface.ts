import { Deck, type Layer, OrthographicView } from "@deck.gl/core";
import type { PanePlace } from "../../src/viewer/panes/arrange.js";

interface SurfaceEvents {
  onReady(): void;
  /** The browser took the context away. This surface is finished. */
  onLost(): void;
  onError(error: Error): void;
}

class PromptDeck extends Deck<OrthographicView[]> {
  /** deck.gl would otherwise wait for its own next frame. */
  drawNow(): void {
    this.layerManager?.updateLayers();
    this.redraw("new frame");
  }
}

/** One canvas with its WebGL context. Browsers allow about 16, so a view has one only while it is on screen. */
export class Surface {
  readonly #canvas = document.createElement("canvas");
  readonly #deck: PromptDeck;
  readonly #life = new AbortController();
  #gl: WebGL2RenderingContext | undefined;
  #loaded = false;

  constructor(parent: HTMLElement, { onReady, onLost, onError }: SurfaceEvents) {
    parent.append(this.#canvas);
    this.#canvas.addEventListener("webglcontextlost", onLost, { signal: this.#life.signal });
    this.#deck = new PromptDeck({
      canvas: this.#canvas,
      views: [new OrthographicView({ id: "0" })],
      viewState: { 0: { target: [0, 0], zoom: 0 } },
      // A layer's id begins with the position of its pane.
      layerFilter: ({ layer, viewport }) => layer.id.startsWith(`${viewport.id} `),
      // Every edge here is a pixel's edge, so multisampling would only cost time.
      deviceProps: { webgl: { antialias: false, depth: false, stencil: false } },
      onWebGLInitialized: (gl) => {
        this.#gl = gl;
        if (this.#life.signal.aborted) this.#releaseContext();
      },
      onLoad: () => {
        this.#loaded = true;
        if (!this.#life.signal.aborted) onReady();
      },
      onError: (error) => {
        if (!this.#life.signal.aborted && !this.#gl?.isContextLost()) onError(error);
      },
    });
    this.#canvas.removeAttribute("tabindex");
  }

  get ready(): boolean {
    return this.#loaded;
  }

  /** Draws at once, so that the picture and whatever the page lays over it change in the same frame. */
  draw(layers: Layer[], panes: readonly PanePlace[]): void {
    const views = panes.map(
      ({ box }, at) => new OrthographicView({ id: String(at), ...(panes.length > 1 && box) }),
    );
    const states = panes.map(({ box, region: { x, y, width, height } }, at) => [
      at,
      { target: [x + width / 2, y + height / 2], zoom: Math.log2(box.width / width) },
    ]);
    this.#deck.setProps({ layers, views, viewState: Object.fromEntries(states) });
    this.#deck.drawNow();
  }

  dispose(): void {
    this.#life.abort();
    this.#deck.finalize();
    this.#releaseContext();
    this.#canvas.remove();
  }

  #releaseContext(): void {
    if (this.#gl && !this.#gl.isContextLost()) this.#gl.getExtension("WEBGL_lose_context")?.loseContext();
  }
}
