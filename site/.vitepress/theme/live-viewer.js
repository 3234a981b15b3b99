import { useData, withBase } from "vitepress";
import { defineComponent, h, onMounted, ref, watch } from "vue";

/** An exported viewer in the site's theme. A narrow screen keeps the picture that this wraps, and downloads no more. */
export const LiveViewer = defineComponent((_, { slots }) => {
  const { isDark } = useData();
  const [frame, isLive] = [ref(), ref(false)];

  function shareTheme() {
    const page = frame.value?.contentDocument;
    if (!page?.body) return;
    page.body.dataset.theme = page.documentElement.style.colorScheme = isDark.value ? "dark" : "light";
    page.body.style.padding = "0";
  }
  watch(isDark, shareTheme);
  onMounted(() => {
    isLive.value = matchMedia("(min-width: 768px)").matches;
  });

  return () =>
    isLive.value
      ? h("figure", { class: "live-viewer" }, [
          h(
            "figcaption",
            "This viewer of the synthetic sample is live. Change the filter, click a cell, or drag in a plot.",
          ),
          h("iframe", {
            ref: frame,
            src: withBase("/sample.html"),
            title: "A live viewer",
            allow: "fullscreen",
            onLoad: shareTheme,
          }),
        ])
      : h("div", slots.default());
});
