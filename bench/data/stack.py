"""A synthetic OME-TIFF of eight channels and its mask: stack.py FOLDER ACROSS raw|deflate"""

import sys
from pathlib import Path

import numpy as np
import tifffile
from tissue import Tissue

PITCH, CHANNELS = 14, 8

folder, across, storage = Path(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
tissue = Tissue(across * PITCH, across)
positions = np.arange(tissue.side)
labels = tissue.labels(positions, positions)
image = np.stack([tissue.pixels(labels, tissue.brightness()) for _ in range(CHANNELS)])

options = {"compression": "zlib", "tile": (512, 512)} if storage == "deflate" else {}
metadata = {"axes": "CYX", "Channel": {"Name": [f"c{channel}" for channel in range(CHANNELS)]}}
tifffile.imwrite(folder / "image.ome.tif", image, metadata=metadata, **options)
tifffile.imwrite(folder / "mask.tif", labels, **options)
