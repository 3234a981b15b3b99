// `npm run docs`: builds the manual's site into site/dist, and serves it. With `-- --build`, it only builds.
import { setUp, setUpSite } from "./lib/setup.js";

await setUp("notebook");
setUpSite();
const { buildSite, serveSite } = await import("./site/build.js");
await buildSite();
if (!process.argv.includes("--build")) serveSite();
