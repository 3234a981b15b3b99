"""Synthetic measurements of the objects of some images, as Arrow: objects.py FOLDER OBJECTS IMAGES"""

import sys
from pathlib import Path

import numpy as np
import pyarrow as pa

folder, objects, images = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
random = np.random.default_rng(3)
schema = pa.schema({"Image": pa.int32(), "object_id": pa.int32(), "area": pa.float64(), "CD8": pa.float64()})

with pa.ipc.new_file(folder / "objects.arrow", schema) as file:
    for image in range(1, images + 1):
        keys = [np.full(objects, image), np.arange(objects) + 1]
        values = [random.gamma(9, 12, objects), random.lognormal(3, 1, objects)]
        file.write_batch(pa.record_batch(keys + values, schema=schema))
