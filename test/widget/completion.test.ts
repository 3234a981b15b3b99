import { expect, test } from "vitest";
import { complete } from "../../widget/toolbar/completion.js";

const COLUMNS = ["area", "Cytokeratin 5", "nuclear_area", "CD8", "größe"];
const offered = (text: string) => complete(text.replace("|", ""), text.indexOf("|"), COLUMNS);

test.each([
  ["(ar|", { from: 1, to: 3, columns: ["area", "nuclear_area"] }],
  ["x > 1 & cy|to > 2", { from: 8, to: 12, columns: ["Cytokeratin 5"] }],
  ["`Cytokeratin |` > 2", { from: 0, to: 14, columns: ["Cytokeratin 5"] }],
  ["`Cytokeratin 5` > 2 & grö|", { from: 22, to: 25, columns: ["größe"] }],
])("completes %s", (text, expected) => expect(offered(text)).toEqual(expected));

test.each(['kind == "ar|', "area > 1e|", "area > 1 or|", "area|", "area > |"])(
  "offers nothing for %s",
  (text) => {
    expect(offered(text)).toBeUndefined();
  },
);
