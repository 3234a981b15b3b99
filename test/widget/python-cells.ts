// The main job's first step in Python: each leaves `viewer` showing steinbock's first image in blue alone.
import { STEINBOCK } from "./main-job.js";

const { images, masks, table, first } = STEINBOCK;
const quoted = JSON.stringify;
const BLUE = '[{"index": 0, "color": "blue"}]';

export const FROM_FILES = `import cytolens
ws = cytolens.open_workspace()
dataset = ws.create_dataset("IMC")
images = ws.import_images(${quoted(images)}, into=dataset)
ws.import_masks(${quoted(masks)})
cells = ws.populate(${quoted(table)}, target=dataset)
viewer = ws.view(images[0], table=cells, channels=${BLUE})`;

export const FROM_ARRAYS = `import cytolens, pandas, tifffile
df = pandas.read_csv(${quoted(table)}).rename(index="cell {}".format)
pixels, labels = tifffile.imread(${quoted(`${images}/${first}`)}), tifffile.imread(${quoted(`${masks}/${first}`)})
viewer = cytolens.view(pixels, name=${quoted(first)}, mask=labels, table=df, channels=${BLUE})`;
