import { type Data, Field, Float64, List, makeData, tableFromIPC } from "apache-arrow";
import type { Point, Ring } from "../../common/polygon.js";
import { arrowTable, bytesAt, numberData } from "../../tables/data/build.js";
import { ipcBytes } from "../../tables/data/ipc.js";
import { dictionaryData, stringsOf, textData } from "../../tables/data/text.js";
import type { RoiData, Shape } from "../shapes.js";

const COLUMNS = ["roi", "coordinates", "measurement_names", "measurement_values"];

/** A shape in the `roi` column: each list of points is replaced by its length. */
type CountedShape = { points?: number; holes?: number[] };

function listData(values: number[], offsets: number[]): Data {
  return makeData({
    type: new List(new Field("item", new Float64(), true)),
    length: offsets.length - 1,
    valueOffsets: Int32Array.from(offsets),
    child: numberData(Float64Array.from(values)) as Data<Float64>,
  });
}

/** An Arrow file with a row for each ROI. It holds no ids, so it can be written before they are given out. */
export function encodeBatch(rois: readonly RoiData[]): Promise<Uint8Array> {
  const [coordinates, coordinateEnds] = [[] as number[], [0]];
  const [values, valueEnds] = [[] as number[], [0]];
  const nameLists = new Map<string, number>();
  const codes = new Int32Array(rois.length);
  const counted = (ring: Ring): number => {
    for (const point of ring) coordinates.push(point[0], point[1]);
    return ring.length;
  };
  const withoutPoints = ({ id: _, ...shape }: Shape) =>
    "points" in shape
      ? {
          ...shape,
          points: counted(shape.points),
          holes: "holes" in shape ? shape.holes?.map(counted) : undefined,
        }
      : shape;
  const texts = rois.map(({ id: _, measurements, shapes, ...rest }, row) => {
    const text = JSON.stringify({ ...rest, shapes: shapes.map(withoutPoints) });
    coordinateEnds.push(coordinates.length);
    const names = Object.keys(measurements ?? {});
    for (const name of names) values.push(measurements?.[name] ?? Number.NaN);
    valueEnds.push(values.length);
    const list = JSON.stringify(names);
    codes[row] = nameLists.get(list) ?? nameLists.set(list, nameLists.size).size - 1;
    return text;
  });
  const names = dictionaryData(codes, textData([...nameLists.keys()]));
  const columns = [
    textData(texts),
    listData(coordinates, coordinateEnds),
    names,
    listData(values, valueEnds),
  ];
  return ipcBytes(arrowTable(COLUMNS, columns), "file");
}

export interface Measurements {
  /** The same array for all ROIs of a batch that have the same names. */
  names: readonly string[];
  values: ArrayLike<number>;
}

function listAt({ valueOffsets, children }: Data, row: number): Float64Array {
  return (children[0] as Data).values.subarray(valueOffsets[row], valueOffsets[row + 1]);
}

/** Makes each ROI only when it is asked for: as objects, they would take several times the room. */
export class BatchFile {
  readonly byteLength: number;
  readonly #columns: [roi: Data, coordinates: Data, names: Data, values: Data];
  readonly #nameLists: string[][];
  readonly #decoder = new TextDecoder();

  constructor(bytes: Uint8Array) {
    const table = tableFromIPC(bytes);
    this.byteLength = bytes.length;
    this.#columns = COLUMNS.map((name) => table.getChild(name)?.data[0]) as [Data, Data, Data, Data];
    this.#nameLists = stringsOf(this.#columns[2].dictionary?.data[0] as Data).map((list) => JSON.parse(list));
  }

  /** All but the measurements. */
  roi(row: number): RoiData {
    const roi = JSON.parse(this.#decoder.decode(bytesAt(this.#columns[0], row)));
    const coordinates = listAt(this.#columns[1], row);
    let at = 0;
    const ring = (length: number): Ring => {
      const points: Point[] = [];
      for (; points.length < length; at += 2)
        points.push([coordinates[at] as number, coordinates[at + 1] as number]);
      return points;
    };
    for (const shape of roi.shapes) {
      const { points, holes } = shape as CountedShape;
      if (points) shape.points = ring(points);
      if (holes) shape.holes = holes.map(ring);
    }
    return roi;
  }

  measurements(row: number): Measurements {
    const names = this.#nameLists[this.#columns[2].values[row]] as string[];
    return { names, values: listAt(this.#columns[3], row) };
  }
}
