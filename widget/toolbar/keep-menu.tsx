import { X } from "lucide-preact";
import type { JSX } from "preact";
import { imageStem } from "../../src/common/file-names.js";
import { IconButton, Menu } from "../controls/buttons.js";
import { download } from "../controls/files.js";
import { Prompt } from "../controls/inputs.js";
import { useStore } from "../kernel/hooks.js";
import type { StageState } from "../stage/stage-state.js";
import { TagLikeThis } from "./tag-like-this.js";

/** Ways to keep a result: gates, categories, views and downloads. */
export function KeepMenu({ stage }: { stage: StageState }): JSX.Element {
  const store = useStore();
  const { gates, views, undo, canWrite, canAnnotate } = store.get("saved");
  const table = store.get("table");
  const { chips, version: selection } = store.get("selection");
  const selected = chips.length > 0;
  const saveRows = async (): Promise<void> => {
    const { csv } = await store.ask("exportCsv", { selection });
    download(`${table?.name}-${selected ? "selected" : "all"}.csv`, csv, "text/csv");
  };
  const savePicture = async (): Promise<void> => {
    const { width, height } = stage.renderer.size.value;
    const { png } = await store.ask("exportPng", {
      width: Math.round(2 * width),
      height: Math.round(2 * height),
    });
    download(`${imageStem(store.get("image").name)}.png`, png, "image/png");
  };
  return (
    <Menu label="Keep">
      {(close) => {
        const run = (work: () => Promise<unknown>) => (): void => {
          close();
          work().catch((error) => store.report(error));
        };
        return (
          <>
            <h4>Gates</h4>
            {gates.map((name) => (
              <div class="line" key={name}>
                <button type="button" class="item" onClick={run(() => store.intend("applyGate", { name }))}>
                  {name}
                </button>
                <IconButton
                  icon={X}
                  size={13}
                  label={`Delete the gate ${name}`}
                  disabled={!canAnnotate}
                  onClick={() => store.intend("deleteGate", { name })}
                />
              </div>
            ))}
            <Prompt
              labels={["Gate name"]}
              action="Save gate"
              disabled={!selected || !canAnnotate}
              onSubmit={([name = ""]) => store.intend("saveGate", { name, selection })}
            />
            {table && (
              <>
                <h4>Write the selection into the table</h4>
                <Prompt
                  labels={["Column", "Value"]}
                  action="Write"
                  disabled={!selected || !canWrite}
                  onSubmit={([column = "", value = ""]) =>
                    store.intend("assign", { column, value, selection })
                  }
                />
                {undo && (
                  <button
                    type="button"
                    class="item"
                    disabled={store.working.value > 0}
                    onClick={() => store.intend("undo", {})}
                  >
                    {`Undo ${undo}`}
                  </button>
                )}
              </>
            )}
            {table && <TagLikeThis />}
            <h4>Views</h4>
            {views.map((name) => (
              <button
                type="button"
                class="item"
                key={name}
                onClick={run(() => store.intend("restoreView", { name }))}
              >
                {name}
              </button>
            ))}
            <Prompt
              labels={["View name"]}
              action="Save view"
              disabled={!canAnnotate}
              onSubmit={([name = ""]) => store.intend("saveView", { name })}
            />
            <h4>Download</h4>
            {table && (
              <button type="button" class="item" onClick={run(saveRows)}>
                {selected ? "Selected rows as CSV" : "All rows as CSV"}
              </button>
            )}
            <button type="button" class="item" onClick={run(savePicture)}>
              Picture as PNG
            </button>
          </>
        );
      }}
    </Menu>
  );
}
