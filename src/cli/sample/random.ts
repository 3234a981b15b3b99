import { randomLcg, randomNormal } from "d3-random";
import { createNoise2D } from "simplex-noise";

/** Seeded randomness, so that the sample is the same on every machine. */
export interface Chance {
  uniform(low?: number, high?: number): number;
  normal(): number;
  /** A smooth field from about -1 to 1, whose features are about `size` pixels across. */
  field(size: number): (x: number, y: number) => number;
  /** One of the keys, as often as its weight says. */
  choose<K extends string>(weights: Partial<Record<K, number>>): K;
}

export function seeded(seed: number): Chance {
  const next = randomLcg(seed);
  return {
    uniform: (low = 0, high = 1) => low + next() * (high - low),
    normal: randomNormal.source(next)(),
    field(size) {
      const noise = createNoise2D(next);
      return (x, y) =>
        0.8 * noise(x / size, y / size) + 0.25 * noise((2.3 * x) / size + 50, (2.3 * y) / size);
    },
    choose<K extends string>(weights: Partial<Record<K, number>>) {
      const entries = Object.entries(weights) as [K, number][];
      let left = next() * entries.reduce((sum, [, weight]) => sum + weight, 0);
      const chosen = entries.find(([, weight]) => {
        left -= weight;
        return left < 0;
      });
      return (chosen ?? (entries[0] as [K, number]))[0];
    },
  };
}
