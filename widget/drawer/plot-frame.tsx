import type { JSX } from "preact";
import type { Range } from "../../src/viewer/protocol/messages.js";
import { formatCount, formatTick } from "../../src/viewer/queries/format.js";
import { scaleOf, ticksOf } from "../../src/viewer/queries/scales.js";
import { type Axis, type Clause, plotClause } from "../../src/viewer/state/settings.js";
import { clamp } from "../controls/drag.js";
import type { Store } from "../kernel/store.js";

/** The area that holds the data, in CSS pixels. The axes lie outside it. */
export const AREA = { width: 240, height: 150 };

/** Between a column's values and pixels of the area. */
export interface Ruler {
  length: number;
  ticks: number[];
  pixelOf(value: number): number;
  valueAt(pixel: number): number;
}

export function ruler(
  axis: Omit<Axis, "column">,
  [from, to]: Range,
  direction: "x" | "y",
  length = direction === "x" ? AREA.width : AREA.height,
): Ruler {
  const { forward, inverse } = scaleOf(axis);
  const turned = (pixel: number): number => (direction === "x" ? pixel : length - pixel);
  return {
    length,
    ticks: ticksOf(axis, [from, to], 4),
    pixelOf: (value) =>
      turned(clamp(((forward(value) - from) / (to - from)) * length || 0, -4 * length, 5 * length)),
    // A gate may be drawn a little past the edge, so that it can take in the outermost rows.
    valueAt: (pixel) => inverse(from + (turned(clamp(pixel, -2, length + 2)) / length) * (to - from)),
  };
}

export function Axes({ x, y, hidden }: { x: Ruler; y: Ruler; hidden: number }): JSX.Element {
  return (
    <g class="axes">
      <path d={`M-.5 0V${AREA.height + 0.5}H${x.length}`} />
      {x.ticks.map((tick) => (
        <text key={tick} x={x.pixelOf(tick)} y={AREA.height + 13} text-anchor="middle">
          {formatTick(tick)}
        </text>
      ))}
      {y.ticks.map((tick) => (
        <text key={tick} x={-5} y={y.pixelOf(tick) + 3} text-anchor="end">
          {formatTick(tick)}
        </text>
      ))}
      <path
        d={[
          ...x.ticks.map((tick) => `M${x.pixelOf(tick)} ${AREA.height}v3`),
          ...y.ticks.map((tick) => `M0 ${y.pixelOf(tick)}h-3`),
        ].join("")}
      />
      {hidden > 0 && (
        <text x={x.length} y={8} text-anchor="end">
          {`${formatCount(hidden)} not shown`}
          <title>These rows have no value, or none that this scale can show.</title>
        </text>
      )}
    </g>
  );
}

export function ownClause(store: Store, plot: number): Clause | undefined {
  const [{ chips, asked = {} }, own] = [store.get("selection"), plotClause(plot)];
  return own in asked ? (asked[own] ?? undefined) : chips.find(({ name }) => name === own)?.clause;
}

export function setOwnClause(store: Store, plot: number, clause: Clause | null): void {
  const name = plotClause(plot);
  store.steer(name, "setClause", { name, clause }, [
    "selection",
    (now) => ({ ...now, asked: { ...now.asked, [name]: clause } }),
  ]);
}

/** The values between two pixels, lowest first. */
export function rangeBetween(
  column: string,
  along: Ruler,
  a: number,
  b: number,
): { column: string; from: number; to: number } {
  const values = [along.valueAt(a), along.valueAt(b)];
  return { column, from: Math.min(...values), to: Math.max(...values) };
}
