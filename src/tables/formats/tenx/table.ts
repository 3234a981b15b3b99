import type { Progress } from "../../../common/task.js";
import { textData } from "../../data/text.js";
import type { LoadedTable } from "../loaded-table.js";
import { type Matrix, matrixColumns } from "../matrix/columns.js";
import { namedVector, tableOfVectors } from "../typed-columns.js";

/** A gene, a protein or a control. The oldest files give no type. */
interface Feature {
  id: string;
  name: string;
  type: string | undefined;
}

/** One row a barcode, and a column for each feature, which its id and type describe. `matrix` is laid out so. */
export async function featureBarcodeTable(
  path: string,
  { barcodes, features, matrix }: { barcodes: string[]; features: Feature[]; matrix: Matrix },
  progress: Progress,
): Promise<LoadedTable> {
  if (matrix.height !== barcodes.length || matrix.width !== features.length) {
    const [stated, listed] = [
      `${matrix.height} and ${matrix.width}`,
      `${barcodes.length} and ${features.length}`,
    ];
    throw new Error(`the matrix counts its barcodes and features as ${stated}, but ${listed} are listed`);
  }
  const headerOf = (at: number) => {
    const { id, name, type } = features[at] as Feature;
    return { name, description: type ? `${id}, ${type}` : id };
  };
  const columns = await matrixColumns(path, matrix, headerOf, progress);
  return tableOfVectors(path, [namedVector("barcode", textData(barcodes)), ...columns]);
}
