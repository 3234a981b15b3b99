// Playwright drives only its own build of Firefox. Puppeteer drives the one that users have.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { type Browser, launch } from "puppeteer-core";
import { chromiumOptions } from "./browser.js";

const defaultViewport = { width: 1280, height: 1100 };
const timeout = 120_000;

/** A display that nobody sees. */
async function startXvfb() {
  const flags = ["-displayfd", "1", "-screen", "0", "1400x1300x24", "-nolisten", "tcp"];
  const server = spawn("Xvfb", flags, { stdio: ["ignore", "pipe", "ignore"] });
  const [number] = await once(server.stdout, "data");
  return { name: `:${String(number).trim()}`, stop: () => server.kill() };
}

export async function launchFirefox(executablePath: string): Promise<Browser> {
  const display = process.platform === "linux" ? await startXvfb() : undefined;
  const browser = await launch({
    browser: "firefox",
    executablePath,
    headless: !display,
    env: { ...process.env, DISPLAY: display?.name, MOZ_ENABLE_WAYLAND: "0" },
    extraPrefsFirefox: { "webgl.force-enabled": true },
    defaultViewport,
    timeout,
  }).catch((error) => {
    display?.stop();
    throw error;
  });
  browser.process()?.once("exit", () => display?.stop());
  return browser;
}

export async function launchChromium(): Promise<Browser> {
  const { executablePath, args } = await chromiumOptions();
  // As Playwright does by itself, since the sandbox cannot start as root or in most containers.
  return launch({ executablePath, args: [...args, "--no-sandbox"], defaultViewport, timeout });
}
