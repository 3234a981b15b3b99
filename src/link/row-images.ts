import type { Catalog } from "../catalog/catalog.js";
import { childrenOf, descendantsOf } from "../catalog/containment.js";
import type { Image } from "../catalog/image.js";
import { parseOwnerKey } from "../catalog/records.js";
import type { LinkOptions } from "../catalog/workflows/link-options.js";
import { InputError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { listed } from "../common/words.js";
import { type Distinct, distinctIn } from "../tables/column-views.js";
import { hasForeignIds, type PopulateLink } from "../tables/formats/report.js";
import type { Outline } from "../tables/referenced/records.js";
import type { ReferencedSnapshot } from "../tables/referenced/snapshot.js";
import type { TableSnapshot } from "../tables/snapshot.js";
import type { Table } from "../tables/table.js";
import { groupingBy } from "./groupings.js";
import { ImageNames, type Resolution } from "./image-names.js";
import { byNamingColumns, byPartialNames } from "./names/naming-columns.js";
import { imageOfTableName } from "./names/table-name.js";
import { ambiguity, columnsLike, oneOrMany, plainName, writtenLink } from "./options.js";

const IMAGE_NAMES = /^(image|imagename|filename.*)$/;
const IMAGE_NUMBER = /^(metadata)?imagenumber$/;
/** These often hold something else, so they count only where there is no other and their values name images. */
const WEAK_IMAGE_NAMES = /^(roi|description|imageid)$/;

/** The image of every row: `images[codes[row]]`. */
export interface RowImages extends Distinct, Resolution {
  /** Empty where the whole table describes one image. */
  columns: string[];
  /** Set where the values are not simply the images' names, in a column that says so. */
  found?: "by value" | "guessed" | undefined;
}

export interface LinkSubject {
  catalog: Catalog;
  table: Table;
  snapshot: TableSnapshot;
  options: LinkOptions;
  /** The image that the table is being shown with. It describes that one if it names none. */
  shownWith?: Image | undefined;
  /** Set where the rows are of points or shapes, among which id 0 is an object like any other. */
  withoutBackground?: boolean | undefined;
  /** Set in an exported page, whose link was checked against the whole mask before a part was cut from it. */
  checked?: boolean | undefined;
  /** Set where the snapshot has a row for each set of an outline: see `parts.ts`. */
  isOutline?: boolean | undefined;
  /** Set where the snapshot is one image's part of a table by reference. `sets` are the images of the outline's sets. */
  part?:
    | { table: ReferencedSnapshot; image: Image; outline: Outline; sets: RowImages; rows: RowImages }
    | undefined;
}

export function mayHoldImageNames(column: string): boolean {
  return [IMAGE_NAMES, IMAGE_NUMBER, WEAK_IMAGE_NAMES].some((pattern) => pattern.test(plainName(column)));
}

/** The images that a table can be about: those under the container that it is attached to, or else all. */
export function imagesInScope(catalog: Catalog, table: Table | undefined): Image[] {
  const parent = parseOwnerKey(table?.[internals].parent ?? "");
  if (!parent || !catalog.find(parent.type, parent.id)) return catalog.images();
  const below = catalog.handles([parent, ...descendantsOf(catalog.store, parent)]);
  return below.filter((object) => object.type === "image");
}

/** A column of ids from `populate`. Rows whose name was not resolved then get another chance by that name. */
async function byImageId(
  { catalog, snapshot }: LinkSubject,
  names: ImageNames,
  column: string,
): Promise<RowImages> {
  const ids = await distinctIn(snapshot, column);
  const images = ids.values.map((id) => catalog.image(Number(id)));
  const resolved = { columns: [column], ...ids, images, doubtful: new Map(), throughMasks: false };
  const [nameColumn] = columnsLike(snapshot, /^imagename$/);
  const unresolved = ids.values.indexOf("-1");
  // A row may have been left unresolved because it names another container, where a namesake means nothing.
  const namesContainers = columnsLike(snapshot, /^(dataset|plate|well)(name|id)?$/).length > 0;
  if (unresolved < 0 || nameColumn === undefined || namesContainers) return resolved;
  const texts = await distinctIn(snapshot, nameColumn);
  const late = names.resolve(texts.values);
  const codes = ids.codes.map((code, row) =>
    code === unresolved ? images.length + (texts.codes[row] as number) : code,
  );
  return {
    ...late,
    columns: [column],
    codes,
    values: [...ids.values, ...texts.values],
    images: [...images, ...late.images],
  };
}

async function byColumns(
  subject: LinkSubject,
  names: ImageNames,
  columns: readonly string[],
): Promise<RowImages> {
  const { catalog, table, snapshot } = subject;
  const column = columns.length === 1 ? (columns[0] as string) : "";
  const type = snapshot.headers.find(({ name }) => name === column)?.type;
  if (type === "image") return byImageId(subject, names, column);
  const distinct = await groupingBy(snapshot, columns);
  if (type === "well") {
    const fields = distinct.values.map((id) => childrenOf(catalog.store, { type: "well", id: Number(id) }));
    const images = fields.map(([only, another]) => (only && !another ? catalog.image(only.id) : undefined));
    return { ...distinct, images, doubtful: new Map(), throughMasks: false };
  }
  const { imageFiles = {} } = (table[internals].link ?? {}) as { imageFiles?: Record<string, string[]> };
  const files = (number: string): string[] =>
    Object.hasOwn(imageFiles, number) ? (imageFiles[number] ?? []) : [];
  const isNumber = IMAGE_NUMBER.test(plainName(column));
  return { ...distinct, ...names.resolve(distinct.values, isNumber ? files : undefined) };
}

function namesAny({ images, doubtful }: RowImages): boolean {
  return images.some(Boolean) || doubtful.size > 0;
}

function agree(a: RowImages, b: RowImages): boolean {
  return a.codes.every((code, row) => {
    const [one, other] = [a.images[code], b.images[b.codes[row] as number]];
    return one === other || !one || !other;
  });
}

function choose(candidates: RowImages[], { table, shownWith }: LinkSubject): RowImages | undefined {
  const naming = candidates.filter(namesAny);
  // CellProfiler has a file name column for each channel. Where each is an image, the one on screen decides.
  const showing = naming.filter(({ images }) => shownWith && images.includes(shownWith));
  const found = (candidate: RowImages): number =>
    new Set(candidate.images.filter(Boolean)).size - (candidate.throughMasks ? 0.5 : 0);
  const [first, ...others] = (showing.length > 0 ? showing : naming).sort((a, b) => found(b) - found(a));
  if (first && others.some((other) => !agree(first, other))) {
    throw ambiguity(
      "image",
      table.name,
      [first, ...others].flatMap(({ columns }) => columns),
    );
  }
  return first;
}

/** Rows name images, none of which is here. */
export class NoImageNamed extends InputError {
  constructor(
    readonly columns: string[],
    message: string,
  ) {
    super(message);
  }
}

function namesNoImage({ columns, values }: RowImages, names: ImageNames, subject: LinkSubject): InputError {
  const { table, shownWith, options } = subject;
  // With one of several values in it, the example would be copied as it is, and link another image's rows.
  const value = values.length === 1 ? (values[0] as string) : "<its value>";
  const image = oneOrMany(columns);
  const imageNames = { [value]: (shownWith ?? names.scope[0])?.name ?? "image.tif" };
  const fromCellProfiler = IMAGE_NUMBER.test(plainName(columns.join()))
    ? " Keep CellProfiler's Image.csv beside the table, or else:"
    : "";
  const isPlain = options.image === undefined && IMAGE_NAMES.test(plainName(columns.join()));
  return new NoImageNamed(
    columns,
    `No value in column ${listed(columns)} of table "${table.name}" names an image here. It holds ${listed(values, 12)}; ` +
      `the images are ${
        listed(
          names.scope.map(({ name }) => name),
          4,
        ) || "none"
      }.${fromCellProfiler} ` +
      `Say which is which with ${writtenLink({ ...(!isPlain && { image }), imageNames })}, or link: { image: null } if all rows are of this image.`,
  );
}

/** All rows are of one image, if any can be told. */
function wholeTable({ table, snapshot, options, shownWith }: LinkSubject, names: ImageNames): RowImages {
  const { scope } = names;
  const searching = options.image === undefined;
  const attachedTo = table[internals].parent?.startsWith("image:") ? scope[0] : undefined;
  const byWell = searching && snapshot.headers.some(({ type }) => type === "well");
  const assumed = shownWith ?? (scope.length === 1 ? scope[0] : undefined);
  const named = (): Image | undefined =>
    searching ? imageOfTableName(table.name, names, assumed) : undefined;
  return {
    columns: [],
    values: [""],
    codes: new Int32Array(snapshot.rowCount),
    images: [byWell ? undefined : (attachedTo ?? named() ?? assumed)],
    doubtful: new Map(),
    throughMasks: false,
  };
}

/** For a table that came with its images, unless the user says otherwise or those are gone. */
async function asStated(
  { catalog, table, snapshot, options }: LinkSubject,
  names: ImageNames,
): Promise<RowImages | undefined> {
  const { columns = [], ids } =
    (table[internals].link as Partial<PopulateLink> | undefined)?.statedImages ?? {};
  const isIntact = columns.every((column) => snapshot.headers.some(({ name }) => name === column));
  if (!ids || !isIntact || options.image !== undefined) return undefined;
  const distinct =
    columns.length > 0
      ? await groupingBy(snapshot, columns)
      : { values: [""], codes: new Int32Array(snapshot.rowCount) };
  const images = distinct.values.map(
    (value) =>
      names.given(value) ?? (Object.hasOwn(ids, value) ? catalog.image(ids[value] as number) : undefined),
  );
  return images.some(Boolean)
    ? { ...distinct, columns, images, doubtful: new Map(), throughMasks: false }
    : undefined;
}

/** Works out which image each row is about. Throws where the table names images but none can be told. */
export async function findRowImages(subject: LinkSubject): Promise<{ rows: RowImages; names: ImageNames }> {
  const { catalog, table, snapshot, options } = subject;
  const names = new ImageNames(catalog, imagesInScope(catalog, table), options.imageNames);
  const stated = subject.part?.rows ?? (await asStated(subject, names));
  if (stated) return { rows: stated, names };
  if (options.image === null) return { rows: wholeTable(subject, names), names };
  const ofType = (...wanted: string[]): string[] =>
    snapshot.headers.filter(({ type }) => wanted.includes(type)).map(({ name }) => name);
  const single = (pattern: RegExp): string[] =>
    columnsLike(snapshot, pattern).filter((name) => ofType("string", "long", "double").includes(name));
  const named = single(IMAGE_NAMES);
  // Such numbers could be taken for images that are named `1.tif` and `2.tif`.
  const texts = hasForeignIds(table[internals])
    ? named.filter((name) => ofType("string").includes(name))
    : named;
  const each = (columns: string[]): string[][] => columns.map((column) => [column]);
  const tiers =
    options.image === undefined
      ? [ofType("image"), texts.length > 0 ? texts : named, single(IMAGE_NUMBER)].map(each)
      : [[[options.image].flat()]];

  const failed: RowImages[] = [];
  const tryTier = async (tier: string[][]): Promise<RowImages | undefined> => {
    const candidates = await Promise.all(tier.map((columns) => byColumns(subject, names, columns)));
    failed.push(...candidates);
    return choose(candidates, subject);
  };
  for (const tier of tiers) {
    const rows = await tryTier(tier);
    if (rows) return { rows, names };
  }
  const isNumber = ({ columns }: RowImages): boolean => IMAGE_NUMBER.test(plainName(columns.join()));
  // A lone image number says nothing that could be contradicted.
  const telling = failed.filter((rows) => rows.values.length > Number(isNumber(rows)));
  for (const { columns } of telling.filter((rows) => !isNumber(rows))) {
    // Numbers in a column called `Image` are ids, of this workspace or of another.
    if (options.image === undefined && !ofType("string").includes(columns[0] as string)) continue;
    const rows = byPartialNames(names.partial, await groupingBy(snapshot, columns));
    if (namesAny(rows)) return { rows, names };
  }
  // Files may as well be batches, whose images another column names.
  const { fileColumn } = (table[internals].link ?? {}) as Partial<PopulateLink>;
  const searching =
    options.image === undefined && telling.every((rows) => isNumber(rows) || rows.columns[0] === fileColumn);
  const weak = searching && telling.length === 0;
  const rows =
    (weak
      ? ((await tryTier(each(single(WEAK_IMAGE_NAMES)))) ?? (await tryTier(each(ofType("well")))))
      : undefined) ?? (searching ? await byNamingColumns(subject, names) : undefined);
  const unnamed = rows ? (namesAny(rows) ? undefined : rows) : telling[0];
  if (unnamed) throw namesNoImage(unnamed, names, subject);
  return { rows: rows ?? wholeTable(subject, names), names };
}

export function checkCertain({ columns, doubtful }: RowImages, image: Image, table: string): void {
  const values = doubtful.get(image);
  if (!values) return;
  const problem =
    values.length > 1
      ? `${listed(values, 4)} could each name "${image.name}"`
      : `"${values[0]}" fits more than one image`;
  throw new InputError(
    `In column ${listed(columns)} of table "${table}", ${problem}. Say which with link: { imageNames: ` +
      `{ ${JSON.stringify(values[0])}: image } }, or populate the table with a target that holds only its own images.`,
  );
}
