import type { JSX } from "preact";
import { Slider } from "../controls/inputs.js";
import { useStore } from "../kernel/hooks.js";
import type { StageState } from "./stage-state.js";

export function PlaneSliders({ stage }: { stage: StageState }): JSX.Element | null {
  const store = useStore();
  const { size } = store.get("image");
  if (size.z === 1 && size.t === 1) return null;
  // The knob follows the hand, while the number beside it says which timepoint is on screen.
  const [knob, shown] = [store.get("wantedT"), store.get("scene").t];
  return (
    <div class="planes">
      {size.z > 1 && (
        <div>
          <span>z</span>
          <Slider label="z plane" value={store.get("z")} max={size.z - 1} onChange={(z) => stage.setZ(z)} />
          <span class="readout">{`${store.get("z")} / ${size.z - 1}`}</span>
        </div>
      )}
      {size.t > 1 && (
        <div>
          <span>t</span>
          <Slider label="Timepoint" value={knob} max={size.t - 1} onChange={(t) => stage.setT(t)} />
          <span class="readout">{`${shown} / ${size.t - 1}`}</span>
        </div>
      )}
    </div>
  );
}
