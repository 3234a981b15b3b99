"""A synthetic slide too large to shrink at once, and what NumPy finds in it: make_flat_slide.py FOLDER"""

import json
import sys
from pathlib import Path

import numpy as np
import tifffile
from scipy import ndimage

HEIGHT, WIDTH, PITCH = 4203, 4101, 150

folder = Path(sys.argv[1])
y, x = np.ogrid[:HEIGHT, :WIDTH]
mask = ((y // PITCH * 40 + x // PITCH + 1) * (y % PITCH > 20) * (x % PITCH > y % PITCH // 2)).astype(
    np.uint16
)
other = np.where(mask > 600, 0, mask).astype(np.uint16)

tifffile.imwrite(folder / "tiles.tif", mask, tile=(496, 496), compression="zlib")
tifffile.imwrite(folder / "strips.tif", mask, rowsperstrip=3, compression="lzw", predictor=True)
tifffile.imwrite(folder / "raw.tif", mask)
tifffile.imwrite(folder / "other.tif", other)
tifffile.imwrite(folder / "both.tif", np.stack([mask, other]), compression="zstd", metadata={"axes": "CYX"})
mask[::8, ::8].astype("<u2").tofile(folder / "overview.bin")

ids = np.unique(mask)[1:]
boxes = ndimage.find_objects(mask)
areas = np.bincount(mask.ravel())
objects = [[int(id), int(areas[id]), boxes[id - 1][1].start, boxes[id - 1][0].stop] for id in ids]
print(json.dumps({"objects": objects, "others": int((ids <= 600).sum())}))
