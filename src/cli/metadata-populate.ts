import { Command, InvalidArgumentError, Option } from "commander";
import { parseOwnerKey } from "../catalog/records.js";
import { InputError, WorkspaceError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { warn } from "../common/task.js";
import { counted } from "../common/words.js";
import type { PopulateReport } from "../tables/formats/report.js";
import { noSuchObject } from "./in-workspace.js";
import { prepareAttaching } from "./metadata-attach.js";
import { type MapFlags, runMapContext } from "./metadata-maps.js";
import { type ReadingFlags, readingOptions, withReadingFlags } from "./metadata-reading.js";

interface Flags extends ReadingFlags, MapFlags {
  ids?: "server" | "workspace";
  context: "csv" | "bulkmap" | "deletemap";
  file?: string;
  replace?: boolean;
  report?: boolean;
}

/** The flags that only some contexts read. Elsewhere they are refused, since they would be ignored. */
const READ_BY = {
  file: ["csv"],
  fileid: ["bulkmap"],
  cfgid: ["bulkmap", "deletemap"],
} as const;

function wholeNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give an id: a whole number.");
}

function describe({ name, rows, columns, unresolved, notes }: PopulateReport, flags: Flags): string[] {
  const size = `${counted(rows, "row")}, ${counted(columns.length, "column")}`;
  const summary = `${name}\t${size}${flags.dryRun ? "\tdry run: nothing was written" : ""}`;
  if (!flags.report && !flags.dryRun) return [summary];
  return [
    summary,
    ...columns.map((column) => `column\t${column.name}\t${column.type}`),
    ...unresolved.map(
      (each) => `${each.reason}\t${each.column}\t${JSON.stringify(each.value)}\t${counted(each.rows, "row")}`,
    ),
    ...notes.map((note) => `note\t${note}`),
  ];
}

async function runCsvContext(target: string | undefined, file: string, flags: Flags): Promise<void> {
  const { disk } = await import("../storage/disk.node.js");
  const { STORE_FOLDER } = await import("../storage/store.js");
  const { openWorkspace } = await import("../open-workspace.node.js");
  const exists = await disk.stat(`${disk.resolve(flags.workspace)}/${STORE_FOLDER}`);
  if (!exists && target !== undefined)
    throw new WorkspaceError(
      `There is no workspace in ${flags.workspace}. Check the path, or run "cytolens import" first.`,
    );
  const folder = exists || !flags.dryRun ? flags.workspace : undefined;
  const ws = await openWorkspace(folder, {
    access: flags.dryRun ? "read-only" : "read-write",
    engine: flags.byReference ? "native" : "wasm",
  });
  try {
    const catalog = ws[internals];
    const wanted = parseOwnerKey(target ?? "");
    if (wanted && !catalog.find(wanted.type, wanted.id)) return noSuchObject(wanted);
    const { tableName: name, replace, dryRun, ids } = flags;
    const attach = await prepareAttaching(ws, target, flags);
    const made = await ws.populate(file, { ...readingOptions(flags), target, name, replace, dryRun, ids });
    await attach();
    const report = internals in made ? ((await made.populateReport()) as PopulateReport) : made;
    const lines = flags.json ? [JSON.stringify(report, null, 2)] : describe(report, flags);
    process.stdout.write(`${lines.join("\n")}\n`);
  } finally {
    await ws.close();
  }
}

async function run(target: string | undefined, flags: Flags): Promise<void> {
  const { context, file, cfg, attach } = flags;
  for (const [flag, contexts] of Object.entries<readonly string[]>(READ_BY)) {
    if (flag in flags && !contexts.includes(context))
      throw new InputError(`--${flag} is for --context ${contexts.join(" or ")}, not ${context}.`);
  }
  if (context !== "csv") {
    if (target === undefined) throw new InputError(`--context ${context} needs an object, as in Dataset:1.`);
    return runMapContext(context, target, flags);
  }
  if (file === undefined) throw new InputError("Give the table file with --file.");
  if (cfg !== undefined && !attach) warn("--cfg was not read: it is for --context bulkmap or deletemap.");
  return runCsvContext(target, file, flags);
}

export function populateCommand(): Command {
  const command = new Command("populate")
    .description(
      "Make a table of a file, attach it to an object, and resolve its names. Prints the table's name and size.",
    )
    .argument("[object]", "a Project, Dataset, Image, Screen or Plate, as in Dataset:1")
    .option("--file <file>", "the table file: a path or a URL")
    .requiredOption("-w, --workspace <folder>", "the workspace")
    .option("--table-name <name>", "the table to make, by default named for its file; or the one for bulkmap")
    .option("--replace", "replace a table of this name that came from other content")
    .addOption(
      new Option("--ids <whose>", "whose ids the file holds, where the object was pulled from OMERO").choices(
        ["server", "workspace"],
      ),
    )
    .option("-n, --dry-run", "write nothing, and print the report")
    .option("--report", "print the columns, and each name that was not resolved")
    .option("--json", "print the report as JSON")
    .option("--attach", "also attach the file and the configuration to the object")
    .addOption(
      new Option("--context <context>", "make a table, turn one into key-value pairs, or remove those pairs")
        .choices(["csv", "bulkmap", "deletemap"])
        .default("csv"),
    )
    .option("--cfg <file>", "omero-metadata's YAML configuration, for bulkmap and deletemap")
    .addOption(
      new Option("--cfgid <id>", "the same, as a file that is attached to the object")
        .argParser(wholeNumber)
        .conflicts("cfg"),
    )
    .addOption(
      new Option("--fileid <id>", "the table for bulkmap, by the id that bulkanns lists")
        .argParser(wholeNumber)
        .conflicts("tableName"),
    )
    .option("--batch <rows>", "no effect: a table is written in one commit")
    .option("--wait <seconds>", "no effect: there is no server to wait for");
  withReadingFlags(command);
  // The spellings of omero-metadata's manual and of its earlier versions.
  for (const flag of ["--manual_headers", "--manual-headers", "--manual_header"])
    command.addOption(new Option(flag).hideHelp().implies({ manualHeader: true }));
  return command.addOption(new Option("--allow_nan").hideHelp()).action(run);
}
