"""The main job from an installed Python package, in a folder that holds the synthetic sample."""

import json
import shutil

import cytolens
import pyarrow.csv

assert shutil.which("node") is None, "This environment should have no Node."
CONDITION = "(CD8 > 300) & (area > 40)"

with cytolens.open_workspace() as ws:
    dataset = ws.create_dataset("Synthetic tissue")
    ws.import_images("sample/images", into=dataset)
    ws.import_masks("sample/masks")
    viewer = ws.view("P01_margin", table=ws.populate("sample/cells.csv", target=dataset))
    viewer.filter(CONDITION)
    assert {"application/vnd.jupyter.widget-view+json", "image/png"} <= set(viewer._repr_mimebundle_())
    with cytolens.open_workspace(engine="native") as native:
        rows = native.populate(pyarrow.csv.read_csv("sample/cells.csv")).get_where_list(CONDITION)
    objects = dataset.measure(channels=[0]).get_number_of_rows()
    print(json.dumps({"ids": viewer.selected_ids(), "rows": len(rows), "objects": objects}))
