"""overview_cytolens.py with tifffile, Polars and NumPy: overview.py FOLDER TABLE CONDITION PICTURE"""

import sys
from pathlib import Path

import imagecodecs
import numpy as np
import polars as pl
import tifffile
from sample import CORES, finish

SIDE = 1200
COLOURS = np.array([[0, 0, 255], [0, 255, 0], [255, 0, 0]], np.float32)

folder, table, condition, picture = Path(sys.argv[1]), sys.argv[2], sys.argv[3], Path(sys.argv[4])


def sampled(planes: np.ndarray) -> np.ndarray:
    at = ((np.arange(SIDE) + 0.5) * planes.shape[-1] / SIDE).astype(int)
    return planes[..., at[:, None], at]


cells = (pl.read_csv if table.endswith(".csv") else pl.read_parquet)(folder / table)
mask = tifffile.imread(folder / "mask.tif", maxworkers=CORES)
with tifffile.TiffFile(folder / "image.ome.tif") as file:
    level = [level for level in file.series[0].levels if level.shape[-1] >= SIDE][-1]
    image = sampled(level.asarray(maxworkers=CORES)).astype(np.float32)

low, high = np.percentile(image[:, ::4, ::4], [1, 99.5], axis=(1, 2)).astype(np.float32)[..., None, None]
rgb = np.tensordot(((image - low) / (high - low)).clip(0, 1), COLOURS, (0, 0)).clip(0, 255).astype(np.uint8)

in_mask = np.zeros(cells["CellID"].max() + 1, bool)
in_mask[mask] = True
selected = np.zeros_like(in_mask)
selected[cells.filter(pl.sql_expr(condition.replace("&", "and")))["CellID"].to_numpy()] = True
rgb[selected[sampled(mask)]] = (255, 255, 0)
picture.write_bytes(imagecodecs.png_encode(rgb))

ids = np.flatnonzero(selected & in_mask)
finish(0, [len(ids), ids.sum()])
