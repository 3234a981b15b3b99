import type { LinkOptions } from "../catalog/workflows/link-options.js";
import { internals } from "../common/internals.js";
import { type Setting, Unquoted } from "../common/setting.js";
import { warn } from "../common/task.js";
import { counted } from "../common/words.js";
import { checkNumeric } from "../tables/column-views.js";
import { type ConditionColumn, checkCondition, prepare, writtenName } from "../tables/conditions/index.js";
import { arrowTable, numberData } from "../tables/data/build.js";
import type { TableSnapshot } from "../tables/snapshot.js";
import type { Table } from "../tables/table.js";
import type { Groups } from "./groups.js";
import { ReferencedGroups } from "./referenced-groups.js";
import { AGGREGATES, RowGroups } from "./row-groups.js";
import type { Run, Tagged, TaggedType, Test } from "./rule.js";

export const MEASUREMENT_KEYS = ["table", "where", "having", "link"];

const COUNTS: ConditionColumn[] = [
  { name: "count", type: "long" },
  { name: "total", type: "long" },
  { name: "fraction", type: "double" },
];

function linkOf(link: Setting | undefined): LinkOptions {
  const read = (setting: Setting, key: string): unknown => {
    if (key === "imageNames" && setting.isGiven)
      return new Map(setting.keys().map((value) => [value, read(setting.get(value), "")]));
    if (Array.isArray(setting.value)) return setting.items().map((item) => item.text());
    if (!(setting.value instanceof Unquoted)) return setting.value;
    return key === "timeStart" || key === "offset" || !setting.isGiven ? setting.scalar() : setting.text();
  };
  return Object.fromEntries(link?.keys().map((key) => [key, read(link.get(key), key)]) ?? []);
}

/** The measurement rules of one run. Each costs a query for its `where` and one for its `having`, whatever the images. */
export class Measurements {
  readonly #snapshots = new Map<Table, TableSnapshot>();
  readonly #groups = new Map<string, Groups>();

  constructor(
    private readonly run: Run,
    private readonly objectsOf: (type: TaggedType) => readonly Tagged[],
  ) {}

  /** Checks the rule at once, and measures when it is first asked. */
  async test(entry: Setting, type: TaggedType): Promise<Test> {
    if (type !== "image" && type !== "well")
      return entry.get("table").fail(`A rule over a table tags images or wells, not a ${type}.`);
    const { table, snapshot } = await this.#open(entry.get("table"));
    const where = entry.get("where").given;
    if (where)
      await prepare("condition", where.text(), { columns: snapshot.headers }, snapshot.values()).catch(
        (error) => where.rethrow(error),
      );

    const aggregates = new Map<string, { aggregate: string; column: string }>();
    const resolver = (aggregate: string) => (column: string) => {
      checkNumeric(snapshot, column);
      const name = `${aggregate}(${writtenName(column)})`;
      aggregates.set(name, { aggregate, column });
      return { name, type: "double" as const };
    };
    const functions = Object.fromEntries(Object.keys(AGGREGATES).map((name) => [name, resolver(name)]));
    const having = entry.get("having").given;
    const names = { functions, functionArguments: snapshot.headers.map(({ name }) => name) };
    const used = having?.parsed((text) => checkCondition(text, { ...names, columns: COUNTS })) ?? [];
    const groups = await this.#grouped(entry, table, snapshot, type);

    const measure = async () => {
      const ids = this.objectsOf(type).map(({ id }) => id);
      const note = (warning: string): void => {
        this.run.notes.add(warning);
        warn(warning);
      };
      const { count, total, statistics } = await groups.measure({
        ids,
        where: where?.text(),
        statistics: [...aggregates.values()],
        onWarning: note,
      });
      for (const text of groups.notes) this.run.notes.add(text);
      const columns = new Map<string, Float64Array>([
        ["count", count],
        ["total", total],
        ["fraction", count.map((some, at) => some / (total[at] as number))],
        ...[...aggregates.keys()].map((name, at) => [name, statistics[at] as Float64Array] as const),
      ]);
      const empty = total.filter((all, at) => all === 0 && !groups.uncertain.has(ids[at] as number)).length;
      if (empty > 0)
        this.run.notes.add(
          `Table "${table.name}" has no rows for ${counted(empty, type)}: count is 0 there.`,
        );

      const data = [...columns].map(([name, values]) =>
        numberData(name === "count" || name === "total" ? BigInt64Array.from(values, BigInt) : values),
      );
      const summary = arrowTable([...columns.keys()], data);
      const passing = await this.run.catalog.tables.where(summary, having?.text() ?? "count > 0", names);
      const shown = [...columns].filter(([name]) => name === "count" || used.includes(name));
      return { shown, passing: new Set(passing), places: new Map(ids.map((id, at) => [id, at])) };
    };
    let measured: Awaited<ReturnType<typeof measure>> | undefined;
    return {
      async holds({ id }, values) {
        measured ??= await measure();
        if (groups.uncertain.has(id)) return undefined;
        const at = measured.places.get(id) as number;
        for (const [name, column] of measured.shown)
          values[name] = Number.isNaN(column[at]) ? null : (column[at] as number);
        return measured.passing.has(at);
      },
    };
  }

  async #open(setting: Setting): Promise<{ table: Table; snapshot: TableSnapshot }> {
    const name = tableName(setting);
    try {
      const table = await this.run.catalog.tables.open(name);
      const snapshot = this.#snapshots.get(table) ?? (await table[internals].initialized());
      this.#snapshots.set(table, snapshot);
      return { table, snapshot };
    } catch (error) {
      return setting.rethrow(error);
    }
  }

  async #grouped(
    entry: Setting,
    table: Table,
    snapshot: TableSnapshot,
    type: "image" | "well",
  ): Promise<Groups> {
    const link = entry.get("link").given;
    const options = linkOf(link);
    const key = JSON.stringify([table.name, type, options], (_, value) =>
      value instanceof Map ? [...value] : value,
    );
    const subject = { catalog: this.run.catalog, table, snapshot, options };
    const group = async () => (await ReferencedGroups.of(subject, type)) ?? RowGroups.of(subject, type);
    const groups =
      this.#groups.get(key) ?? (await group().catch((error) => (link ?? entry.get("table")).rethrow(error)));
    this.#groups.set(key, groups);
    for (const note of groups.notes) this.run.notes.add(note);
    return groups;
  }
}

/** In a cell, the table itself may stand for its name. */
export function tableName(setting: Setting): string {
  const { value } = setting;
  return typeof value === "object" && value !== null && internals in value
    ? (value as Table).name
    : setting.text();
}
