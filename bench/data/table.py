"""A synthetic table of 20 columns, as CSV, HDF5 and Feather: table.py FOLDER ROWS DECIMALS"""

import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.feather

import tables

RUN = 250_000
MARKERS = ["CD8", *(f"marker_{number}" for number in range(1, 16))]
TYPES = np.array(["T cell", "B cell", "Tumour", "Stroma", "Macrophage"])

folder, rows, decimals = Path(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
random = np.random.default_rng(1)


def columns(start: int, count: int) -> dict[str, np.ndarray]:
    reals = {"area": random.gamma(9, 12, count), "eccentricity": random.random(count)}
    reals |= {name: random.lognormal(3, 1, count) for name in MARKERS}
    reals = {name: values.round(int(decimals)) for name, values in reals.items()}
    return {"cell": np.arange(start, start + count) + 1, "cell_type": random.choice(TYPES, count), **reals}


with open(folder / "cells.csv", "wb") as text, tables.open_file(folder / "cells.h5", "w") as hdf5:
    for start in range(0, rows, RUN):
        run = columns(start, min(RUN, rows - start))
        options = pyarrow.csv.WriteOptions(include_header=start == 0, quoting_style="none")
        pyarrow.csv.write_csv(pa.table(run), text, options)
        run["cell_type"] = run["cell_type"].astype("S10")
        records = np.rec.fromarrays(list(run.values()), names=list(run))
        if start == 0:
            hdf5.create_table("/", "cells", records.dtype, expectedrows=rows)
        hdf5.root.cells.append(records)

whole = pyarrow.csv.read_csv(folder / "cells.csv").combine_chunks()
pyarrow.feather.write_feather(whole, folder / "cells.feather", "uncompressed", chunksize=rows)
