// `npm run reference`: brings the generated pages of the manual in step with the build.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../lib/project.js";
import { reference } from "./generate.js";

for (const [path, text] of Object.entries(await reference())) writeFileSync(join(root, path), text);
