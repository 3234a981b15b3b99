import type { JSX } from "preact";
import type { ThresholdGrid as Grid } from "../../src/viewer/phenotyping/protocol.js";
import { useStore } from "../kernel/hooks.js";

const SIGNS = { confirmed: "✓", suggested: "?", "one population": "1", untouched: "" };

export const SIGNS_KEY = Object.entries(SIGNS)
  .flatMap(([status, sign]) => (sign ? `${sign} ${status}` : []))
  .join(" · ");

/** A row for each marker and a column for each image. */
export function ThresholdGrid({
  grid: { markers, images },
  marker,
  onMarker,
}: {
  grid: Grid;
  marker: string | undefined;
  onMarker(marker: string): void;
}): JSX.Element {
  const store = useStore();
  const shown = store.get("image").id;
  return (
    <div class="scroller">
      <table class="threshold-grid" aria-label="Thresholds by marker and image">
        <thead>
          <tr>
            <td />
            {images.map(({ id, name, number }) => (
              <th key={id} scope="col" title={name} aria-label={name}>
                {number}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {markers.map((name, at) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              {images.map(({ id, name: image, statuses }) => {
                const status = statuses[at] ?? "untouched";
                const label = `${name} in ${image}: ${status}`;
                const go = (): void => {
                  onMarker(name);
                  if (id !== shown) void store.intend("showImage", { id });
                };
                return (
                  <td key={id}>
                    <button
                      type="button"
                      class={status.split(" ")[0]}
                      title={label}
                      aria-label={label}
                      aria-current={name === marker && id === shown}
                      onClick={go}
                    >
                      {SIGNS[status]}
                    </button>
                  </td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
