import { Command, Option } from "commander";
import { parseOwnerKey } from "../catalog/records.js";
import { WorkspaceError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { counted } from "../common/words.js";
import type { PopulateReport } from "../tables/formats/report.js";
import { type ReadingFlags, readingOptions, withReadingFlags } from "./metadata-reading.js";

/** What omero-metadata exits with where there is no such object. */
const NO_SUCH_OBJECT = 100;

interface Flags extends ReadingFlags {
  file: string;
  workspace: string;
  tableName?: string;
  replace?: boolean;
  dryRun?: boolean;
  report?: boolean;
  json?: boolean;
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

async function run(target: string | undefined, flags: Flags): Promise<void> {
  const { disk } = await import("../storage/disk.node.js");
  const { STORE_FOLDER } = await import("../storage/store.js");
  const { openWorkspace } = await import("../open-workspace.node.js");
  await import("../tables/formats/csv/threads.node.js");
  const exists = await disk.stat(`${disk.resolve(flags.workspace)}/${STORE_FOLDER}`);
  if (!exists && target !== undefined)
    throw new WorkspaceError(
      `There is no workspace in ${flags.workspace}. Check the path, or run "cytolens import" first.`,
    );
  const folder = exists || !flags.dryRun ? flags.workspace : undefined;
  const ws = await openWorkspace(folder, { access: flags.dryRun ? "read-only" : "read-write" });
  try {
    const catalog = ws[internals];
    const wanted = parseOwnerKey(target ?? "");
    if (wanted && !catalog.find(wanted.type, wanted.id)) {
      process.stderr.write(`cytolens: This workspace has no ${wanted.type} with id ${wanted.id}.\n`);
      process.exitCode = NO_SUCH_OBJECT;
      return;
    }
    const { file, tableName: name, replace, dryRun } = flags;
    const made = await ws.populate(file, { ...readingOptions(flags), target, name, replace, dryRun });
    const report = internals in made ? ((await made.populateReport()) as PopulateReport) : made;
    const lines = flags.json ? [JSON.stringify(report, null, 2)] : describe(report, flags);
    process.stdout.write(`${lines.join("\n")}\n`);
  } finally {
    await ws.close();
  }
}

export function populateCommand(): Command {
  const command = new Command("populate")
    .description(
      "Make a table of a file, attach it to an object, and resolve its names. Prints the table's name and size.",
    )
    .argument("[object]", "a Project, Dataset, Image, Screen or Plate, as in Dataset:1")
    .requiredOption("--file <file>", "the table file: a path or a URL")
    .requiredOption("-w, --workspace <folder>", "the workspace")
    .option("--table-name <name>", "by default the file's name without its extension")
    .option("--replace", "replace a table of this name that came from other content")
    .option("-n, --dry-run", "write nothing, and print the report")
    .option("--report", "print the columns, and each name that was not resolved")
    .option("--json", "print the report as JSON")
    .addOption(new Option("--context <context>", "what to populate from").choices(["csv"]).default("csv"))
    .option("--batch <rows>", "no effect: a table is written in one commit")
    .option("--wait <seconds>", "no effect: there is no server to wait for");
  withReadingFlags(command);
  // The spellings of omero-metadata's manual and of its earlier versions.
  for (const flag of ["--manual_headers", "--manual-headers", "--manual_header"])
    command.addOption(new Option(flag).hideHelp().implies({ manualHeader: true }));
  return command.addOption(new Option("--allow_nan").hideHelp()).action(run);
}
