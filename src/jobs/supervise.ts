// All work in this folder has three steps, with plain values between them so that the middle one can run anywhere:
// a plan lists JSON jobs, each job is run for an outcome, and a commit stores the outcomes.
import type { Catalog } from "../catalog/catalog.js";
import { WorkspaceError } from "../common/errors.js";
import { currentSignal, withProgress } from "../common/task.js";

interface Supervision {
  /** Fires on an interrupt, when the workspace closes, and once the work is over. */
  signal: AbortSignal;
  /** Gives the function by which one job says what share of it is done. */
  meter(): (share: number) => void;
}

/** The frame of the middle step: one progress bar and one signal for `count` jobs. */
export async function supervise<T>(
  catalog: Catalog,
  label: string,
  count: number,
  work: (supervision: Supervision) => Promise<T>,
): Promise<T> {
  const stop = new AbortController();
  const outer = currentSignal();
  const signal = outer ? AbortSignal.any([outer, stop.signal]) : stop.signal;
  const doing = label.replace(/^./, (first) => first.toLowerCase());
  const forget = catalog.onClose(() =>
    stop.abort(new WorkspaceError(`The workspace was closed while ${doing}.`)),
  );
  try {
    return await withProgress(label, (progress) => {
      let done = 0;
      const meter = () => {
        let own = 0;
        return (share: number): void => {
          done += share - own;
          own = share;
          progress.update(done, count);
        };
      };
      return work({ signal, meter });
    });
  } finally {
    forget();
    stop.abort();
  }
}
