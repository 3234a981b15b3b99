import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Lab } from "../../test/support/lab.js";
import { listen, slowLink } from "./link.js";
import { stopWatchingNetwork } from "./notebook.js";
import { cache } from "./processes.js";

type Size = Record<"width" | "height", number>;
export type Show = (image: string) => Promise<{ ms: number; colors: number[] }>;

/** Works in a new, empty page. The first image that it shows also fetches Viv, gzipped, as a notebook fetches ours. */
export async function inBareViv<T>(lab: Lab, size: Size, work: (show: Show) => Promise<T>, remote = false) {
  const code = gzipSync(readFileSync(join(cache, "viv.js")));
  const images: string[] = [];
  const server = createServer(async ({ url = "" }, response) => {
    const [, name, ...key] = new URL(url, "http://localhost").pathname.split("/");
    if (name === "") return response.setHeader("content-type", "text/html").end("<body></body>");
    if (name === "viv.js")
      return response
        .writeHead(200, { "content-type": "text/javascript", "content-encoding": "gzip" })
        .end(code);
    const image = images[Number(name)];
    const bytes = image && (await readFile(join(image, ...key)).catch(() => undefined));
    return response.writeHead(bytes ? 200 : 404).end(bytes);
  });
  const origin = await listen(server);
  const link = remote ? Object.assign(await slowLink(origin), { slow: true }) : undefined;
  const page = await lab.browser.newPage({ viewport: { width: 1280, height: 1100 } });
  try {
    await page.goto(link?.origin ?? origin);
    await stopWatchingNetwork(page);
    await page.waitForTimeout(500);
    return await work((image) =>
      page.evaluate(
        async ({ id, width, height }) => {
          const start = performance.now();
          const viv: typeof import("../peers/viv.js") = await import(`${location.origin}/viv.js`);
          const { drawnAt, colors } = await viv.show(`${location.origin}/${id}`, width, height);
          return { ms: drawnAt - start, colors };
        },
        { id: images.push(image) - 1, ...size },
      ),
    );
  } finally {
    await page.close();
    link?.close();
    server.close();
  }
}
