import { type Browser, chromium } from "playwright-core";
import { findChromium } from "../../scripts/lib/chromium.js";

/** Headless Chromium that draws WebGL on the CPU, and makes no request of its own. */
export async function launchBrowser(): Promise<Browser> {
  return chromium.launch(await chromiumOptions());
}

export async function chromiumOptions() {
  return {
    executablePath: await findChromium(),
    args: [
      "--use-angle=swiftshader",
      "--enable-unsafe-swiftshader",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--disable-quic",
      "--no-first-run",
      // As Chromium does on a machine without a GPU, only WebGL uses the emulated one. The rest of the page
      // would cost it ten times as much. The variable lets a benchmark show that difference.
      ...(process.env.GPU_COMPOSITING ? [] : ["--disable-gpu-compositing", "--disable-gpu-rasterization"]),
    ],
  };
}
