import { checkName } from "../../catalog/arguments.js";
import { originOf } from "../../catalog/origin.js";
import { InputError } from "../../common/errors.js";
import { checkOptions } from "../../common/suggest.js";
import type { ViewerCore } from "../state/core.js";
import { figure } from "./pictures/figure.js";
import { shapeOfPanes } from "./pictures/pane-pictures.js";
import { fitted } from "./pictures/render.js";

/** The size of a picture in pixels. A side that is left out follows from the camera's shape. */
export interface PictureOptions {
  /** In pixels. */
  width?: number;
  /** In pixels. By default it follows from the width. */
  height?: number;
}

const USUAL_SIDE = 1200;

export async function exportPng(
  { model, platform }: ViewerCore,
  path: string | null | undefined,
  options: PictureOptions,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  checkOptions("exportPng", options, ["width", "height"]);
  const { files } = model.subject.catalog;
  const target =
    path === undefined || path === null ? undefined : files.resolve(checkName("The picture's path", path));
  const frame = await model.settled();
  const { camera } = model;
  const whole = shapeOfPanes(frame, camera);
  const shape = whole.width / whole.height;
  const width =
    options.width ??
    (options.height ? Math.max(1, Math.round(options.height * shape)) : fitted(whole, USUAL_SIDE).width);
  const height = options.height ?? Math.max(1, Math.round(width / shape));
  const { png } = await figure(frame, camera, { width, height }, platform.overlay, signal);
  if (target) await files.write(target, png);
  return png;
}

export async function exportRows({ model }: ViewerCore, path: string): Promise<void> {
  const { link, selection } = (await model.settled()).active;
  if (link && selection.active.length === 0) {
    throw new InputError(
      "Nothing is selected, so no file was written. To write all rows, call viewer.table.export(path).",
    );
  }
  const { snapshot, rows: selected } = await selection.inTable("exportRows");
  const rows = await snapshot.take(selected);
  const { writeTable } = await import("../../tables/formats/index.js");
  const { files, store } = model.subject.catalog;
  await writeTable(
    rows,
    path,
    files,
    {},
    { headers: snapshot.headers, metadata: [], origin: originOf(store) },
  );
}
