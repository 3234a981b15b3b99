"""Writes a synthetic study whose names are awkward as keys, and prints what it holds: s3_study.py FOLDER"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import tifffile
import zarr

folder, random = Path(sys.argv[1]), np.random.default_rng(0)
NAMES = ["a b", "CD8+ µ", "50%25 #1", "what? (x&y=z)"]
for name in (
    "run 1/images",
    "run 1/masks",
    "fov",
    "many",
    "steinbock/img",
    "steinbock/masks",
    "steinbock/intensities",
):
    (folder / name).mkdir(parents=True)
mask = np.kron(np.array([[1, 2], [3, 4]], np.uint16), np.ones((8, 8), np.uint16))
sums = {}
for name in NAMES:
    pixels = random.integers(0, 1000, (16, 16), dtype=np.uint16)
    tifffile.imwrite(folder / f"run 1/images/{name}.tif", pixels)
    tifffile.imwrite(folder / f"run 1/masks/{name}_mask.tif", mask)
    sums[name] = int(pixels.sum())
cells = pd.DataFrame({"sample": np.repeat(NAMES, 4), "label": [1, 2, 3, 4] * 4, "CD8": random.random(16)})
cells.rename(columns={"sample": "Image"}).to_csv(folder / "run 1/cells.csv", index=False)
cells.to_parquet(folder / "parts", partition_cols=["sample"])
for marker in ("CD3", "DAPI"):
    tifffile.imwrite(folder / f"fov/{marker}.tif", pixels)
for number in range(20):
    (folder / f"many/{number}.txt").write_text("")

tifffile.imwrite(folder / "steinbock/img/roi 1.tiff", np.stack([pixels, pixels]), photometric="minisblack")
tifffile.imwrite(folder / "steinbock/masks/roi 1.tiff", mask)
(folder / "steinbock/panel.csv").write_text("channel,name,keep\nIr191,DNA,1\nDy162,CD8,1\n")
(folder / "steinbock/intensities/roi 1.csv").write_text("Object,DNA,CD8\n1,1,1\n2,1,5\n3,1,1\n4,1,5\n")

sparse = np.zeros((16, 16), np.uint16)
sparse[:8, :8] = pixels[:8, :8]
group = zarr.open_group(folder / "scan +1.ome.zarr", mode="w", zarr_format=2)
group.create_array("0", data=sparse, chunks=(8, 8), fill_value=0)
axes = [{"name": name, "type": "space"} for name in "yx"]
level = {"path": "0", "coordinateTransformations": [{"type": "scale", "scale": [1, 1]}]}
group.attrs["multiscales"] = [{"version": "0.4", "axes": axes, "datasets": [level]}]

bright = {name: rows.label[rows.CD8 > 0.5].tolist() for name, rows in cells.groupby("sample")}
print(json.dumps({"sums": sums, "bright": bright, "zarr": int(sparse.sum())}))
