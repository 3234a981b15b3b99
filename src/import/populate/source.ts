// What `populate` takes, and what it calls the table.
import { type Table as ArrowTable, isArrowTable } from "apache-arrow";
import type { Catalog } from "../../catalog/catalog.js";
import { InputError } from "../../common/errors.js";
import { baseName } from "../../common/file-names.js";
import { hasFolders, isUrl } from "../../storage/http-urls.js";
import { retyped } from "../../tables/formats/declared-types.js";
import { readTable } from "../../tables/formats/index.js";
import type { LoadedTable } from "../../tables/formats/loaded-table.js";
import { commonFolder } from "../../tables/formats/many/find.js";
import type { ReadTableOptions } from "../../tables/formats/options.js";
import { tableOfArrow } from "../../tables/formats/typed-columns.js";
import { imageFilesFor } from "./cellprofiler.js";

/** Where a table's content comes from. */
export interface TableSource {
  /** For a table that is given no name. */
  name: string;
  load(options: ReadTableOptions): Promise<LoadedTable>;
}

/** `data/cells.csv.gz` and `*\/cells.csv` give `cells`, and `intensities/*.csv` gives `intensities`. */
function tableNameOf(path: string): string {
  const file = baseName(hasFolders(path) ? path.replace(/(\/[^/]*[*?][^/]*)+$/, "") : path);
  const plain = isUrl(path)
    ? new URLSearchParams(`name=${file.replace(/[+&]/g, encodeURIComponent)}`).get("name")
    : file;
  return plain?.replace(/\.gz$|(?<=\.zarr)\.zip$/i, "").replace(/\.[a-z]\w{0,6}$/i, "") || "table";
}

export function tableSource(catalog: Catalog, given: unknown): TableSource {
  if (isArrowTable(given)) {
    const label = "The Arrow table";
    return {
      name: "table",
      load: async (options) => retyped(await tableOfArrow(label, given as ArrowTable), label, options),
    };
  }
  const paths = [given].flat();
  if (paths.length === 0 || !paths.every((path) => typeof path === "string"))
    throw new InputError(
      "populate takes the path or URL of a table file, a folder, list or glob of them, or an Arrow table (in Python, a data frame).",
    );
  const resolved = paths.map((path) => catalog.sources.resolve(path));
  const only = typeof given === "string" ? resolved[0] : undefined;
  return {
    name: tableNameOf(only ?? commonFolder(resolved)),
    async load(options) {
      const table = await readTable(only ?? resolved, catalog.files, options);
      const isOne = only !== undefined && table.fileColumn === undefined;
      return { ...table, imageFiles: isOne ? await imageFilesFor(table, only, catalog.files) : undefined };
    },
  };
}
