import { mapFew } from "../../common/async.js";
import { FileError } from "../../common/errors.js";
import { counted } from "../../common/words.js";
import { isUrl } from "../../storage/http-urls.js";
import { relativeTo, under } from "../../storage/paths.js";
import type { TableContext } from "../stored/stored-table.js";
import { parquetFiles, versionOf } from "./find.js";
import { constantIn, type Reference, type SourceFile } from "./records.js";

/** Rows of one file, both ends included. */
export interface Span {
  file: number;
  first: number;
  last: number;
}

/** Beyond so many files, one listing is quicker than a look at each. */
const FEW_FILES = 16;

/** The files behind a table: where they are now, whether they are as they were, and where DuckDB can read them. */
export class SourceFiles {
  /** The number of each file's first row, and at the end that of all rows. */
  readonly starts: number[] = [0];
  #place: Pick<Reference, "folder" | "sources"> | undefined;
  #readable: string[] | undefined;

  constructor(
    readonly table: string,
    readonly reference: Reference,
    private readonly context: Pick<TableContext, "files" | "store" | "database">,
  ) {
    for (const { rows } of reference.files) this.starts.push((this.starts.at(-1) as number) + rows);
  }

  /** Throws if one of these files has changed or gone. Without a list it looks at all, and for new ones too. */
  async check(some?: readonly number[]): Promise<void> {
    const { files } = this.context;
    const { folder, sources } = await this.#located();
    const own = some?.map((at) => this.#file(at)) ?? this.reference.files;
    const paths = own.map(({ path }) => `${folder}/${path}`);
    const isFew = some !== undefined && some.length <= FEW_FILES;
    const now = isFew
      ? new Map(await mapFew(paths, async (path) => [path, await files.stat(path)] as const))
      : await parquetFiles(sources, files);
    const known = new Set(paths);
    const faults = [
      ...paths.flatMap((path, at) => {
        const info = now.get(path);
        if (info && versionOf(info) === own[at]?.version) return [];
        return { path, fault: info ? "has changed" : "has gone" };
      }),
      ...(some ? [] : [...now.keys()]).flatMap((path) =>
        known.has(path) ? [] : { path, fault: "was added" },
      ),
    ];
    const [first] = faults;
    if (!first) return;
    const others =
      faults.length > 1
        ? `, and ${counted(faults.length - 1, "other file differs", "other files differ")} too`
        : "";
    throw new FileError(
      first.path,
      `${first.fault} since table "${this.table}" was attached${others}. To take the files as they are now, populate ` +
        `it again under that name, as { path, byReference: true, replace: true }.`,
    );
  }

  /** For each file, the path on this machine at which DuckDB reads it. */
  async readable(): Promise<string[]> {
    const { folder } = await this.#located();
    const { files, partitions } = this.reference;
    const copies = isUrl(folder) ? await this.context.database.localCopies() : undefined;
    this.#readable ??= files.map((file) => {
      const steps = partitions.map((key) =>
        [key, constantIn(file, key) ?? ""].map(encodeURIComponent).join("="),
      );
      return copies?.pathOf(`${folder}/${file.path}`, file.version, steps) ?? `${folder}/${file.path}`;
    });
    return this.#readable;
  }

  /** Fetches what a query will read of files in a bucket. */
  async fetch(spans: readonly Span[], columns: readonly string[], signal?: AbortSignal): Promise<void> {
    const { folder, schemas } = this.reference;
    if (!isUrl(folder)) return;
    const [copies, paths] = [await this.context.database.localCopies(), await this.readable()];
    const wanted = new Set(columns);
    const positions = schemas.map((schema) => schema.flatMap(({ name }, at) => (wanted.has(name) ? at : [])));
    const needs = spans.map(({ file, first, last }) => {
      const { path, version, schema } = this.#file(file);
      const place = {
        url: `${folder}/${path}`,
        copy: paths[file] as string,
        size: Number.parseInt(version, 10),
      };
      return {
        ...place,
        columns: positions[schema] as number[],
        first,
        last,
        check: () => this.check([file]),
      };
    });
    await copies.fetch(needs, this.context.files, signal);
  }

  #file(at: number): SourceFile {
    return this.reference.files[at] as SourceFile;
  }

  /** Files that have moved with the workspace come before any that have stayed behind. */
  async #located(): Promise<Pick<Reference, "folder" | "sources">> {
    const [{ folder, sources, workspace: then }, { store, files }] = [this.reference, this.context];
    const now = store.folder;
    if (this.#place || then === undefined || now === undefined || then === now || isUrl(folder))
      return this.#place ?? this.reference;
    const moved = (path: string): string => {
      const relative = relativeTo(then, path);
      return relative === undefined ? path : under(now, relative);
    };
    const hasMoved = await files.stat(moved(`${folder}/${this.#file(0).path}`));
    this.#place = hasMoved ? { folder: moved(folder), sources: sources.map(moved) } : this.reference;
    return this.#place;
  }
}
