import { SaxesParser } from "saxes";
import { FileError } from "../../../common/errors.js";
import { breathe } from "../../../common/task.js";
import { markedEncoding } from "../../../common/text.js";
import { openZip } from "../../../storage/zip.js";

const STEP_BYTES = 2 ** 18;

type Attributes = Record<string, string | undefined>;

/** Hears of each element, named without its namespace prefix. `text` is what stands just before its end. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes): void;
  close?(name: string, text: string): void;
}

/** Goes through one XML part of a workbook without building its tree. It gives false if there is no such part. */
export type VisitPart = (part: string, visitor: XmlVisitor) => Promise<boolean>;

const local = (name: string) => name.slice(name.indexOf(":") + 1);

async function visit(bytes: Uint8Array, { open, close }: XmlVisitor): Promise<void> {
  const parser = new SaxesParser({ position: false, xmlns: false });
  let text = "";
  const addText = (more: string): void => {
    text += more;
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", ({ name, attributes }) => {
    text = "";
    open?.(local(name), attributes);
  });
  parser.on("closetag", ({ name }) => close?.(local(name), text));
  const decoder = new TextDecoder(markedEncoding(bytes) ?? "utf-8");
  for (let at = 0; at < bytes.length; at += STEP_BYTES) {
    parser.write(decoder.decode(bytes.subarray(at, at + STEP_BYTES), { stream: true }));
    await breathe();
  }
  parser.close();
}

export async function openArchive(path: string, bytes: Uint8Array): Promise<VisitPart> {
  const { names, files } = await openZip(path, {
    resolve: (name) => name,
    stat: async () => ({ kind: "file", size: bytes.length }),
    read: async (_, { range } = {}) => bytes.slice(range?.offset, range && range.offset + range.length),
    list: async () => undefined,
  }).catch((cause) => {
    const problem = "is a zip archive, but not a whole xlsx workbook. Copy or save it again.";
    throw cause instanceof FileError ? new FileError(path, problem, { cause }) : cause;
  });
  // The names of parts match in any case.
  const spelt = new Map(names.map((name) => [name.toLowerCase(), `${path}/${name}`]));
  return async (part, visitor) => {
    const file = spelt.get(part.toLowerCase());
    const content = file === undefined ? undefined : await files.read(file);
    if (content) await visit(content, visitor);
    return content !== undefined;
  };
}
