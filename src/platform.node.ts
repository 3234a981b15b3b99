// Importing this gives the library Node's side: its zlib, its threads, and the writers that need a file system.
// `open-workspace.node.ts` does so for all that opens a workspace. Whatever is heavy here loads on first use.
import "./images/codecs/deflate.node.js";
import "./images/codecs/threads.node.js";
import "./masks/scan-threads.node.js";
import "./tables/formats/csv/threads.node.js";
import { setMemoryGrant } from "./common/cache-size.js";
import { grantedMemory } from "./common/resources.node.js";
import { setRoiPlatform } from "./export/rois/platform.js";
import { setMeasureThreads } from "./jobs/measure/threads.js";
import { setWorkerStarter } from "./omero/transport.js";
import { setCache } from "./storage/cache.js";
import { setAwsSettings } from "./storage/s3/settings.js";

setAwsSettings(async (outdated) => (await import("./storage/s3/settings.node.js")).readAwsSettings(outdated));

setMemoryGrant(grantedMemory);

setMeasureThreads(async (...args) => (await import("./jobs/measure/pool.node.js")).threadPool(...args));

setCache(async (origin) => (await import("./storage/cache-folder.node.js")).openCache(origin));

setWorkerStarter(async (python) => (await import("./omero/worker.node.js")).startWorker(python));

setRoiPlatform({
  writeFolder: async (...args) => (await import("./images/write-zarr.node.js")).writeFolder(...args),
  async pdf(request) {
    const [{ pdfContent }, { encodePdf }] = await Promise.all([
      import("./viewer/export/roi-pdf.js"),
      import("./rois/formats/pdf.node.js"),
    ]);
    return encodePdf(await pdfContent(request));
  },
});
