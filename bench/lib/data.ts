import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { announce, succeeds } from "../../scripts/lib/run.js";
import { python } from "../../scripts/lib/setup.js";
import { cache } from "./processes.js";

/** The folder that a script of bench/data fills. It is kept for later runs. */
export function generated(script: string, ...args: (string | number)[]): string {
  const name = [script, ...args].join("-");
  const [folder, draft] = [join(cache, "data", name), join(cache, "data", `${name}.part`)];
  if (existsSync(folder)) return folder;
  announce(`Generating ${name}…`);
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { recursive: true });
  if (!succeeds(python, [`bench/data/${script}.py`, draft, ...args.map(String)]))
    throw new Error(`${name} could not be generated.`);
  renameSync(draft, folder);
  return folder;
}

export interface Slide {
  side: number;
  objects: number;
  image: string;
  mask: string;
  table: string;
}

/** A pyramid with an object every 30 pixels, or with a mask that has `across` of them along each edge. */
export function slideOf(side: number, across = side / 30): Slide {
  return {
    side,
    objects: across ** 2,
    image: join(generated("slide", "image", side, side / 30), "image.ome.zarr"),
    mask: join(generated("slide", "labels", side, across), "labels.ome.zarr"),
    table: join(generated("objects", across ** 2, 1), "objects.arrow"),
  };
}

const scratch = join(cache, "scratch");

/** Also removes what an interrupted run has left. */
export function clearScratch(): void {
  rmSync(scratch, { recursive: true, force: true });
  mkdirSync(scratch);
}

export async function inScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(scratch, "run-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Each selects about a tenth of the rows. They differ, so that no answer can come from a cache. */
export function conditions(count: number): string[] {
  return Array.from({ length: count }, (_, at) => `(area > ${120 + at / 4}) & (CD8 > 33)`);
}
