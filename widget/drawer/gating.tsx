import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { MarkerHistogram } from "../../src/viewer/phenotyping/protocol.js";
import type { ItemRef } from "../../src/viewer/protocol/messages.js";
import { Select } from "../controls/buttons.js";
import { clamp, pointIn, track } from "../controls/drag.js";
import { NumberInput } from "../controls/inputs.js";
import { useQuery, useStore } from "../kernel/hooks.js";
import { Crop } from "./gallery.js";
import { AREA, Axes, ruler } from "./plot-frame.js";
import { numericColumns, Placeholder } from "./shared.js";
import { SIGNS_KEY, ThresholdGrid } from "./threshold-grid.js";

const BINS = 80;
const CROPS = 4;
/** Of the histogram, in CSS pixels. */
const WIDTH = 360;
const KEYS = "↑ ↓ marker · ← → image · Enter confirms";

/** One marker's threshold on the image on screen, with the cells on either side of it. */
export function Gating(): JSX.Element {
  const store = useStore();
  const [table, image] = [store.get("table")?.name ?? "", store.get("image").id];
  const state = [table, image, store.get("catalogVersion")];
  const grid = useQuery("thresholdGrid", {}, state);
  const { markers = [] } = grid.value ?? {};
  const chosen = store.get("layout").marker;
  const marker = chosen && numericColumns(store).includes(chosen) ? chosen : markers[0];
  const answer = useQuery("markerHistogram", marker ? { marker, bins: BINS } : undefined, state);
  // An answer for another marker or image must not be dragged as if it were this one's.
  const histogram =
    answer.value?.axis.column === marker && answer.value?.image === image ? answer.value : undefined;
  const [dragged, setDragged] = useState<number | undefined>(undefined);
  const stored = histogram?.threshold?.value ?? undefined;
  const value = dragged ?? stored;
  const { canWrite } = store.get("saved");

  const show = (to: string | undefined): void => {
    if (to)
      store.steer("marker", "showMarker", { marker: to }, ["layout", (now) => ({ ...now, marker: to })]);
  };
  useEffect(() => {
    if (marker) store.steer("marker", "showMarker", { marker });
  }, [store, marker]);
  useEffect(() => setDragged(undefined), [answer.value]);
  const isKnown = histogram !== undefined;
  // A plain effect would wait for the next paint.
  useLayoutEffect(() => {
    if (marker && isKnown) store.steer("threshold", "tryThreshold", { marker, value: value ?? null });
  }, [store, marker, value, isKnown]);
  useEffect(() => () => store.steer("threshold", "tryThreshold", { marker: "", value: null }), [store]);

  const keep = async (to: number | undefined): Promise<void> => {
    setDragged(to);
    if (!marker || to === undefined || !canWrite) return;
    if (!(await store.intend("setThreshold", { table, marker, image, value: to }))) setDragged(undefined);
  };
  const onKey = (event: KeyboardEvent): void => {
    if (
      (event.target as Element).matches("input, select") ||
      (event.key === "Enter" && (event.target as Element).matches("button"))
    )
      return;
    const step = event.key === "ArrowUp" || event.key === "ArrowLeft" ? -1 : 1;
    if (/^Arrow(Up|Down)$/.test(event.key)) show(markers[markers.indexOf(marker ?? "") + step]);
    else if (/^Arrow(Left|Right)$/.test(event.key)) void store.intend("showImage", { step });
    else if (event.key === "Enter") void keep(value);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  const status =
    dragged === undefined || dragged === stored ? (histogram?.threshold?.status ?? "untouched") : "moved";
  return (
    <section
      class="gating scroller"
      aria-label="Gating"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the keys that step through markers and images
      tabIndex={0}
      onKeyDown={onKey}
      aria-busy={answer.loading || grid.loading}
    >
      <div class="plot">
        <div class="line">
          <Select label="Marker" options={numericColumns(store)} value={marker ?? null} onChange={show} />
          {value !== undefined && <NumberInput label="Threshold" value={value} onChange={keep} />}
          <span class={`threshold-status ${status.split(" ")[0]}`}>{status}</span>
        </div>
        <div class="line">
          <button type="button" disabled={!canWrite || status !== "suggested"} onClick={() => keep(value)}>
            Confirm
          </button>
          <button
            type="button"
            disabled={!canWrite || !marker}
            onClick={() => marker && store.intend("suggestThresholds", { table, markers: [marker] })}
          >
            Suggest
          </button>
          <button
            type="button"
            disabled={!canWrite}
            onClick={() => store.intend("suggestThresholds", { table, markers })}
          >
            Suggest for all markers
          </button>
        </div>
        {histogram ? (
          <Distribution histogram={histogram} value={value} onMove={setDragged} onDrop={keep} />
        ) : (
          <Placeholder answer={{ ...answer, value: undefined }} />
        )}
      </div>
      {marker && value !== undefined ? (
        <Borderline marker={marker} value={value} />
      ) : (
        <p class="muted borderline">Click the histogram to set a threshold, or let one be suggested.</p>
      )}
      <div class="threshold-overview">
        <span class="muted">{KEYS}</span>
        {grid.value && <ThresholdGrid grid={grid.value} marker={marker} onMarker={show} />}
        <span class="muted">{SIGNS_KEY}</span>
      </div>
    </section>
  );
}

interface DistributionProps {
  histogram: MarkerHistogram;
  value: number | undefined;
  onMove(value: number): void;
  onDrop(value: number): void;
}

/** Both curves are shares of their own cells, under a square root so that a rare population shows. */
function Distribution({
  histogram: { axis, domain, ofImage, ofStudy },
  value,
  onMove,
  onDrop,
}: DistributionProps): JSX.Element {
  const across = ruler(axis, domain, "x", WIDTH);
  const [own, study] = [ofImage, ofStudy].map((counts) => {
    const total = counts.reduce((sum, count) => sum + count, 0) || 1;
    return Array.from(counts, (count) => Math.sqrt(count / total));
  }) as [number[], number[]];
  const tallest = 1.05 * Math.max(...own, ...study) || 1;
  const steps = (heights: number[]): string =>
    `M0 ${AREA.height}${heights.map((each) => `V${AREA.height * (1 - each / tallest)}h${WIDTH / heights.length}`).join("")}V${AREA.height}`;
  const line = value === undefined ? WIDTH : clamp(across.pixelOf(value), 0, WIDTH);
  const valueAt = ([x]: readonly [number, number]): number => Number(across.valueAt(x).toPrecision(3));
  const press = (event: PointerEvent): void => {
    onMove(valueAt(pointIn(event.currentTarget as Element, event)));
    const drop = (point: readonly [number, number]): void => onDrop(valueAt(point));
    track(event, { move: (point) => onMove(valueAt(point)), end: drop, click: drop });
  };
  return (
    <div class="plot-area" style={{ width: `${WIDTH}px` }} onPointerDown={press}>
      <svg
        {...AREA}
        width={WIDTH}
        role="img"
        aria-label={`Histogram of ${axis.column} in this image and in all`}
      >
        <path class="others" d={steps(own)} />
        <path
          class="selected"
          d={steps(own)}
          style={{ clipPath: `path("M${line} 0H${WIDTH}V${AREA.height}H${line}Z") view-box` }}
        />
        <path class="study" d={steps(study)} />
        {value !== undefined && <path class="threshold" d={`M${line} 12V${AREA.height}`} />}
        <Axes x={across} y={{ ...across, ticks: [] }} hidden={0} />
        <text class="key" x={WIDTH} y={6} text-anchor="end">
          filled: this image · line: all
        </text>
      </svg>
    </div>
  );
}

function Borderline({ marker, value }: { marker: string; value: number }): JSX.Element {
  const store = useStore();
  const answer = useQuery(
    "nearThreshold",
    { marker, value, count: CROPS },
    [store.get("image").id, store.get("table")?.version],
    150,
  );
  const side = (label: string, items: ItemRef[] = []) => (
    <fieldset aria-label={label}>
      <span class="muted">{label}</span>
      {items.map((item) => (
        <Crop key={JSON.stringify(item)} item={item} column={marker} />
      ))}
    </fieldset>
  );
  return (
    <div class="borderline" aria-busy={answer.loading}>
      {side("Just above", answer.value?.above)}
      {side("Just below", answer.value?.below)}
    </div>
  );
}
