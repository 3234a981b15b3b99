// Python source text.

import { snakeCase } from "./declarations.js";
import { renamed } from "./shapes.js";

const LINE_LENGTH = 110;
const KEYWORDS = /^(and|as|class|def|del|for|from|global|if|import|in|is|lambda|not|or|pass|return|with)$/;
const CONSTANTS = { null: "None", undefined: "None", true: "True", false: "False" };

/** @param {string} name */
export const isIdentifier = (name) => /^[a-z_]\w*$/i.test(name) && !KEYWORDS.test(name);
/** @param {string} name */
export const identifier = (name) => (isIdentifier(name) ? name : `${name}_`);
/** @param {string} name */
export const pascalCase = (name) => name.replace(/(?:^|[^a-z\d]+)(.)/gi, (_, first) => first.toUpperCase());
/** @param {string} text */
export const indented = (text) => text.replace(/^(?=.)/gm, "    ");

/**
 * The code in a doc comment, as Python spells it.
 * @param {string} doc
 */
function inPython(doc) {
  return doc.replace(/\s+/g, " ").replace(/`[^`]+`/g, (code) =>
    code.replace(/"[^"]*"|(?<=[{,] )(\w+):|\w+/g, (word, key) => {
      if (key) return `"${snakeCase(key)}":`;
      return new Map(Object.entries(CONSTANTS)).get(word) ?? (renamed.has(word) ? snakeCase(word) : word);
    }),
  );
}

/**
 * @param {string} text
 * @param {number} width
 * @param {string} hanging
 */
function wrapped(text, width, hanging) {
  const lines = [""];
  for (const word of text.split(" ")) {
    const last = lines.pop() ?? "";
    lines.push(
      ...(last.length + word.length >= width ? [last, hanging + word] : [last ? `${last} ${word}` : word]),
    );
  }
  return lines.join("\n");
}

/**
 * @param {number} depth How far it will be indented.
 * @param {string[]} paragraphs
 * @param {string} [heading]
 * @param {[name: string, doc: string][]} [entries]
 */
export function docstring(depth, paragraphs, heading, entries = []) {
  const width = LINE_LENGTH - 4 * depth - 6;
  const listed = entries
    .filter(([, doc]) => doc)
    .map(([name, doc]) => wrapped(`${name}: ${inPython(doc)}`, width, "    "));
  const blocks = paragraphs.filter(Boolean).map((paragraph) => wrapped(inPython(paragraph), width, ""));
  if (listed.length > 0) blocks.push(`${heading}:\n${indented(listed.join("\n"))}`);
  const text = blocks.join("\n\n").replaceAll("\\", "\\\\");
  return text && `"""${text}${/\n|"$/.test(text) ? "\n" : ""}"""\n`;
}
