"""Writes synthetic images with tifffile and zarr-python into the folder that is given."""

import sys
from pathlib import Path

import numpy as np
import tifffile
import zarr

folder = Path(sys.argv[1])


def multiscale(group, data, pixel, translation=None):
    steps = [{"type": "scale", "scale": [pixel, pixel]}]
    if translation:
        steps.append({"type": "translation", "translation": translation})
    group.create_array("0", data=data, chunks=(8, 8))
    axes = [{"name": name, "type": "space", "unit": "micrometer"} for name in "yx"]
    datasets = [{"path": "0", "coordinateTransformations": steps}]
    group.attrs["multiscales"] = [{"version": "0.4", "axes": axes, "datasets": datasets}]


root = zarr.open_group(folder / "tissue.ome.zarr", mode="w", zarr_format=2)
multiscale(root, np.ones((24, 36), "uint8"), 0.5, [100, 200])
labels = root.create_group("labels")
labels.attrs["labels"] = ["coarse", "crop", "elsewhere"]
multiscale(labels.create_group("coarse"), np.full((8, 12), 2**40, "uint64"), 1.5, [100.5, 200.5])
multiscale(labels.create_group("crop"), np.ones((4, 4), "uint16"), 0.5, [102, 205])
multiscale(labels.create_group("elsewhere"), np.ones((4, 4), "uint16"), 0.5, [900, 900])

with tifffile.TiffWriter(folder / "slide.ome.tif") as slide:
    for name, value in [("ROI_1", 1), ("ROI_10", 10)]:
        slide.write(np.full((6, 8), value, "uint8"), metadata={"Name": name})

tifffile.imwrite(folder / "rgb.tif", np.zeros((6, 8, 3), "uint8"), photometric="rgb")
for name, shape, axes in [("movie", (3, 5, 2, 6, 8), "TZCYX"), ("tracks", (3, 6, 8), "TYX")]:
    tifffile.imwrite(folder / f"{name}.tif", np.ones(shape, "float32"), imagej=True, metadata={"axes": axes})

# Each page holds its own number.
for name, pages in [("pages_z", (5,)), ("pages_t", (3,)), ("pages_tz", (3, 5))]:
    numbers = np.arange(np.prod(pages), dtype="uint16").reshape(*pages, 1, 1)
    tifffile.imwrite(folder / f"{name}.tif", np.tile(numbers, (6, 8)), photometric="minisblack")
