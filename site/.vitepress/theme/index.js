import { onContentUpdated } from "vitepress";
import DefaultTheme from "vitepress/theme-without-fonts";
import { onMounted } from "vue";
import { followLanguage, showLanguage } from "./language.js";
import { LiveViewer } from "./live-viewer.js";
import "./style.css";

export default {
  extends: DefaultTheme,
  enhanceApp: ({ app }) => app.component("LiveViewer", LiveViewer),
  setup() {
    onMounted(followLanguage);
    onContentUpdated(showLanguage);
  },
};
