import type { Preview, PreviewTable } from "./preview.js";
import { tableText } from "./preview-text.js";

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const quiet = (text: string) => `<div style="opacity:0.7;font-weight:normal">${escapeHtml(text)}</div>`;

function tableHtml(table: PreviewTable): string {
  const { columns, rows, remark } = tableText(table);
  const style = (index: number) =>
    `style="text-align:${columns[index]?.numeric ? "right" : "left"};white-space:nowrap"`;
  const head = columns.map(
    ({ name, type }, index) => `<th ${style(index)}>${escapeHtml(name)}${type && quiet(type)}</th>`,
  );
  const body = rows.map(
    (row) => `<tr>${row.map((text, index) => `<td ${style(index)}>${escapeHtml(text)}</td>`).join("")}</tr>`,
  );
  return (
    `<div style="overflow-x:auto"><table style="margin:0.4em 0"><thead><tr>${head.join("")}</tr></thead>` +
    `<tbody>${body.join("")}</tbody></table></div>${remark ? quiet(remark) : ""}`
  );
}

/**
 * A preview as HTML with no script, style sheet or colour of its own, so that it follows the notebook's theme.
 * The classes keep MathJax from reading the text between two dollar signs as a formula.
 */
export function previewHtml({ title, notes = [], table }: Preview): string {
  const parts = [`<strong>${escapeHtml(title)}</strong>`, ...notes.map(quiet), table ? tableHtml(table) : ""];
  return `<div class="tex2jax_ignore mathjax_ignore">${parts.join("")}</div>`;
}
