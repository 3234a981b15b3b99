import { InputError } from "../../src/common/errors.js";
import type { WritableFiles } from "../../src/storage/files.js";
import type { Engine } from "../../src/tables/engine/engine.js";
import { wasmEngine } from "../../src/tables/engine/wasm.js";
import { PARTS } from "../../src/viewer/export/html/contents.js";
import type { ViewerPlatform } from "../../src/viewer/state/core.js";
import { unzipped, urlOfScript } from "./parts.js";

async function unavailable(): Promise<never> {
  throw new InputError("An exported page has no files.");
}

export const noFiles: WritableFiles = {
  resolve: (path) => path,
  stat: unavailable,
  read: unavailable,
  list: unavailable,
  write: unavailable,
};

/** DuckDB in a worker. Its code is unpacked on the first query, so the image does not wait for it. */
export const engine: Engine = wasmEngine((onReply, onExit) => {
  const starting = Promise.all([urlOfScript(PARTS.worker), unzipped(PARTS.duckdb).arrayBuffer()]).then(
    ([script, module]) => {
      const worker = new Worker(script);
      worker.onmessage = ({ data }) => onReply(data);
      worker.onerror = ({ message }) => onExit(new Error(message));
      worker.postMessage(module, [module]);
      return worker;
    },
  );
  starting.catch(onExit);
  return {
    post: (request, transfer) => void starting.then((worker) => worker.postMessage(request, transfer)),
    hold() {},
    terminate: async () => (await starting).terminate(),
  };
});

export const platform: ViewerPlatform = {
  pageKit: unavailable,
  async overlay(svg, { width, height }) {
    const context = new OffscreenCanvas(width, height).getContext("2d") as OffscreenCanvasRenderingContext2D;
    const src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    const image = Object.assign(new Image(), { src });
    await image.decode().finally(() => URL.revokeObjectURL(src));
    context.drawImage(image, 0, 0);
    return { rgba: context.getImageData(0, 0, width, height).data, isPremultiplied: false };
  },
};
