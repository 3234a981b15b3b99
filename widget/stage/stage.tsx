import { X } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { IconButton } from "../controls/buttons.js";
import { useStore } from "../kernel/hooks.js";
import { Panes } from "../panes/pane.js";
import { Legends } from "./legend.js";
import { Overview, Poster, Tooltip } from "./overlays.js";
import { PlaneSliders } from "./plane-sliders.js";
import type { StageState } from "./stage-state.js";

/** The image, and all that lies over it. */
export function Stage({ stage, poster }: { stage: StageState; poster?: Uint8Array }): JSX.Element {
  const picture = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => (picture.current ? stage.renderer.attach(picture.current) : undefined), [stage]);
  useLayoutEffect(() => stage.rois.follow(), [stage]);
  useLayoutEffect(() => stage.roiCanvas.follow(), [stage]);
  const store = useStore();
  // A polygon that was begun on one image must not be finished on another.
  useLayoutEffect(() => void stage.roiTools.finish(false), [stage, store.get("image").id]);
  const busy =
    stage.renderer.loading.value || store.working.value > 0 || stage.rois.busy || stage.roiCanvas.busy.value;
  return (
    <div class="stage-column">
      <div class="stage" aria-busy={busy}>
        <div class="picture" ref={picture} />
        {!stage.renderer.hasDrawn.value && store.connection.health.value !== "alive" && (
          <Poster png={poster} />
        )}
        <Panes stage={stage} />
        <div class="progress" />
        <Overview stage={stage} />
        <Legends
          roomy={stage.renderer.size.value.width > 420 && store.get("panes").length === 1}
          inset={stage.renderer.panes.value.find(({ section }) => section === "yz")?.box.width}
        />
        <Tooltip stage={stage} />
        <Notices stage={stage} />
      </div>
      <PlaneSliders stage={stage} />
    </div>
  );
}

function Notices({ stage: { renderer } }: { stage: StageState }): JSX.Element {
  const store = useStore();
  const dismiss = (): void => {
    store.problem.value = undefined;
  };
  return (
    <div class="notices">
      {!store.get("image").blank &&
        !store.get("channels").some(({ visible }) => visible) &&
        store.get("panes").some(({ channels }) => !channels) && (
          <div class="notice">No channel is shown. Choose one in the side panel.</div>
        )}
      {renderer.failure.value && (
        <div class="notice error" role="alert">
          <span>{renderer.failure.value}</span>
          <button type="button" onClick={() => renderer.retry()}>
            Try again
          </button>
        </div>
      )}
      {store.problem.value && (
        <div class="notice error" role="alert">
          <span>{store.problem.value}</span>
          <IconButton icon={X} label="Dismiss" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}
