// The page of the `cytolens` command, from the definitions that `--help` prints too.
import { importBuilt } from "../lib/project.js";
import { code, linkTo } from "./writer.js";

/** @typedef {import("commander").Command} Command */

/**
 * @param {import("./writer.js").Writer} writer
 * @param {Command} command
 * @param {string[]} parents
 * @returns {string[]}
 */
function entryOf(writer, command, parents = []) {
  const path = [...parents, command.name()];
  const heading = path.join(" ");
  const flags = command.options
    .filter(({ hidden }) => !hidden)
    .map(({ flags, description, argChoices }) => ({
      label: code(flags),
      paragraphs: [argChoices ? `${description} (${argChoices.map(code).join(", ")})` : description],
      identity: flags + description,
    }));
  const operands = command.registeredArguments.map((operand) => ({
    label: code(operand.name().toUpperCase()),
    paragraphs: [operand.description],
    identity: operand.description,
  }));
  const usage = command.usage().replace("[options]", "").trim();
  return [
    `#${"#".repeat(path.length)} ${heading}`,
    code(`cytolens ${heading} ${usage}`.trim()),
    writer.prose([command.description()]),
    writer.list([...operands, ...flags], linkTo("commands", heading)),
    ...command.commands.flatMap((child) => entryOf(writer, child, path)),
  ];
}

/** @param {import("./writer.js").Writer} writer */
export async function commandsPage(writer) {
  const { createProgram } = await importBuilt("src/cli/program.js");
  const { installKernelCommand } = await importBuilt("kernel-bridge/jupyter/install-command.js");
  return [
    "# Commands",
    "Results go to stdout and progress to stderr. A failure exits non-zero, and `CYTOLENS_DEBUG=1` prints its stack.",
    ...[installKernelCommand(), ...createProgram().commands].flatMap((command) => entryOf(writer, command)),
  ];
}
