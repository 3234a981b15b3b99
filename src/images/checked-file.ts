import { lazy } from "../common/async.js";
import { CytolensError, FileError, messageOf } from "../common/errors.js";
import { abortable } from "../common/task.js";
import { MAX_CHANNELS, namedChannels } from "./channels.js";
import { AXES, fullLevel } from "./levels.js";
import { ARRAY_OF, type Level, type PixelSource } from "./pixel-source.js";
import { TILE_SIZE } from "./pyramid.js";
import type { ImageFile, ImageReader, Labels, Series } from "./reader.js";
import { checkRegion } from "./regions.js";

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) > 0;

function isLevel(level: Level | undefined): boolean {
  const { size, scale, offset, chunk } = level ?? {};
  const placed = AXES.every(
    (axis) => isCount(size?.[axis]) && Number(scale?.[axis]) > 0 && Number.isFinite(offset?.[axis]),
  );
  return placed && isCount(chunk?.width) && isCount(chunk?.height);
}

/** Calls a reader's code, so that whatever it throws names the file and the reader. */
export async function guarded<T>(
  reader: ImageReader,
  path: string,
  work: () => T | Promise<T>,
  signal?: AbortSignal,
) {
  try {
    return await work();
  } catch (cause) {
    signal?.throwIfAborted();
    if (cause instanceof CytolensError) throw cause;
    throw new FileError(path, `cannot be read as ${reader.format} (${messageOf(cause)}).`, { cause });
  }
}

/**
 * Holds a reader to its interface, and fills in what it may leave out. Readers written in a cell are
 * not type-checked, and an array of the wrong length or type would show as wrong pixels.
 */
export function checkedFile(file: ImageFile, reader: ImageReader, path: string): ImageFile {
  function demand(holds: unknown, rule: string): void {
    if (!holds)
      throw new FileError(
        path,
        `the ${reader.format} reader must ${rule}. See "Write a reader" in docs/recipes/images.md.`,
      );
  }

  function checkedSource(source: PixelSource): PixelSource {
    const size = {
      x: source?.size?.x,
      y: source?.size?.y,
      z: source?.size?.z ?? 1,
      c: source?.size?.c ?? 1,
      t: source?.size?.t ?? 1,
    };
    demand(
      Object.values(size).every(isCount) && size.c <= MAX_CHANNELS,
      "give a size of positive whole numbers",
    );
    const { dtype, channels = [], calibration } = source;
    demand(Object.hasOwn(ARRAY_OF, dtype), `give a dtype from ${Object.keys(ARRAY_OF).join(", ")}`);
    demand(typeof source.read === "function", "give pixels with a read function");
    const named =
      Array.isArray(channels) &&
      channels.every((channel) => typeof channel === "object" && typeof (channel?.name ?? "") === "string");
    demand(
      named && [0, size.c].includes(channels.length),
      `give ${size.c} channels, each like { name: "DNA" }`,
    );
    demand(!source.rgb || size.c >= 3, "give at least three channels for RGB");
    const levels = source.levels ?? [fullLevel(size, { width: TILE_SIZE, height: TILE_SIZE })];
    demand(Array.isArray(levels) && levels.every(isLevel), "give each level a size, scale, offset and chunk");
    demand(
      AXES.every((axis) => levels[0]?.size[axis] === size[axis]),
      "give the image's own size as level 0",
    );

    const checked: PixelSource = {
      size,
      dtype,
      channels: namedChannels(size.c, channels),
      rgb: source.rgb === true,
      levels,
      calibration: { ...calibration, pixelSize: calibration?.pixelSize ?? {} },
      ...(source.axesGuessed && { axesGuessed: true }),
      ...(source.dimensions && { dimensions: source.dimensions }),
      ...(source.planeLabels && { planeLabels: source.planeLabels }),
      ...(source.lossy && { lossy: true }),
      ...(source.corrections && { corrections: source.corrections }),
      ...(source.defaultPlane && { defaultPlane: source.defaultPlane }),
      ...(source.changes && { changes: source.changes }),
      async read(region, signal) {
        checkRegion(checked, region);
        signal?.throwIfAborted();
        const length = region.width * region.height;
        if (length === 0) return new ARRAY_OF[dtype](0);
        const data = await guarded(reader, path, () => source.read(region, signal), signal);
        const { name } = ARRAY_OF[dtype];
        // By tag, since an array from another realm is no instance of ours.
        demand(
          data?.[Symbol.toStringTag] === name && data.length === length,
          `answer this read with a ${name} of ${length}`,
        );
        return data;
      },
    };
    return checked;
  }

  function pixelsOf(owner: Series | Labels): () => Promise<PixelSource> {
    demand(typeof owner?.pixels === "function", "give each series and label image a pixels function");
    const pixels = lazy(async () => checkedSource(await guarded(reader, path, () => owner.pixels())));
    return () => abortable(pixels());
  }

  const metadataOf = (owner: Series | ImageFile) => async () => {
    const pairs = Object.entries((await guarded(reader, path, () => owner.metadata?.())) ?? {});
    return Object.fromEntries(pairs.map(([key, value]) => [key, String(value)]));
  };

  function checkedSeries(series: Series, index: number): Series {
    const pixels = pixelsOf(series);
    const labels = lazy(async () => {
      const found = (await guarded(reader, path, () => series.labels?.())) ?? [];
      demand(
        Array.isArray(found) && found.every((one) => typeof one?.name === "string"),
        "give labels as a list, with names",
      );
      return found.map((one) => ({ ...one, pixels: pixelsOf(one) }));
    });
    const key = String(series.key ?? index);
    return { key, name: series.name, pixels, metadata: metadataOf(series), ...(series.labels && { labels }) };
  }

  demand(Array.isArray(file?.series) && file.series.length > 0, "give a list of at least one series");
  const series = file.series.map(checkedSeries);
  const keys = new Set(series.map(({ key }) => key));
  demand(keys.size === series.length, "give each series a key of its own");
  const { usedFiles = [path], warnings = [], plate } = file;
  demand(Array.isArray(usedFiles) && typeof usedFiles[0] === "string", "give usedFiles as a list of paths");
  demand(Array.isArray(warnings), "give warnings as a list");
  const onPlate = plate?.wells?.every(
    ({ row, column, fields }) =>
      plate.rows?.[row] !== undefined &&
      plate.columns?.[column] !== undefined &&
      fields?.every((key) => keys.has(key)),
  );
  demand(!plate || onPlate, "give wells that lie on the plate, with series keys as fields");
  return {
    format: file.format ?? reader.format,
    series,
    usedFiles,
    warnings,
    plate,
    metadata: metadataOf(file),
  };
}
