"""Prints the SHA-256 of each level of each Zarr version 3 image under a folder, as zarr-python reads it."""

import hashlib
import json
import sys
from pathlib import Path

import zarr

digests = {}
for metadata in sorted(Path(sys.argv[1]).rglob("zarr.json")):
    ome = json.loads(metadata.read_text()).get("attributes", {}).get("ome", {})
    for multiscale in ome.get("multiscales", []):
        arrays = [
            zarr.open_array(metadata.parent / level["path"], mode="r") for level in multiscale["datasets"]
        ]
        digests[str(metadata.parent)] = [hashlib.sha256(array[...].tobytes()).hexdigest() for array in arrays]
print(json.dumps(digests))
