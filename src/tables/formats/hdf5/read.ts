import { File, Group, ready } from "h5wasm";
import { FileError } from "../../../common/errors.js";
import { baseName } from "../../../common/file-names.js";
import { withProgress } from "../../../common/task.js";
import type { LoadedTable } from "../loaded-table.js";
import { type ReadTableOptions, refuseOptions } from "../options.js";
import { decoding, type Source, wholeOf } from "../source.js";
import { readAnnData } from "./anndata.js";
import { childOf, UnknownFilter } from "./datasets.js";
import { readOmeroTable } from "./omero.js";

let opened = 0;

/** Reads AnnData and OMERO.tables. The library sees only a copy in memory, so links in a file lead nowhere. */
export async function readHdf5(source: Source, options: ReadTableOptions): Promise<LoadedTable> {
  const { path } = source;
  const [library, bytes] = await Promise.all([ready, wholeOf(source, "HDF5")]);
  const name = `table-${++opened}.h5`;
  // By default it prints its errors and goes on with what it has.
  library.activate_throwing_error_handler();
  library.FS.createDataFile("/", name, bytes, true, false, true);
  try {
    return await withProgress(`Reading ${baseName(path)}`, (progress) =>
      decoding(path, "HDF5", async () => {
        const file = new File(name, "r");
        try {
          const [ome, obs] = [childOf(file, "OME"), childOf(file, "obs")];
          if (obs instanceof Group) return await readAnnData(path, file, options, progress);
          refuseOptions(path, "OMERO.tables", options);
          if (ome instanceof Group) return await readOmeroTable(path, ome, progress);
          const problem = obs
            ? "was written by AnnData before 0.7. Read and write it with a newer AnnData."
            : "is an HDF5 file, but neither AnnData (.h5ad) nor an OMERO table. Save its table as Parquet or CSV.";
          throw new FileError(path, problem);
        } catch (error) {
          throw error instanceof UnknownFilter ? new FileError(path, error.message) : error;
        } finally {
          file.close();
        }
      }),
    );
  } finally {
    library.FS.unlink(`/${name}`);
  }
}
