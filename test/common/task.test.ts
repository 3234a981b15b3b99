import { getEventListeners } from "node:events";
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { abortable } from "../../src/common/task.js";

const never = () => new Promise(() => {});

test("many waits share one listener, which goes with the last of them", async () => {
  const { signal } = new AbortController();
  const listeners = () => getEventListeners(signal, "abort").length;
  let finish: (value: string) => void = () => {};
  const slow = abortable(new Promise((resolve) => (finish = resolve)), signal);
  const quick = Array.from({ length: 20 }, (_, at) => abortable(Promise.resolve(at), signal));
  expect(listeners()).toBe(1);
  await Promise.all(quick);
  await setImmediate();
  expect(listeners()).toBe(1);
  finish("done");
  expect(await slow).toBe("done");
  await setImmediate();
  expect(listeners()).toBe(0);
});

test("an abort ends every wait, also after earlier ones have ended and for one that starts later", async () => {
  const control = new AbortController();
  await abortable(Promise.resolve(), control.signal);
  await setImmediate();
  const waits = [abortable(never(), control.signal), abortable(never(), control.signal)];
  control.abort("stop");
  waits.push(abortable(never(), control.signal));
  expect(await Promise.allSettled(waits)).toEqual(Array(3).fill({ status: "rejected", reason: "stop" }));
});
