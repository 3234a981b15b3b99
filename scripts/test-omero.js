// `npm run test:omero`: the tests that need omero-py. They run against a stand-in on loopback, or against the server that
// OMERO_TEST_HOST, OMERO_TEST_USER and OMERO_TEST_PASSWORD name. `-- PATTERN` runs only those files.
import { findChromium } from "./lib/chromium.js";
import { fail, succeeds } from "./lib/run.js";
import { setUp, setUpOmero, venvEnvironment } from "./lib/setup.js";

await setUp("test");
const environment = { ...venvEnvironment, CHROMIUM: await findChromium(), OMERO_TEST_PYTHON: setUpOmero() };
const filters = process.argv.length > 2 ? process.argv.slice(2) : ["test/omero/server"];
const vitest = ["node_modules/vitest/vitest.mjs", "run", ...filters];
if (!succeeds(process.execPath, vitest, environment)) fail("The OMERO tests failed.");
