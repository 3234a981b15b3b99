"""A synthetic study as Parquet, partitioned by slide: study.py FOLDER SLIDES ACROSS

Each slide has ACROSS² cells on a grid. Only the first has an image and a mask.
"""

import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet
import tifffile

PITCH = 6
TYPES = pa.array(["T cell", "B cell", "Tumour", "Stroma", "Macrophage"])

folder, slides, across = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
random, cells = np.random.default_rng(5), across**2
ids = np.arange(1, cells + 1, dtype=np.int32)

square = np.zeros((PITCH, PITCH), np.uint32)
square[1:, 1:] = 1
mask = np.kron(ids.reshape(across, across).astype(np.uint32), square)
tiled = {"tile": (1024, 1024), "compression": "zlib"}
tifffile.imwrite(folder / "slide_001_mask.tif", mask, **tiled)
tifffile.imwrite(folder / "slide_001.tif", (mask % 251).astype(np.uint8), **tiled)

# Each slide takes another stretch of these, at a brightness of its own, which is quicker than drawing anew.
pools = {name: random.lognormal(3, 1, 2 * cells).astype(np.float32) for name in ("CD8", "CD4", "Ki67")}
areas = random.gamma(9, 12, 2 * cells).astype(np.int32)
types = random.integers(0, len(TYPES), 2 * cells, dtype=np.int8)


def stretch(pool: np.ndarray) -> np.ndarray:
    start = random.integers(cells)
    return pool[start : start + cells]


for slide in range(1, slides + 1):
    columns = {
        "CellID": ids,
        "area": stretch(areas),
        **{name: stretch(pool) * np.float32(random.uniform(0.7, 1.4)) for name, pool in pools.items()},
        "cell_type": pa.DictionaryArray.from_arrays(stretch(types), TYPES),
    }
    part = folder / f"cells/slide=slide_{slide:03}"
    part.mkdir(parents=True)
    pyarrow.parquet.write_table(
        pa.table(columns),
        part / "part-0.parquet",
        use_dictionary=["area", "cell_type"],
        column_encoding={"CellID": "DELTA_BINARY_PACKED"},
    )
