#!/usr/bin/env node
import { writeSync } from "node:fs";
import { withFlags } from "../src/cli/advice.js";
import { createProgram } from "../src/cli/program.js";
import { messageOf } from "../src/common/errors.js";
import { terminalHost } from "../src/common/host.node.js";
import { setHost } from "../src/common/task.js";
import { installKernelCommand } from "./jupyter/install-command.js";
import { restartIfLimited } from "./restart.js";

/** What a shell reports for a command that Ctrl-C ended. */
const INTERRUPTED = 130;
const interrupt = new AbortController();

function fail(error: unknown): never {
  const detail = process.env.CYTOLENS_DEBUG && error instanceof Error ? error.stack : messageOf(error);
  // Straight to the descriptor, since the kernel sends `process.stderr` to the notebook.
  writeSync(2, interrupt.signal.aborted ? "Interrupted.\n" : `cytolens: ${withFlags(detail ?? "")}\n`);
  process.exit(interrupt.signal.aborted ? INTERRUPTED : 1);
}

function hostCommand(): void {
  const host = terminalHost(interrupt.signal);
  setHost({ ...host, warn: (message) => host.warn?.(withFlags(message)) });
  // The first Ctrl-C lets the work stop cleanly. The second finds no listener, and ends the process.
  process.once("SIGINT", () => {
    process.exitCode = INTERRUPTED;
    interrupt.abort();
  });
  process.on("uncaughtException", fail);
  // A reader such as `head` may leave early, which is no failure.
  process.stdout.on("error", (error) => (error.code === "EPIPE" ? process.exit() : fail(error)));
}

await restartIfLimited();
const program = createProgram();
// With nobody reading progress, the work can still be done.
process.stderr.on("error", () => {});

program.addCommand(installKernelCommand().copyInheritedSettings(program));

const kernel = program
  .command("kernel <connection-file>", { hidden: true })
  // Some front ends add arguments of their own.
  .allowUnknownOption()
  .allowExcessArguments()
  .action(async (connectionFile: string) => {
    const { runKernel } = await import("./jupyter/kernel.js");
    await runKernel(connectionFile);
    process.exit(0);
  });

program.hook("preAction", (_, command) => {
  if (command !== kernel) hostCommand();
});
await program.parseAsync().catch(fail);
