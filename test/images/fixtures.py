"""Shared by the scripts that write synthetic images, together with what an independent library reads back."""

import json
import sys
from pathlib import Path

import numpy as np

folder = Path(sys.argv[1])
cases = {}
random = np.random.default_rng(7)
DTYPES = [f"{kind}{bits}" for kind in ("uint", "int") for bits in (8, 16, 32, 64)] + [
    f"float{bits}" for bits in (16, 32, 64)
]


def noise(shape, dtype="uint16"):
    """Values over the type's whole range, with NaN and infinity among floats, and a run to compress."""
    if dtype == "bool":
        return random.random(shape) > 0.5
    if dtype.startswith("float"):
        data = (random.normal(size=shape) * 100).astype(dtype)
        data.flat[:4] = np.nan, np.inf, -np.inf, 1e-7
    else:
        limits = np.iinfo(dtype)
        data = random.integers(limits.min, limits.max, shape, dtype, endpoint=True)
    data.flat[200:900] = 3
    return data


def smooth(height, width):
    """An RGB picture that JPEG keeps well."""
    y, x = np.mgrid[:height, :width]
    return np.stack([40 + x, 220 - y, 128 + 60 * np.sin((x + y) / 30)], axis=-1).astype("uint8")


def expect(name, data, axes, tolerance=0):
    """Notes that file `name` holds `data`, whose planes are saved beside it in the order t, c, z."""
    data = np.asarray(data)
    dtype = "uint8" if data.dtype == bool else data.dtype.name
    for axis in "tcszyx":
        if axis not in axes:
            data, axes = data[None], axis + axes
    data = data.transpose([axes.index(axis) for axis in "tcszyx"])
    t, c, s, z, y, x = data.shape
    data.astype("float32" if dtype == "float16" else dtype).tofile(folder / f"{name}.expected")
    cases[name] = {
        "size": {"x": x, "y": y, "z": z, "c": c * s, "t": t},
        "dtype": dtype,
        "tolerance": tolerance,
    }


def finish():
    print(json.dumps(cases))
