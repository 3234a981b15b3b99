import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { command, startKernel } from "../../support/kernel.js";
import { venv } from "../../support/python.js";
import { scratchFolders } from "../../support/scratch.js";

const scratch = scratchFolders();
const cytolens = (args: string[], env = {}) =>
  spawnSync(process.execPath, [command, ...args], { encoding: "utf8", env: { ...process.env, ...env } });

async function started() {
  const kernel = await startKernel(scratch());
  onTestFinished(() => kernel.stop());
  return kernel;
}

describe("the kernel", () => {
  test.each(["void setInterval(() => {}, 1000)", "for (;;);"])(
    "shuts down cleanly after %s",
    async (code) => {
      const kernel = await started();
      await kernel.caused(kernel.start(`console.log(1); ${code}`), "stream");
      const reply = await kernel.request("shutdown_request", { restart: true }, "control");
      expect([reply, await kernel.exited, kernel.log]).toEqual([
        { status: "ok", restart: true },
        [0, null],
        "",
      ]);
    },
  );

  test("exits with the code that a cell gives", async () => {
    const kernel = await started();
    kernel.start("process.exit(3)");
    expect([await kernel.exited, kernel.log]).toEqual([[3, null], ""]);
  });

  test("says so when a port is taken", async () => {
    const server = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const { port } = server.address() as AddressInfo;
    const ports = ["shell", "control", "stdin", "iopub", "hb"].map((channel) => [`${channel}_port`, port]);
    const file = join(scratch(), "connection.json");
    writeFileSync(file, JSON.stringify({ key: "k", ...Object.fromEntries(ports) }));
    const stderr = expect.stringContaining(`cannot listen on tcp://127.0.0.1:${port}`);
    expect(cytolens(["kernel", file])).toMatchObject({ status: 1, stderr });
  });

  test("ignores a client that has the wrong key", async () => {
    const kernel = await started();
    kernel.send("shell", "execute_request", { code: "var ran = true" }, { key: "another" });
    expect(await kernel.evaluate("typeof ran")).toBe("'undefined'");
    await expect.poll(() => kernel.log).toContain("its signature is wrong");
  });

  test.skipIf(process.platform === "win32")("dies with Jupyter, even while busy", async () => {
    const jupyter = spawn(process.execPath, ["-e", "process.stdin.resume()"]);
    const kernel = await startKernel(scratch(), { JPY_PARENT_PID: String(jupyter.pid) });
    onTestFinished(() => kernel.stop());
    await kernel.caused(kernel.start("console.log(1); for (;;);"), "stream");
    jupyter.kill();
    expect(await kernel.exited).toEqual([0, null]);
  });

  test.each([
    ["{", "is not a Jupyter connection file"],
    ['{ "key": "k" }', 'has no "shell_port"'],
    ['{ "ip": "0.0.0.0" }', "has no key"],
  ])("refuses the connection file %s", (text, problem) => {
    const file = join(scratch(), "connection.json");
    writeFileSync(file, text);
    expect(cytolens(["kernel", file])).toMatchObject({ status: 1, stderr: expect.stringContaining(problem) });
  });
});

describe("install-kernel", () => {
  test("--user writes where Jupyter looks", () => {
    const home = scratch();
    const env = { HOME: home, APPDATA: home, XDG_DATA_HOME: "", JUPYTER_DATA_DIR: "" };
    expect(cytolens(["install-kernel", "--user"], env).status).toBe(0);
    const found = spawnSync(venv("jupyter"), ["--data-dir"], {
      encoding: "utf8",
      env: { ...process.env, ...env },
    });
    const spec = JSON.parse(readFileSync(join(found.stdout.trim(), "kernels/cytolens/kernel.json"), "utf8"));
    expect(spec.language).toBe("typescript");
  });

  test("a failure is one plain line and a non-zero exit", () => {
    const file = join(scratch(), "file");
    writeFileSync(file, "");
    expect(cytolens(["install-kernel", "--prefix", file])).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/^cytolens: .*cannot be made.*\n$/),
    });
    expect(cytolens(["install-kernel", "--user", "--prefix", scratch()]).status).toBe(1);
  });

  test("a reader that leaves early is no failure", async () => {
    const child = spawn(process.execPath, [command, "install-kernel", "--prefix", scratch()]);
    child.stdout.destroy();
    expect(await once(child, "exit")).toEqual([0, null]);
  });
});
