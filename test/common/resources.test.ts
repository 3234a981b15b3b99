import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { SharedCache } from "../../src/common/shared-cache.js";
import { openWorkspace } from "../../src/index.js";
import { command } from "../support/kernel.js";
import { venv } from "../support/python.js";
import { scratchFolders } from "../support/scratch.js";
import { writeText } from "../support/study.js";

const scratch = scratchFolders();
afterEach(() => vi.unstubAllEnvs());

test.each([
  [{ SLURM_MEM_PER_NODE: "4000", SLURM_CPUS_PER_TASK: "1" }],
  [{ SLURM_MEM_PER_CPU: "4000", SLURM_CPUS_ON_NODE: "1" }],
])("the native engine keeps within the grant %j", async (grant) => {
  for (const [name, value] of Object.entries(grant)) vi.stubEnv(name, value);
  const ws = await openWorkspace(undefined, { engine: "native" });
  const [row] = (
    await ws.sql("SELECT current_setting('memory_limit') AS memory, current_setting('threads') AS threads")
  ).toArray();
  expect([row.memory, Number(row.threads)]).toEqual(["1.9 GiB", 1]);
  await ws.close();
});

test.each([
  ["4000", 3],
  ["24", 4],
])("with %s MB granted, a cache makes three values of 900 kB in %i goes", async (grant, goes) => {
  vi.stubEnv("SLURM_MEM_PER_NODE", grant);
  const [cache, make] = [new SharedCache(2 ** 28), vi.fn(async () => ({ data: new Uint8Array(900_000) }))];
  for (const key of ["a", "b", "c", "a"]) await cache.get(key, make);
  expect(make).toHaveBeenCalledTimes(goes);
});

test.runIf(process.platform === "linux")(
  "the default engine starts under ulimit -v, from the command and from Python",
  () => {
    const table = writeText(join(scratch(), "cells.csv"), "label,v", "1,5", "2,77");
    const limited = (...args: string[]) =>
      execFileSync("sh", ["-c", 'ulimit -v 8000000 && exec "$@"', "sh", ...args], { encoding: "utf8" });
    expect(limited(process.execPath, command, "query", table, "--where", "v > 9")).toContain("2,77");
    const script =
      "import cytolens, sys; print(list(map(int, cytolens.open_workspace().populate(sys.argv[1]).get_where_list('v > 9'))))";
    expect(limited(venv("python"), "-c", script, table).trim()).toBe("[1]");
  },
);
