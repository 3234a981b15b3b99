import { once } from "node:events";
import type { Table as ArrowTable } from "apache-arrow";
import { Command, Option } from "commander";
import { internals } from "../common/internals.js";
import { type ReadingFlags, readingOptions, withReadingFlags } from "./metadata-reading.js";

interface Flags extends ReadingFlags {
  where?: string;
  sql?: string;
  format: "csv" | "json";
  engine: "wasm" | "native";
}

/** A name for the file's table that never needs quoting. */
const ALIAS = "t";

async function rowsOf(file: string, flags: Flags): Promise<ArrowTable> {
  const { openWorkspace } = await import("../open-workspace.node.js");
  const ws = await openWorkspace(undefined, { engine: flags.byReference ? "native" : flags.engine });
  try {
    const catalog = ws[internals];
    if (flags.where !== undefined || flags.sql !== undefined) void catalog.tables.warmUp();
    const table = await ws.populate(file, readingOptions(flags));
    if (flags.where !== undefined) {
      const snapshot = await table[internals].snapshot();
      return await snapshot.take(await snapshot.where(flags.where));
    }
    if (flags.sql === undefined) return await table.toArrow();
    return await catalog.tables.sql(flags.sql, undefined, { [ALIAS]: () => table[internals].current() });
  } finally {
    await ws.close();
  }
}

export function queryCommand(): Command {
  const command = new Command("query")
    .description("Print the rows of a table file: all, those that meet a condition, or the result of SQL.")
    .argument("<file>", "a table in any format that populate reads; a path, a glob or a URL")
    .addOption(new Option("--where <condition>", 'such as "(area > 60) & (CD8 > 2.5)"').conflicts("sql"))
    .option(
      "--sql <text>",
      `one SELECT; the table is called ${ALIAS}, and also by the file's name without its extension`,
    )
    .addOption(new Option("--format <format>", "what to print").choices(["csv", "json"]).default("csv"))
    .addOption(
      new Option("--engine <engine>", "the DuckDB to use").choices(["wasm", "native"]).default("wasm"),
    );
  return withReadingFlags(command).action(async (file: string, flags: Flags) => {
    const rows = await rowsOf(file, flags);
    const chunks =
      flags.format === "json"
        ? (await import("../tables/formats/json.js")).jsonChunks(rows)
        : (await import("../tables/formats/csv/write.js")).csvChunks(rows);
    for await (const chunk of chunks) if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
  });
}
