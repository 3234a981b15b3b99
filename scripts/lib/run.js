import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { root } from "./project.js";

/**
 * Ends the script with a message that says what to do.
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(`\n${message}`);
  process.exit(1);
}

/** @param {string} message */
export function announce(message) {
  console.error(`• ${message}`);
}

/**
 * Runs a program in the project's root with its output shown, and tells whether it succeeded.
 * @param {string} program
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {boolean}
 */
export function succeeds(program, args, env = process.env) {
  // On Windows npm is a batch file, which only a shell can start.
  const shell = process.platform === "win32" && program === "npm";
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: "inherit", env, shell });
  if (error) console.error(error.message);
  return status === 0;
}

/**
 * Where programs of these names are on PATH.
 * @param {...string} names
 */
export function onPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .filter((path) => existsSync(path));
}

/**
 * Runs a program beside others, and tells whether it succeeded. With `title`, its output is shown under that, whole, at its end.
 * @param {string} program
 * @param {string[]} args
 * @param {{ env?: NodeJS.ProcessEnv, title?: string }} [options]
 * @returns {Promise<boolean>}
 */
export async function succeedsLater(program, args, { env, title } = {}) {
  const child = spawn(program, args, {
    cwd: root,
    stdio: title ? ["ignore", "pipe", "pipe"] : "inherit",
    env,
  });
  /** @type {Buffer[]} */
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream?.on("data", (chunk) => output.push(chunk));
  const [status] = await once(child, "close").catch((error) => [console.error(error.message)]);
  if (title) announce(title);
  process.stdout.write(Buffer.concat(output));
  return status === 0;
}
