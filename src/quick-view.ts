import type { Image } from "./catalog/image.js";
import type { MaskFile, MaskOptions } from "./catalog/workflows/mask-options.js";
import { InputError } from "./common/errors.js";
import { baseName, looksLikePath } from "./common/file-names.js";
import { internals } from "./common/internals.js";
import { pathAndOptions } from "./common/path-options.js";
import type { ImageSources } from "./import/images/options.js";
import type { InMemory } from "./import/in-memory.js";
import { findMasks } from "./import/masks/find-masks.js";
import type { TableInput } from "./import/populate/index.js";
import { importShown } from "./import/shown.js";
import type { ToolName } from "./import/tools/index.js";
import { PartialNames } from "./link/names/partial-names.js";
import type { LayerOptions } from "./viewer/layer-options.js";
import type { ViewOptions } from "./viewer/open.js";
import type { Viewer } from "./viewer/viewer.js";
import type { Workspace } from "./workspace.js";

/** The options of `view`. */
export interface QuickViewOptions extends Omit<ViewOptions, "mask" | "table"> {
  /** The path or URL of a label image, or the name of an OME-Zarr's labels. For several images, a folder or glob. */
  mask?: string | MaskFile | null;
  /** A table's path or URL, or anything else that `populate` takes. */
  table?: TableInput;
  /** For a folder of results: the tool that wrote it. By default the one that explains most of it. */
  tool?: ToolName;
  /** The DuckDB that runs queries. `wasm` by default. */
  engine?: "wasm" | "native";
}

/** Of several images, the one that a table's file is named for. */
function namedByTable(images: readonly Image[], given: unknown): Image | undefined {
  const [table] = pathAndOptions<unknown, object>(given, {});
  if (typeof table !== "string" || images.length < 2) return undefined;
  const [only, another] = new PartialNames(images).within(baseName(table));
  return another ? undefined : only?.image;
}

/** A layer's folder or glob of masks is paired with the images, and the layer then shows those of one role. */
async function withMasksPaired(ws: Workspace, layer: LayerOptions): Promise<LayerOptions> {
  const [path, options] = pathAndOptions<unknown, MaskOptions>(layer?.mask, {});
  const found =
    typeof path === "string" && (await findMasks(ws[internals], path, options).catch(() => undefined));
  if (!found || found.single) return layer;
  const [first] = await ws.importMasks(path, options);
  return first ? { ...layer, mask: first.name } : layer;
}

/** Nothing unless the source is a folder of results. Whoever brings masks or layers of their own wants only its images. */
async function viewOfResults(
  ws: Workspace,
  source: ImageSources | InMemory,
  { tool, ...options }: Omit<QuickViewOptions, "engine">,
): Promise<Viewer | undefined> {
  const { mask, table, layers: own, scale, offset } = options;
  const { files, sources } = ws[internals];
  const isPath = async (name: string) => looksLikePath(name) || !!(await files.stat(sources.resolve(name)));
  const isOwn = own || scale || offset || (mask && (typeof mask !== "string" || (await isPath(mask))));
  if (tool === undefined && (typeof source !== "string" || isOwn)) return undefined;
  const { importViewed } = await import("./import/results/viewed.js");
  const results = await importViewed(ws[internals], source, tool, table === undefined);
  if (!results) return undefined;
  const { images, layers } = results;
  const layered = images.find((image) => image[internals].record.layers);
  if (!layered && layers.length > 0 && (!table || images.length === 0))
    return ws.view(null, { layers, ...options });
  const first = namedByTable(images, table) ?? layered ?? images[0];
  if (!first)
    throw new InputError(`There is nothing to show in ${source}. Its tables can be read with importResults.`);
  return ws.view(first, options);
}

async function viewOfFiles(
  ws: Workspace,
  source: ImageSources | InMemory,
  options: Omit<QuickViewOptions, "engine">,
): Promise<Viewer> {
  const { mask, scale, offset, ...others } = options;
  const { images, paired } = await importShown(
    ws[internals],
    source,
    options.layers && mask === undefined ? null : mask,
    { scale, offset },
  );
  const layers = [];
  for (const layer of Array.isArray(options.layers) ? options.layers : [])
    layers.push(await withMasksPaired(ws, layer));
  const shown = { ...(paired ? others : options), ...(layers.length > 0 && { layers }) };
  return ws.view(namedByTable(images, options.table) ?? images[0], shown);
}

/** Shows files in an empty workspace, which then belongs to the viewer and closes with it. */
export async function quickView(
  ws: Workspace,
  source: ImageSources | InMemory | null,
  options: Omit<QuickViewOptions, "engine">,
): Promise<Viewer> {
  try {
    const { tool: _, ...shown } = options;
    const viewer =
      source === null || source === undefined
        ? await ws.view(null, shown)
        : ((await viewOfResults(ws, source, options)) ?? (await viewOfFiles(ws, source, shown)));
    viewer[internals].model.life.addEventListener("abort", () => void ws.close().catch(() => {}));
    return viewer;
  } catch (error) {
    await ws.close();
    throw error;
  }
}
