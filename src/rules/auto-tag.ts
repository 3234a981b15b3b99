import { exists } from "../catalog/annotations/owners.js";
import { asList } from "../catalog/arguments.js";
import type { AnyObject, Catalog } from "../catalog/catalog.js";
import { descendantsOf } from "../catalog/containment.js";
import { OBJECT_TYPES, type ObjectType } from "../catalog/records.js";
import { deleteTag, putTag, type TagRecord } from "../catalog/tags.js";
import { InputError } from "../common/errors.js";
import type { Setting } from "../common/setting.js";
import { checkOptions } from "../common/suggest.js";
import type { Records, Transaction } from "../storage/store.js";
import { checkSwitches } from "../tables/formats/options.js";
import { RoiItem } from "./attributes/roi-kinds.js";
import { compileRules, ruleSettings } from "./compile.js";
import { Decisions } from "./decide.js";
import { type Changes, rememberRun } from "./history.js";
import { type TagEntry, type TagReport, tagReport } from "./report.js";
import type { Rule, Run, Tagged, TaggedType } from "./rule.js";
import { savedRules } from "./saved.js";

/** The options of `autoTag`. */
export interface AutoTagOptions {
  /** Changes nothing, and reports what a run would do. */
  dryRun?: boolean | undefined;
  /** Lets an `absolute` rule also remove the tag of its name that a person added. */
  removeManual?: boolean | undefined;
  /** Tags only these objects and what is below them. Also as text: `"Dataset:1"`. */
  within?: AnyObject | string | readonly (AnyObject | string)[] | undefined;
}

async function entriesOf(
  catalog: Catalog,
  rules: string | Rule | readonly Rule[] | undefined,
): Promise<Setting[]> {
  if (typeof rules === "string") {
    const { readYaml } = await import("../import/yaml-file.js");
    const file = await readYaml(catalog, rules);
    if (file.isList) return file.items();
    if (file.value instanceof Map) return [file];
    return file.fail('This is no list of rules. Each rule starts with "- capture:" or "- name:".');
  }
  if (rules !== undefined && rules !== null) return ruleSettings(asList(rules));
  const saved = savedRules(catalog.store);
  if (saved.length > 0) return ruleSettings(saved);
  throw new InputError(
    "This workspace has no saved rules. Give rules or the path of a YAML file, or use saveRule.",
  );
}

/** The objects of each type that a run is about, as they were when it first asked. */
function scopeOf(
  catalog: Catalog,
  within: AutoTagOptions["within"],
): (type: TaggedType) => readonly Tagged[] {
  const tops = (within === undefined ? undefined : asList(within))?.map((top) =>
    catalog.own("within", typeof top === "string" ? catalog.addressed(top) : top, OBJECT_TYPES),
  );
  const inside =
    tops && new Set(catalog.handles(tops.flatMap((top) => [top, ...descendantsOf(catalog.store, top)])));
  const chosen = <K extends ObjectType>(type: K) =>
    catalog.all(type).filter((object) => inside?.has(object) ?? true);
  const known = new Map<TaggedType, readonly Tagged[]>();
  return (type) => {
    const objects =
      known.get(type) ?? (type === "roi" ? chosen("image").flatMap(RoiItem.allOf) : chosen(type));
    known.set(type, objects);
    return objects;
  };
}

function apply(
  transaction: Transaction,
  entries: readonly TagEntry[],
  author: string,
  time: string,
): Changes {
  const changes: Changes = { added: [], removed: [] };
  for (const entry of entries) {
    const { type, id, tag, action, rule } = entry;
    if (action === "added") {
      putTag(transaction, entry, { text: tag, author, time, rule });
      changes.added.push([type, id, tag]);
    } else if (action === "removed")
      changes.removed.push([type, id, deleteTag(transaction, entry, tag) as TagRecord]);
  }
  return changes;
}

/** Judges every object first, outside any commit, since users' functions may use the workspace. Then it commits once. */
export async function autoTag(
  catalog: Catalog,
  rules?: string | Rule | readonly Rule[],
  options: AutoTagOptions = {},
): Promise<TagReport> {
  const { store, author } = catalog;
  checkOptions("autoTag", options, ["dryRun", "removeManual", "within"]);
  checkSwitches(options, ["dryRun", "removeManual"]);
  const { dryRun = false, removeManual = false } = options;
  await store.refresh();
  if (!dryRun) store.require("annotate");

  const decisions = new Decisions(removeManual);
  const run: Run = { catalog, notes: new Set(), tagsOf: (object) => decisions.tagsAfter(store, object) };
  const objectsOf = scopeOf(catalog, options.within);
  await decisions.collect(await compileRules(await entriesOf(catalog, rules), run, objectsOf), objectsOf);

  const entriesIn = (records: Records): TagEntry[] =>
    [...decisions.objects].flatMap((object) =>
      exists(records, object) ? decisions.entries(records, object) : [],
    );
  const notes = [...run.notes];
  if (dryRun) return tagReport(entriesIn(store), { run: null, dryRun, notes });
  return store.commit("annotate", async (transaction) => {
    const entries = entriesIn(transaction);
    const time = new Date().toISOString();
    const changes = apply(transaction, entries, author, time);
    const changed = changes.added.length + changes.removed.length > 0;
    return tagReport(entries, {
      run: changed ? await rememberRun(store, transaction, time, changes) : null,
      dryRun,
      notes,
    });
  });
}
