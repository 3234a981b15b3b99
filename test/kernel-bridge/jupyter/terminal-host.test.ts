import { expect, onTestFinished, test, vi } from "vitest";
import { terminalHost } from "../../../src/common/host.node.js";
import { breathe, detached, setHost, warn, withProgress } from "../../../src/common/task.js";

test("Ctrl-C aborts a command's work, but not what was detached from it", async () => {
  const interrupt = new AbortController();
  setHost(terminalHost(interrupt.signal));
  const apart = detached(async () => {
    await new Promise(setImmediate);
    await breathe();
    return "whole";
  });
  interrupt.abort(new Error("stopped"));
  await expect(breathe()).rejects.toThrow("stopped");
  expect(await apart).toBe("whole");
});

test("warnings, and progress of work that lasts, go to stderr", async () => {
  vi.useFakeTimers();
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => {
    write.mockRestore();
    vi.useRealTimers();
  });
  setHost(terminalHost(new AbortController().signal));
  for (const ms of [200, 1000]) {
    await withProgress(`Work of ${ms} ms`, async (progress) => {
      progress.update(1, 4);
      vi.advanceTimersByTime(ms);
    });
  }
  warn("odd");
  expect(write.mock.calls.join("")).toBe("Work of 1000 ms: 25%\nWarning: odd\n");
});
