import { FileError, messageOf } from "./errors.js";

/** An element, named without its namespace prefix. */
export interface XmlElement {
  name: string;
  /** Has no prototype, so that any name is safe. */
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  /** Its own text, without that of its children. */
  text: string;
}

const MAX_DEPTH = 200;

/** What XML 1.0 cannot hold, even escaped. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Parses a document into its root element. Entities that a DTD declares are never expanded. */
export async function parseXml(text: string, file: string): Promise<XmlElement> {
  const { SaxesParser } = await import("saxes");
  const parser = new SaxesParser();
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  const addText = (part: string): void => {
    const element = open.at(-1);
    if (element) element.text += part;
  };
  parser.on("opentag", ({ name, attributes }) => {
    const element = { name: name.slice(name.indexOf(":") + 1), attributes, children: [], text: "" };
    open.at(-1)?.children.push(element);
    root ??= element;
    if (open.push(element) > MAX_DEPTH) throw new Error(`elements nest more than ${MAX_DEPTH} deep`);
  });
  parser.on("closetag", () => void open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  try {
    parser.write(text.replace(FORBIDDEN, "").trimStart()).close();
  } catch (cause) {
    const problem = `holds XML that is not well formed (${messageOf(cause)}). Export it again.`;
    throw new FileError(file, problem, { cause });
  }
  return root as XmlElement;
}

export function childrenNamed(parent: XmlElement | undefined, name: string): XmlElement[] {
  return parent?.children.filter((child) => child.name === name) ?? [];
}

export function childNamed(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return parent?.children.find((child) => child.name === name);
}

/** Makes text safe as an element's content or a quoted attribute. The result is ASCII. */
export function escapeXml(text: string): string {
  return text
    .replace(FORBIDDEN, "")
    .replace(/[&<>"']|[^ -~]/gu, (character) => `&#${character.codePointAt(0)};`);
}
