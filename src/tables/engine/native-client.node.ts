import { createRequire } from "node:module";
import type * as Api from "@duckdb/node-api";
import type Bindings from "@duckdb/node-bindings";

// Both are CommonJS. `import` would first search each of their hundred files for exports, which doubles the time.
const require = createRequire(import.meta.url);

export const api: typeof Api = require("@duckdb/node-api");
export const duckdb: typeof Bindings = require("@duckdb/node-bindings");
