import { createRequire } from "node:module";
import PDFDocument from "pdfkit";
import { joinBytes } from "../../common/bytes.js";
import { FileError, messageOf } from "../../common/errors.js";
import { breathe, warn } from "../../common/task.js";
import { listed } from "../../common/words.js";
import type { Rectangle } from "../../images/pixel-arrays.js";
import type { ImageSize } from "../../images/pixel-source.js";
import { boundsOf, outlineOf } from "../outline.js";
import { isArea, isOnPlane, type RoiRecord } from "../shapes.js";
import type { PdfContent } from "./pdf-content.js";

const MARGIN = 56;
const PICTURE = { width: 483, height: 400 };
const PIXELS_A_POINT = 2;
const GREY = "#555555";

type Document = InstanceType<typeof PDFDocument>;

/** Writes text, and notes the characters that the font cannot draw. Those still copy and are found by a search. */
function textWriter(pdf: Document, undrawn: Set<string>) {
  return (text: string, size: number, color = "black", indent = 0): void => {
    // pdfkit has no public way to ask its font.
    const { font } = (pdf as unknown as { _font: { font: { hasGlyphForCodePoint(code: number): boolean } } })
      ._font;
    for (const line of text.replace(/[^\P{Cc}\r\n]/gu, " ").split(/\r\n?|\n/)) {
      const missing = [...line].filter(
        (character) => !font.hasGlyphForCodePoint(character.codePointAt(0) as number),
      );
      for (const character of missing) undrawn.add(character);
      if (missing.length > 0) pdf.markContent("Span", { actual: line });
      pdf
        .fontSize(size)
        .fillColor(color)
        .text(line || " ", MARGIN + indent, pdf.y, { width: PICTURE.width - indent });
      if (missing.length > 0) pdf.endMarkedContent();
    }
  };
}

/** Whole pixels around the shapes, as far as the image goes. */
function surroundings(roi: RoiRecord, size: ImageSize): Rectangle {
  const { left, top, right, bottom } = boundsOf(roi.shapes);
  const rim = Math.max(4, 0.08 * Math.max(right - left, bottom - top));
  const span = (from: number, to: number, length: number): [number, number] => {
    const start = Math.max(0, Math.min(length - 1, Math.floor(from - rim)));
    return [start, Math.max(1, Math.min(length, Math.ceil(to + rim)) - start)];
  };
  const [[x, width], [y, height]] = [span(left, right, size.x), span(top, bottom, size.y)];
  return { x, y, width, height };
}

async function drawPicture(pdf: Document, content: PdfContent, roi: RoiRecord, plane: PdfContent["plane"]) {
  const region = surroundings(roi, content.image.size);
  const zoom = Math.min(PICTURE.width / region.width, PICTURE.height / region.height);
  const [width, height] = [region.width * zoom, region.height * zoom];
  // Each pixel of a small region becomes a whole square, which no reader of PDF then blurs.
  const fine = zoom * PIXELS_A_POINT;
  const [columns = 1, rows = 1] = [region.width, region.height].map((length) =>
    Math.ceil(length * (fine > 1 ? Math.floor(fine) : fine)),
  );
  const png = await content.render(region, columns, rows, plane);
  const [left, top] = [MARGIN, pdf.y];
  pdf.image(Buffer.from(png), left, top, { width, height });
  pdf.save().rect(left, top, width, height).clip().lineJoin("round").lineCap("round");
  for (const shape of roi.shapes.filter((each) => isOnPlane(each, plane))) {
    // A dark line under the light one shows on any image.
    for (const [color, thickness] of [
      ["black", 2.2],
      [shape.strokeColor?.slice(0, 7) ?? "yellow", 1.2],
    ] as const) {
      for (const path of outlineOf(shape)) {
        for (const [at, [x, y]] of path.entries()) {
          const place = [left + (x - region.x) * zoom, top + (y - region.y) * zoom] as const;
          if (path.length === 1) pdf.circle(...place, 3);
          else pdf[at === 0 ? "moveTo" : "lineTo"](...place);
        }
        if (isArea(shape)) pdf.closePath();
      }
      pdf.lineWidth(thickness).stroke(color);
    }
  }
  pdf.restore();
  pdf.y = top + height + 12;
}

const short = (value: number): string => String(Number(value.toPrecision(6)));

function boundsText(
  roi: RoiRecord,
  { size, pixelSize }: PdfContent["image"],
  plane: PdfContent["plane"],
): string {
  const { left, top, right, bottom } = boundsOf(roi.shapes);
  const { x, y } = pixelSize;
  const physical = x && y ? ` (${short((right - left) * x)} × ${short((bottom - top) * y)} µm)` : "";
  const planes = (["z", "t"] as const)
    .filter((axis) => size[axis] > 1)
    .map((axis) => `; shown at ${axis} ${plane[axis]}`);
  return `Bounds: x ${short(left)} to ${short(right)}, y ${short(top)} to ${short(bottom)} pixels${physical}${planes.join("")}`;
}

function newDocument({ image, font }: PdfContent): Document {
  const info = { Title: `Regions of ${image.name}`, Creator: "Cytolens" };
  const usual = createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");
  const pdf = new PDFDocument({ size: "A4", margin: MARGIN, autoFirstPage: false, font: usual, info });
  if (!font) return pdf;
  try {
    return pdf.font(Buffer.from(font.bytes));
  } catch (cause) {
    throw new FileError(
      font.path,
      `cannot be used as a font (${messageOf(cause)}). Give a .ttf or .otf file.`,
      { cause },
    );
  }
}

/** A page for each region: title, thumbnail with the outline, description, channel legend and bounds. */
export async function encodePdf(content: PdfContent): Promise<Uint8Array> {
  const { image, rois, legend, progress } = content;
  const pdf = newDocument(content);
  const undrawn = new Set<string>();
  const write = textWriter(pdf, undrawn);
  for (const [done, roi] of rois.entries()) {
    const shown =
      roi.shapes.find((shape) => isOnPlane(shape, content.plane)) ?? roi.shapes[roi.shapes.length >> 1];
    const along = (axis: "z" | "t"): number =>
      Math.min(image.size[axis] - 1, shown?.[axis] ?? content.plane[axis]);
    const plane = { z: along("z"), t: along("t") };
    pdf.addPage();
    write(roi.name || `ROI ${roi.id}`, 18);
    write(
      [image.name, [roi.category, roi.type].filter(Boolean).join(": ")].filter(Boolean).join("  ·  "),
      10,
      GREY,
    );
    pdf.y += 10;
    await drawPicture(pdf, content, roi, plane);
    write(boundsText(roi, image, plane), 9, GREY);
    pdf.y += 6;
    for (const { name, color, contrast } of legend) {
      pdf
        .lineWidth(0.5)
        .rect(MARGIN, pdf.y + 1, 9, 9)
        .fillAndStroke(color, GREY);
      write(contrast ? `${name} (${contrast.map(short).join(" to ")})` : name, 10, "black", 14);
    }
    pdf.y += 10;
    if (roi.description) write(roi.description, 11);
    progress?.update(done + 1, rois.length);
    await breathe();
  }
  pdf.end();
  const chunks: Uint8Array[] = [];
  for await (const chunk of pdf) chunks.push(chunk as Uint8Array);
  if (undrawn.size > 0)
    warn(
      `The PDF's font cannot draw ${listed(undrawn)}, which show as boxes. Give one that can, as { font: "path/to/font.ttf" }.`,
    );
  return joinBytes(chunks);
}
