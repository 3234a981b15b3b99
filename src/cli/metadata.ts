import { Command } from "commander";
import { changeCommands } from "./metadata-changes.js";
import { listCommands } from "./metadata-lists.js";
import { populateCommand } from "./metadata-populate.js";

/** The subcommands of omero-metadata. Each lives in its own file beside this one. */
export function metadataCommand(): Command {
  const metadata = new Command("metadata")
    .description(
      "Manage the tables and annotations of a workspace's objects, as omero-metadata does. Exits with 100 if there is no such object.",
    )
    .showHelpAfterError("Run with --help for usage.");
  for (const command of [populateCommand(), ...listCommands(), ...changeCommands()])
    metadata.addCommand(command.copyInheritedSettings(metadata));
  return metadata;
}
