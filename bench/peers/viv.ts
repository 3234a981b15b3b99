// Bare Viv, as a module for a page.
import { Deck, type Layer, OrthographicView } from "@deck.gl/core";
import { ColorPaletteExtension } from "@vivjs/extensions";
import { MultiscaleImageLayer } from "@vivjs/layers";
import { loadOmeZarr } from "@vivjs/loaders";

const ImageLayer = MultiscaleImageLayer as unknown as new (props: object) => Layer;

/** Draws all of an image of bench/data/slide.py. Gives the time when that was done, and the sums of red, green and blue. */
export async function show(url: string, width: number, height: number) {
  const { data } = await loadOmeZarr(url, { type: "multiscales" });
  const side = Number(data[0]?.shape.at(-1));
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  document.body.replaceChildren(canvas);
  const gl = await new Promise<WebGL2RenderingContext>((resolve, reject) => {
    const layer = new ImageLayer({
      id: "image",
      loader: data,
      selections: [0, 1, 2].map((c) => ({ c })),
      channelsVisible: [true, true, true],
      contrastLimits: [0, 1, 2].map(() => [100, 2500]),
      colors: [2, 1, 0].map((lit) => [0, 1, 2].map((part) => (part === lit ? 255 : 0))),
      extensions: [new ColorPaletteExtension()],
      // Cytolens too counts as drawn without its backdrop, and draws without multisampling.
      excludeBackground: true,
      onViewportLoad: () => deck.setProps({ onAfterRender: ({ gl }) => resolve(gl) }),
    });
    const deck = new Deck({
      canvas,
      width,
      height,
      views: new OrthographicView(),
      viewState: { target: [side / 2, side / 2], zoom: Math.log2(Math.min(width, height) / side) },
      deviceProps: { webgl: { antialias: false, depth: false, stencil: false } },
      layers: [layer],
      onError: reject,
    });
  });
  const pixels = new Uint8Array(4 * width * height);
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  const drawnAt = performance.now();
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  const sum = (part: number) => pixels.reduce((sum, value, at) => (at % 4 === part ? sum + value : sum), 0);
  return { drawnAt, colors: [0, 1, 2].map(sum) };
}
