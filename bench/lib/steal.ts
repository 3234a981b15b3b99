import { existsSync, readFileSync } from "node:fs";

/** A virtual machine's host may run other work on its cores. A run that lost more than this share says little. */
const MOST_STOLEN = 0.03;
const MOST_ATTEMPTS = 4;
/** A longer run averages over such bursts, and is not repeated. */
const LONG_MS = 30_000;

/** The processor's time so far, in ticks: all of it, and what the host took. Only Linux tells. */
function ticks(): { all: number; stolen: number } {
  const line = existsSync("/proc/stat") ? readFileSync("/proc/stat", "utf8").split("\n", 1)[0] : "";
  const counts = (line?.match(/\d+/g) ?? []).slice(0, 8).map(Number);
  return { all: counts.reduce((sum, count) => sum + count, 0), stolen: counts[7] ?? 0 };
}

export const attempts = { kept: 0, repeated: 0 };

/** Repeats work that the host disturbed, and keeps the least disturbed attempt, whatever its result. */
export async function undisturbed<T>(work: () => Promise<T>): Promise<T> {
  let best: { result: T; share: number } | undefined;
  for (let attempt = 1; ; attempt++) {
    const [before, start] = [ticks(), performance.now()];
    const result = await work();
    const after = ticks();
    const share = (after.stolen - before.stolen) / Math.max(1, after.all - before.all);
    if (!best || share < best.share) best = { result, share };
    if (share <= MOST_STOLEN || attempt === MOST_ATTEMPTS || performance.now() - start > LONG_MS) break;
    attempts.repeated++;
  }
  attempts.kept++;
  return best.result;
}
