import { expect, test } from "vitest";
import { SharedCache } from "../../src/common/shared-cache.js";

/** Work that ends when it is told to, and notes each start. */
function gatedWork() {
  const starts: { signal: AbortSignal; finish(): void }[] = [];
  const make = (signal: AbortSignal) =>
    new Promise<{ data: Uint8Array }>((resolve) =>
      starts.push({ signal, finish: () => resolve({ data: Uint8Array.of(7) }) }),
    );
  return { starts, make };
}

test("readers share one decode, which one's abort does not spoil", async () => {
  const [cache, { starts, make }, control] = [new SharedCache(4096), gatedWork(), new AbortController()];
  const [leaving, staying] = [cache.get("a", make, control.signal), cache.get("a", make)];
  control.abort(new Error("Left the view."));
  await expect(leaving).rejects.toThrow("Left the view.");
  expect(starts.map(({ signal }) => signal.aborted)).toEqual([false]);
  starts[0]?.finish();
  expect(await staying).toBe(await cache.get("a", make));
});

test("work stops once everyone has left, and starts afresh for the next reader", async () => {
  const [cache, { starts, make }, control] = [new SharedCache(4096), gatedWork(), new AbortController()];
  const leaving = cache.get("a", make, control.signal);
  control.abort();
  await leaving.catch(() => {});
  const next = cache.get("a", make);
  starts[1]?.finish();
  await next;
  expect(starts.map(({ signal }) => signal.aborted)).toEqual([true, false]);
});

test("old values and failures are dropped, and one oversize value is kept", async () => {
  const cache = new SharedCache(4096);
  const made: string[] = [];
  const get = (key: string, bytes: number) =>
    cache.get(key, async () => {
      made.push(key);
      return { data: new Uint8Array(bytes) };
    });
  await expect(get("a", -1)).rejects.toThrow(RangeError);
  for (const key of "aaba") await get(key, 3000);
  for (const key of "xxyx") await get(key, 9000);
  expect(made.join("")).toBe("aabaxyx");
});
