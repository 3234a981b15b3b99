// The manual is plain Markdown. This adds what only the site can show.

/** @param {string} language */
const block = (language) => `\`\`\`${language}\\n((?:(?!\`\`\`).*\\n)*)\`\`\``;
const PAIR = new RegExp(`^${block("python")}\\n\\n${block("ts")}$`, "gm");

/**
 * @param {string} page Its path in the repository.
 * @param {string} text
 */
export function forSite(page, text) {
  const tabbed = text
    .replace(/^(```\w+) no-run$/gm, "$1")
    // In a page's outline, a member stands under its class already.
    .replace(/^### (\w+\.)(?=\w+$)/gm, '### <span class="ignore-header">$1</span>')
    .replace(PAIR, "::: code-group\n\n```python [Python]\n$1```\n\n```ts [TypeScript]\n$2```\n\n:::");
  if (page !== "docs/index.md") return tabbed;
  const live = tabbed.replace(/^!\[.*/m, "<LiveViewer>\n\n$&\n\n</LiveViewer>");
  return `---\nsidebar: false\naside: false\nnext: false\npageClass: first-page\n---\n\n${live}`;
}
