import { spawnSync } from "node:child_process";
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
