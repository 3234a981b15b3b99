"""A slide's overview with a filter, from Python: overview_cytolens.py FOLDER TABLE CONDITION PICTURE"""

import os
import sys
from pathlib import Path

import cytolens
from sample import finish

folder, table, condition, picture = Path(sys.argv[1]), sys.argv[2], sys.argv[3], Path(sys.argv[4])
os.environ.update(CYTOLENS_CACHE_DIR=str(picture.parent / "cache"), CYTOLENS_CACHE_SIZE="")
viewer = cytolens.view(folder / "image.ome.tif", mask=folder / "mask.tif", table=folder / table)
viewer.filter(condition)
viewer.export_png(picture)
ids = viewer.selected_ids()
finish(0, [len(ids), sum(map(int, ids))])
