import json

import cytolens
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely

IMAGE = np.zeros((40, 60), "uint8")
CELLS = np.kron(np.arange(1, 7).reshape(2, 3), np.ones((20, 20))).astype("uint16")
SPOTS = pd.DataFrame({"x": [5.0, 25.0, 26.0, 45.0], "y": [5.0, 5.0, 8.0, 30.0]}, index=[40, 30, 20, 10])


def test_layers_take_arrays_and_data_frames_and_give_back_their_index():
    cells = pd.DataFrame({"label": range(1, 7), "v": range(6)}, index=list("abcdef"))
    viewer = cytolens.view(
        IMAGE, layers=[{"name": "cells", "mask": CELLS, "table": cells}, {"name": "spots", "points": SPOTS}]
    )
    viewer.filter("v == 1")
    spots = viewer.layer("spots")
    spots.select_within("cells")
    assert list(viewer.selected_index()) == ["b"]
    assert list(spots.selected_index()) == [30, 20]
    pd.testing.assert_frame_equal(spots.selected_rows().to_pandas(), SPOTS.loc[[30, 20]])
    assert [(layer.name, layer.kind) for layer in viewer.layers()] == [("cells", "mask"), ("spots", "points")]


def test_shapes_come_from_a_column_of_shapely_geometries():
    frame = pd.DataFrame(
        {"geometry": [shapely.box(0, 0, 10, 10), shapely.Point(25, 7).buffer(6)], "kind": ["a", "b"]},
        index=["left", "right"],
    )
    viewer = cytolens.view(None, layers=[{"name": "spots", "points": SPOTS}])
    regions = viewer.add_layer(name="regions", shapes=frame, color_by="kind")
    regions.lasso([(20, 0), (30, 0), (30, 10)])
    assert list(regions.selected_index()) == ["right"]
    inside = [shapely.contains_xy(shape, SPOTS.x + 0.5, SPOTS.y + 0.5).sum() for shape in frame.geometry]
    assert regions.count_points("spots").to_arrow()["count"].to_pylist() == inside


def test_a_mask_alone_shows_on_a_blank_ground():
    viewer = cytolens.view(None, mask=CELLS)
    viewer.lasso([(22, 2), (45, 2), (45, 8)])
    assert viewer.selected_ids() == [2, 3]


def two_geometries():
    """The outlines lie on the left and the right, and the column called geometry the other way round."""
    outlines = [shapely.box(0, 0, 10, 10), shapely.box(40, 0, 50, 10)]
    return {"geometry": outlines[::-1], "outline": outlines}


def on_the_right(**layer):
    viewer = cytolens.view(IMAGE, layers=[layer])
    viewer.lasso([(30, 0), (60, 0), (60, 40), (30, 40)])
    return viewer.selected_ids()


def test_geoparquet_says_which_column_holds_the_shapes(tmp_path):
    table = pa.table({name: shapely.to_wkb(shapes) for name, shapes in two_geometries().items()})
    geo = {"primary_column": "outline", "columns": {name: {"encoding": "WKB"} for name in table.column_names}}
    path = tmp_path / "shapes.parquet"
    pq.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), path)
    assert on_the_right(shapes=path) == [1]
    assert on_the_right(shapes={"path": path, "geometry": "geometry"}) == [0]


def test_a_geodataframe_shows_its_active_geometry():
    geopandas = pytest.importorskip("geopandas")
    frame = geopandas.GeoDataFrame(two_geometries(), geometry="outline")
    assert on_the_right(shapes=frame) == on_the_right(shapes=frame.geometry) == [1]
    assert on_the_right(shapes={"path": frame, "geometry": "geometry"}) == [0]
    assert on_the_right(points=frame.set_geometry(frame.centroid)) == [1]
