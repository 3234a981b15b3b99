import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../../scripts/lib/project.js";
import { python } from "../../scripts/lib/setup.js";

/** Runs once, before all test files. */
export default async function setUp() {
  execFileSync(process.execPath, ["scripts/build.js", "library"], { cwd: root, stdio: "inherit" });
  // Elsewhere, a process that has loaded NumPy cannot safely fork.
  if (process.platform !== "linux") return undefined;
  const folder = mkdtempSync(join(tmpdir(), "cytolens-python-"));
  const socket = join(folder, "socket");
  const server = spawn(python, [join(root, "test/support/fork_server.py"), socket], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  await once(server.stdout, "readable");
  process.env.PYTHON_FORK_SERVER = socket;
  return () => {
    server.stdin.end();
    rmSync(folder, { recursive: true, force: true });
  };
}
