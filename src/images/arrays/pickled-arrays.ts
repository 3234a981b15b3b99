// `numpy.save` of a dict, as Cellpose's `_seg.npy`, writes a pickle of an array with that dict as its one element.
import { listOf } from "../../common/json.js";
import { isPicture } from "./array-file.js";
import { byteLengthOf, type NumpyLayout } from "./numpy-layout.js";
import { Call, parsePickle } from "./pickle.js";
import { storedTypeOf } from "./stored-type.js";

interface PickledArray extends NumpyLayout {
  name: string;
  /** Where its bytes start in the pickle. */
  offset: number;
}

/** The state of an `ndarray`: a version, its shape, its type, whether it is in Fortran's order, and its content. */
function stateOf(value: unknown): unknown[] {
  const isArray =
    value instanceof Call &&
    typeof value.callee === "string" &&
    /^numpy\..*\._reconstruct$/.test(value.callee);
  return isArray ? listOf(value.state) : [];
}

function pickledArray(name: unknown, value: unknown, pickle: Uint8Array): PickledArray[] {
  const [, lengths, type, fortran, data] = stateOf(value);
  const shape = listOf(lengths) as number[];
  const descr = type instanceof Call ? [listOf(type.state)[1], listOf(type.args)[0]] : [];
  const kind = storedTypeOf(descr.filter((part) => typeof part === "string").join(""));
  if (typeof name !== "string" || !kind || !(data instanceof Uint8Array)) return [];
  if (!shape.every(Number.isSafeInteger) || !isPicture(shape)) return [];
  const array = {
    name,
    shape,
    ...kind,
    fortran: fortran === true,
    offset: data.byteOffset - pickle.byteOffset,
  };
  if (data.length === byteLengthOf(array)) return [array];
  throw new Error(`its array "${name}" is not of the size that it states`);
}

/** The pictures in a saved dict. Of Cellpose's, only the masks, since its outlines hold the same ids. */
export function pickledArrays(pickle: Uint8Array): PickledArray[] {
  const [dict] = listOf(stateOf(parsePickle(pickle))[4]);
  if (!(dict instanceof Map)) return [];
  const arrays = [...dict].flatMap(([name, value]) => pickledArray(name, value, pickle));
  return dict.has("masks") ? arrays.filter(({ name }) => name === "masks") : arrays;
}
