import { checkName } from "../../../catalog/arguments.js";
import { InputError } from "../../../common/errors.js";
import { escapeXml } from "../../../common/xml.js";
import { thresholdsOnScreen } from "../../phenotyping/gating.js";
import type { ViewerCore } from "../../state/core.js";
import { layerWithId } from "../../state/layer-changes.js";
import { type Contents, PARTS, tablePart } from "./contents.js";
import { type Cutout, type HtmlOptions, MOST_BYTES, megabytes } from "./cutout.js";
import { chooseImages, IMAGE_COLUMN, imageLink, type PageImage, packImages } from "./images.js";
import { sharedLayer } from "./layers.js";
import { roiNumbers } from "./rois.js";
import { sharedCamera, sharedSettings } from "./settings.js";
import { SharedTable } from "./tables.js";

/** The code that a page needs, and what only the platform does quickly. */
export interface PageKit {
  /** Runs the library in the page, as a classic script. */
  script: string;
  /** Gzipped, by their names in `PARTS`. */
  parts(withEngine: boolean): Promise<Map<string, Uint8Array>>;
  gzip(bytes: Uint8Array): Promise<Uint8Array>;
  base64(bytes: Uint8Array): string;
}

/** The page can reach nothing but itself. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' blob:; worker-src blob:; connect-src blob:; img-src blob: data:; style-src 'unsafe-inline'";
const STYLE = `:root { color-scheme: light dark; font: 13px system-ui, sans-serif; }
body { max-width: 1400px; margin: 16px auto; padding: 0 16px; }
#viewer { --image-height: 100vh; --margin-height: 90px; }`;

function caption({ region, shrink, whole }: Cutout, original: string): string {
  const notes = [
    !whole && `the region of ${region.width} × ${region.height} pixels from x ${region.x}, y ${region.y}`,
    shrink > 1 && `at 1/${shrink} of the resolution`,
  ].filter(Boolean);
  const cut =
    notes.length > 0 ? `, ${notes.join(", ")}. Positions and region statistics are those of this copy` : "";
  return `Exported by Cytolens from ${original}${cut}. What you change here is not saved.`;
}

/** Writes the view as one HTML file that needs no kernel and no network. */
export async function exportHtml(
  { model, platform }: ViewerCore,
  path: string,
  options: HtmlOptions,
  signal?: AbortSignal,
): Promise<void> {
  const { files } = model.subject.catalog;
  const target = files.resolve(checkName("The page's path", path));
  const warnings: Contents["warnings"] = {};
  for (const {
    settings: { id },
  } of (await model.settled()).layers)
    warnings[id] =
      (await model.counted((frame) => layerWithId(frame, id), signal)).counts?.report.warnings ?? [];
  const frame = await model.settled();
  const chosen = chooseImages(frame, options);
  if (chosen.length > 1 && frame.layers.some(({ link }) => link?.subject.part))
    throw new InputError(
      "A page holds the rows of one image of a table by reference. Close the panes of the others.",
    );
  const { cutout } = chosen[0] as PageImage;
  const pixelBytes = chosen.reduce((sum, each) => sum + each.cutout.bytes, 0);
  if (pixelBytes > MOST_BYTES) {
    throw new InputError(
      `With the images of all panes the page would hold ${megabytes(pixelBytes)} of pixels, and the limit is ${megabytes(MOST_BYTES)}. Export a coarser level, a region or fewer channels, or close some panes.`,
    );
  }
  const kit = await platform.pageKit();
  const images = await packImages(chosen, signal);
  const parts = new Map(images.flatMap((image) => [...image.parts]));
  const rois = roiNumbers(images.flatMap((image) => image.contents.rois));
  const sharing = { images, rois, geometries: [], signal };
  for (const { settings, rows } of frame.others.flatMap((other) => other.layers))
    warnings[settings.id] = [...new Set([warnings[settings.id] ?? [], rows?.scene.warnings ?? []].flat())];
  const shared = new Map(
    frame.layers.flatMap(({ table, link }) =>
      table && link ? [[table, new SharedTable(table.name, link.snapshot)] as const] : [],
    ),
  );
  const layers = [];
  for (const [position, { table }] of frame.layers.entries())
    layers.push(await sharedLayer(sharing, position, table && shared.get(table)));
  for (const table of images.length > 1 ? shared.values() : []) table.addImageColumn(IMAGE_COLUMN);
  const tables = [
    ...(await Promise.all([...shared.values()].map((table) => table.packed()))),
    ...sharing.geometries,
  ];
  const contents: Contents = {
    warnings,
    images: images.map((image) => image.contents),
    link: imageLink(images),
    tables: await Promise.all(
      tables.map(async ({ name, headers }) => ({
        name,
        headers,
        thresholds: await Promise.all(images.map((image) => thresholdsOnScreen(image.frame, name))),
      })),
    ),
    settings: sharedSettings(images, layers, rois),
    camera: sharedCamera(model.camera, cutout),
  };
  const encoder = new TextEncoder();
  const json = encoder.encode(JSON.stringify(contents));
  const bytes = tables.reduce((sum, { ipc }) => sum + ipc.length, pixelBytes + json.length);
  if (bytes > MOST_BYTES) {
    throw new InputError(
      `With its rows and ROIs the page would hold ${megabytes(bytes)}, and the limit is ${megabytes(MOST_BYTES)}. Export a smaller region.`,
    );
  }
  parts.set(PARTS.contents, await kit.gzip(json));
  for (const [position, { ipc }] of tables.entries()) parts.set(tablePart(position), await kit.gzip(ipc));
  for (const [name, code] of await kit.parts(tables.length > 0)) parts.set(name, code);

  const names = chosen.map((each) => each.frame.scene.image.name).join(", ");
  async function* page(): AsyncGenerator<Uint8Array> {
    yield encoder.encode(`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="${POLICY}"><link rel="icon" href="data:,">
<title>${escapeXml(names)}</title><style>${STYLE}</style></head>
<body><main><div id="viewer"><p role="status">Loading the viewer…</p></div><p>${escapeXml(caption(cutout, names))}</p></main>
`);
    for (const [name, part] of parts) {
      signal?.throwIfAborted();
      yield encoder.encode(
        `<script type="application/octet-stream" id="${name}">${kit.base64(part)}</script>\n`,
      );
    }
    yield encoder.encode(`<script>${kit.script}</script></body></html>\n`);
  }
  await files.write(target, page());
}
