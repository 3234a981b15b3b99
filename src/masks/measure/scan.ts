import { pMapIterable } from "p-map";
import { breathe } from "../../common/task.js";
import type { PixelSource } from "../../images/pixel-source.js";
import { type Block, blocksOf } from "../blocks.js";
import type { ObjectIndex } from "../object-index.js";
import type { Intensities } from "./intensities.js";
import { RunFinder } from "./runs.js";
import type { Shapes } from "./shapes.js";

/** Reading and decoding go on while pixels are added up. With the size of a block, this bounds memory. */
const READ_AHEAD = 4;

/** One pass over a mask, and over an image of the same size. */
interface Scan {
  mask: PixelSource;
  image: PixelSource;
  t: number;
  index: ObjectIndex;
  shapes?: Shapes;
  channels: readonly { c: number; intensities: Intensities }[];
  signal: AbortSignal | undefined;
  /** Told of each block's number of pixels. */
  advance(pixels: number): void;
}

/** Down through the planes before moving on, since a chunk that holds several is then decoded once. */
function* stackedBlocks(source: PixelSource): Generator<Block> {
  for (const block of blocksOf(source, [0])) for (let z = 0; z < source.size.z; z++) yield { ...block, z };
}

/** Adds each block to the shapes, and gives what there is to read of the image: nothing where it has no object. */
async function* channelBlocks({ mask, image, t, index, shapes, channels, signal, advance }: Scan) {
  const finder = new RunFinder(index);
  const plane = { level: 0, c: 0, t: mask.size.t === 1 ? 0 : t };
  const read = async (block: Block) => ({ block, labels: await mask.read({ ...plane, ...block }, signal) });
  const blocks = stackedBlocks(channels.length > 0 ? image : mask);
  for await (const { block, labels } of pMapIterable(blocks, read, { concurrency: 2 })) {
    await breathe(signal);
    const runs = finder.find(labels, block.width);
    shapes?.add(runs, block, index.ids.length);
    if (runs.length > 0) for (const channel of channels) yield { ...channel, block, runs };
    advance(labels.length);
  }
}

/** Blocks are added in a fixed order, so that the same pixels give the same result to the last bit. */
export async function scan(pass: Scan): Promise<void> {
  const { image, t, index, signal } = pass;
  const reads = pMapIterable(
    channelBlocks(pass),
    async (work) => ({
      ...work,
      pixels: await image.read({ level: 0, c: work.c, t, ...work.block }, signal),
    }),
    { concurrency: READ_AHEAD },
  );
  for await (const { intensities, runs, pixels } of reads) {
    await breathe(signal);
    intensities.add(runs, pixels, index.ids.length);
  }
}
