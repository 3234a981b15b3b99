import type { Table as ArrowTable } from "apache-arrow";
import { LRUCache } from "lru-cache";
import { InputError } from "../../common/errors.js";
import { cellTest } from "../../link/parts.js";
import type { TableLink } from "../../link/table-link.js";
import type { QueryScope } from "../../tables/snapshot.js";
import { joinSql, type Sql, sql, sqlDouble } from "../../tables/sql.js";
import type { Args, Bins, Range, Result } from "../protocol/messages.js";
import type { Selection } from "../selection/selection.js";
import { checkAxis, checkNumber, needTable } from "../state/checks.js";
import type { LayerFrame } from "../state/layer-frame.js";
import { type Axis, plotClause } from "../state/settings.js";
import { type Columns, isShown, placeOn, valueOn } from "./axis-sql.js";

const MOST_BINS = 1024;
/** Below this, doubles lose their precision. */
const SMALLEST_BIN = 2 ** -1022;
/** A scatter plot leaves this share free at each side, so that no point lies on an axis. */
const PADDING = 0.03;

const cellRowsOf = new WeakMap<Uint32Array, Uint8Array>();

/** Runs a query over the rows that are cells, which leaves out those of the background. */
export function queryCells(
  link: TableLink,
  extra: Record<string, Uint8Array | Int32Array>,
  build: (scope: QueryScope, from: Sql) => Sql,
  signal?: AbortSignal,
): Promise<ArrowTable> {
  const { snapshot, backgroundRows } = link;
  if (backgroundRows.length === 0)
    return snapshot.query((scope) => build(scope, scope.table), { extra, signal });
  const cells = cellRowsOf.get(backgroundRows) ?? new Uint8Array(snapshot.rowCount).fill(1);
  for (const row of backgroundRows) cells[row] = 0;
  cellRowsOf.set(backgroundRows, cells);
  const from = (scope: QueryScope): Sql =>
    sql`(SELECT * FROM ${scope.table} WHERE ${scope.extra("cells")} = 1)`;
  return snapshot.query((scope) => build(scope, from(scope)), { extra: { ...extra, cells }, signal });
}

/** A query over the cells of all images. `chosen` is 1 or 0, by all clauses but that of `plot`; absent without any. */
async function queryPlot(
  link: TableLink,
  of: { selection: Selection; plot: number } | undefined,
  build: (scope: Columns, from: Sql, chosen: Sql | undefined) => Sql,
  signal?: AbortSignal,
): Promise<ArrowTable> {
  const table = link.subject.part?.table;
  if (!table) {
    const chosen = of?.selection.rowsWithout(plotClause(of.plot));
    return queryCells(
      link,
      chosen ? { chosen } : {},
      (scope, from) => build(scope, from, chosen && scope.extra("chosen")),
      signal,
    );
  }
  const [isCell, isChosen] = [
    cellTest(link, table),
    await of?.selection.testWithout(plotClause(of.plot), signal),
  ];
  return table.scanner.run(
    (scope) =>
      build(
        scope,
        sql`${scope.table} WHERE ${isCell?.(scope) ?? true}`,
        isChosen && sql`CAST(${isChosen(scope)} AS INTEGER)`,
      ),
    { signal },
  );
}

const extents = new WeakMap<object, LRUCache<string, Range>>();

async function extentOf(link: TableLink, axis: Axis, signal?: AbortSignal): Promise<Range> {
  checkAxis(axis, link.snapshot);
  const [rows, key] = [link.subject.part?.table ?? link, JSON.stringify([axis, link.backgroundKey?.options])];
  const cache = extents.get(rows) ?? new LRUCache({ max: 64 });
  extents.set(rows, cache);
  const known = cache.get(key);
  if (known) return known;
  // Only the two ends are put on the scale, which is several times as quick as a logarithm of every row.
  const select = (scope: Columns, from: Sql): Sql =>
    sql`SELECT ${placeOn(sql`min(v)`, axis)}, ${placeOn(sql`max(v)`, axis)} FROM (SELECT ${valueOn(scope, axis)} AS v FROM ${from}) WHERE ${isShown(sql`v`, axis)}`;
  const result = await queryPlot(link, undefined, select, signal);
  const [low = 0, high = 1] = [0, 1].map(
    (end) => (result.getChildAt(end)?.get(0) as number | null) ?? undefined,
  );
  const room = low < high ? 0 : Math.max(0.5, Math.abs(low) / 2);
  const span = high + room - (low - room);
  // Some programs write the largest double for a missing value.
  if (!(Number.isFinite(2 * (span + Math.abs(low))) && span / MOST_BINS >= SMALLEST_BIN)) {
    throw new InputError(
      `"${axis.column}" runs from ${low} to ${high}, which cannot be cut into equal bins. Choose a log or arcsinh scale.`,
    );
  }
  cache.set(key, [low - room, high + room]);
  return [low - room, high + room];
}

interface Binning {
  axis: Axis;
  domain: Range;
  count: number;
}

/** Counts rows into a grid, in the engine. The first axis runs fastest. */
async function countBins(
  layer: LayerFrame,
  link: TableLink,
  plot: number,
  binnings: Binning[],
  signal?: AbortSignal,
): Promise<Omit<Bins, "domain">> {
  const select = (scope: Columns, from: Sql, chosen: Sql | undefined): Sql => {
    let stride = 1;
    const parts = binnings.map(({ axis, domain: [low, high], count }) => {
      const bin = sql`CAST(floor((${placeOn(valueOn(scope, axis), axis)} - ${sqlDouble(low)}) / ${sqlDouble((high - low) / count)}) AS INTEGER)`;
      stride *= count;
      return sql`least(${bin}, ${count - 1}) * ${stride / count}`;
    });
    const shown = joinSql(
      binnings.map(({ axis }) => isShown(valueOn(scope, axis), axis)),
      sql` AND `,
    );
    const selected = chosen ? sql`sum(${chosen})` : sql`count(*)`;
    return sql`SELECT CAST(CASE WHEN ${shown} THEN ${joinSql(parts, sql` + `)} END AS INTEGER), CAST(count(*) AS UINTEGER), CAST(${selected} AS UINTEGER) FROM ${from} GROUP BY 1`;
  };
  const result = await queryPlot(link, { selection: layer.selection, plot }, select, signal);
  const size = binnings.reduce((product, { count }) => product * count, 1);
  const counts = {
    axes: binnings.map(({ axis }) => axis),
    all: new Uint32Array(size),
    selected: new Uint32Array(size),
    hidden: 0,
  };
  const [bins = [], all = [], selected = []] = [0, 1, 2].map((at) => [...(result.getChildAt(at) ?? [])]);
  bins.forEach((bin: number | null, at) => {
    if (bin === null) counts.hidden = all[at];
    else [counts.all[bin], counts.selected[bin]] = [all[at], selected[at]];
  });
  return counts;
}

export async function histogram(
  layer: LayerFrame,
  { plot, x, bins }: Args<"histogram">,
  signal?: AbortSignal,
): Promise<Bins> {
  const link = needTable(layer.link, "A histogram");
  let [domain, count] = [await extentOf(link, x, signal), checkNumber("bins", bins, 1, MOST_BINS)];
  // Whole numbers get bins of a whole width, or some bins would hold one value more than others.
  if (
    (x.scale ?? "linear") === "linear" &&
    link.snapshot.headers.some(({ name, type }) => name === x.column && type === "long")
  ) {
    const [first, steps] = [Math.ceil(domain[0]) - 0.5, Math.floor(domain[1]) - Math.ceil(domain[0]) + 1];
    const width = Math.ceil(steps / count);
    count = Math.ceil(steps / width);
    domain = [first, first + count * width];
  }
  return { domain, ...(await countBins(layer, link, plot, [{ axis: x, domain, count }], signal)) };
}

export async function density(
  layer: LayerFrame,
  { plot, x, y, width, height }: Args<"density">,
  signal?: AbortSignal,
): Promise<Result<"density">> {
  const link = needTable(layer.link, "A scatter plot");
  const binning = async (axis: Axis, count: number): Promise<Binning> => {
    const [low, high] = await extentOf(link, axis, signal);
    const margin = (high - low) * PADDING;
    return {
      axis,
      domain: [low - margin, high + margin],
      count: checkNumber("A plot's size", count, 1, MOST_BINS),
    };
  };
  const [across, up] = [await binning(x, width), await binning(y, height)];
  return {
    domain: across.domain,
    domainY: up.domain,
    ...(await countBins(layer, link, plot, [across, up], signal)),
  };
}
