// Markdown for the generated pages.
import { group } from "d3-array";
import { anchorOf } from "../lib/markdown.js";

/**
 * An option, a key or a flag. Its `identity` is the same wherever it recurs.
 * @typedef {{ label: string, paragraphs: string[], identity?: unknown }} Item
 */

/** @param {string} text */
export const code = (text) => `\`${text}\``;

/**
 * @param {string} page
 * @param {string} heading
 */
export const linkTo = (page, heading, label = heading) => `[${label}](${page}.md#${anchorOf(heading)})`;

/** Outside code, these would be taken for HTML, emphasis or a link. @param {string} text */
const escaped = (text) =>
  text.replace(/`[^`]*`|[<*[]/g, (found) => (found.length > 1 ? found : `\\${found}`));

export class Writer {
  /** Where each item was first described. @type {Map<unknown, string>} */
  #described = new Map();
  #details;

  /** @param {boolean} details */
  constructor(details) {
    this.#details = details;
  }

  /**
   * Text that only the site shows, folded up.
   * @param {string[]} blocks
   */
  folded(blocks) {
    if (!this.#details || blocks.length === 0) return "";
    return `<details>\n<summary>Details</summary>\n\n${blocks.join("\n\n")}\n\n</details>`;
  }

  /** @param {string[]} paragraphs */
  prose([first = "", ...rest]) {
    return [escaped(first), this.folded(rest.map(escaped))].filter(Boolean).join("\n\n");
  }

  /**
   * Only names the items, and folds up what is said of them.
   * @param {Item[]} items
   */
  names(items) {
    const described = items.flatMap(({ label, paragraphs: [first] }) =>
      first ? `- ${label}: ${escaped(first)}` : [],
    );
    return [items.map(({ label }) => label).join(", "), this.folded(described)].filter(Boolean).join("\n\n");
  }

  /**
   * Items that were described before are only named, with a link to that place.
   * @param {Item[]} items
   * @param {string} place A link to where this list stands.
   */
  list(items, place) {
    const places = group(items, ({ identity }) => this.#described.get(identity));
    const fresh = places.get(undefined) ?? [];
    for (const { identity } of fresh) if (identity) this.#described.set(identity, place);
    /** @param {Item[]} some */
    const labels = (some) => some.map(({ label }) => label).join(", ");
    const plain = fresh.filter(({ paragraphs }) => paragraphs.length === 0);
    const lines = [
      ...fresh
        .filter((item) => !plain.includes(item))
        .map(({ label, paragraphs }) => `${label}: ${this.prose(paragraphs)}`),
      ...(plain.length > 0 ? [labels(plain)] : []),
      ...[...places].flatMap(([first, same]) => (first ? `${labels(same)}: See ${first}.` : [])),
    ];
    return lines
      .map((line) => `- ${line.replace(/\n(?=.)/g, "\n  ")}${line.includes("\n") ? "\n" : ""}`)
      .join("\n");
  }
}
