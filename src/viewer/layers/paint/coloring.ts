import { InputError } from "../../../common/errors.js";
import { checkChoice, checkOptions } from "../../../common/suggest.js";
import { counted, naturalOrder } from "../../../common/words.js";
import { namedIdColumns, ownIdsIn } from "../../../link/own-ids.js";
import { spreadOver, valuesAt } from "../../../link/samples.js";
import type { TableLink } from "../../../link/table-link.js";
import type { AnyId } from "../../../rois/sets/shape-set.js";
import { countCodes, distinctIn, numbersIn } from "../../../tables/column-views.js";
import { rowRange } from "../../../tables/data/rearrange.js";
import { columnNamed } from "../../../tables/headers.js";
import type { TableSnapshot } from "../../../tables/snapshot.js";
import type { ColoringState } from "../../protocol/view-state.js";
import { sortedSample, spread } from "../../queries/sampling.js";
import { DEFAULT_COFACTOR, scaleOf } from "../../queries/scales.js";
import { checkColor, checkRange, checkScaling } from "../../state/checks.js";
import { COLORMAPS, type ColorSettings } from "../../state/settings.js";
import { NO_ROW, type ObjectRows } from "../object-rows.js";
import type { LayerObjects } from "../objects.js";
import { BACKGROUND, FIRST_COLOR, MAX_COLORS, MISSING, MISSING_COLOR, PLAIN } from "./paints.js";
import { categoryColor, OBJECT_COLORS, ramp } from "./palettes.js";

/** Gives colour codes to rows, to ids or to objects. */
export interface Coloring {
  state: ColoringState;
  codeOfRow?(row: number): number;
  codeOfId?(id: AnyId): number;
  codeOfObject?(object: number): number;
}

/** A legend lists at most this many. A column with more is taken to hold ids. */
const MOST_CATEGORIES = 50_000;
/** Past this many, categories share colours. The rest of the palette is for those that a user gives. */
const MOST_AUTOMATIC_COLORS = 700;
const CATEGORY_NAMES = /cluster|class|type|group|leiden|louvain|kmeans|phenograph/i;
const RAMP_STEPS = 256;

async function byNumber({ snapshot, backgroundRows }: TableLink, settings: ColorSettings): Promise<Coloring> {
  const { column, colormap = "viridis", scale = "linear", cofactor = DEFAULT_COFACTOR } = settings;
  const values = await numbersIn(snapshot, column);
  const { forward } = scaleOf(settings);
  const shows = (value: number): boolean => (scale === "log" ? value > 0 : !Number.isNaN(value));
  const background = new Set(backgroundRows);
  const sample = (): Float64Array =>
    sortedSample(values, (row) => shows(values[row] as number) && !background.has(row));
  const range = settings.range ? checkRange("range", settings.range) : spread(sample(), 0.01, 0.99);
  if (!shows(range[0])) {
    if (settings.range) throw new InputError(`A log scale needs a range above 0, not from ${range[0]}.`);
    range[0] = range[1] / 10;
  }
  const [from, to] = [forward(range[0]), forward(range[1])];
  let missing = 0;
  for (let row = 0; row < values.length; row++) if (!shows(values[row] as number)) missing += 1;
  return {
    state: {
      palette: ramp(checkChoice("colormap", colormap, COLORMAPS), RAMP_STEPS),
      legend: { as: "number", column, colormap, range, scale, cofactor, missing },
    },
    codeOfRow(row) {
      const value = values[row] as number;
      if (!shows(value)) return MISSING;
      return (
        FIRST_COLOR +
        Math.round(Math.max(0, Math.min(1, (forward(value) - from) / (to - from))) * (RAMP_STEPS - 1))
      );
    },
  };
}

function categoryOrder(a: string, b: string): number {
  return Number(a === "") - Number(b === "") || Number(a) - Number(b) || naturalOrder(a, b);
}

async function byCategory(
  { snapshot, backgroundRows }: TableLink,
  { column, colors = {} }: ColorSettings,
): Promise<Coloring> {
  const distinct = await distinctIn(snapshot, column);
  const { values, codes } = distinct;
  const counts = countCodes(distinct);
  for (const row of backgroundRows) (counts[codes[row] as number] as number) -= 1;
  const used = [...values.keys()].filter((code) => counts[code]);
  if (used.length > MOST_CATEGORIES) return byId(snapshot, column);
  used.sort((a, b) => categoryOrder(values[a] as string, values[b] as string));
  const colorCodes = new Uint16Array(values.length).fill(MISSING);
  const palette = new Map<string, number>();
  const categories = used.map((code, position) => {
    const [value, count] = [values[code] as string, counts[code] as number];
    if (value === "") return { value, count, color: MISSING_COLOR };
    const given = Object.hasOwn(colors, value)
      ? checkColor(`The colour of "${value}"`, colors[value])
      : undefined;
    const color = given ?? categoryColor(position % MOST_AUTOMATIC_COLORS);
    colorCodes[code] =
      palette.get(color) ?? FIRST_COLOR + palette.set(color, FIRST_COLOR + palette.size).size - 1;
    return { value, count, color };
  });
  if (palette.size > MAX_COLORS)
    throw new InputError(
      `The categories of "${column}" would have ${counted(palette.size, "colour")}, and at most ${MAX_COLORS} can be shown.`,
    );
  return {
    state: { palette: [...palette.keys()], legend: { as: "category", column, categories } },
    codeOfRow: (row) => colorCodes[codes[row] as number] as number,
  };
}

/** The same for an id in any image and any viewer. */
function codeOfId(id: AnyId): number {
  let hash = typeof id === "number" ? id | 0 : 0;
  if (typeof id !== "number")
    for (const letter of String(id)) hash = Math.imul(hash, 31) + letter.charCodeAt(0);
  hash = Math.imul(hash ^ (hash >>> 16), 0x45d9f3b);
  return FIRST_COLOR + ((Math.imul(hash ^ (hash >>> 16), 0x45d9f3b) >>> 8) % OBJECT_COLORS.length);
}

export const colorsById: Coloring = { state: { palette: OBJECT_COLORS, arbitrary: true }, codeOfId };

async function byId(snapshot: TableSnapshot, column: string): Promise<Coloring> {
  const idAt = await ownIdsIn(snapshot, column);
  return { state: colorsById.state, codeOfRow: (row) => codeOfId(idAt(row) ?? "") };
}

/** A column called `label` may hold a few classes instead. */
async function holdsManyIds(snapshot: TableSnapshot, column: string): Promise<boolean> {
  const rows = spreadOver(rowRange(0, snapshot.rowCount), 200);
  const ids = new Set((await valuesAt(snapshot, rows, [column])).get(column));
  return ids.size >= Math.min(30, rows.length);
}

export async function colorByColumn(link: TableLink, settings: ColorSettings): Promise<Coloring> {
  checkOptions("colorBy", settings, ["column", "as", "colormap", "range", "scale", "cofactor", "colors"]);
  checkScaling(settings);
  const { name, type } = columnNamed(link.snapshot.headers, settings.column);
  const { as: wanted, colors, colormap, range, scale } = settings;
  const isId = link.idColumns.includes(name) || namedIdColumns(link.snapshot).includes(name);
  if (isId && !(wanted ?? colors ?? colormap ?? range ?? scale) && (await holdsManyIds(link.snapshot, name)))
    return byId(link.snapshot, name);
  const few = async (): Promise<boolean> =>
    (await distinctIn(link.snapshot, name)).values.length <= MAX_COLORS;
  const numeric = type === "double" || (type === "long" && !(CATEGORY_NAMES.test(name) && (await few())));
  const as = checkChoice("as", settings.as ?? (numeric && !settings.colors ? "number" : "category"), [
    "number",
    "category",
  ]);
  return as === "number" ? byNumber(link, settings) : byCategory(link, settings);
}

/** For another image's part of a table by reference: the colours that `shown` has in its legend. */
export async function colorLike(
  shown: Coloring,
  link: TableLink,
  settings: ColorSettings,
): Promise<Coloring> {
  const { state } = shown;
  if (!state.legend) return byId(link.snapshot, settings.column);
  if (state.legend.as === "number")
    return { ...(await byNumber(link, { ...settings, range: state.legend.range })), state };
  const colors = new Map(state.legend.categories.map(({ value, color }) => [value, color]));
  const { values, codes } = await distinctIn(link.snapshot, settings.column);
  const places = values.map((value) => (value === "" ? -1 : state.palette.indexOf(colors.get(value) ?? "")));
  const colorCodes = places.map((place) => (place < 0 ? MISSING : FIRST_COLOR + place));
  return { state, codeOfRow: (row) => colorCodes[codes[row] as number] as number };
}

/** Past the palette's limit, similar colours are merged. */
function paletteOf(colors: readonly string[]): { palette: string[]; codeOf(hex: string): number } {
  const exact = new Set(colors).size <= MAX_COLORS;
  const coarse = (hex: string): string =>
    `#${((Number.parseInt(hex.slice(1), 16) & 0xe0e0e0) | 0x101010).toString(16)}`;
  const shown = exact ? (hex: string) => hex : coarse;
  const palette = [...new Set(colors.map(shown))];
  const codes = new Map(palette.map((hex, position) => [hex, FIRST_COLOR + position]));
  return { palette, codeOf: (hex) => codes.get(shown(hex)) as number };
}

/** The colours that an OME-Zarr's labels come with. */
export function colorsOfFile(colors: Record<string, string>): Coloring {
  const { palette, codeOf } = paletteOf(Object.values(colors));
  return {
    state: { palette },
    codeOfId: (id) => (colors[String(id)] ? codeOf(colors[String(id)] as string) : PLAIN),
  };
}

/** One for each object, from object 1 on. */
export function colorsOfObjects(colors: readonly string[]): Coloring {
  const { palette, codeOf } = paletteOf(colors);
  return {
    state: { palette, arbitrary: true },
    codeOfObject: (object) => codeOf(colors[object - 1] as string),
  };
}

/** Gives an object's colour code. One whose rows disagree has no value. */
export function objectCoder(
  { codeOfRow, codeOfId, codeOfObject }: Partial<Coloring>,
  objects: LayerObjects,
  rows: ObjectRows | undefined,
): (object: number) => number {
  const firstRows = codeOfRow && rows?.firstRows();
  const repeats = firstRows && rows?.repeats.size ? rows.repeats : undefined;
  return (object) => {
    if (object === 0) return BACKGROUND;
    if (codeOfId) return codeOfId(objects.idOf(object));
    if (codeOfObject) return codeOfObject(object);
    const row = firstRows?.[object] ?? NO_ROW;
    if (!codeOfRow || row === NO_ROW) return PLAIN;
    const code = codeOfRow(row);
    return repeats?.get(row)?.some((other) => codeOfRow(other) !== code) ? MISSING : code;
  };
}
