import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { messageOf } from "../../common/errors.js";
import { abortable } from "../../common/task.js";
import type { Failure } from "./job.js";

interface Call {
  command: string[];
  folder: string;
  env: Record<string, string>;
  /** Files, so that a program which prints much never waits, and a child that outlives it holds no pipe open. */
  stdin: string | undefined;
  stdout: string;
  stderr: string;
  timeout: number | undefined;
}

/** How long a program may take to tidy up before it is killed. */
const GRACE_MS = 2000;
const isWindows = process.platform === "win32";
const running = new Set<ChildProcess>();

/** Signals a program and all that it has started, which share its process group. */
function signalAll({ pid, exitCode }: ChildProcess, signal: NodeJS.Signals): void {
  if (pid === undefined) return;
  if (isWindows) {
    if (exitCode === null)
      spawn("taskkill", ["/pid", String(pid), "/t", "/f"], { stdio: "ignore" }).on("error", () => {});
    return;
  }
  try {
    process.kill(-pid, signal);
  } catch {
    // All have ended.
  }
}

process.on("exit", () => {
  for (const child of running) signalAll(child, "SIGKILL");
});

function start({ command: [program = "", ...args], folder, env, ...files }: Call): ChildProcess {
  const stdio: (number | "ignore")[] = [];
  try {
    stdio.push(files.stdin === undefined ? "ignore" : openSync(files.stdin, "r"));
    for (const path of [files.stdout, files.stderr]) stdio.push(openSync(path, "w"));
    return spawn(program, args, {
      cwd: folder,
      env: { ...process.env, ...env },
      stdio,
      detached: !isWindows,
    });
  } finally {
    for (const descriptor of stdio) if (descriptor !== "ignore") closeSync(descriptor);
  }
}

function whyNotStarted({ command: [program], folder }: Call, error: unknown): string {
  const reasons: Record<string, string> = {
    ENOENT: `was not found, on the PATH or from ${folder}. Install it, or give its full path.`,
    EACCES: "may not be run. Make it executable, or put its interpreter before it in the command.",
    E2BIG: "cannot take so many arguments. Send the paths to stdin instead.",
  };
  const { code = "" } = error as NodeJS.ErrnoException;
  return `The program "${program}" ${reasons[code] ?? `could not be started (${messageOf(error)}).`}`;
}

/** Runs a program to its end, and says why it failed if it did. Once `signal` has fired and it has ended, this throws. */
export async function runProcess(
  call: Call,
  signal?: AbortSignal,
): Promise<Omit<Failure, "stderr"> | undefined> {
  signal?.throwIfAborted();
  let child: ChildProcess;
  try {
    child = start(call);
  } catch (error) {
    return { reason: whyNotStarted(call, error) };
  }
  running.add(child);
  let killer: NodeJS.Timeout | undefined;
  const end = (): void => {
    signalAll(child, "SIGTERM");
    killer ??= setTimeout(() => signalAll(child, "SIGKILL"), GRACE_MS);
  };
  const limit = call.timeout === undefined ? undefined : setTimeout(end, call.timeout * 1000);
  const ended = new Promise<Error | undefined>((resolve) => {
    child.on("error", resolve).on("exit", () => resolve(undefined));
  });
  abortable(ended, signal).catch(end);
  const error = await ended;
  clearTimeout(limit);
  clearTimeout(killer);
  signalAll(child, "SIGKILL");
  running.delete(child);
  signal?.throwIfAborted();
  if (error) return { reason: whyNotStarted(call, error) };
  const { exitCode, signalCode } = child;
  const status = signalCode ? { signal: signalCode } : { exitStatus: exitCode as number };
  if (killer) return { reason: `The program was ended at its time limit of ${call.timeout} s.`, ...status };
  if (signalCode) return { reason: `The program was ended by ${signalCode}.`, ...status };
  return exitCode === 0
    ? undefined
    : { reason: `The program failed with exit status ${exitCode}.`, ...status };
}
