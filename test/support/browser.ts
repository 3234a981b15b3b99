import { type Browser, chromium } from "playwright-core";
import { findChromium } from "../../scripts/lib/chromium.js";

/** Headless Chromium that draws WebGL on the CPU, and makes no request of its own. */
export async function launchBrowser(): Promise<Browser> {
  return chromium.launch({
    executablePath: await findChromium(),
    args: [
      "--use-angle=swiftshader",
      "--enable-unsafe-swiftshader",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--disable-quic",
      "--no-first-run",
      // Painting the rest of the page through an emulated GPU is slow. Benchmarks keep Chromium's usual way.
      ...(process.env.VITEST ? ["--disable-gpu-compositing", "--disable-gpu-rasterization"] : []),
    ],
  });
}
