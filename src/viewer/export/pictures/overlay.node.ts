import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { lazy } from "../../../common/async.js";
import type { Overlay } from "./figure.js";

const asset = (name: string): Promise<Buffer> => readFile(createRequire(import.meta.url).resolve(name));

// The font ships with Cytolens, since a cluster's nodes often have none.
const load = lazy(async () => {
  const { initWasm, Resvg } = await import("@resvg/resvg-wasm");
  await initWasm(await asset("@resvg/resvg-wasm/index_bg.wasm"));
  return { Resvg, font: await asset("dejavu-fonts-ttf/ttf/DejaVuSans.ttf") };
});

export const overlay: Overlay = async (svg) => {
  const { Resvg, font } = await load();
  const drawing = new Resvg(svg, { font: { fontBuffers: [font] } });
  const rendered = drawing.render();
  try {
    return { rgba: rendered.pixels, isPremultiplied: true };
  } finally {
    rendered.free();
    drawing.free();
  }
};
