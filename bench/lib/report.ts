// Results are printed as Markdown tables.

export const misses: string[] = [];

interface Timing {
  ms: number;
  peakMB?: number;
}

/** `faster`: the peer takes at least so many times as long. `within`: we take at most so many times as long. */
type Target = { faster: number } | { within: number };

export const count = (value: number): string => Math.round(value).toLocaleString("en");

export function duration(ms: number): string {
  return ms < 999.5 ? `${Number(ms.toPrecision(3))} ms` : `${(ms / 1000).toPrecision(3)} s`;
}

function timing({ ms, peakMB }: Timing): string {
  return peakMB ? `${duration(ms)}, ${count(peakMB)} MB` : duration(ms);
}

function print(cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function verdict(work: string, holds: boolean): string {
  if (!holds) misses.push(work);
  return holds ? "yes" : "**no**";
}

export function heading(name: string): void {
  console.log(`\n## ${name}\n`);
  print(["Work", "Cytolens", "Peer", "Ratio", "Target", "Holds"]);
  console.log("|---|---|---|---|---|---|");
}

export function reportRatio(
  work: string,
  ours: Timing,
  peer: Timing,
  target?: Target,
  named = timing(peer),
): void {
  const ratio = ours.ms / peer.ms;
  const said = ratio < 1 ? `${Number((1 / ratio).toPrecision(3))}× faster` : `${ratio.toFixed(2)}× its time`;
  const judged = !target
    ? ["", ""]
    : "within" in target
      ? [`at most ${target.within}×`, verdict(work, ratio <= target.within)]
      : [
          target.faster === 1 ? "faster" : `${target.faster}× faster`,
          verdict(work, 1 / ratio >= target.faster),
        ];
  print([work, timing(ours), named, said, ...judged]);
}

/** Against the fastest of several peers, which comes first. */
export function reportRatios(work: string, ours: Timing, peers: Record<string, Timing>): void {
  const ranked = Object.entries(peers).sort(([, a], [, b]) => a.ms - b.ms);
  const named = ranked.map(
    ([name, peer], rank) => `${name} ${rank === 0 ? timing(peer) : duration(peer.ms)}`,
  );
  reportRatio(work, ours, ranked[0]?.[1] as Timing, undefined, named.join("; "));
}

/** For what has no peer. */
export function reportFact(
  work: string,
  found: string | Timing,
  target?: [wanted: string, holds: boolean],
): void {
  const judged = target ? [target[0], verdict(work, target[1])] : ["", ""];
  print([work, typeof found === "string" ? found : timing(found), "", "", ...judged]);
}
