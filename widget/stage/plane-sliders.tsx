import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Slider } from "../controls/inputs.js";
import { useStore } from "../kernel/hooks.js";
import type { StageState } from "./stage-state.js";

export function PlaneSliders({ stage }: { stage: StageState }): JSX.Element | null {
  const store = useStore();
  const { size } = store.get("image");
  const { t } = store.get("scene");
  // The knob follows the hand, while the number beside it says which timepoint is on screen.
  const [wantedT, setWantedT] = useState<number | undefined>(undefined);
  const idle = store.working.value === 0;
  useEffect(() => {
    if (idle) setWantedT(undefined);
  }, [idle]);
  if (size.z === 1 && size.t === 1) return null;
  const moveT = (to: number): void => {
    setWantedT(to);
    stage.setT(to);
  };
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
          <Slider label="Timepoint" value={wantedT ?? t} max={size.t - 1} onChange={moveT} />
          <span class="readout">{`${t} / ${size.t - 1}`}</span>
        </div>
      )}
    </div>
  );
}
