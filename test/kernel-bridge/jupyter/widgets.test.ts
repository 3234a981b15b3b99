import { join } from "node:path";
import type { WidgetModel } from "@jupyter-widgets/base";
import { buildSync } from "esbuild";
import { Window } from "happy-dom";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type KernelMessage, startKernel, type TestKernel } from "../../support/kernel.js";
import { scratchFolders } from "../../support/scratch.js";
import { root } from "../../support/shared.js";
import { importInner } from "./library-in-cells.js";

const scratch = scratchFolders();
let kernel: TestKernel;
let base: typeof import("@jupyter-widgets/base");

beforeAll(async () => {
  // The package is published for bundlers only, and needs a DOM.
  const entryPoints = [join(root, "node_modules/@jupyter-widgets/base/lib/index.js")];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, globalName: "base", write: false });
  const window = new Window();
  // The page lends only what Node lacks, so that typed arrays and promises stay those of this test.
  const page = new Proxy(window, { has: (target, name) => name in target && !(name in globalThis) });
  base = new Function("window", `with (window) { ${outputFiles[0]?.text}; return base }`)(page);
  kernel = await startKernel(scratch());
  await kernel.evaluate(`
    ${importInner("openWidget", "kernel-bridge/jupyter/widget-comm.js")}
    ${importInner("breathe", "src/common/task.js")}
    let comms;
    ({ [Symbol.for("Jupyter.display")](context) { comms = context.comms; return { "text/plain": "" } } })`);
});
afterAll(() => kernel.stop());

const bytesOf = (view: ArrayBufferView) => [...new Uint8Array(view.buffer, view.byteOffset, view.byteLength)];
const ownBuffers = ({ buffers }: KernelMessage) =>
  buffers.map((bytes) => new DataView(Uint8Array.from(bytes).buffer));

/** A real WidgetModel on a comm that behaves as JupyterLab's does: status goes to the message's own callbacks. */
function attachModel(opening: KernelMessage): WidgetModel {
  const { comm_id, data } = opening.content;
  const listen = (type: string) => (handler: (message: unknown) => void) =>
    kernel.onMessage((message) => {
      if (message.header.msg_type !== type || message.content.comm_id !== comm_id) return;
      handler({ ...message, content: structuredClone(message.content), buffers: ownBuffers(message) });
    });
  const comm = {
    comm_id,
    on_msg: listen("comm_msg"),
    on_close: listen("comm_close"),
    close: () => kernel.send("shell", "comm_close", { comm_id }),
    send(
      data: object,
      callbacks?: { iopub?: { status?(message: unknown): void } },
      _ = {},
      sent: ArrayBuffer[] = [],
    ) {
      const buffers = sent.map((buffer) => new Uint8Array(buffer));
      const id = kernel.send("shell", "comm_msg", { comm_id, data }, { buffers });
      void kernel.idle(id).then(
        (message) => callbacks?.iopub?.status?.(message),
        () => {},
      );
      return id;
    },
  };
  class BinaryModel extends base.WidgetModel {
    static override serializers = { nested: { serialize: (value: unknown) => value } };
  }
  const state = structuredClone(data.state);
  base.put_buffers(state, data.buffer_paths, ownBuffers(opening));
  return new BinaryModel(state, {
    comm,
    model_id: comm_id,
    widget_manager: { callbacks: () => ({}) },
  } as never);
}

async function open() {
  const id = kernel.start(`
    const widget = openWidget(comms, {
      _model_name: "WidgetModel", _model_module: "@jupyter-widgets/base", _model_module_version: "2.0.0",
      zoom: 1, nested: { parts: [Buffer.from([0, 1, 2, 3]).subarray(1, 3)] },
    });
    const heard = [];
    void widget.onChange((changed) => heard.push(changed));`);
  const opening = await kernel.caused(id, "comm_open");
  await kernel.result(id);
  return { id, opening, model: attachModel(opening) };
}

const next = (model: WidgetModel, event: string) =>
  new Promise<unknown[]>((resolve) => model.once(event, (...values) => resolve(values)));

test("state reaches the model, with only the bytes that a view covers", async () => {
  const { opening, model } = await open();
  expect(opening).toMatchObject({
    metadata: { version: "2.1.0" },
    content: { target_name: "jupyter.widget" },
  });
  expect(bytesOf(model.get("nested").parts[0])).toEqual([1, 2]);
  await kernel.evaluate("widget.set({ zoom: 2, bits: Uint16Array.of(7, 258).subarray(1) })");
  await model.state_change;
  expect([model.get("zoom"), bytesOf(model.get("bits"))]).toEqual([2, [2, 1]]);
});

test("changes from one page reach the kernel and a second page, past the model's throttle", async () => {
  const { opening, model } = await open();
  const second = attachModel(opening);
  for (const zoom of [2, 3, 4]) {
    model.set("zoom", zoom);
    model.save_changes();
  }
  model.set("nested", { parts: [Uint8Array.of(9)] });
  model.save_changes();
  await next(second, "change:nested");
  expect([model.get("zoom"), second.get("zoom"), bytesOf(second.get("nested").parts[0])]).toEqual([
    4,
    4,
    [9],
  ]);
  expect(await kernel.evaluate("[heard.map((c) => c.zoom), widget.state.nested.parts[0].getUint8(0)]")).toBe(
    "[ [ 2, 4 ], 9 ]",
  );
});

test("a request is served while a cell awaits, outlives its interrupt, and leaves the kernel busy", async () => {
  const { model } = await open();
  const cell = kernel.start(`
    let release;
    widget.onCustom(async (content, [bytes]) => {
      await new Promise((resolve) => { release = resolve; widget.send("working") });
      await breathe();
      const tile = new Uint8Array(2 ** 24).fill(bytes[0]);
      widget.send(content, [tile]);
      tile.fill(0);
    });
    console.log("waiting");
    await new Promise(() => {})`);
  await kernel.caused(cell, "stream");
  model.send({ tile: 1 }, {}, [Uint8Array.of(5).buffer]);
  await next(model, "msg:custom");
  const statuses = () => kernel.messages.filter(({ header }) => header.msg_type === "status").slice(-2);
  await expect
    .poll(() =>
      statuses().map(({ parent_header, content }) => [parent_header.msg_type, content.execution_state]),
    )
    .toEqual([
      ["comm_msg", "idle"],
      ["execute_request", "busy"],
    ]);

  await kernel.interrupt();
  await kernel.result(cell);
  const answered = next(model, "msg:custom");
  await kernel.evaluate("release()");
  const [content, [tile]] = (await answered) as [unknown, [DataView]];
  expect([content, tile.byteLength, tile.getUint8(2 ** 24 - 1)]).toEqual([{ tile: 1 }, 2 ** 24, 5]);
});

test("a reloaded page gets every widget back while a cell awaits, in both ways", async () => {
  const { model } = await open();
  const { model_id } = model;
  const cell = kernel.start("widget.set({ zoom: 8 }); await input()");
  await kernel.caused(cell, "input_request");

  const control = { comm_id: "control", target_name: "jupyter.widget.control" };
  kernel.send("shell", "comm_open", control, { metadata: { version: "1.0.0" } });
  const ask = (comm_id: string, method: string) =>
    kernel.caused(kernel.send("shell", "comm_msg", { comm_id, data: { method } }), "comm_msg");
  const all = await ask("control", "request_states");
  const { method, states, buffer_paths } = all.content.data;
  base.put_buffers(states, buffer_paths, ownBuffers(all));
  expect([method, states[model_id]]).toMatchObject([
    "update_states",
    { model_name: "WidgetModel", state: { zoom: 8 } },
  ]);
  expect(bytesOf(states[model_id].state.nested.parts[0])).toEqual([1, 2]);

  const { comms } = await kernel.request("comm_info_request", { target_name: "jupyter.widget" });
  expect(Object.keys(comms)).toEqual(Object.keys(states));
  expect((await ask(model_id, "request_state")).content.data).toMatchObject({
    method: "update",
    state: { zoom: 8 },
  });
  kernel.send("stdin", "input_reply", { value: "" });
  await kernel.result(cell);
});

test("either side can close, and the kernel then forgets the widget", async () => {
  const first = (await open()).model;
  const closed = next(first, "comm:close");
  await kernel.evaluate("widget.close()");
  await closed;
  const second = (await open()).model;
  await kernel.evaluate("let closings = 0; void widget.onClose(() => closings++)");
  await second.close();
  expect(await kernel.evaluate("widget.close(); closings")).toBe("1");
  const { comms } = await kernel.request("comm_info_request");
  expect([first.model_id in comms, second.model_id in comms]).toEqual([false, false]);
});

test("a handler's error shows in the cell that opened the widget", async () => {
  const { id, model } = await open();
  await kernel.evaluate("void widget.onCustom(() => { throw new Error('in handler') })");
  model.send({});
  expect((await kernel.caused(id, "stream")).content.text).toContain("in handler");
});

test("a comm to an unknown target is closed", async () => {
  const id = kernel.send("shell", "comm_open", { comm_id: "stray", target_name: "unknown" });
  expect((await kernel.caused(id, "comm_close")).content.comm_id).toBe("stray");
});
