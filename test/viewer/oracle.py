"""Masks and tables as tifffile, zarr-python and pandas read them, for the viewer's tests."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import tifffile
import zarr
from skimage.measure import points_in_poly


def read(path, *index):
    pixels = zarr.open(path, mode="r") if Path(path).is_dir() else tifffile.imread(path)
    return np.asarray(pixels[tuple(int(each) for each in index)])


def plane(path, *index):
    return read(path, *index).tolist()


def ids(path, *index):
    return [int(value) for value in np.unique(read(path, *index)) if value]


def query(path, condition):
    table = pd.read_csv(path, sep=None, engine="python")
    chosen = table.query(condition) if condition else table
    return json.loads(chosen.assign(row=chosen.index).to_json(orient="records", double_precision=15))


def inside(points, outline):
    return points_in_poly(json.loads(Path(points).read_text()), json.loads(outline)).tolist()


def under(path, outline):
    """The ids that have a pixel's centre inside the outline."""
    mask = read(path)
    rows, columns = np.nonzero(mask)
    within = points_in_poly(np.column_stack([columns, rows]) + 0.5, json.loads(outline))
    return np.unique(mask[rows[within], columns[within]]).tolist()


def stack(path, axes, planes):
    """Writes nested lists as an ImageJ hyperstack."""
    tifffile.imwrite(path, np.array(json.loads(planes), "uint16"), imagej=True, metadata={"axes": axes})


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
