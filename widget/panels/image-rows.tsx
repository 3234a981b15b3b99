import type { JSX } from "preact";
import { counted } from "../../src/common/words.js";
import { useQuery, useStore } from "../kernel/hooks.js";

/** The image's rows in the tables that are attached to it and to its containers, a column to a line. */
export function ImageRows(): JSX.Element {
  const store = useStore();
  const { value = [], loading } = useQuery("imageRows", { image: store.get("image").id }, [
    store.get("catalogVersion"),
  ]);
  return (
    <>
      {value.length > 0 && <h4>Tables</h4>}
      {value.map(({ table, parent, columns, rows, totalRows, problem }) => (
        <details key={table} open={totalRows === 1} aria-busy={loading}>
          <summary
            title={`Attached to the ${parent.type} ${parent.name}`}
          >{`${table}: ${problem ? "not linked" : counted(totalRows, "row")}`}</summary>
          {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and holds nothing else that takes the keyboard */}
          <div class="scroller" tabIndex={0}>
            {problem}
            <table class="facts">
              {totalRows > rows.length && <caption>{`The first ${rows.length}`}</caption>}
              <tbody>
                {columns.map((column, at) => (
                  <tr key={column}>
                    <th>{column}</th>
                    {rows.map((row, position) => (
                      <td key={position}>{row[at]}</td>
                    ))}
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
        </details>
      ))}
    </>
  );
}
