import { detached, type Progress } from "../../common/task.js";
import { linkReportOf } from "../layers/link-report.js";
import type { Extents } from "../layers/objects.js";
import type { LinkReport } from "../protocol/view-state.js";
import type { Frame } from "./frame.js";
import { isChecked, type LayerFrame } from "./layer-frame.js";

/** A large mask is counted this long after it is shown, so that its first tiles come first. */
const COUNT_LATER_MS = 1000;
const PERCENT_STEP = 5;

/** What is known of a layer once all its objects are. */
export interface Counts {
  extents: Extents;
  report: LinkReport;
}

interface Started {
  cancel: AbortController;
  failure?: unknown;
  percent?: number;
}

const keyOf = ({ rows, objects }: LayerFrame): object | undefined => rows ?? objects;

/** The counts of a viewer's layers, and those that are under way. */
export class LayerCounts {
  readonly #known = new WeakMap<object, Counts>();
  readonly #started = new Map<object | undefined, Started>();

  constructor(private readonly knownWarnings: Record<number, string[]> | undefined) {}

  get failure(): unknown {
    return [...this.#started.values()].find(({ failure }) => failure !== undefined)?.failure;
  }

  of(layer: LayerFrame): Counts | undefined {
    return layer.objects && this.#known.get(keyOf(layer) as object);
  }

  /** How far the count of a layer in the background has come. */
  percentOf(layer: LayerFrame): number | undefined {
    return this.#started.get(keyOf(layer))?.percent;
  }

  async count(layer: LayerFrame, signal?: AbortSignal, progress?: Progress): Promise<Counts | undefined> {
    if (!layer.objects || this.of(layer)) return this.of(layer);
    const extents = await layer.objects.extents(signal, progress);
    const counts = {
      extents,
      report: linkReportOf(extents, layer.rows, this.knownWarnings?.[layer.settings.id]),
    };
    this.#known.set(keyOf(layer) as object, counts);
    return counts;
  }

  async countQuickOnes({ layers }: Frame, signal?: AbortSignal): Promise<void> {
    for (const layer of layers) if (layer.objects?.quick && isChecked(layer)) await this.count(layer, signal);
  }

  /** Only the active layer's count is shown, but any link may turn out to be wrong. */
  countLater(
    { layers, active }: Frame,
    count: (layer: LayerFrame, signal: AbortSignal, progress: Progress) => Promise<unknown>,
    onChange: () => void,
  ): void {
    for (const layer of layers.filter((each) => each === active || !isChecked(each))) {
      if (!layer.objects || this.of(layer) || this.#started.has(keyOf(layer))) continue;
      const started: Started = { cancel: new AbortController() };
      this.#started.set(keyOf(layer), started);
      const { signal } = started.cancel;
      const update = (done: number, total = done): void => {
        const percent = PERCENT_STEP * Math.floor((100 * done) / total / PERCENT_STEP);
        if (percent === started.percent) return;
        started.percent = percent;
        onChange();
      };
      const run = (): Promise<unknown> =>
        count(layer, signal, { update, close() {} }).catch((error) => {
          if (signal.aborted) return;
          started.failure = error;
          onChange();
        });
      const timer = detached(() => setTimeout(run, COUNT_LATER_MS), signal);
      signal.addEventListener("abort", () => clearTimeout(timer));
    }
  }

  /** Gives up counting whatever is not among these. */
  keepTo(layers: readonly LayerFrame[]): void {
    for (const [key, { cancel }] of this.#started) {
      if (layers.some((layer) => keyOf(layer) === key)) continue;
      cancel.abort();
      this.#started.delete(key);
    }
  }
}
