// GeoJSON as a table: a row for each feature, with its id, its properties and its geometry as text.
import type { Table as ArrowTable, Data } from "apache-arrow";
import { FileError } from "../common/errors.js";
import { breathe } from "../common/task.js";
import { jsonFeatures, lineAt } from "../rois/formats/json-features.js";
import { roiParts } from "../rois/formats/read.js";
import { roiText } from "../rois/formats/text-bytes.js";
import { parseGeometry } from "../rois/sets/geojson.js";
import { QUPATH_ID } from "../rois/shapes.js";
import type { Files } from "../storage/files.js";
import { arrowTable, boolData, numberData } from "../tables/data/build.js";
import { textData } from "../tables/data/text.js";

type Fields = Record<string, unknown>;

const isFields = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** QuPath nests its measurements, as an object or a list of pairs, and its class. */
function flattened({ measurements, classification, color: _, ...others }: Fields): [string, unknown][] {
  const measured = Array.isArray(measurements)
    ? measurements.filter(isFields).map(({ name, value }): [string, unknown] => [String(name), value])
    : Object.entries(isFields(measurements) ? measurements : {});
  const named = isFields(classification)
    ? (classification.name ?? [classification.names].flat().join(": "))
    : classification;
  return [
    ...Object.entries(others).map(([key, value]): [string, unknown] => [
      key,
      typeof value === "object" && value ? JSON.stringify(value) : value,
    ]),
    ["classification", named],
    ...measured.map(([key, value]): [string, unknown] => [key, Number(value ?? Number.NaN)]),
  ];
}

function columnOf(given: unknown[], length: number): Data {
  const values = Array.from({ length }, (_, row) => given[row] ?? undefined);
  if (values.every((value) => typeof value === "boolean"))
    return boolData(length, (row) => values[row] as boolean);
  if (values.every((value) => typeof value === "bigint" || Number.isSafeInteger(value)))
    return numberData(BigInt64Array.from(values as number[], BigInt));
  if (values.every((value) => value === undefined || typeof value === "number"))
    return numberData(Float64Array.from(values, (value) => (value as number) ?? Number.NaN));
  return textData(values.map((value) => String(value ?? "")));
}

/** JSON's numbers are doubles, which would merge ids of 18 digits. */
function exactly(bytes: Uint8Array, start: number, key: string, value: unknown): unknown {
  if (!Number.isInteger(value) || Number.isSafeInteger(value)) return value;
  for (let length = 2 ** 10; ; length *= 8) {
    const text = new TextDecoder().decode(bytes.subarray(start, start + length));
    for (const [, name, digits] of text.matchAll(/("[^"]*")\s*:\s*(-?\d{16,18})(?=\s*[,}])/g))
      if (name === JSON.stringify(key) && Number(digits) === value) return BigInt(digits as string);
    if (start + length >= bytes.length || length > 2 ** 20) return value;
  }
}

export async function readGeoJson(path: string, files: Files): Promise<ArrowTable> {
  const [file] = await roiParts(path, files);
  return tableOfGeoJson(await roiText(file?.bytes ?? new Uint8Array(), path), path);
}

async function tableOfGeoJson(bytes: Uint8Array, path: string): Promise<ArrowTable> {
  const columns = new Map<string, unknown[]>();
  const geometries: string[] = [];
  for (const { value, start } of jsonFeatures(bytes, path)) {
    const feature = value as Fields;
    const geometry = JSON.stringify(
      ("coordinates" in feature || "geometries" in feature ? feature : feature.geometry) ?? null,
    );
    if (parseGeometry(geometry) === undefined || !("geometry" in feature || geometry !== "null"))
      throw new FileError(path, "the feature that starts here has no valid geometry.", {
        line: lineAt(bytes, start),
      });
    const properties = isFields(feature.properties) ? feature.properties : {};
    const idName = "objectType" in properties ? QUPATH_ID : "id";
    for (const [key, each] of [[idName, feature.id] as const, ...flattened(properties)]) {
      if (each === undefined || each === null || key === "geometry") continue;
      const column = columns.get(key) ?? [];
      column[geometries.length] = exactly(bytes, start, key === idName ? "id" : key, each);
      columns.set(key, column);
    }
    if (geometries.push(geometry) % 4096 === 0) await breathe();
  }
  const data = [...columns.values()].map((values) => columnOf(values, geometries.length));
  return arrowTable([...columns.keys(), "geometry"], [...data, textData(geometries)], geometries.length);
}
