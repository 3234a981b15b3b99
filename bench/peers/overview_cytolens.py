"""A slide's overview with a filter, from Python: overview_cytolens.py FOLDER TABLE CONDITION PICTURE"""

import sys
from pathlib import Path

from sample import finish

import cytolens

folder, table, condition, picture = Path(sys.argv[1]), sys.argv[2], sys.argv[3], Path(sys.argv[4])
viewer = cytolens.view(folder / "image.ome.tif", mask=folder / "mask.tif", table=folder / table)
viewer.filter(condition)
viewer.export_png(picture)
ids = viewer.selected_ids()
finish(0, [len(ids), sum(map(int, ids))])
