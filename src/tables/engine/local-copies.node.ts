// DuckDB reads a bucket only through an extension that it would download. So it is given local files with holes, into
// which just the columns and row groups that a query needs are fetched first.
import { createHash } from "node:crypto";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { mkdir, open, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { parquetSchema } from "hyparquet";
import { mapFew } from "../../common/async.js";
import { CytolensError, FileError, messageOf } from "../../common/errors.js";
import { withProgress } from "../../common/task.js";
import type { ByteRange, Files } from "../../storage/files.js";
import { readFooter } from "../referenced/footer.js";
import type { LocalCopies, Need } from "./engine.js";

const REQUEST_BYTES = 2 ** 23;
const FILES_AT_ONCE = 4;

/** A stretch of a file: a column of a row group, or what lies between them, such as the footer and Bloom filters. */
interface Stretch extends ByteRange {
  of?: { column: number; first: number; last: number };
}

/** What each copy still lacks. */
const holes = new Map<string, Set<Stretch>>();
let folder: string | undefined;

function copiesFolder(): string {
  if (folder !== undefined) return folder;
  const made = realpathSync(mkdtempSync(join(tmpdir(), "cytolens-parquet-")));
  process.once("exit", () => rmSync(made, { recursive: true, force: true }));
  folder = made;
  return made;
}

async function stretchesOf({ url, size }: Need, files: Files): Promise<Stretch[]> {
  const footer = await readFooter(url, size, files);
  const positions = new Map(parquetSchema(footer).children.map(({ element }, at) => [element.name, at]));
  const chunks: Stretch[] = [];
  let first = 0;
  for (const { num_rows, columns } of footer.row_groups) {
    const last = first + Number(num_rows) - 1;
    for (const { meta_data: chunk } of columns) {
      if (!chunk?.data_page_offset) continue;
      const { data_page_offset: data, dictionary_page_offset: dictionary } = chunk;
      const column = positions.get(chunk.path_in_schema[0] as string) as number;
      const offset = Number(dictionary && dictionary < data ? dictionary : data);
      chunks.push({ offset, length: Number(chunk.total_compressed_size), of: { column, first, last } });
    }
    first = last + 1;
  }
  const all: Stretch[] = [];
  let end = 0;
  for (const chunk of [...chunks.sort((a, b) => a.offset - b.offset), { offset: size, length: 0 }]) {
    if (chunk.offset > end) all.push({ offset: end, length: chunk.offset - end });
    if (chunk.length > 0) all.push(chunk);
    end = Math.max(end, chunk.offset + chunk.length);
  }
  return all;
}

/** Neighbours are asked for together, and what is large in pieces. */
function requestsFor(stretches: readonly Stretch[]): ByteRange[] {
  const joined: ByteRange[] = [];
  for (const { offset, length } of stretches) {
    const last = joined.at(-1);
    if (last && last.offset + last.length === offset) last.length += length;
    else joined.push({ offset, length });
  }
  return joined.flatMap(({ offset, length }) =>
    Array.from({ length: Math.ceil(length / REQUEST_BYTES) }, (_, at) => ({
      offset: offset + at * REQUEST_BYTES,
      length: Math.min(REQUEST_BYTES, length - at * REQUEST_BYTES),
    })),
  );
}

async function fill(need: Need, files: Files, signal: AbortSignal | undefined): Promise<void> {
  const { url, copy, columns, first, last } = need;
  const lacking = holes.get(copy) ?? new Set(await stretchesOf(need, files));
  const wanted = [...lacking].filter(
    ({ of }) => !of || (columns.includes(of.column) && of.first <= last && of.last >= first),
  );
  if (wanted.length === 0) return;
  await mkdir(dirname(copy), { recursive: true });
  await writeFile(copy, "", { flag: "a" });
  const file = await open(copy, "r+");
  try {
    await mapFew(requestsFor(wanted), async (range) => {
      const bytes = await files.read(url, { range, signal });
      if (bytes?.length !== range.length) throw new FileError(url, "changed while it was read.");
      for (let done = 0; done < bytes.length; )
        done += (await file.write(bytes, done, bytes.length - done, range.offset + done)).bytesWritten;
    });
  } finally {
    await file.close();
  }
  // Bytes of another version must never count as fetched.
  await need.check();
  for (const stretch of wanted) lacking.delete(stretch);
  holes.set(copy, lacking);
}

/** The last turn at each copy. Two queries must not write one at once. */
const turns = new Map<string, Promise<unknown>>();

function inTurn(need: Need, files: Files, signal: AbortSignal | undefined): Promise<void> {
  const turn = Promise.resolve(turns.get(need.copy)).then(() => fill(need, files, signal));
  turns.set(
    need.copy,
    turn.catch(() => {}),
  );
  return turn.catch((error) => {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new CytolensError(
      `Columns of ${need.url} cannot be kept in ${folder} (${messageOf(error)}). Set TMPDIR to a folder with more room, and start again.`,
    );
  });
}

export const localCopies: LocalCopies = {
  pathOf: (url, version, steps) =>
    join(
      copiesFolder(),
      createHash("sha256").update(`${url} ${version}`).digest("hex").slice(0, 24),
      ...steps,
      "part.parquet",
    ),
  fetch: (needs, files, signal) =>
    withProgress("Fetching columns", async (progress) => {
      let done = 0;
      const fetchOne = (need: Need) =>
        inTurn(need, files, signal).then(() => progress.update(++done, needs.length));
      await mapFew(needs, fetchOne, FILES_AT_ONCE);
    }),
};
