import { mapFew } from "../../common/async.js";
import { hasMagic, joinBytes } from "../../common/bytes.js";
import { FileError } from "../../common/errors.js";
import { baseName } from "../../common/file-names.js";
import { currentSignal, type Progress } from "../../common/task.js";
import { decodeText } from "../../common/text.js";
import { naturalOrder } from "../../common/words.js";
import { isOmeXml } from "../../images/ome-xml.js";
import type { Directory } from "../../images/tiff/directory.js";
import { imageJBlocks } from "../../images/tiff/imagej.js";
import { TAG } from "../../images/tiff/tags.js";
import { isTiff, TiffFile } from "../../images/tiff/tiff-file.js";
import type { Files } from "../../storage/files.js";
import { folderOf } from "../../storage/paths.js";
import { openZip } from "../../storage/zip.js";
import { chunksOf, fileSource, gunzipped, type Source } from "../../tables/formats/source.js";
import type { RoiData } from "../shapes.js";
import { readGeoJson } from "./geojson-read.js";
import { isImageJRoi, readImageJRoi } from "./imagej.js";
import { readOmeXml } from "./ome-xml-read.js";
import type { Reading } from "./reading.js";
import { roiText } from "./text-bytes.js";

/** The bytes of one ImageJ ROI, or of one GeoJSON or OME-XML document. */
interface RoiPart {
  name: string;
  bytes: Uint8Array;
}

const MOST_BYTES = 2 ** 31 - 1;
/** XML is parsed as one string, into a tree of several times its size. */
const MOST_XML_BYTES = 2 ** 28;
const KNOWN =
  "ROIs are read from GeoJSON, OME-XML, ImageJ's .roi files and zips of them, OME-TIFF and ImageJ TIFF.";

async function contentOf(source: Source): Promise<Uint8Array> {
  const check = (size: number): void => {
    if (size > MOST_BYTES)
      throw new FileError(source.path, "holds more than 2 GiB of ROIs. Export them in parts.");
  };
  check(source.size);
  if (source.range) return source.range(0, source.size);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunksOf(source.open())) {
    size += chunk.length;
    check(size);
    chunks.push(chunk);
  }
  return joinBytes(chunks);
}

/** The overlay and the selection, in the order of the file. */
async function imageJParts(directory: Directory): Promise<RoiPart[]> {
  return Object.entries(await imageJBlocks(directory))
    .filter(([kind]) => kind === "over" || kind === "roi ")
    .flatMap(([, blocks]) => blocks.map((bytes) => ({ name: "", bytes })));
}

async function tiffParts(path: string, files: Files, follow: boolean): Promise<RoiPart[]> {
  const directory = await (await TiffFile.open(path, files)).directory(0);
  if (!directory) return [];
  const description = await directory.text(TAG.ImageDescription);
  const companion = /<(?:\w+:)?BinaryOnly[^>]*MetadataFile="([^"]+)"/.exec(description)?.[1];
  if (companion && follow) return roiParts(`${folderOf(path)}/${baseName(companion)}`, files, false);
  // The text is UTF-8 by now, whatever its declaration says.
  const bytes = new TextEncoder().encode(description.replace(/^\s*<\?xml.*?\?>/s, ""));
  return [...(isOmeXml(description) ? [{ name: "", bytes }] : []), ...(await imageJParts(directory))];
}

/** Without the shadow files that macOS adds. */
const isRoiFile = (name: string): boolean =>
  /\.(roi|geojson)$/i.test(name) && !baseName(name).startsWith("._");

async function namedParts(path: string, names: string[], files: Files): Promise<RoiPart[]> {
  const wanted = names.filter(isRoiFile);
  if (wanted.length === 0) throw new FileError(path, `holds no file of ROIs. ${KNOWN}`);
  return mapFew(wanted, async (name) => ({
    name: baseName(name),
    bytes: await contentOf(await fileSource(`${path}/${name}`, files)),
  }));
}

/** Finds what may hold ROIs in a file or a folder, by its content. */
export async function roiParts(path: string, files: Files, follow = true): Promise<RoiPart[]> {
  const signal = currentSignal();
  const info = await files.stat(path, signal);
  if (info?.kind === "folder") {
    // A folder of GeoJSON has a file for each image, so only ImageJ's are taken.
    const names = (await files.list(path))?.filter((name) => !/\.geojson$/i.test(name)) ?? [];
    return namedParts(path, names.sort(naturalOrder), files);
  }
  const source = await fileSource(path, files);
  if (source.size === 0) throw new FileError(path, `is empty. ${KNOWN}`);
  const head = await files.read(path, { range: { offset: 0, length: 16 }, signal });
  if (isTiff(head)) return tiffParts(path, files, follow);
  if (hasMagic(head, "PK")) {
    const zip = await openZip(path, files);
    return namedParts(path, zip.names, zip.files);
  }
  const bytes = await contentOf(hasMagic(head, "\x1f\x8b") ? gunzipped(source) : source);
  return [{ name: baseName(path), bytes }];
}

export async function* readParts(
  parts: readonly RoiPart[],
  reading: Reading,
  progress: Progress,
  encoding?: string,
): AsyncGenerator<RoiData> {
  const { path } = reading;
  for (const [done, { name, bytes }] of parts.entries()) {
    if (isImageJRoi(bytes) || /\.roi$/i.test(name)) {
      const roi = readImageJRoi(bytes, name, reading);
      if (roi) yield roi;
      progress.update(done + 1, parts.length);
      continue;
    }
    const unknown = (): FileError => {
      const line =
        decodeText(bytes.subarray(0, 40))
          .trim()
          .split(/[\r\n]/)[0] ?? "";
      const start = /^\P{Cc}+$/u.test(line)
        ? `: it starts with ${JSON.stringify(line)}, not with JSON or XML`
        : "";
      return new FileError(path, `is no file of ROIs${start}. ${KNOWN}`);
    };
    if (!bytes.subarray(0, 8).some((byte) => "{[< \t\r\n\x1e".includes(String.fromCharCode(byte))))
      throw unknown();
    const text = await roiText(bytes, path, encoding);
    const first = String.fromCharCode(text.find((byte) => byte > 32) ?? 0);
    if (first === "{" || first === "[")
      yield* readGeoJson(text, reading, (read) => progress.update(read, text.length));
    else if (first !== "<") throw unknown();
    else if (text.length <= MOST_XML_BYTES) yield* readOmeXml(new TextDecoder().decode(text), reading);
    else
      throw new FileError(path, "holds more than 256 MiB of XML. Export the ROIs in parts, or as GeoJSON.");
  }
}
