import { Command } from "commander";
import { cacheCommand } from "./cache.js";
import { exportHtmlCommand } from "./export-html.js";
import { importCommand } from "./import.js";
import { infoCommand } from "./info.js";
import { measureCommand } from "./measure.js";
import { metadataCommand } from "./metadata.js";
import { omeroCommand } from "./omero.js";
import { queryCommand } from "./query.js";
import { runCommand } from "./run.js";
import { sampleCommand } from "./sample.js";
import { searchCommand } from "./search.js";
import { tagCommand } from "./tag.js";

/** The commands that need only the library. Each lives in its own file beside this one. */
export function createProgram(): Command {
  const program = new Command("cytolens")
    .description("Microscopy images, segmentation masks and measurement tables, linked in a notebook.")
    .showHelpAfterError("Run with --help for usage.");
  for (const command of [
    infoCommand(),
    importCommand(),
    measureCommand(),
    runCommand(),
    queryCommand(),
    metadataCommand(),
    tagCommand(),
    searchCommand(),
    omeroCommand(),
    exportHtmlCommand(),
    sampleCommand(),
    cacheCommand(),
  ])
    program.addCommand(command.copyInheritedSettings(program));
  return program;
}
