"""Synthetic measurements of the objects of some images, as Arrow: objects.py FOLDER OBJECTS IMAGES"""

import sys
from pathlib import Path

import numpy as np
import pyarrow as pa

folder, objects, images = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
random = np.random.default_rng(3)
names = pa.array(["image.ome.zarr", *(f"slide_{number}.tif" for number in range(2, images + 1))])
schema = pa.schema(
    {"Image": pa.dictionary(pa.int8(), pa.utf8()), "object_id": pa.int32(), "area": "f8", "CD8": "f8"}
)

with pa.ipc.new_file(folder / "objects.arrow", schema) as file:
    for image in range(images):
        keys = [
            pa.DictionaryArray.from_arrays(np.full(objects, image, np.int8), names),
            np.arange(objects) + 1,
        ]
        values = [random.gamma(9, 12, objects), random.lognormal(3, 1, objects)]
        file.write_batch(pa.record_batch(keys + values, schema=schema))
