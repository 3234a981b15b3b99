import { CytolensError, FileError, messageOf } from "../common/errors.js";

export const CONVERT = "Convert it with `bioformats2raw INPUT OUTPUT.ome.zarr` and open the result.";

export function damaged(path: string, problem: string, cause?: unknown): FileError {
  const message = `is truncated or damaged: ${problem}. Copy or export it again.`;
  return new FileError(path, message, cause === undefined ? {} : { cause });
}

export function unsupported(path: string, feature: string): FileError {
  return new FileError(path, `uses ${feature}, which Cytolens cannot read. ${CONVERT}`);
}

export function missing(path: string): FileError {
  return new FileError(
    path,
    "does not exist. Check the path; a URL must be public or come with credentials.",
  );
}

/** Turns whatever a decoder throws into an error that names the file and the part of it. */
export async function decoding<T>(path: string, part: string, decode: () => T | Promise<T>): Promise<T> {
  try {
    return await decode();
  } catch (error) {
    if (error instanceof CytolensError) throw error;
    throw damaged(path, `${part} cannot be decoded (${messageOf(error)})`, error);
  }
}
