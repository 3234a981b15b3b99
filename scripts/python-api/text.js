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

/** @param {string} word */
export const inPythonWord = (word) =>
  new Map(Object.entries(CONSTANTS)).get(word) ?? (renamed.has(word) ? snakeCase(word) : word);

/**
 * A doc comment's paragraphs, with their code as Python spells it. Each is one line, or in a list one line an item.
 * @param {string} doc
 */
export function paragraphsOf(doc) {
  return doc
    .split(/\n\s*\n/)
    .filter(Boolean)
    .map((paragraph) =>
      paragraph
        .replace(/\n(?!- )\s*/g, " ")
        .replace(/`[^`]+`/g, (code) =>
          code.replace(/"[^"]*"|(?<=[{,] )(\w+):|\w+/g, (word, key) =>
            key ? `"${snakeCase(key)}":` : inPythonWord(word),
          ),
        ),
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
 * @param {string} doc
 * @param {number} width
 */
const filled = (doc, width) =>
  paragraphsOf(doc)
    .join("\n\n")
    .replace(/.+/g, (line) => wrapped(line, width, line.startsWith("- ") ? "  " : ""));

/**
 * @param {number} depth How far it will be indented.
 * @param {string[]} docs
 * @param {{ heading?: string, entries?: [name: string, doc: string][], examples?: string[] }} [sections]
 */
export function docstring(depth, docs, { heading, entries = [], examples = [] } = {}) {
  const width = LINE_LENGTH - 4 * depth - 6;
  const listed = entries
    .filter(([, doc]) => doc)
    .map(([name, doc]) => indented(filled(`${name}: ${doc}`, width - 4)).trimStart());
  const blocks = docs.filter(Boolean).map((doc) => filled(doc, width));
  if (listed.length > 0) blocks.push(`${heading}:\n${indented(listed.join("\n"))}`);
  if (examples.length > 0) blocks.push(`Example:\n${indented(examples.join("\n"))}`);
  const text = blocks.join("\n\n").replaceAll("\\", "\\\\");
  return text && `"""${text}${/\n|"$/.test(text) ? "\n" : ""}"""\n`;
}
