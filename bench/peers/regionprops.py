"""regionprops.py FOLDER"""

import sys

import numpy as np
import tifffile
from sample import finish, timed
from skimage.measure import regionprops_table

SHAPE = ["label", "area", "centroid", "bbox", "axis_major_length", "axis_minor_length", "eccentricity"]
INTENSITY = ["intensity_mean", "intensity_min", "intensity_max", "intensity_std"]


def measure(folder: str) -> dict[str, np.ndarray]:
    image, mask = tifffile.imread(f"{folder}/image.ome.tif"), tifffile.imread(f"{folder}/mask.tif")
    table = regionprops_table(mask, np.moveaxis(image, 0, -1), SHAPE + INTENSITY)
    for channel in range(len(image)):
        table[f"intensity_sum-{channel}"] = table[f"intensity_mean-{channel}"] * table["area"]
    return table


ms, table = timed(measure, sys.argv[1])
names = ["label", "area", "centroid-1", "bbox-2", "axis_major_length", "axis_minor_length", "eccentricity"]
names += [
    f"intensity_{kind}-{channel}" for kind in ["mean", "min", "max", "sum", "std"] for channel in range(8)
]
finish(ms, [table[name].sum(dtype=float) for name in names])
