// Importing this makes datasets and plates be measured in worker threads.
import { setMeasureThreads } from "./threads.js";

setMeasureThreads(async (...args) => (await import("./pool.node.js")).threadPool(...args));
