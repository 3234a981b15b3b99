import { messageOf } from "../../common/errors.js";
import { baseName } from "../../common/file-names.js";
import { warn } from "../../common/task.js";
import { naturalOrder } from "../../common/words.js";
import type { Files } from "../../storage/files.js";
import { hasFolders } from "../../storage/http-urls.js";
import { folderOf, under } from "../../storage/paths.js";
import { joined } from "../results/columns.js";
import { addCells, stemOf } from "../results/loose.js";
import { isTrue, markerRows, type Panel } from "../results/panel.js";
import { imageOf, type Tool, tableOf, tableOfEach } from "../results/plan.js";

const PANEL = "panel.csv";
const IMAGES = "img";
/** Rival segmentations are kept apart as `masks_deepcell`, `masks_ilastik` and so on. */
const MASKS = /^masks([_-].+)?$/;

/** Given the names in a folder: its folders of images and of masks, if it is a steinbock folder. */
export function steinbockFolders(names: readonly string[]) {
  if (!names.includes(PANEL) || !names.includes(IMAGES)) return undefined;
  return { images: [IMAGES], masks: names.filter((name) => MASKS.test(name) && !name.includes(".")) };
}

/** Its names are those of the channels that steinbock kept. */
async function readPanel(files: Files, path: string): Promise<Panel | undefined> {
  const kept = (await markerRows(files, path, "name"))?.filter((row) => isTrue(row("keep") ?? "1"));
  return (
    kept && { path, names: kept.map((row, index) => row("name") || row("channel") || `Channel ${index}`) }
  );
}

/** Gives a function that finds the panel for an image in a steinbock folder's `img/`, reading each panel once. */
export function panelFinder(files: Files): (imagePath: string) => Promise<Panel | undefined> {
  const panels = new Map<string, Promise<Panel | undefined>>();
  return async (imagePath) => {
    const folder = folderOf(imagePath);
    if (baseName(folder) !== IMAGES || !hasFolders(folder)) return undefined;
    const panel =
      panels.get(folder) ??
      readPanel(files, under(folderOf(folder), PANEL)).catch((error) => {
        warn(`${messageOf(error)} The images beside it keep their own channel names.`);
        return undefined;
      });
    panels.set(folder, panel);
    return panel;
  };
}

/** A cell is known by `Object`, its value in the mask that has its image's name. */
export const steinbock: Tool = {
  sign: /\/(panel\.csv|(intensities|regionprops)\/[^/]+\.csv)$/,
  async plan(folder) {
    const pictures = folder.all(/^img\/[^/]+\.tiff?$/i);
    const masks = folder
      .all(/^masks([_-][^/.]+)?\/[^/]+\.tiff?$/i)
      .sort((a, b) => naturalOrder(folderOf(a), folderOf(b)));
    const [intensities, regions] = [
      folder.all(/^intensities\/[^/]+\.csv$/),
      folder.all(/^regionprops\/[^/]+\.csv$/),
    ];
    const stems = new Set((pictures.length > 0 ? pictures : [...intensities, ...regions]).map(stemOf));
    if (stems.size === 0) return undefined;
    const byStem = new Map([...stems].map((stem) => [stem, imageOf([])]));
    for (const path of pictures) byStem.set(stemOf(path), imageOf(path));
    for (const path of masks) byStem.get(stemOf(path))?.masks.push({ path });
    const [means, shapes] = [intensities, regions].map((paths) =>
      tableOfEach(
        folder,
        "cells",
        paths.map((path) => [path, byStem.get(stemOf(path))]),
      ),
    );
    const load = async () =>
      joined(await means?.load?.(), await shapes?.load?.(), {
        on: ["File Name", "Object"],
        name: "regionprops",
      });
    const either = means ?? shapes;
    const cells = either
      ? { ...either, files: [...intensities, ...regions], load }
      : tableOf("cells", folder.first(/^cells\.(csv|h5ad)$/));
    const images = [...byStem.values()];
    addCells(images, cells);
    return { images, read: [folder.first(/^panel\.csv$/)] };
  },
};
