import type { Catalog } from "../catalog/catalog.js";
import type { Image } from "../catalog/image.js";
import type { Mask } from "../catalog/mask.js";
import type { LinkOptions } from "../catalog/workflows/link-options.js";
import type { MaskFile } from "../catalog/workflows/mask-options.js";
import { InputError } from "../common/errors.js";
import { baseName } from "../common/file-names.js";
import { internals } from "../common/internals.js";
import { hasOptions, pathAndOptions } from "../common/path-options.js";
import { checkOptions } from "../common/suggest.js";
import type { TableInput } from "../import/populate/index.js";
import { maskDescribed } from "../link/mask-described.js";
import { plainLinkOptions } from "../link/options.js";
import { holdsVertices, SHAPE_COLUMNS, type ShapeColumns } from "../link/shapes-in-table.js";
import type { Table } from "../tables/table.js";
import { KINDS } from "./layers/kinds.js";
import { maskFor, shapesTableFor, tableFor } from "./sources.js";
import { changedStyle, checkTransform } from "./state/checks.js";
import { freeName, newLayer } from "./state/layer-settings.js";
import { LAYER_KINDS, type LayerSettings, type LayerStyle } from "./state/settings.js";

/** A file or a table of shapes, with the columns that hold them. */
export interface ShapesFile extends ShapeColumns {
  /** GeoJSON, or any table. */
  path: Table | TableInput;
}

/** One layer: give one of `mask`, `points` and `shapes`. */
export interface LayerOptions {
  /** By default that of its mask or its file. */
  name?: string;
  /** One of the image's masks or its name, or the path or URL of a label image. */
  mask?: Mask | MaskFile | string;
  /**
   * A table with positions: one of the workspace, or what `populate` takes.
   *
   * In a table the first pixel's centre is 0, while shapes and the lasso put it at 0.5. Points go by their id
   * column, where text and 18-digit ids stay exact and 0 is an id like any other, or else by their row numbers.
   * More than 150,000 points in view show as their density.
   */
  points?: Table | TableInput;
  /** GeoJSON, GeoParquet, or a table of geometries, vertices or circles. `"rois"` are the image's ROIs. */
  shapes?: Table | TableInput | ShapesFile;
  /** The table that describes the objects of a mask, or shapes. Shapes otherwise have their own properties. */
  table?: Table | TableInput;
  /** The columns of ids and positions, where they are not detected. */
  link?: LinkOptions;
  /** For points or shapes: `[a, b, c, d, e, f]`, where the image's x is `a x + b y + c` and its y is `d x + e y + f`. */
  transform?: readonly number[];
  /** How it is drawn, as for `setStyle`. */
  style?: Partial<LayerStyle>;
  /** The column that colours it at first. */
  colorBy?: string;
}

function stemOf(source: unknown): string | undefined {
  const [path] = pathAndOptions<unknown, object>(source, {});
  return typeof path === "string"
    ? baseName(path).replace(/(\.[a-z]\w*)+$/i, "")
    : (path as Table | undefined)?.name;
}

/** A GeoParquet file may have several columns of geometries, and says which counts. */
async function statedGeometry(
  { sources, files }: Catalog,
  path: unknown,
  table: Table,
): Promise<ShapeColumns> {
  if (typeof path !== "string" || !/\.(geo)?(parquet|pq)$/i.test(path)) return {};
  const file = sources.resolve(path);
  if ((await files.stat(file))?.kind !== "file") return {};
  const { primaryColumnOf } = await import("../tables/formats/parquet/shapes.js");
  const stated = await primaryColumnOf(file, files);
  const column = table[internals].current().headers.find(({ name }) => name === stated);
  return column ? { geometry: column.name } : {};
}

async function shapesOf(
  catalog: Catalog,
  given: NonNullable<LayerOptions["shapes"]>,
  name: string,
  link: LinkOptions,
) {
  if (given === "rois") return { shapes: given, own: undefined } as const;
  const [path, options] = pathAndOptions<Table | TableInput, Record<string, unknown>>(given as never, {});
  const isColumn = ([key]: [string, unknown]): boolean => (SHAPE_COLUMNS as readonly string[]).includes(key);
  const columns: ShapeColumns = Object.fromEntries(Object.entries(options).filter(isColumn));
  const reading = Object.entries(options).filter((entry) => !isColumn(entry));
  const source =
    reading.length > 0 && !hasOptions(path) ? ({ path, ...Object.fromEntries(reading) } as TableInput) : path;
  const table = await shapesTableFor(catalog, source, name);
  if ([columns.geometry, columns.x, link.x].every((column) => column === undefined))
    Object.assign(columns, await statedGeometry(catalog, path, table));
  const own = holdsVertices(table[internals].current(), { x: link.x, ...columns }) ? undefined : table;
  return { shapes: { table: table.name, ...columns }, own };
}

/** Adds a layer's files to the workspace. Gives the way to its settings, which depend on the layers that are there. */
export async function prepareLayer(
  image: Image,
  options: LayerOptions,
): Promise<(others: readonly LayerSettings[]) => LayerSettings> {
  checkOptions("A layer", options, [
    "name",
    ...LAYER_KINDS,
    "table",
    "link",
    "transform",
    "style",
    "colorBy",
  ]);
  const { catalog } = image[internals];
  const [kind, another] = LAYER_KINDS.filter((each) => options[each] !== undefined && options[each] !== null);
  if (!kind || another)
    throw new InputError(
      'A layer has one of mask, points and shapes, as in { name: "nuclei", mask: "nuclei.tif" }.',
    );
  if (kind === "points" && options.table !== undefined)
    throw new InputError("Points are the rows of their own table, so they take no other.");
  if (kind === "mask" && options.transform !== undefined)
    throw new InputError("A mask is placed with { path, scale, offset }, and not with a transform.");
  const link = plainLinkOptions(catalog, options.link ?? {});
  const stem = options.name ?? (options.shapes === "rois" ? "ROIs" : (stemOf(options[kind]) ?? kind));
  const described = await tableFor(catalog, options.points ?? options.table, stem);
  const { shapes, own } = options.shapes ? await shapesOf(catalog, options.shapes, stem, link) : {};
  const added = options.mask && (await maskFor(image, options.mask));
  const mask =
    added && described
      ? await maskDescribed(image, options.mask, added, described, link)
      : added || undefined;
  const transform = options.transform && checkTransform(options.transform);
  return (others) => {
    // Fills on top of each other would hide the image.
    const isCovered =
      kind !== "points" && others.some((other) => other.kind !== "points" && other.style.draw === "fill");
    const style = changedStyle(
      { ...KINDS[kind].defaultStyle, ...(isCovered && { draw: "outline" }) },
      options.style ?? {},
    );
    const name = options.name ?? freeName(mask?.name ?? stem, others);
    const color = options.colorBy === undefined ? null : { column: options.colorBy };
    const source = {
      ...(mask && { mask: mask.name }),
      ...(shapes && { shapes }),
      ...(transform && { transform }),
    };
    return newLayer(
      kind,
      { name, ...source, table: (described ?? own)?.name ?? null, link, style, color },
      others,
    );
  };
}
