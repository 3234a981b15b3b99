import type { JSX } from "preact";
import type { PanelTab } from "../../src/viewer/settings.js";
import { Segments } from "../controls/buttons.js";
import { setLayout, useStore } from "../kernel/hooks.js";
import { ChannelsPanel } from "./channels.js";
import { MaskPanel } from "./mask.js";

const PANELS: Record<PanelTab, () => JSX.Element> = { channels: ChannelsPanel, mask: MaskPanel };

export function Panel(): JSX.Element | null {
  const store = useStore();
  const { panel } = store.get("layout");
  if (!panel) return null;
  const Content = PANELS[panel];
  const tabs = Object.keys(PANELS) as PanelTab[];
  return (
    <div class="panel">
      <Segments
        label="Side panel's page"
        options={tabs}
        value={panel}
        onChange={(tab) => setLayout(store, { panel: tab })}
      />
      <div class="panel-body">
        <Content />
      </div>
    </div>
  );
}
