import { compare, type Plan } from "../lib/compare.js";
import { generated } from "../lib/data.js";
import { job, peer } from "../lib/processes.js";
import { count, reportRatio } from "../lib/report.js";

export async function measure({ longRuns, scales }: Plan): Promise<void> {
  for (const scale of scales) {
    const across = Math.ceil(Math.sqrt(20_000 * scale));
    for (const storage of ["raw", "deflate"]) {
      const folder = generated("stack", across, storage);
      const sides = { skimage: () => peer("regionprops", folder), ours: () => job("measure", folder) };
      const { skimage, ours } = await compare(scale === 1 ? longRuns : 1, sides, 1e-6);
      reportRatio(`\`measure\`, ${count(across ** 2)} objects, ${storage} TIFF`, ours, skimage, {
        faster: 6,
      });
    }
  }
}
