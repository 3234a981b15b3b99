import { PREVIEW_ROWS, withPreview } from "../common/preview.js";
import { counted } from "../common/words.js";
import type { TaggedType, Value, Values } from "./rule.js";

/** What a run did about one tag of one object. */
export interface TagEntry {
  type: TaggedType;
  id: number;
  /** Of the image, or whatever else was tagged. */
  name: string;
  tag: string;
  action: "added" | "removed" | "kept";
  rule: string;
  /** False for a tag that was removed, or that was kept because it is not this rule's to remove. */
  holds: boolean;
  /** What decided it. */
  values: Values;
}

/** An entry for each tag that a run added, removed or kept, by object. */
export interface TagReport extends Array<TagEntry> {
  /** What `undoAutoTag` takes. A run that changed nothing has none. */
  readonly run: number | null;
  readonly dryRun: boolean;
  /** Rows and images that were left out, and why. */
  readonly notes: string[];
}

const MOST_NOTES = 20;

export function summaryOf(entries: readonly TagEntry[], dryRun: boolean): string {
  const [added, removed, kept] = ["added", "removed", "kept"].map(
    (action) => entries.filter((entry) => entry.action === action).length,
  ) as [number, number, number];
  const counts = `${counted(added, "tag")} added, ${removed.toLocaleString("en-US")} removed, ${kept.toLocaleString("en-US")} kept`;
  return dryRun ? `Dry run, nothing changed: ${counts}` : counts;
}

function valueText(value: Value | Value[]): string {
  if (Array.isArray(value)) return value.length > 0 ? `[${value.map(valueText).join(", ")}]` : "none";
  if (typeof value === "number")
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
  return value === null ? "none" : JSON.stringify(value);
}

/** `count = 12, fraction = 0.25`. */
export function valuesText({ values, holds, action }: TagEntry): string {
  const text = Object.entries(values).map(([name, value]) => `${name} = ${valueText(value)}`);
  return text.join(", ") + (action === "kept" && !holds ? " (does not hold)" : "");
}

export function tagReport(
  entries: TagEntry[],
  facts: Pick<TagReport, "run" | "dryRun" | "notes">,
): TagReport {
  const { notes: all, dryRun } = facts;
  const notes =
    all.length > MOST_NOTES
      ? [...all.slice(0, MOST_NOTES), `And ${all.length - MOST_NOTES} more notes.`]
      : all;
  for (const [name, value] of Object.entries({ ...facts, notes }))
    Object.defineProperty(entries, name, { value });
  return withPreview(entries as TagReport, () => {
    const types = new Set(entries.map(({ type }) => type));
    const changesFirst = [false, true].flatMap((kept) =>
      entries.filter(({ action }) => (action === "kept") === kept),
    );
    const rows = changesFirst
      .slice(0, PREVIEW_ROWS)
      .map((entry) => [
        types.size > 1 ? `${entry.type} ${entry.name}` : entry.name,
        entry.tag,
        entry.action,
        valuesText(entry),
      ]);
    const columns = [types.size > 1 ? "object" : ([...types][0] ?? "image"), "tag", "action", "values"];
    return {
      title: summaryOf(entries, dryRun),
      notes,
      table: { columns: columns.map((name) => ({ name })), rows, totalRows: entries.length },
    };
  });
}
