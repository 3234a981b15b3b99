"""Prints what tifffile or Pillow finds in a file."""

import json
import sys

import numpy as np
import tifffile
from PIL import Image

found = {}
for path in sys.argv[1:]:
    if path.endswith(".png"):
        data, pixels = np.asarray(Image.open(path)), None
    else:
        with tifffile.TiffFile(path) as file:
            data = file.asarray()
            pixels = file.ome_metadata and tifffile.xml2dict(file.ome_metadata)["OME"].get("Image", {}).get(
                "Pixels"
            )
    found[path] = {
        "shape": data.shape,
        "dtype": data.dtype.name,
        "hex": data.tobytes().hex(),
        "pixels": pixels,
    }
print(json.dumps(found))
