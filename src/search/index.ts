import { asList } from "../catalog/arguments.js";
import type { Catalog, HandleOf } from "../catalog/catalog.js";
import { OBJECT_TYPES, type ObjectType } from "../catalog/records.js";
import { listRois } from "../catalog/rois/image-rois.js";
import type { Roi } from "../catalog/rois/roi.js";
import { tagsOf } from "../catalog/tags.js";
import { PREVIEW_ROWS, withPreview } from "../common/preview.js";
import { checkChoice, checkOptions, nearest } from "../common/suggest.js";
import { breathe, warn } from "../common/task.js";
import { counted } from "../common/words.js";
import { roiRecords } from "../rois/records.js";
import { ALL, type Document, FIELDS } from "./document.js";
import { allDocuments, documentsOf } from "./documents.js";
import { Query } from "./query.js";
import { fieldName } from "./words.js";

/** What a search can find, by type. */
export interface Found extends HandleOf {
  roi: Roi;
}

/** The options of `search`. */
export interface SearchOptions<K extends keyof Found = ObjectType> {
  /** The types to find. By default all but ROIs. */
  type?: K | readonly K[] | undefined;
}

async function find(catalog: Catalog, query: Query, type: keyof Found, see?: (document: Document) => void) {
  const matching = async (documents: readonly Document[]): Promise<number[]> => {
    const ids: number[] = [];
    for (const [at, document] of documents.entries()) {
      see?.(document);
      if (query.matches(document)) ids.push(document.id);
      if (at % 256 === 0) await breathe();
    }
    return ids;
  };
  if (type !== "roi")
    return (await matching(await allDocuments(catalog, type))).flatMap((id) => catalog.find(type, id) ?? []);
  const rois: Roi[][] = [];
  for (const image of catalog.images()) {
    const ids = await matching(await documentsOf(catalog, type, roiRecords(catalog.store, image.id)));
    if (ids.length > 0) rois.push(await listRois(image, ids));
  }
  return rois.flat();
}

/**
 * For a search box, as of the store's last refresh: the last word counts as a prefix, and what is unfinished at the
 * end is no error. A blank query finds all. Any other fault throws a `ConditionError` with its position.
 */
export async function searchObjects<K extends keyof Found = "image">(
  catalog: Catalog,
  text: string,
  type = "image" as K,
): Promise<Found[K][]> {
  return (await find(catalog, new Query(text, true), type)) as Found[K][];
}

/** By type, from projects down, and then by id. */
export async function search<K extends keyof Found>(
  catalog: Catalog,
  text: string,
  options: SearchOptions<K>,
): Promise<Found[K][]> {
  checkOptions("search", options, ["type"]);
  const choices = [...OBJECT_TYPES, "roi" as const];
  const wanted = asList<unknown>(options.type ?? OBJECT_TYPES).map((type) =>
    checkChoice("type", String(type).toLowerCase(), choices),
  );
  const query = new Query(text, false);
  await catalog.store.refresh();
  const fields = new Map([ALL, ...FIELDS].map((name) => [fieldName(name), name]));
  const namesKeys = [...query.fields.keys()].some((field) => !fields.has(field));
  const keys = new Set<string>();
  const noteKeys = (document: Document): void => {
    for (const key of document.values("has.key")) keys.add(key);
  };

  const results: { type: keyof Found; object: Found[keyof Found] }[][] = [];
  for (const type of choices.filter((each) => wanted.includes(each)))
    results.push(
      (await find(catalog, query, type, namesKeys ? noteKeys : undefined)).map((object) => ({
        type,
        object,
      })),
    );

  for (const key of keys) fields.set(fieldName(key), key);
  for (const [field, written] of query.fields) {
    if (fields.has(field)) continue;
    const near = nearest(written, fields.values());
    warn(
      `"${written}" is neither a field nor a key of any object searched.${near ? ` Did you mean "${near}"?` : ""}`,
    );
  }
  const found = results.flat();
  if (found.length === 0 && /\s(and|or|not)\s/.test(text))
    warn("AND, OR and NOT are operators only in capitals.");
  return withPreview(
    found.map(({ object }) => object as Found[K]),
    () => ({
      title: `${counted(found.length, "result")} for ${text}`,
      table: {
        columns: ["type", "id", "name", "tags"].map((name) => ({ name })),
        rows: found.slice(0, PREVIEW_ROWS).map(({ type, object: { id, name } }) => [
          type,
          id,
          name,
          tagsOf(catalog.store, { type, id })
            .map((tag) => tag.text)
            .join(", "),
        ]),
        totalRows: found.length,
      },
    }),
  );
}
