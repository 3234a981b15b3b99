import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ColoringState, LayerState, Legend } from "../../src/viewer/protocol/view-state.js";
import { formatCount } from "../../src/viewer/queries/format.js";
import { barLabels } from "../../src/viewer/queries/scales.js";
import { SearchInput, Swatch } from "../controls/inputs.js";
import { useStore } from "../kernel/hooks.js";

const SEARCH_FROM_CATEGORIES = 14;

/** More are found by searching. */
const MOST_LISTED = 150;

/** Over a narrow image they start folded, as do all but the highest layer's. `inset` keeps them off the right edge. */
export function Legends({ roomy, inset = 0 }: { roomy: boolean; inset: number | undefined }): JSX.Element {
  const store = useStore();
  const colorings = store.get("colorings");
  const shown = store
    .get("layers")
    .filter(({ id, style }) => style.visible && colorings[id]?.legend)
    .reverse();
  return (
    <div class="legends" style={{ marginRight: `${inset}px` }}>
      {shown.map((layer, at) => {
        const { legend, palette } = colorings[layer.id] as Required<ColoringState>;
        const title = store.get("layers").length > 1 ? `${layer.name}: ${legend.column}` : legend.column;
        return (
          <details class="legend" key={layer.id} open={roomy && (at === 0 || legend.as === "number")}>
            <summary title={title}>{title}</summary>
            {legend.as === "number" ? (
              <ColorBar legend={legend} palette={palette} />
            ) : (
              <Categories layer={layer} legend={legend} />
            )}
          </details>
        );
      })}
    </div>
  );
}

export function gradient(palette: readonly string[]): string {
  return `linear-gradient(to right, ${palette.filter((_, step) => step % 15 === 0)})`;
}

function ColorBar({
  legend,
  palette,
}: {
  legend: Legend & { as: "number" };
  palette: string[];
}): JSX.Element {
  return (
    <div class="color-bar">
      <div class="ramp" style={{ background: gradient(palette) }} />
      <div class="ticks">
        {barLabels(legend).map((label, at) => (
          <span key={at}>{label}</span>
        ))}
      </div>
      {legend.missing > 0 && (
        <div class="category">
          <span class="swatch missing" />
          {`no value (${formatCount(legend.missing)})`}
        </div>
      )}
    </div>
  );
}

function Categories({
  layer: { id: layer, chosenInLegend },
  legend: { column, categories },
}: {
  layer: LayerState;
  legend: Legend & { as: "category" };
}): JSX.Element {
  const store = useStore();
  const [search, setSearch] = useState("");
  const chosen = new Set(chosenInLegend);
  const recolor = (value: string, color: string): void =>
    store.steer(`color of ${value}`, "setCategoryColor", { layer, value, color });
  const found = categories.filter(({ value }) => value.toLowerCase().includes(search.toLowerCase()));
  // In a long list, what is chosen and what is typed in full must not be out of sight, nor the commonest.
  const rank = ({ value }: { value: string }): number =>
    Number(value.toLowerCase() === search.toLowerCase() && search !== "") * 2 + Number(chosen.has(value));
  const listed = (
    categories.length > MOST_LISTED ? found.toSorted((a, b) => rank(b) - rank(a) || b.count - a.count) : found
  ).slice(0, MOST_LISTED);
  return (
    <>
      {categories.length > SEARCH_FROM_CATEGORIES && (
        <SearchInput label="Find a category" value={search} onChange={setSearch} />
      )}
      <ul>
        {listed.map(({ value, color, count }) => (
          <li key={value} class={chosen.size > 0 && !chosen.has(value) ? "category off" : "category"}>
            {value === "" ? (
              <span class="swatch missing" />
            ) : (
              <Swatch label={`Colour of ${value}`} value={color} onChange={(to) => recolor(value, to)} />
            )}
            <button
              type="button"
              aria-pressed={chosen.has(value)}
              title={value}
              onClick={() => store.intend("toggleCategory", { layer, column, value })}
            >
              <span>{value || "no value"}</span>
              <span class="muted">{formatCount(count)}</span>
            </button>
          </li>
        ))}
        {found.length > listed.length && (
          <li class="muted">{`and ${formatCount(found.length - listed.length)} more`}</li>
        )}
      </ul>
    </>
  );
}
