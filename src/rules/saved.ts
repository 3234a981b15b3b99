import { checkName } from "../catalog/arguments.js";
import type { Catalog } from "../catalog/catalog.js";
import { CatalogObject } from "../catalog/catalog-object.js";
import { sameJson } from "../catalog/records.js";
import { InputError } from "../common/errors.js";
import type { Setting } from "../common/setting.js";
import { type Collection, NO_OWNER, type Records } from "../storage/store.js";
import { compileRules, ruleSettings } from "./compile.js";
import { tableName } from "./measurement.js";
import { type CaptureRule, captureLabel, type Judge, type NamedRule } from "./rule.js";

/** A rule that can be stored, which is one without a function. */
export type SavedRule = CaptureRule | Omit<NamedRule, "predicate">;

/** By the label that the rule's tags remember. */
const RULES: Collection<SavedRule> = { name: "rules" };

/** In the order in which they were first saved. */
export function savedRules(records: Records): SavedRule[] {
  return structuredClone(records.list(RULES, NO_OWNER));
}

function storable(_: string, value: unknown): unknown {
  if (typeof value === "function")
    throw new InputError(
      "A function cannot be saved. Register it as an attribute, and save a rule that reads that.",
    );
  if (typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)))
    return String(value);
  if (Array.isArray(value)) return value;
  const entries =
    value instanceof Map ? [...value] : typeof value === "object" && value && Object.entries(value);
  // A handle is replaced here, since its own `toJSON` would come first.
  return entries
    ? Object.fromEntries(entries.map(([key, item]) => [key, item instanceof CatalogObject ? item.id : item]))
    : value;
}

/** Checks a rule as a run would, and keeps it in place of any of the same name. */
export async function saveRule(catalog: Catalog, rule: SavedRule): Promise<void> {
  const { store } = catalog;
  await store.refresh();
  store.require("annotate");
  const [entry] = ruleSettings([rule]) as [Setting];
  const [{ label }] = (await compileRules(
    [entry],
    { catalog, notes: new Set(), tagsOf: () => [] },
    () => [],
  )) as [Judge];
  const table = entry.get("table").given;
  const record = JSON.parse(
    JSON.stringify({ ...(entry.value as object), table: table && tableName(table) }, storable),
  );
  await store.commit("annotate", (transaction) => {
    if (!sameJson(transaction.get(RULES, NO_OWNER, label), record))
      transaction.put(RULES, NO_OWNER, label, record);
  });
}

/** A capture rule goes by its pattern. Says whether there was one. */
export function deleteRule({ store }: Catalog, name: string): Promise<boolean> {
  const text = checkName("A rule's name", name).normalize("NFC");
  return store.commit("annotate", (transaction) => {
    const label = [text.trim(), captureLabel(text)].find((key) => transaction.get(RULES, NO_OWNER, key));
    if (label !== undefined) transaction.delete(RULES, NO_OWNER, label);
    return label !== undefined;
  });
}
