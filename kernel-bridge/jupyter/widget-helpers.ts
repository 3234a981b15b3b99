// The entry point of @jupyter-widgets/base needs a DOM, and Node cannot load these two files as they are
// published. So this module, unlike the others, is bundled by the build.
export { put_buffers, remove_buffers } from "@jupyter-widgets/base/lib/utils.js";
export { PROTOCOL_VERSION } from "@jupyter-widgets/base/lib/version.js";
