import { execFile } from "node:child_process";
import { connect } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { root } from "./shared.js";

export const venv = (program: string) =>
  join(root, ".venv", process.platform === "win32" ? "Scripts" : "bin", program);

async function runForked(server: string, argv: string[]): Promise<string> {
  const request = JSON.stringify({ argv, cwd: process.cwd(), env: process.env });
  const [printed = "", failure = "Its process died."] = (await text(connect(server).end(request))).split(
    "\0",
  );
  if (failure) throw new Error(`${argv.join(" ")} failed.\n${failure}`);
  return printed;
}

/**
 * Runs a Python file under `test/`, for answers that do not come from our own code.
 * What it prints is read as JSON.
 */
export async function python<T = unknown>(script: string, ...args: string[]): Promise<T> {
  const argv = [join(root, "test", script), ...args];
  const server = process.env.PYTHON_FORK_SERVER;
  const stdout = server
    ? await runForked(server, argv)
    : (await promisify(execFile)(venv("python"), argv, { maxBuffer: 2 ** 29 })).stdout;
  return (stdout.trim() ? JSON.parse(stdout) : undefined) as T;
}
