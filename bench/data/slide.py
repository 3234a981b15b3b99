"""A synthetic OME-Zarr pyramid: slide.py FOLDER image|labels SIDE ACROSS"""

import sys
from pathlib import Path

import numpy as np
import zarr
from numcodecs import Blosc
from tissue import Tissue

CHUNK = 512
COLORS = {"DAPI": "0000FF", "CD8": "00FF00", "PanCK": "FF0000"}

folder, kind, side, across = Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), int(sys.argv[4])
tissue = Tissue(side, across)
channels = [tissue.brightness() for _ in COLORS] if kind == "image" else []
leading = (len(channels),) if channels else ()
group = zarr.open_group(folder / f"{kind}.ome.zarr", mode="w", zarr_format=2)

datasets = []
for level in range(int(np.ceil(np.log2(side / CHUNK))) + 1):
    positions = np.arange(side >> level) << level
    array = group.create_array(
        str(level),
        shape=(*leading, len(positions), len(positions)),
        chunks=(*(1 for _ in leading), CHUNK, CHUNK),
        dtype="uint16" if channels else "uint32",
        compressors=Blosc("lz4", 5, Blosc.SHUFFLE),
        chunk_key_encoding={"name": "v2", "separator": "/"},
        config={"write_empty_chunks": True},
    )
    for top in range(0, len(positions), CHUNK):
        labels = tissue.labels(positions[top : top + CHUNK], positions)
        strip = np.stack([tissue.pixels(labels, each) for each in channels]) if channels else labels
        array[..., top : top + CHUNK, :] = strip
    scale = [*(1 for _ in leading), 2**level, 2**level]
    datasets.append({"path": str(level), "coordinateTransformations": [{"type": "scale", "scale": scale}]})

axes = [{"name": "c", "type": "channel"} for _ in leading] + [
    {"name": name, "type": "space"} for name in "yx"
]
group.attrs["multiscales"] = [{"version": "0.4", "axes": axes, "datasets": datasets}]
if channels:
    window = {"min": 0, "max": 65535, "start": 100, "end": 2500}
    shown = [
        {"label": name, "color": color, "active": True, "window": window} for name, color in COLORS.items()
    ]
    group.attrs["omero"] = {"channels": shown}
else:
    group.attrs["image-label"] = {"version": "0.4"}
