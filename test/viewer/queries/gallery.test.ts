import { expect, test } from "vitest";
import { view } from "../../../src/index.js";
import { scratchFolders } from "../../support/scratch.js";
import { writeStudy } from "../../support/study.js";
import { line } from "../line.js";

const scratch = scratchFolders();

test("the gallery starts with the cells of images that are there", async () => {
  const rows = ["Image,label", "other.tif,1", "a.tif,1", "other.tif,2", "a.tif,2"];
  const { image, files } = writeStudy(scratch(), { ids: [[1, 2]] }, ...rows);
  const store = await line(await view(image, files)).openView();
  const { items } = await store.ask("galleryItems", { offset: 0, limit: 10 });
  expect(items).toMatchObject([1, 3, 0, 2].map((row) => ({ row })));
});
