"""A synthetic slide as MCMICRO leaves it: flat_slide.py FOLDER SIDE

The image is a pyramid of three channels and the mask is flat, both in deflate tiles of 1,024 pixels.
The table has 40 columns, as CSV and as Parquet. Single planes are also written with LZW and deflate.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import tifffile
from tissue import Tissue

PITCH, TILE = 24, 1024
CHANNELS = ["DAPI", "CD3", "CD8"]
MARKERS = [*CHANNELS, *(f"marker_{number}" for number in range(1, 33))]

folder, side = Path(sys.argv[1]), int(sys.argv[2])
tissue = Tissue(side, side // PITCH)
positions = np.arange(side)
labels = np.concatenate([tissue.labels(rows, positions) for rows in np.split(positions, side // TILE)])
image = np.stack([tissue.pixels(labels, tissue.brightness()) for _ in CHANNELS])
tiles = {"compression": "zlib", "tile": (TILE, TILE)}

tifffile.imwrite(folder / "mask.tif", labels, **tiles)
with tifffile.TiffWriter(folder / "image.ome.tif", bigtiff=True) as file:
    shrinks = [2**level for level in range(1, (side // TILE).bit_length())]
    file.write(image, subifds=len(shrinks), metadata={"axes": "CYX", "Channel": {"Name": CHANNELS}}, **tiles)
    for shrink in shrinks:
        file.write(image[:, ::shrink, ::shrink], subfiletype=1, **tiles)
for name, compression in {"lzw": "lzw", "deflate": "zlib"}.items():
    tifffile.imwrite(folder / f"{name}.tif", image[0, : side // 2, : side // 2], compression=compression)

count = tissue.across**2
area, x, y = np.zeros((3, count + 1))
for rows in np.split(positions, side // TILE):
    ids = labels[rows].ravel()
    area += np.bincount(ids, minlength=count + 1)
    x += np.bincount(ids, np.tile(positions, TILE), count + 1)
    y += np.bincount(ids, np.repeat(rows, side), count + 1)
cells = pd.DataFrame(
    {
        "CellID": np.arange(count) + 1,
        **{name: tissue.random.lognormal(3, 1, count) for name in MARKERS},
        "X_centroid": x[1:] / area[1:],
        "Y_centroid": y[1:] / area[1:],
        "area": area[1:].astype(np.int64),
        "eccentricity": tissue.random.random(count),
    }
)
cells.to_csv(folder / "cells.csv", index=False)
cells.to_parquet(folder / "cells.parquet")
