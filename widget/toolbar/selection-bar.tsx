import { X } from "lucide-preact";
import type { JSX } from "preact";
import { IconButton, Select } from "../controls/buttons.js";
import { useStore } from "../kernel/hooks.js";
import { FilterBox } from "./filter-box.js";

/** The filter box, and a chip for every clause of the selection. */
export function SelectionBar(): JSX.Element {
  const store = useStore();
  const { chips } = store.get("selection");
  const table = store.get("table");
  const layers = store.get("layers").filter(({ id, listed }) => listed || id === store.get("activeLayer"));
  const { noun = "object" } = store.active;
  return (
    <div class="selection-bar">
      {layers.length > 1 && (
        <Select
          label="Active layer"
          options={layers.map(({ id }) => String(id))}
          text={(id) => layers.find((layer) => layer.id === Number(id))?.name ?? ""}
          value={String(store.get("activeLayer"))}
          onChange={(id) => store.intend("setActiveLayer", { layer: Number(id) })}
        />
      )}
      {table && <FilterBox key={store.get("activeLayer")} columns={table.columns} keys={table.keys} />}
      {chips.length === 0 && (
        <span class="muted hint">{`Click or lasso ${noun === "object" ? "cell" : noun}s to select them`}</span>
      )}
      <ul class="chips" aria-label="Clauses of the selection">
        {chips.map(({ name, label, paused }) => (
          <li
            key={name}
            class={paused ? "chip paused" : "chip"}
            title={paused ? `${label} (set aside while cells are picked)` : label}
          >
            <span>{label}</span>
            <IconButton
              icon={X}
              size={12}
              label={`Remove ${label}`}
              onClick={() => store.intend("setClause", { name, clause: null })}
            />
          </li>
        ))}
      </ul>
      {store.get("outOfDate").map((column) => (
        <button
          type="button"
          key={column}
          class="out-of-date"
          title="Thresholds or rows have changed since this column was written."
          disabled={!store.get("saved").canWrite}
          onClick={() => table && store.intend("phenotype", { table: table.name, column })}
        >
          {column} is out of date: run again
        </button>
      ))}
      {chips.length > 1 && (
        <button type="button" class="quiet" onClick={() => store.intend("clearSelection", {})}>
          Clear
        </button>
      )}
    </div>
  );
}
