import type { Catalog } from "../../catalog/catalog.js";
import type { Dataset, Screen } from "../../catalog/containers.js";
import type { Image } from "../../catalog/image.js";
import type { Mask } from "../../catalog/mask.js";
import { FileError, InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { PREVIEW_ROWS, withPreview } from "../../common/preview.js";
import { checkChoice, checkOptions } from "../../common/suggest.js";
import { warn } from "../../common/task.js";
import { counted, listed } from "../../common/words.js";
import { hasFolders } from "../../storage/http-urls.js";
import type { Table } from "../../tables/table.js";
import { type FileFailure, warnOfFailures } from "../failures.js";
import { checkImportOptions } from "../images/options.js";
import { TOOLS, type ToolName } from "../tools/index.js";
import { type Choice, chooseTool } from "./choose.js";
import { Folder } from "./folder.js";
import { type GroundLayer, groundLayers, storeRunLayers } from "./layers.js";
import { filesIn } from "./plan.js";
import { RunImport } from "./run-import.js";
import { withoutTool } from "./unknown.js";
import { storePlates } from "./wells.js";

/** The options of `importResults`. */
export interface ResultsOptions {
  /** The tool that wrote the folder, as for `view`. */
  tool?: ToolName;
  /** A dataset takes the images and the tables; a screen takes the plates. */
  into?: Dataset | Screen;
}

/** What `importResults` found. */
export interface ImportedResults {
  /** `null` where the files were matched by their names alone. */
  tool: ToolName | null;
  images: Image[];
  masks: Mask[];
  /** That of the cells is the first. */
  tables: Table[];
  /** What has no image to lie on. Show it with `view(null, { layers })`. */
  layers: GroundLayer[];
  /** The files that were not used. */
  skipped: FileFailure[];
  /** The files that were wanted, and could not be read. */
  failures: FileFailure[];
}

export function summaryOf({ tool, images, masks, tables }: ImportedResults): string {
  const counts = [
    counted(images.length, "image"),
    counted(masks.length, "mask"),
    counted(tables.length, "table"),
  ];
  return `${tool ?? "No known tool"}: ${counts.join(", ")}`;
}

function shown(results: ImportedResults): ImportedResults {
  const { images, tables, layers } = results;
  const leftOut = (["failures", "skipped"] as const).filter((name) => results[name].length > 0);
  return withPreview(results, () => ({
    title: summaryOf(results),
    notes: [
      ...(tables.length > 0 ? [`Tables: ${listed(tables.map(({ name }) => name))}`] : []),
      ...(layers.length > 0
        ? [`Without an image: ${listed(layers.map(({ name }) => name))}, in .layers`]
        : []),
      ...leftOut.map((name) => `Left out: ${counted(results[name].length, "file")}, listed in .${name}`),
    ],
    table: {
      columns: ["id", "name", "layers"].map((name) => ({ name })),
      rows: images
        .slice(0, PREVIEW_ROWS)
        .map((image) => [
          image.id,
          image.name,
          image[internals].record.layers?.map(({ name }) => name).join(", ") ?? "",
        ]),
      totalRows: images.length,
    },
  }));
}

/** The folder's paths that no run uses, in whole or in part. */
export function unusedIn(folder: Folder, { runs }: Choice): string[] {
  const used = runs.flatMap(({ prefix, plan }) => [...filesIn(plan)].map((path) => prefix + path));
  const holders = new Set(
    used.flatMap((path) => [...path.matchAll(/\/|$/g)].map(({ index }) => path.slice(0, index))),
  );
  return folder.paths.filter((path) => !holders.has(path.replace(/\/(obs)?$/, "")));
}

export async function importChosen(
  catalog: Catalog,
  folder: Folder,
  choice: Choice,
  into?: ResultsOptions["into"],
): Promise<ImportedResults> {
  const all: RunImport[] = [];
  for (const run of choice.runs) {
    const imported = new RunImport(catalog, run, into);
    await imported.addImages();
    await storePlates(imported, into);
    await imported.addTables();
    await storeRunLayers(imported);
    all.push(imported);
  }
  const images = [...new Set(all.flatMap((each) => [...each.images.values()].flat()))];
  const failures = [
    ...new Map(all.flatMap((each) => each.failures).map((one) => [one.path + one.reason, one])).values(),
  ];
  const explained = choice.runs.flatMap((run) =>
    (run.plan.skipped ?? []).map(({ path, reason }) => ({ path: run.folder.path(path), reason })),
  );
  warnOfFailures(`${counted(failures.length, "file")} could not be imported:`, failures);
  warnOfFailures("Left out:", explained);
  const [linked, another] = all[0]?.tables.values() ?? [];
  if (choice.tool === null && another)
    warn(
      `There are several tables, of which "${linked?.name}" is linked to the cells. To show another, give it as table.`,
    );
  const said = new Set(explained.map(({ path }) => path));
  const unused = unusedIn(folder, choice)
    .map((path) => ({ path: folder.path(path), reason: "It is not one of the files that are read." }))
    .filter(({ path }) => !said.has(path));
  return shown({
    tool: choice.tool,
    images,
    masks: images.flatMap((image) => image[internals].masks()),
    tables: [...new Set(all.flatMap((each) => [...each.tables.values()]))],
    layers: JSON.parse(JSON.stringify(all.map(groundLayers).find(({ length }) => length > 0) ?? [])),
    skipped: [...explained, ...unused],
    failures,
  });
}

export function checkTool(tool: unknown): ToolName | undefined {
  if (tool === undefined || tool === null) return undefined;
  return checkChoice("tool", String(tool).toLowerCase(), Object.keys(TOOLS) as ToolName[]);
}

/** The folder that a user named for its results. */
export async function neededFolder({ sources, files }: Catalog, given: unknown): Promise<Folder> {
  if (typeof given !== "string")
    throw new InputError("A tool's results are given as the path of their folder.");
  const path = sources.resolve(given);
  const folder = await Folder.at(files, path);
  if (folder) return folder;
  if (!hasFolders(path))
    throw new FileError(path, "cannot be listed. Download the folder, and give its path.");
  throw new FileError(
    path,
    (await files.stat(path)) ? "is a file. Give the folder that the tool wrote." : "does not exist.",
  );
}

export async function importResults(
  catalog: Catalog,
  given: string,
  options: ResultsOptions,
): Promise<ImportedResults> {
  checkOptions("importResults", options, ["tool", "into"]);
  const tool = checkTool(options.tool);
  await catalog.store.refresh();
  catalog.store.require("write");
  checkImportOptions(catalog, { into: options.into });
  const folder = await neededFolder(catalog, given);
  const choice = (await chooseTool(folder, tool)) ?? (await withoutTool(folder));
  if (choice.runs.every(({ plan }) => filesIn(plan).size === 0))
    throw new FileError(catalog.sources.resolve(given), "holds no image, and no output of a known tool.");
  return importChosen(catalog, folder, choice, options.into);
}
