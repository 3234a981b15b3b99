import { existsSync } from "node:fs";
import { announce, fail, onPath, succeeds } from "./run.js";

const NAMES = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome",
  "chrome.exe",
];
const ELSEWHERE = [
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
];

/**
 * The browser for tests and benchmarks: the one that CHROMIUM names, one on PATH, or Playwright's own,
 * which is downloaded if there is no other.
 * @returns {Promise<string>}
 */
export async function findChromium() {
  const { CHROMIUM } = process.env;
  if (CHROMIUM)
    return existsSync(CHROMIUM) ? CHROMIUM : fail(`CHROMIUM is set to ${CHROMIUM}, where there is no file.`);
  const playwrights = (await import("playwright-core")).chromium.executablePath();
  const found = [...onPath(...NAMES), ...ELSEWHERE, playwrights].find((path) => existsSync(path));
  if (found) return found;
  announce("No Chromium was found. Downloading Playwright's…");
  if (
    succeeds(process.execPath, ["node_modules/playwright-core/cli.js", "install", "--no-shell", "chromium"])
  )
    return playwrights;
  return fail(
    "The tests need Chromium or Chrome. Install one (on Debian: apt-get install chromium; on macOS: " +
      "brew install --cask google-chrome), or set CHROMIUM to its path.",
  );
}
