/** A request, cancellation or reply between a viewer and its kernel. */
interface Message {
  id?: string;
  cancel?: string;
  method?: string;
  args?: { level: number; x: number; y: number };
  result?: { width?: number; height?: number };
  bytes: number;
}

/** Whatever the page's JupyterLab objects are. */
type Loose = ReturnType<typeof JSON.parse>;

/**
 * Works the newest viewer of a notebook from within its page, so that no time of the automation is counted.
 * It is sent there as text, and so can use nothing from outside itself.
 */
export function makeProbe() {
  const { shell, commands } = (globalThis as Loose).jupyterapp;
  const panel = shell.currentWidget;
  const messages: Message[] = [];
  panel.sessionContext.session.kernel.anyMessage.connect((_: unknown, { msg }: Loose) => {
    const message = msg.content.data?.content?.message;
    if (message)
      messages.push({
        ...message,
        bytes: (msg.buffers ?? []).reduce((sum: number, each: Loose) => sum + each.byteLength, 0),
      });
  });

  const find = <E extends HTMLElement>(selector: string) =>
    [...document.querySelectorAll(".cytolens")].at(-1)?.shadowRoot?.querySelector<E>(selector) as E;
  const context = () =>
    find<HTMLCanvasElement>(".picture canvas").getContext("webgl2") as WebGL2RenderingContext;
  const pause = (ms: number) => new Promise((done) => setTimeout(done, ms));
  const nextFrame = () => new Promise(requestAnimationFrame);
  const tally = () => find(".tally").textContent;
  const press = (element: HTMLElement, key: string, times = 1) => {
    for (let time = 0; time < times; time++)
      element.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  };
  /** Reading pixels waits for all drawing to end. */
  const read = (width = 1, height = 1) => {
    const [gl, pixels] = [context(), new Uint8Array(4 * width * height)];
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return pixels;
  };
  /** The sums of red, green and blue. */
  const colors = () => {
    const pixels = read(context().drawingBufferWidth, context().drawingBufferHeight);
    const sums = new Float64Array(4);
    for (let at = 0; at < pixels.length; at++) (sums[at % 4] as number) += pixels[at] as number;
    return [...sums.subarray(0, 3)];
  };
  const untilDrawn = async (start: number, changed = () => true, part = "") => {
    while (!find(".picture canvas") || find(`${part}[aria-busy="true"]`) || !changed()) {
      const problem =
        find('[role="alert"]') ?? document.querySelector('[data-mime-type$="stderr"] .ansi-red-fg');
      if (problem || performance.now() - start > 300_000)
        throw new Error(`Nothing was drawn. ${problem?.textContent ?? panel.node.textContent}`);
      await pause(2);
    }
    read();
    return performance.now() - start;
  };
  /** An arrow key moves the view by 60 pixels. */
  const pan = async (key: string, presses: number) => {
    press(find(".surface"), key, presses);
    await nextFrame();
  };

  return {
    takeMessages: () => messages.splice(0),
    drawn: () => untilDrawn(performance.now()),

    /** Runs code without a cell. Enough new cells would push the viewer off the screen. */
    async execute(code: string) {
      const { content } = await panel.sessionContext.session.kernel.requestExecute({ code, silent: true })
        .done;
      if (content.status !== "ok") throw new Error(content.evalue);
    },

    /** From running a cell until its viewer is drawn. */
    async show(source: string) {
      await commands.execute("notebook:clear-all-cell-outputs");
      panel.model.sharedModel.addCell({ cell_type: "code", source });
      panel.content.deselectAll();
      panel.content.activeCellIndex = panel.model.cells.length - 1;
      await pause(500);
      const start = performance.now();
      void commands.execute("notebook:run-cell");
      const ms = await untilDrawn(start);
      return {
        ms,
        colors: colors(),
        width: context().drawingBufferWidth,
        height: context().drawingBufferHeight,
      };
    },

    /** From asking the kernel to write a tile until the middle of the picture has changed. */
    async written(code: string) {
      const gl = context();
      const middle = () => {
        const pixel = new Uint8Array(4);
        const [x, y] = [gl.drawingBufferWidth >> 1, gl.drawingBufferHeight >> 1];
        gl.readPixels(x, y, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
        return String(pixel);
      };
      await pause(1200);
      const [before, start] = [middle(), performance.now()];
      panel.sessionContext.session.kernel.requestExecute({ code, silent: true });
      return untilDrawn(start, () => middle() !== before);
    },

    /** From Enter in the filter box until the highlight is drawn. */
    async filter(condition: string) {
      const [box, before] = [find<HTMLInputElement>(".filter input"), { tally: tally(), colors: colors() }];
      box.value = condition;
      box.dispatchEvent(new Event("input", { bubbles: true }));
      await pause(200);
      const start = performance.now();
      press(box, "Enter");
      const ms = await untilDrawn(start, () => tally() !== before.tally);
      if (String(colors()) === String(before.colors)) throw new Error("The picture did not change.");
      return { ms, selected: Number.parseInt(tally().replaceAll(",", ""), 10) };
    },

    /** From each move of the gating page's line, to these shares of its width, until the highlight is drawn. */
    async dragThreshold(shares: number[]) {
      const area = find(".gating .plot-area");
      const { left, top, width } = area.getBoundingClientRect();
      // Only a real pointer can be captured.
      area.setPointerCapture = () => {};
      const times: number[] = [];
      for (const [at, share] of shares.entries()) {
        await pause(400);
        const [before, start] = [tally(), performance.now()];
        const place = { clientX: left + share * width, clientY: top + 20, bubbles: true };
        area.dispatchEvent(new PointerEvent(at === 0 ? "pointerdown" : "pointermove", place));
        // The crops beside the line follow once it rests.
        times.push(await untilDrawn(start, () => tally() !== before, ".stage"));
      }
      area.dispatchEvent(new PointerEvent("pointercancel"));
      return times;
    },

    /** The work of each frame of a pan to and fro, without the wait for the screen's refresh. */
    async frames(count: number) {
      const times: number[] = [];
      for (let frame = 0; frame < count; frame++) {
        // Callbacks run in the order in which they were asked for, so the viewer draws between these two.
        const begun = new Promise<number>((done) => requestAnimationFrame(() => done(performance.now())));
        await pan(frame % 2 ? "ArrowLeft" : "ArrowRight", 1);
        read();
        times.push(performance.now() - (await begun));
        await untilDrawn(performance.now());
      }
      return times;
    },

    /** Moves by 900 pixels for each key, ten times a second. Gives the time from the last move until all is drawn. */
    async jump(keys: string[]) {
      let start = 0;
      for (const [at, key] of keys.entries()) {
        if (at > 0) await pause(100);
        start = performance.now();
        await pan(key, 15);
      }
      return untilDrawn(start);
    },
  };
}

export type Probe = ReturnType<typeof makeProbe>;
