import type { Progress } from "./task.js";

/** Work that ends sooner than this is never shown. */
const SHOW_AFTER_MS = 500;
const REDRAW_EVERY_MS = 100;
const MOST_SHOWN = 5;

export interface Work {
  label: string;
  done: number;
  total: number | undefined;
}

/** "Measuring: 40%", or "Reading rows: 12,000" while the total is unknown. */
export function progressText({ label, done, total }: Work): string {
  if (total) return `${label}: ${Math.min(100, Math.floor((100 * done) / total))}%`;
  return done > 0 ? `${label}: ${done.toLocaleString("en-US")}` : `${label}…`;
}

/** Decides for a host which work has lasted long enough to be shown, and when to draw it again. */
export abstract class ThrottledProgress {
  readonly #started = new Map<Work, number>();
  #timer: ReturnType<typeof setInterval> | undefined;
  #checkedAt = 0;
  #drawn = "";
  #finished = false;

  /** Replaces what was drawn before. An empty list clears it. */
  protected abstract draw(works: Work[]): void;

  start(label: string): Progress {
    const work: Work = { label, done: 0, total: undefined };
    if (!this.#finished) {
      this.#started.set(work, performance.now());
      this.#timer ??= setInterval(() => this.#refresh(), REDRAW_EVERY_MS);
    }
    return {
      update: (done, total) => {
        work.done = done;
        work.total = total;
        // Synchronous work keeps the timer from firing.
        if (performance.now() - this.#checkedAt > REDRAW_EVERY_MS) this.#refresh();
      },
      close: () => {
        this.#started.delete(work);
        if (this.#started.size === 0) this.#refresh();
      },
    };
  }

  /** Clears what is shown, and shows nothing more. */
  finish(): void {
    this.#finished = true;
    this.#started.clear();
    this.#refresh();
  }

  #refresh(): void {
    const now = performance.now();
    this.#checkedAt = now;
    if (this.#started.size === 0) {
      clearInterval(this.#timer);
      this.#timer = undefined;
    }
    const lasting = [...this.#started].filter(([, since]) => now - since >= SHOW_AFTER_MS);
    const works = lasting.slice(0, MOST_SHOWN).map(([work]) => work);
    const text = works.map(progressText).join("\n");
    if (text === this.#drawn) return;
    this.#drawn = text;
    this.draw(works);
  }
}
