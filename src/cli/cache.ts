import { Command } from "commander";
import { counted } from "../common/words.js";

const megabytes = (bytes: number): string =>
  `${(bytes / 1e6).toLocaleString("en", { maximumFractionDigits: 1 })} MB`;

export function cacheCommand(): Command {
  return new Command("cache")
    .description("Show or clear the cache of what was derived from large images and masks.")
    .option("--clear", "remove all of it; it is made again when it is needed")
    .addHelpText(
      "after",
      "\nCYTOLENS_CACHE_DIR moves the cache. CYTOLENS_CACHE_SIZE bounds it, as in 10GB, and 0 turns it off.",
    )
    .action(async ({ clear }: { clear?: boolean }) => {
      const { cacheFiles, cacheSettings, trimCache } = await import("../storage/cache-folder.node.js");
      const { folder, limit } = cacheSettings();
      if (clear) await trimCache({ folder, limit: 0 });
      const files = await cacheFiles(folder);
      const used = megabytes(files.reduce((sum, { size }) => sum + size, 0));
      const bound = limit > 0 ? `of at most ${megabytes(limit)}` : "and is turned off";
      process.stdout.write(
        `${folder}\nIt holds ${counted(files.length, "entry", "entries")}, ${used} ${bound}.\n`,
      );
    });
}
