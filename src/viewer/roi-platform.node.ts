// Importing this lets `image.exportRois` write PDFs and OME-Zarr.
import { setRoiPlatform } from "../catalog/rois/platform.js";
import { writeFolder } from "../images/write-zarr.node.js";

setRoiPlatform({
  writeFolder,
  async pdf(request) {
    const [{ pdfContent }, { encodePdf }] = await Promise.all([
      import("./roi-pdf.js"),
      import("../rois/formats/pdf.node.js"),
    ]);
    return encodePdf(await pdfContent(request));
  },
});
