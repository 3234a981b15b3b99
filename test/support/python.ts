import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { root } from "./shared.js";

export const venv = (program: string) =>
  join(root, ".venv", process.platform === "win32" ? "Scripts" : "bin", program);

/**
 * Runs a Python file under `test/`, for answers that do not come from our own code.
 * What it prints is read as JSON.
 */
export async function python<T = unknown>(script: string, ...args: string[]): Promise<T> {
  const { stdout } = await promisify(execFile)(venv("python"), [join(root, "test", script), ...args], {
    maxBuffer: 2 ** 29,
  });
  return (stdout.trim() ? JSON.parse(stdout) : undefined) as T;
}
