// Choosing a language in one example chooses it in all, on every page.
const KEY = "cytolens-language";

export function showLanguage() {
  const chosen = localStorage.getItem(KEY);
  for (const group of document.querySelectorAll(".vp-code-group")) {
    const labels = [...group.querySelectorAll("label")];
    const at = labels.findIndex((label) => label.textContent === chosen);
    if (at < 0) continue;
    labels[at].control.checked = true;
    for (const [index, block] of [...group.querySelector(".blocks").children].entries())
      block.classList.toggle("active", index === at);
  }
}

export function followLanguage() {
  addEventListener("change", ({ target }) => {
    const group = target.closest(".vp-code-group");
    if (!group) return;
    localStorage.setItem(KEY, target.labels[0].textContent);
    // The examples above it change their heights.
    const { top } = group.getBoundingClientRect();
    showLanguage();
    scrollBy(0, group.getBoundingClientRect().top - top);
  });
}
