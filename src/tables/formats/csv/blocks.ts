import { joinBytes } from "../../../common/bytes.js";
import { FileError } from "../../../common/errors.js";
import { baseName } from "../../../common/file-names.js";
import { abortable, breathe, withProgress } from "../../../common/task.js";
import { counted } from "../../../common/words.js";
import { NO_BYTES, type ReadOn, type Source } from "../source.js";
import { type Block, type Plan, parseBlock } from "./block.js";
import { CR, LF } from "./fields.js";

const MOST_ROW_BYTES = 2 ** 25;
/** Below this, starting threads costs more than it saves. */
const THREADED_BYTES = 2 ** 24;

export interface Parsed {
  /** Handed back, since a thread takes the bytes that it is given. */
  bytes: Uint8Array;
  block: Block;
}

interface Parsers {
  /** How many blocks may be under way. */
  depth: number;
  parse(bytes: Uint8Array): Promise<Parsed>;
  close(): Promise<unknown>;
}

const parseHere = (plan: Plan): Parsers => ({
  depth: 1,
  parse: async (bytes) => ({ bytes, block: parseBlock(bytes, plan) }),
  close: async () => {},
});

let parseInThreads = parseHere;

/** Lets a platform spread the parsing of large files over its cores. */
export function setThreads(start: (plan: Plan) => Parsers): void {
  parseInThreads = start;
}

/** Cuts bytes after a line break, and gives the last line one if it has none. */
export async function* wholeLines(path: string, read: ReadOn): AsyncGenerator<Uint8Array> {
  let carry: Uint8Array = NO_BYTES;
  for (let bytes = await read(carry); bytes.length > carry.length; bytes = await read(carry)) {
    // A last CR may be half of a CRLF.
    const cut = bytes.lastIndexOf(LF) + 1 || bytes.lastIndexOf(CR, -2) + 1;
    carry = bytes.slice(cut);
    if (carry.length > MOST_ROW_BYTES)
      throw new FileError(path, "has a line of more than 32 MiB, so it does not seem to be a table.");
    if (cut > 0) yield bytes.subarray(0, cut);
  }
  if (carry.length > 0) yield joinBytes([carry, Uint8Array.of(LF)]);
}

/** Where the values start: at which byte of the text, and on which line. */
export interface Start {
  offset: number;
  line: number;
}

export interface PlacedBlock extends Block {
  firstLine: number;
}

function faultError(path: string, { fields, line }: NonNullable<Block["fault"]>, plan: Plan): FileError {
  const problem =
    fields === undefined
      ? 'text follows a closing quote. Inside a quoted value, write a quote twice ("").'
      : `the row has ${counted(fields, "field")}, but the table has ${counted(plan.modes.length, "column")}. ` +
        `Mend or remove the row, and put values that hold ${JSON.stringify(plan.delimiter)} in quotes. ` +
        "If the file was misjudged, set the option delimiter or headerRow.";
  return new FileError(path, problem, { line });
}

/**
 * Parses all rows. Blocks are cut at line breaks without looking for quotes, so that they can be parsed side by
 * side. Where a cut proves to lie inside a quoted value, the block after it is parsed again.
 */
export function readBlocks(source: Source, start: Start, plan: Plan): Promise<PlacedBlock[]> {
  const { path, size } = source;
  return withProgress(`Reading ${baseName(path)}`, async (progress) => {
    const parsers = (size >= THREADED_BYTES ? parseInThreads : parseHere)(plan);
    const blocks: PlacedBlock[] = [];
    const underWay: Promise<Parsed>[] = [];
    let { offset, line } = start;
    let open: Uint8Array = NO_BYTES;
    const unclosed = () =>
      new FileError(path, "a quote is opened here and never closed. Mend the row.", { line });

    const takeNext = async (): Promise<void> => {
      let { bytes, block } = await abortable(underWay.shift() as Promise<Parsed>);
      if (open.length > 0) {
        bytes = joinBytes([open, bytes]);
        block = parseBlock(bytes, plan);
      }
      if (block.fault) throw faultError(path, { ...block.fault, line: line + block.fault.line }, plan);
      blocks.push({ ...block, firstLine: line });
      line += block.lines;
      open = bytes.subarray(block.unfinished ?? bytes.length);
      if (open.length > MOST_ROW_BYTES) throw unclosed();
      await breathe();
    };

    try {
      const read = source.open((done) => progress.update(done, size));
      for await (const lines of wholeLines(path, read)) {
        const bytes = lines.subarray(offset);
        offset = Math.max(0, offset - lines.length);
        const parsed = parsers.parse(bytes);
        // Its failure is met in its turn, unless an earlier one ends the reading.
        parsed.catch(() => {});
        if (underWay.push(parsed) >= parsers.depth) await takeNext();
      }
      while (underWay.length > 0) await takeNext();
      if (open.length > 0) throw unclosed();
      return blocks;
    } finally {
      await parsers.close();
    }
  });
}
