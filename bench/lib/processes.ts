import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { root } from "../../scripts/lib/project.js";
import { python } from "../../scripts/lib/setup.js";
import type { Sample } from "./compare.js";

export const cache = join(root, ".cache/bench");

/** The most memory that a running process has had resident, in millions of bytes. Only Linux tells. */
export function peakMB(pid: number): number {
  const status = `/proc/${pid}/status`;
  const [, kibibytes] = (existsSync(status) && /VmHWM:\s*(\d+)/.exec(readFileSync(status, "utf8"))) || [];
  return (Number(kibibytes) * 1024) / 1e6;
}

/**
 * Runs a program that prints a sample and its process id as a line of JSON, and then waits for its input to end.
 * Its memory is read meanwhile: a process's own `maxRSS` would start from its parent's.
 */
export async function sampleOf<F extends string = "ms">(program: string, args: string[]): Promise<Sample<F>> {
  const started = performance.now();
  const child = spawn(program, args);
  let errors = "";
  child.stderr.on("data", (text) => {
    errors += text;
  });
  const closed = once(child, "close");
  for await (const line of createInterface(child.stdout)) {
    if (!line.startsWith("{")) continue;
    const { pid, figures, answer } = JSON.parse(line);
    const sample = {
      figures: { ...figures, processMs: performance.now() - started, peakMB: peakMB(pid) },
      answer,
    };
    child.stdin.end();
    await closed;
    return sample;
  }
  await closed;
  throw new Error(`${program} ${args.join(" ")} gave no result.\n${errors}`);
}

/** A file of bench/jobs, in a fresh process. */
export function job<F extends string = "ms">(name: string, ...args: string[]): Promise<Sample<F>> {
  return sampleOf(process.execPath, [join(cache, `${name}.js`), ...args]);
}

export const peerFile = (name: string): string => join(root, "bench/peers", `${name}.py`);

/** A Python file of bench/peers, in a fresh process. */
export function peer<F extends string = "ms">(name: string, ...args: string[]): Promise<Sample<F>> {
  return sampleOf(python, [peerFile(name), ...args]);
}
