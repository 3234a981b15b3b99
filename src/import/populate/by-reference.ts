import type { Catalog } from "../../catalog/catalog.js";
import { FileError, InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { warn } from "../../common/task.js";
import { namingColumns } from "../../link/parts.js";
import { hasFolders } from "../../storage/http-urls.js";
import { READ_OPTIONS } from "../../tables/formats/options.js";
import { type PopulateLink, type PopulateReport, shownReport } from "../../tables/formats/report.js";
import { type Description, describe } from "../../tables/referenced/describe.js";
import { readOutline } from "../../tables/referenced/outline.js";
import { joinSql, sql } from "../../tables/sql.js";
import type { Table } from "../../tables/table.js";
import type { PopulateOptions } from "./index.js";
import { NameTaken, namesakeOf, refusalOf, storedDigest } from "./store-once.js";

function sourcesOf({ sources }: Catalog, given: unknown, options: PopulateOptions): string[] {
  const isSet = (value: unknown) => value !== undefined && JSON.stringify(value) !== "{}";
  const unused = [...READ_OPTIONS, "ids" as const].find((name) => isSet(options[name]));
  if (unused)
    throw new InputError(`The option ${unused} does not go with byReference, which takes Parquet as it is.`);
  if (![given].flat().every((path) => typeof path === "string"))
    throw new InputError(
      "Only files can be attached by reference. Save the table as Parquet, and give its path.",
    );
  return [given].flat().map((source) => {
    const path = sources.resolve(source);
    if (hasFolders(path)) return path;
    throw new FileError(
      path,
      "is on a web server. Only files on a disk or in S3 can be attached by reference.",
    );
  });
}

async function digestOf(content: unknown): Promise<string> {
  const bytes = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(JSON.stringify(content)));
  return Array.from(new Uint8Array(bytes), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Reads what the files' statistics do not tell: which columns have nulls, and where each image's rows lie. */
async function survey(
  { tables }: Catalog,
  name: string,
  { reference, headers, unsure }: Description,
): Promise<void> {
  if (unsure.length > 0) {
    const result = await tables
      .scannerOf(name, headers, reference)
      .run(
        ({ table, column }) =>
          sql`SELECT ${joinSql(unsure.map((each) => sql`bool_or(isnan(${column(each.name)}))`))} FROM ${table}`,
      );
    for (const whole of unsure.filter((_, at) => !result.getChildAt(at)?.get(0))) {
      Object.assign(headers.find((header) => header.name === whole.name) ?? {}, whole);
      reference.nullable = reference.nullable.filter((column) => column !== whole.name);
    }
  }
  const scanner = tables.scannerOf(name, headers, reference);
  for (const columns of namingColumns(headers, reference))
    reference.outline ??= await readOutline(scanner, columns);
}

/** `populate` that leaves the rows in their files. `parent` is the key of the target. */
export async function attachByReference(
  catalog: Catalog,
  given: unknown,
  options: PopulateOptions & { name: string },
  parent: string | undefined,
): Promise<Table | PopulateReport> {
  const [{ tables, files, store }, { name, replace, dryRun }] = [catalog, options];
  const sources = sourcesOf(catalog, given, options);
  tables.requireNative(name);
  const existing = await namesakeOf(tables, name);
  if (!existing && !dryRun) store.require("write");
  const description = await describe(sources, files);
  const { reference, headers, fileColumn, notes, warnings } = description;
  // Without the folder, so that a study which has moved with its workspace is the same one.
  const digest = await digestOf([reference.files, headers, parent]);
  const isElsewhere =
    existing?.[internals].current().layout.definition.reference?.folder !== reference.folder;
  if (existing && storedDigest(existing) === digest && !dryRun && !(replace && isElsewhere)) {
    await existing[internals].initialized();
    return existing;
  }
  const refusal = refusalOf(existing, digest, replace);
  if (refusal && !dryRun) throw new NameTaken(refusal);
  if (refusal) warnings.push(refusal);
  await survey(catalog, name, description);

  const rows = reference.files.reduce((sum, file) => sum + file.rows, 0);
  const columns = headers.map((header) => ({ name: header.name, type: header.type }));
  const report: PopulateReport = { name, rows, columns, unresolved: [], warnings, notes };
  for (const warning of warnings) warn(`Table "${name}": ${warning}`);
  if (dryRun) return shownReport(report);
  // Nothing shows that numbers in its files are this workspace's ids.
  const link: PopulateLink = {
    foreignIds: true,
    ...(fileColumn !== undefined && { fileColumn }),
    populated: { digest, report },
  };
  const placed = { ...reference, ...(store.folder !== undefined && { workspace: store.folder }) };
  return tables.attach(name, headers, placed, { parent, link, replace });
}
