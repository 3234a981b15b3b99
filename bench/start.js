// `npm run bench [-- NAMES] [--quick]`: sets up what is missing, builds the benchmarks and runs them.
import { filesIn, root } from "../scripts/lib/project.js";
import { succeeds } from "../scripts/lib/run.js";
import { setUp, venvEnvironment } from "../scripts/lib/setup.js";

await setUp("bench");
const { build } = await import("esbuild");

// Two folders below the root, like the helpers of scripts/ and test/ that find the root from their own place.
const shared = { absWorkingDir: root, outdir: ".cache/bench", entryNames: "[name]", bundle: true };
await build({
  ...shared,
  entryPoints: ["bench/main.ts", ...filesIn("bench/jobs")],
  format: "esm",
  platform: "node",
  packages: "external",
  // A copy in the bundle would not be the module that the library uses.
  external: ["#dist/*"],
});
await build({
  ...shared,
  entryPoints: ["bench/peers/viv.ts"],
  format: "esm",
  minify: true,
  define: { "process.env.NODE_ENV": '"production"' },
});

// These hold NumPy to an old, slow kernel, which would be unfair to the peers.
const env = { ...venvEnvironment, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
process.exitCode = succeeds(process.execPath, [".cache/bench/main.js", ...process.argv.slice(2)], env)
  ? 0
  : 1;
