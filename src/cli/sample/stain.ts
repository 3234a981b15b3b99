import type { Chance } from "./random.js";
import { type Cell, HEIGHT, MARKERS, type Marker, reach, type Tissue, WIDTH } from "./tissue.js";

export interface Section {
  /** A cell's id is its position in the tissue's list, plus one. */
  mask: Uint16Array;
  /** One a marker. */
  planes: Uint16Array[];
}

/** A cell spreads this far beyond its radius where no neighbour stops it. */
const SPREAD = 1.12;

/** Gives each pixel to the nearest cell. `inner` is the distance to it and `outer` to the next, in their own sizes. */
function segment({ cells }: Tissue, chance: Chance) {
  const mask = new Uint16Array(WIDTH * HEIGHT);
  const [inner, outer] = [new Float32Array(mask.length).fill(SPREAD), new Float32Array(mask.length).fill(9)];
  const [warpX, warpY] = [chance.field(15), chance.field(15)];
  const xs = inner.map((_, at) => (at % WIDTH) + 0.9 * warpX(at % WIDTH, at / WIDTH));
  const ys = inner.map((_, at) => Math.floor(at / WIDTH) + 0.9 * warpY(at % WIDTH, at / WIDTH));
  cells.forEach((cell, position) => {
    const far = Math.ceil(1.5 * cell.radius * Math.sqrt(cell.stretch));
    for (let y = Math.max(0, Math.floor(cell.y) - far); y < Math.min(HEIGHT, cell.y + far); y++) {
      for (let x = Math.max(0, Math.floor(cell.x) - far); x < Math.min(WIDTH, cell.x + far); x++) {
        const at = y * WIDTH + x;
        const distance = reach(cell, xs[at] as number, ys[at] as number);
        const wins = distance < (inner[at] as number);
        outer[at] = Math.min(outer[at] as number, wins ? (mask[at] ? (inner[at] as number) : 9) : distance);
        if (wins) [mask[at], inner[at]] = [position + 1, distance];
      }
    }
  });
  return { mask, inner, outer };
}

const step = (value: number, width: number): number => Math.max(0, Math.min(1, 0.5 + value / width));

/** How much of a marker's level shows at a point of a cell. `grain` is a fine texture from -1 to 1. */
function share(marker: Marker, cell: Cell, inner: number, outer: number, grain: number): number {
  const toMembrane = Math.min(SPREAD - inner, (outer - inner) / 2) * cell.radius;
  const nucleus = step((cell.nucleus - inner) * cell.radius, 1.2) * step(toMembrane - 0.9, 1);
  const membrane = Math.exp(-((toMembrane / 1.5) ** 2));
  if (marker === "DAPI" || marker === "Ki67") return nucleus * (1 + 0.33 * grain);
  if (marker === "PanCK") return (1 - 0.93 * nucleus) * (0.5 + 0.5 * membrane) * (1 + 0.25 * grain);
  if (marker === "CD68") return (1 - nucleus) * Math.max(0, 0.6 + 0.9 * grain);
  if (marker === "SMA") return (1 - 0.8 * nucleus) * (0.8 + 0.2 * grain);
  return (1 - 0.85 * nucleus) * (0.5 + 0.7 * membrane) * (1 + 0.25 * grain);
}

/** A microscope's blur, and the noise of counting photons. */
function photograph(light: Float32Array, noise: Float32Array, chance: Chance): Uint16Array {
  const counts = new Uint16Array(light.length);
  // Each channel reads the same noise from another place, which is many times quicker than drawing its own.
  const shift = Math.floor(chance.uniform(0, noise.length));
  for (let at = 0; at < light.length; at++) {
    const x = at % WIDTH;
    const beside = (light[x > 0 ? at - 1 : at] as number) + (light[x < WIDTH - 1 ? at + 1 : at] as number);
    const above = light[at >= WIDTH ? at - WIDTH : at] as number;
    const below = light[at + WIDTH < light.length ? at + WIDTH : at] as number;
    const blurred = 0.48 * (light[at] as number) + 0.13 * (beside + above + below);
    counts[at] = Math.max(
      0,
      0.5 + blurred + 1.3 * Math.sqrt(blurred) * (noise[(at + shift) % noise.length] as number),
    );
  }
  return counts;
}

export function stain(tissue: Tissue, chance: Chance): Section {
  const { mask, inner, outer } = segment(tissue, chance);
  const [grainAt, fibreAt, hazeAt] = [chance.field(4.5), chance.field(1), chance.field(90)];
  const light = MARKERS.map(() => new Float32Array(mask.length));
  for (let at = 0; at < mask.length; at++) {
    const [x, y] = [at % WIDTH, Math.floor(at / WIDTH)];
    const cell = tissue.cells[(mask[at] as number) - 1];
    const [depth, grain, haze] = [tissue.tumor(x, y), grainAt(x, y), hazeAt(x, y)];
    const present = step(-tissue.gap(x, y), 0.06);
    const fibre =
      cell || depth > 0 || depth < -1.3
        ? 0
        : Math.max(0, fibreAt(depth * 22, (x + y) / 70) + 0.3 * haze) * present;
    MARKERS.forEach((marker, c) => {
      const level = cell?.levels[marker];
      const own =
        cell && level ? level * share(marker, cell, inner[at] as number, outer[at] as number, grain) : 0;
      (light[c] as Float32Array)[at] =
        own + 12 + present * (22 + 8 * haze) + (marker === "SMA" ? 520 * fibre : 0);
    });
  }
  const noise = new Float32Array(mask.length).map(() => chance.normal());
  return { mask, planes: light.map((plane) => photograph(plane, noise, chance)) };
}
