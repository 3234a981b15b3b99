import { randomUUID } from "node:crypto";
import { escapeHtml } from "../../src/common/preview-html.js";
import { progressText, ThrottledProgress, type Work } from "../../src/common/progress.js";

function barHtml(work: Work): string {
  const { label, done, total } = work;
  const amount = total ? ` value="${Number(done)}" max="${Number(total)}"` : "";
  const bar = `<progress${amount} aria-label="${escapeHtml(label)}" style="vertical-align:middle"></progress>`;
  return `<div>${bar} ${escapeHtml(progressText(work))}</div>`;
}

/** All the bars of a cell share one output, which is emptied when the work ends, so that none is saved. */
export class ProgressBars extends ThrottledProgress {
  #displayId: string | undefined;

  constructor(private readonly publish: (type: string, content: object) => void) {
    super();
  }

  /** Clearing the cell's output takes the bars' place away. */
  forgetPlace(): void {
    this.#displayId = undefined;
  }

  protected draw(works: Work[]): void {
    const type = this.#displayId ? "update_display_data" : "display_data";
    this.#displayId ??= randomUUID();
    const data = {
      "text/plain": works.map(progressText).join("\n"),
      "text/html": works.map(barHtml).join(""),
    };
    this.publish(type, { data, metadata: {}, transient: { display_id: this.#displayId } });
  }
}
