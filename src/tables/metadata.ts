import { InputError } from "../common/errors.js";
import { checkUnreserved } from "./headers.js";
import type { MetadataEntry } from "./stored/records.js";

/** A property of a table. It is read back as the type that it was given. */
export type MetadataValue = string | number | bigint;

/** The version of the OMERO.tables interface, as OMERO reports it. */
const VERSION = "2";

export function metadataEntry(key: string, value: unknown): MetadataEntry {
  checkUnreserved("A metadata key", key);
  const type = typeof value;
  if (type !== "string" && type !== "number" && type !== "bigint") {
    throw new InputError(`The metadata value for "${key}" must be text or a number, not ${String(value)}.`);
  }
  return [key, type, Object.is(value, -0) ? "-0" : String(value)];
}

export function metadataEntries(values: unknown): MetadataEntry[] {
  if (typeof values !== "object" || values === null || Array.isArray(values)) {
    throw new InputError('Give metadata as an object, such as { stain: "CD8", threshold: 2.5 }.');
  }
  const pairs = values instanceof Map ? [...values] : Object.entries(values);
  return pairs.map(([key, value]) => metadataEntry(key, value));
}

const READERS = { string: String, number: Number, bigint: BigInt };

export function metadataValues(
  entries: readonly MetadataEntry[],
  initialized = 0,
): Map<string, MetadataValue> {
  return new Map<string, MetadataValue>([
    ["__version", VERSION],
    ["__initialized", initialized],
    ...entries.map(([key, type, text]) => [key, READERS[type](text)] as const),
  ]);
}
