"""Writes a synthetic table and images into a folder, and prints what pandas and SciPy make of them."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import tifffile
from scipy import ndimage

folder = Path(sys.argv[1])
rng = np.random.default_rng(3)

names = [f"i{index}.tif" for index in range(6)]
rows = 900
cells = pd.DataFrame(
    {
        "Image": rng.choice([*names[:5], "elsewhere.tif"], rows),
        "object_id": rng.integers(0, 30, rows),
        "area": rng.integers(10, 100, rows),
        "CD8 mean": np.where(rng.random(rows) < 0.2, np.nan, rng.gamma(2, 2, rows)),
    }
)
cells.to_csv(folder / "cells.csv", index=False, na_rep="NaN")
objects = cells[cells.object_id != 0]
measured = {}
for name in names:
    own = objects[objects.Image == name]
    chosen = own[own.area > 50]["CD8 mean"]
    values = {"count": len(chosen), "total": len(own)}
    values["fraction"] = len(chosen) / len(own) if len(own) else np.nan
    values |= {f"{how}(`CD8 mean`)": chosen.agg(how) for how in ["mean", "median", "min", "max", "sum"]}
    measured[name] = {key: None if np.isnan(value) else float(value) for key, value in values.items()}

# Wider than one block, so that the seams are covered.
sharp = rng.integers(100, 5000, (40, 2100)).clip(0, 4095).astype(np.uint16)
blurred = ndimage.gaussian_filter(sharp, 2)
options = {"ome": True, "tile": (16, 512), "metadata": {"axes": "CYX", "Channel": {"Name": ["DAPI", "CD8"]}}}
tifffile.imwrite(folder / "qc.ome.tif", np.stack([blurred, sharp]), **options)
labels = rng.choice([0, 3, 70000, 12], sharp.shape).astype(np.uint32)
tifffile.imwrite(folder / "labels.tif", labels)


def focus(plane):
    plane = plane.astype(float)
    return ndimage.laplace(plane)[1:-1, 1:-1].var() / plane[1:-1, 1:-1].mean() ** 2


quality = {
    "saturatedfraction": (sharp == 4095).mean(),
    "saturatedfraction.DAPI": 0,
    "focusscore": focus(blurred),
    "focusscore.CD8": focus(sharp),
    "objectcount": len(np.unique(labels)) - 1,
}
left_out = [int((objects.Image == "elsewhere.tif").sum()), len(cells) - len(objects)]
print(json.dumps({"measured": measured, "leftOut": left_out, "quality": quality}))
