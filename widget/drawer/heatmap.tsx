import { interpolateViridis } from "d3-scale-chromatic";
import type { JSX } from "preact";
import { formatCount, formatNumber } from "../../src/viewer/queries/format.js";
import { TextInput } from "../controls/inputs.js";
import { useQuery, useStore } from "../kernel/hooks.js";
import { Placeholder } from "./shared.js";

const RAMP = `linear-gradient(to right, ${[0, 0.25, 0.5, 0.75, 1].map(interpolateViridis)})`;

/** The mean of each marker in each category, scaled by marker. */
export function Heatmap({ column }: { column: string }): JSX.Element {
  const store = useStore();
  const { name: table = "", version } = store.get("table") ?? {};
  const answer = useQuery("heatmap", { column }, [
    table,
    version,
    store.get("colorings")[store.active.id]?.palette,
  ]);
  const map = answer.value?.column === column ? answer.value : undefined;
  return (
    <div class="scroller heatmap" aria-busy={answer.loading}>
      {map && (
        <table aria-label={`Mean of each marker by ${column}`}>
          <thead>
            <tr>
              <td colSpan={2}>
                <div class="line" title="Each marker's means, from its lowest to its highest">
                  mean: low
                  <div class="ramp" style={{ background: RAMP }} />
                  high
                </div>
              </td>
              {map.markers.map((marker) => (
                <th key={marker} scope="col" title={marker}>
                  <span>{marker}</span>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {map.categories.map(({ value, color, count }, row) => (
              <tr key={value}>
                <th scope="row" style={{ borderColor: color }}>
                  <TextInput
                    label={`Rename ${value || "no value"}`}
                    hint="no value"
                    value={value}
                    disabled={!store.get("saved").canWrite}
                    onChange={(to) => store.intend("renameCategory", { table, column, from: value, to })}
                  />
                </th>
                <td class="muted count">{formatCount(count)}</td>
                {map.markers.map((marker, at) => {
                  const [mean = 0, scaled = 0] = [map.means, map.scaled].map(
                    (all) => all[row * map.markers.length + at],
                  );
                  const label = `${marker} in ${value || "no value"}: ${formatNumber(mean, 4)}`;
                  return (
                    <td key={marker}>
                      <button
                        type="button"
                        title={label}
                        aria-label={label}
                        style={{ background: Number.isNaN(scaled) ? "none" : interpolateViridis(scaled) }}
                        onClick={() => store.intend("showCategory", { column, value, marker })}
                      />
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <Placeholder answer={{ ...answer, value: map }} />
    </div>
  );
}
