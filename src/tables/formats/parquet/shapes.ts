// GeoParquet, for drawing: its geometries stay bytes, where a table would make text of them.
import { FileError } from "../../../common/errors.js";
import { listOf, objectOf } from "../../../common/json.js";
import { listed } from "../../../common/words.js";
import type { Files } from "../../../storage/files.js";
import { numberData } from "../../data/build.js";
import type { LoadedTable } from "../loaded-table.js";
import { PANDAS_KEY } from "../pandas-index.js";
import { decoding, unpackedSource } from "../source.js";
import { namedVector, tableOfVectors } from "../typed-columns.js";
import { geometryOfWkb } from "../wkb.js";
import { openParquet, vectorsOf } from "./read.js";

interface ShapeTable {
  /** The other columns, with a row for each geometry. */
  table: LoadedTable;
  /** The column that holds pandas' index, by which SpatialData knows a shape. Without one, it counts the rows. */
  idColumn: string;
  /** For `geometryOfWkb`. A row may have none. */
  geometries: (Uint8Array | undefined)[];
}

function metadataOf(text: string | undefined) {
  try {
    return objectOf(JSON.parse(text ?? ""));
  } catch {
    return {};
  }
}

/** The column that a GeoParquet file names as its geometry. */
export async function primaryColumnOf(path: string, files: Files): Promise<unknown> {
  const { source } = await unpackedSource(path, files);
  return metadataOf((await openParquet(source)).kept("geo")).primary_column;
}

/** `column` is by default the one that the file names, or else the one called "geometry" in any case. */
export async function readShapeTable(path: string, files: Files, column?: string): Promise<ShapeTable> {
  const { source } = await unpackedSource(path, files);
  return decoding(path, "GeoParquet", async () => {
    const parquet = await openParquet(source);
    const wanted = column ?? metadataOf(parquet.kept("geo")).primary_column;
    const names = parquet.columns.map(({ element }) => element.name);
    const name = names.find((each) => (wanted ? each === wanted : each.toLowerCase() === "geometry"));
    if (name === undefined) throw new FileError(path, `has no column of geometries, only ${listed(names)}.`);
    const geometries: ShapeTable["geometries"] = [];
    for await (const piece of parquet.piecesOf(name))
      for (const value of Array.from(piece)) geometries.push((value ?? undefined) as Uint8Array | undefined);
    const first = geometries.find((bytes) => bytes !== undefined);
    if (first !== undefined && !(first instanceof Uint8Array && geometryOfWkb(first)))
      throw new FileError(path, "is not well-known binary. Save the shapes with the WKB encoding.", {
        column: name,
      });

    const others = parquet.columns.filter(({ element }) => element.name !== name);
    const { vectors, notes } = await vectorsOf(parquet, others);
    const [index] = listOf(metadataOf(parquet.kept(PANDAS_KEY)).index_columns);
    const range = objectOf(index);
    let ids = vectors.find(({ header }) => header.name === index);
    if (!ids) {
      const [start, step] = [BigInt(Number(range.start ?? 0)), BigInt(Number(range.step ?? 1))];
      const labels = BigInt64Array.from(geometries, (_, row) => start + BigInt(row) * step);
      ids = namedVector(String(range.name ?? "index"), numberData(labels));
    }
    const header = { name: ids.header.name.replace("__index_level_0__", "index") };
    // It comes last, so that a column of the same name keeps that.
    const table = await tableOfVectors(path, [...vectors.filter((each) => each !== ids), { ...ids, header }]);
    table.notes.push(...notes);
    return { table, idColumn: table.columns.at(-1)?.header.name as string, geometries };
  });
}
