/** What JupyterLab, Notebook, VS Code and marimo say of their theme; elsewhere, what the system says. */
function isDark(systemIsDark: boolean): boolean {
  const { dataset, className } = document.body;
  if (dataset.jpThemeLight !== undefined) return dataset.jpThemeLight === "false";
  const hints = `${className} ${dataset.theme ?? ""} ${document.documentElement.className}`;
  return /\bdark\b/.test(hints) || (!/\blight\b/.test(hints) && systemIsDark);
}

export function followTheme(host: HTMLElement, signal: AbortSignal): void {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const update = (): void => {
    host.dataset.theme = isDark(system.matches) ? "dark" : "light";
  };
  const observer = new MutationObserver(update);
  observer.observe(document.body, { attributeFilter: ["class", "data-theme", "data-jp-theme-light"] });
  system.addEventListener("change", update, { signal });
  signal.addEventListener("abort", () => observer.disconnect());
  update();
}
