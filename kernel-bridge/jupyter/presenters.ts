// How a value is shown. To add a way, write a `Presenter` that gives `undefined` for every value that is not its
// own, and put it in `PRESENTERS` below. The first one to give a bundle wins, so the most specific go first.

import { inspect } from "node:util";
import type { Table } from "apache-arrow";
import { hasMagic, PNG_MAGIC } from "../../src/common/bytes.js";
import { InputError } from "../../src/common/errors.js";
import { type Preview, type Previewable, preview } from "../../src/common/preview.js";
import { previewOfArrow } from "../../src/common/preview-arrow.js";
import { previewHtml } from "../../src/common/preview-html.js";
import { previewText } from "../../src/common/preview-text.js";
import { counted } from "../../src/common/words.js";
import type { Comms } from "./comms.js";
import { presentViewer } from "./viewer-widget.js";

/** One value in several forms, by MIME type. */
export type MimeBundle = Record<string, unknown>;

export interface PresenterContext {
  comms: Comms;
}

/** It may take time to make the bundle, but says at once whether the value is its own. */
type Presenter = (value: unknown, context: PresenterContext) => MimeBundle | Promise<MimeBundle> | undefined;

const PRESENTERS: Presenter[] = [
  presentViewer,
  presentOwnBundle,
  presentPreview,
  presentPng,
  presentArrow,
  presentHandles,
];

const JUPYTER_DISPLAY = Symbol.for("Jupyter.display");
const MOST_HANDLES = 20;

function hasMethod<Key extends PropertyKey>(
  value: unknown,
  key: Key,
): value is Record<Key, (context?: PresenterContext) => unknown> {
  return typeof (value as Record<Key, unknown> | null | undefined)?.[key] === "function";
}

/** Stays synchronous where it can, so that a value is shown as it is now, even from inside a busy loop. */
function after<T>(value: T | Promise<T>, next: (value: T) => MimeBundle): MimeBundle | Promise<MimeBundle> {
  return value instanceof Promise ? value.then(next) : next(value);
}

const isPreviewable = (value: unknown): value is Previewable => hasMethod(value, preview);
const bundleOf = (shown: Preview) => ({ "text/plain": previewText(shown), "text/html": previewHtml(shown) });

/** Checks a bundle that the user made. Jupyter wants binary forms, such as a PNG, in base64. */
export function checkedBundle(bundle: unknown): MimeBundle {
  const forms = typeof bundle === "object" && bundle !== null ? Object.entries(bundle) : [];
  if (forms.length === 0 || forms.some(([type]) => !type.includes("/"))) {
    throw new InputError('A display needs an object with MIME types as keys, such as { "text/html": "…" }.');
  }
  const encode = (form: unknown) =>
    form instanceof Uint8Array ? Buffer.from(form).toString("base64") : form;
  return Object.fromEntries(forms.map(([type, form]) => [type, encode(form)]));
}

/** The method is given the context, so that it can open a widget. */
function presentOwnBundle(value: unknown, context: PresenterContext) {
  if (!hasMethod(value, JUPYTER_DISPLAY)) return undefined;
  return after(value[JUPYTER_DISPLAY](context), (bundle) => ({
    "text/plain": inspect(value, { depth: 0 }),
    ...checkedBundle(bundle),
  }));
}

function presentPreview(value: unknown) {
  return isPreviewable(value) ? after(value[preview](), bundleOf) : undefined;
}

/** Such as `exportPng` gives. */
function presentPng(value: unknown) {
  if (!(value instanceof Uint8Array && hasMagic(value, PNG_MAGIC))) return undefined;
  return checkedBundle({ "image/png": value, "text/plain": `A PNG of ${counted(value.length, "byte")}` });
}

/** By shape and not by class, since the notebook's folder may have its own copy of Arrow. */
function presentArrow(value: unknown) {
  if (!hasMethod(value, "getChildAt") || !("schema" in value && "numRows" in value)) return undefined;
  const table = value as unknown as Table;
  const title = `${counted(table.numRows, "row")} × ${counted(table.numCols, "column")}`;
  return bundleOf({ title, table: previewOfArrow(table) });
}

/** One row for each handle, under its index. */
function presentHandles(value: unknown) {
  if (!Array.isArray(value) || !isPreviewable(value[0]) || !value.every(isPreviewable)) return undefined;
  const previews = value.slice(0, MOST_HANDLES).map((handle) => handle[preview]());
  return Promise.all(previews).then((shown) =>
    bundleOf({
      title: counted(value.length, "item"),
      table: {
        columns: [{ name: "index" }, { name: "item" }, { name: "details" }],
        rows: shown.map(({ title, notes = [] }, index) => [index, title, notes.join(" · ")]),
        totalRows: value.length,
      },
    }),
  );
}

export function present(value: unknown, context: PresenterContext): MimeBundle | Promise<MimeBundle> {
  for (const presenter of PRESENTERS) {
    const bundle = presenter(value, context);
    if (bundle) return bundle;
  }
  return { "text/plain": inspect(value, { depth: 4, breakLength: 100 }) };
}
