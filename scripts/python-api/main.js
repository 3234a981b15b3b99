// `npm run python-api`: brings the Python package in step with the built declarations.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../lib/project.js";
import { generate } from "./generate.js";

for (const [path, text] of Object.entries(generate())) writeFileSync(join(root, path), text);
