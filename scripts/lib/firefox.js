import { existsSync } from "node:fs";
import { onPath } from "./run.js";

/**
 * The Firefox that FIREFOX names, or one on PATH. On Linux it has WebGL only with a display, so Xvfb is needed too.
 * @returns {string | undefined}
 */
export function findFirefox() {
  if (process.platform === "linux" && onPath("Xvfb").length === 0) return undefined;
  const elsewhere = ["/Applications/Firefox.app/Contents/MacOS/firefox"].filter((path) => existsSync(path));
  return process.env.FIREFOX || [...onPath("firefox-esr", "firefox", "firefox.exe"), ...elsewhere][0];
}
