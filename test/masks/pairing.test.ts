import { expect, test } from "vitest";
import { MaskPairer } from "../../src/masks/pairing.js";

function pair(images: string[], masks: string[]) {
  const candidates = images.map((image) => {
    const [file, series] = image.split("#");
    return { image, path: `/study/${file}`, series };
  });
  return new MaskPairer(candidates)
    .pairAll(masks.map((mask) => `/study/${mask}`))
    .map((pairing) => ("image" in pairing ? `${pairing.image} as ${pairing.role}` : pairing.reason));
}

const NONE = "No image's name is part of its name.";

test.each([
  ["img/acquisition_1.tiff", "masks/acquisition_1.tiff", "masks"],
  ["acquisition_1.tiff", "acquisition_1_mask.tiff", "mask"],
  ["roi1.ome.tif", "nucleus/roi1.png", "nucleus"],
  ["roi1.ome.tif", "roi1.tif", "mask"],
  ["roi1.ome.zarr", "cytoplasm-roi1.tif", "cytoplasm"],
  ["roi1.tif", "roi1_cp_masks.png", "cp_masks"],
  ["roi1.tif", "roi1mask.tif", "mask"],
  ["roi1.tif", "roi1_3d.tif", "3d"],
  ["ROI 1.tif", "roi_1_Mask.TIF", "Mask"],
  ["E34_imc.tiff", "E34_mask.tiff", "mask"],
  ["0.5uM (a).tif", "0.5uM (a)_seg.tif", "seg"],
  ["ce\u0301lula.tif", "c\u00e9lula_mask.tif", "mask"],
  ["slide.ome.tif#ROI_002", "slide_ROI_002_mask.tif", "mask"],
  ["slide.ome.tif#ROI_002", "ROI_002_cells.tif", "cells"],
])("%s takes %s", (image, mask, role) => {
  expect(pair([image], [mask])).toEqual([`${image} as ${role}`]);
});

test.each([
  ["roi_1", "roi_10_mask"],
  ["roi_1", "roi_10"],
  ["roi_1", "roi_1a_mask"],
  ["roi_1", "roi_1_2_mask"],
  ["roi_1", "roi_1.5_mask"],
  ["roi_1", "roi_01_mask"],
  ["roi_10", "roi_1_mask"],
  ["1", "roi_2_1_mask"],
  ["A1", "AA1_mask"],
  ["sample_A", "sample_B_mask"],
  ["CD4+", "CD4-_mask"],
])("%s never takes %s, even with no other image", (image, mask) => {
  expect(pair([`${image}.tif`], [`${mask}.tif`])).toEqual([NONE]);
});

test("the longest name wins, and then the exact spelling", () => {
  const images = ["a.tif", "a_left.tif", "A_left.tif", "b_raw.tif", "b.tif"];
  expect(pair(images, ["a_left_mask.tif", "a_mask.tif", "b_mask.tif"])).toEqual([
    "a_left.tif as mask",
    "a.tif as mask",
    "b.tif as mask",
  ]);
});

test("images of one name are told apart by their folders, or not at all", () => {
  const images = ["img/p1/a.tif", "img/p2/a.tif"];
  expect(pair(images, ["masks/p2/a.tif", "masks/p1/a.tif", "masks/a_mask.tif"])).toEqual([
    "img/p2/a.tif as masks",
    "img/p1/a.tif as masks",
    expect.stringContaining('several images: "/study/img/p1/a.tif", "/study/img/p2/a.tif"'),
  ]);
});

test("a mask does not go to the namesake of an image that was not imported", () => {
  expect(pair(["p1/img/a.tif"], ["p1/nuclei/a.tif", "p1/cells/a.tif", "p2/cells/a.tif"])).toEqual([
    "p1/img/a.tif as nuclei",
    "p1/img/a.tif as cells",
    expect.stringContaining("Another mask of this name"),
  ]);
});

test("a name that holds two images' names is ambiguous", () => {
  expect(pair(["a.tif", "b.tif"], ["a_on_b.tif"])[0]).toContain("several images");
});

test("a mask that was also imported as an image is not paired with itself", () => {
  expect(pair(["a.tif", "a_mask.tif"], ["a_mask.tif", "a.tif"])).toEqual(["a.tif as mask", NONE]);
});
