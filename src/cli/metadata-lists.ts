import type { Command } from "commander";
import { ANNOTATION_KINDS, type Annotation, OMERO_CLASS } from "../catalog/annotations/records.js";
import type { AnyObject } from "../catalog/catalog.js";
import type { Image } from "../catalog/image.js";
import { addressOf } from "../catalog/records.js";
import type { Roi } from "../catalog/rois/roi.js";
import { InputError, messageOf } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { warn } from "../common/task.js";
import { roiCount } from "../rois/records.js";
import type { Table } from "../tables/table.js";
import type { Workspace } from "../workspace.js";
import { imagesOf, onObject, printRows, workspaceCommand } from "./in-workspace.js";

interface Flags {
  workspace: string;
  report?: boolean;
  parents?: boolean;
  ns?: string;
  nsre?: string;
}

type Subject = AnyObject | Roi;
/** A heading, and the lines that `--report` puts under it. */
type Item = [heading: string, ...details: string[]];

export const objectCommand = (name: string, description: string): Command =>
  workspaceCommand(name, description).argument("<object>", "its type and id, as in Dataset:1");

const parentsOf = async (object: Subject): Promise<AnyObject[]> =>
  "parents" in object ? object.parents() : [object.image];

async function tablesOf(ws: Workspace, object: Subject, measured: boolean): Promise<Table[]> {
  const isMeasured = (table: Table) =>
    (table[internals].link as { measured?: unknown } | undefined)?.measured !== undefined;
  return (await ws.tables()).filter(
    (table) => table[internals].parent === object[internals].key && isMeasured(table) === measured,
  );
}

async function tableItem(table: Table): Promise<Item> {
  const { rowCount, headers } = await table[internals].snapshot();
  return [
    `Table:${table[internals].id}`,
    `name: ${table.name}`,
    `rows: ${rowCount}`,
    `columns: ${headers.map(({ name }) => name).join(", ")}`,
  ];
}

function annotationItem(annotation: Annotation): Item {
  const item: Item = [`${OMERO_CLASS[annotation.kind]}:${annotation.id}`];
  if ("namespace" in annotation) item.push(`ns: ${annotation.namespace}`);
  item.push(`author: ${annotation.author}`, `date: ${annotation.time}`);
  if (annotation.kind === "map")
    return [...item, "value:", ...annotation.pairs.map((pair) => `  ${pair.join("=")}`)];
  if (annotation.kind === "file")
    return [
      ...item,
      `description: ${annotation.description}`,
      `file: ${annotation.name} (${annotation.size} bytes)`,
    ];
  if (annotation.kind === "tag" && annotation.rule) item.push(`rule: ${annotation.rule}`);
  return [...item, `value: ${annotation.kind === "rating" ? annotation.rating : annotation.text}`];
}

async function annotationItems(
  object: Subject,
  { ns, nsre }: Flags,
  kind?: Annotation["kind"],
): Promise<Item[]> {
  const pattern =
    nsre === undefined ? undefined : new (await import("../rules/pattern/index.js")).Pattern(nsre);
  const found = await object.annotations({ kind, namespace: ns });
  return found
    .filter((each) => !pattern || ("namespace" in each && pattern.matches(each.namespace ?? "")))
    .map(annotationItem);
}

function listCommand(
  name: string,
  description: string,
  list: (object: Subject, ws: Workspace, flags: Flags) => Promise<Item[]>,
): Command {
  return objectCommand(name, description)
    .option("--report", "print the details of each")
    .option("--parents", "go on with the containers above the object")
    .action((address: string, flags: Flags) =>
      onObject(address, flags.workspace, "read-only", async (object, ws) => {
        const nearest = "ancestors" in object ? object : object.image;
        const owners = flags.parents ? new Set([object, nearest, ...(await nearest.ancestors())]) : [object];
        for (const owner of owners) {
          for (const [heading, ...details] of await list(owner, ws, flags)) {
            const on = flags.parents ? [`on: ${addressOf(owner[internals])}`] : [];
            printRows([heading, ...(flags.report ? [...on, ...details].map((line) => `  ${line}`) : [])]);
          }
        }
      }),
    );
}

const byNamespace = (command: Command): Command =>
  command
    .option("--ns <namespace>", "only those in this namespace")
    .option("--nsre <pattern>", "only those whose namespace starts with this Python pattern");

/** What the file says of itself, and what it says of this image. */
async function originalOf(image: Image): Promise<[global: string[][], series: string[][]]> {
  const { catalog, record, owner } = image[internals];
  if (record.source.kind !== "file") return [[], []];
  return catalog.sources.open(record.source, owner, "original", async (series, _, { file }) => [
    Object.entries(await file.metadata()),
    Object.entries(await series.metadata()),
  ]);
}

async function summary(object: Subject, ws: Workspace): Promise<void> {
  const title = addressOf(object[internals]);
  const [parent, ...others] = (await parentsOf(object)).map(addressOf);
  const annotations = await object.annotations();
  const rois =
    "shapes" in object
      ? undefined
      : (await imagesOf(object)).reduce((sum, { id }) => sum + roiCount(ws[internals].store, id), 0);
  const image = "readPlane" in object ? object : undefined;
  // A summary is most wanted where something is wrong, such as a file that was moved.
  const original = await (image && originalOf(image).catch((error) => void warn(messageOf(error))));
  const facts: [string, unknown][] = [
    ["Name", object.name],
    ["Roi count", rois],
    ["Bulk annotations", (await tablesOf(ws, object, false)).length],
    ["Measurement tables", (await tablesOf(ws, object, true)).length],
    ["Parent", parent],
    ["Other Parents", others.join(", ") || undefined],
    ["Source", await image?.path()],
    ["Global metadata", original?.[0].length],
    ["Series metadata", original?.[1].length],
    ...ANNOTATION_KINDS.map((kind): [string, unknown] => [
      OMERO_CLASS[kind],
      annotations.filter((each) => each.kind === kind).length || undefined,
    ]),
  ];
  printRows([
    title,
    "-".repeat(title.length),
    ...facts.flatMap(([label, value]) => (value === undefined ? [] : `${label}: ${value}`)),
  ]);
}

async function original(object: Subject): Promise<void> {
  if (!("readPlane" in object))
    throw new InputError("Only an image has original metadata. Give one, as in Image:7.");
  const [global, series] = (await originalOf(object)).map((pairs) => pairs.map((pair) => pair.join("="))) as [
    string[],
    string[],
  ];
  printRows(["[GlobalMetadata]", ...global, "[SeriesMetadata]", ...series]);
}

/** The subcommands of `metadata` that only read. */
export function listCommands(): Command[] {
  const reading =
    (work: typeof summary) =>
    (address: string, { workspace }: Flags) =>
      onObject(address, workspace, "read-only", work);
  const tables = (measured: boolean) => async (object: Subject, ws: Workspace) =>
    Promise.all((await tablesOf(ws, object, measured)).map(tableItem));
  return [
    objectCommand("summary", "Count what is known of an object.").action(reading(summary)),
    objectCommand("original", "Print what an image's file says of it, as an ini file.").action(
      reading(original),
    ),
    byNamespace(
      listCommand("allanns", "List an object's annotations and tables.", async (object, ws, flags) => [
        ...(await annotationItems(object, flags)),
        ...(flags.ns === undefined && flags.nsre === undefined
          ? [...(await tables(false)(object, ws)), ...(await tables(true)(object, ws))]
          : []),
      ]),
    ),
    byNamespace(
      listCommand("mapanns", "List an object's key-value maps.", (object, _, flags) =>
        annotationItems(object, flags, "map"),
      ),
    ),
    listCommand("bulkanns", "List the tables that were populated for an object.", tables(false)),
    listCommand("measures", "List the tables that were measured for an object.", tables(true)),
  ];
}
