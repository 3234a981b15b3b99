import anndata
import cytolens
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(6),
        pd.RangeIndex(100, 40, -10),
        pd.Index(list("fbadce"), name="area"),
        pd.date_range("2020-01-01", periods=6, tz="UTC"),
        pd.interval_range(0, 6),
        pd.MultiIndex.from_product([["p", "q"], [3, 1, 2]], names=["patient", None]),
    ],
    ids=lambda index: type(index).__name__,
)
def test_a_selection_maps_back_to_the_frames_own_index(image, labels, cells, index):
    frame = cells.set_axis(index)
    expected = frame[frame["area"] > 130]
    with cytolens.view(image, mask=labels, table=frame, engine="native") as viewer:
        viewer.filter("area > 130")
        assert viewer.selected_ids() == sorted(expected["label"])
        pd.testing.assert_frame_equal(viewer.selected_rows().to_pandas(), expected, check_freq=False)
        pd.testing.assert_index_equal(viewer.selected_index(), expected.index)
        viewer.filter("area < 0")
        assert len(viewer.selected_rows().to_pandas()) == len(viewer.selected_index()) == 0


def test_an_index_of_ids_links_the_table_and_outlives_its_handle(ws, image, labels, cells):
    frame = cells.set_index("label")
    ws.populate(frame, name="cells")
    viewer = ws.view(image, mask=labels, table="cells")
    viewer.pick(np.array([70_000, 3]))
    assert viewer.selected_index().tolist() == [3, 70_000]
    pd.testing.assert_frame_equal(ws.table("cells").to_arrow().to_pandas(), frame)


@pytest.mark.parametrize(
    "convert",
    [lambda frame: frame, pl.from_pandas, lambda frame: pl.from_pandas(frame).lazy(), pa.Table.from_pandas],
    ids=["pandas", "polars", "lazy", "pyarrow"],
)
def test_columns_keep_their_names_and_values(ws, convert):
    values = {
        "cellType": ["T", "a name longer than twelve bytes"],
        "id": [2**62, -1],
        "CD 8": [0.5, 2],
        "ok": [True, False],
    }
    frame = pd.DataFrame(values).assign(kind=pd.Categorical(["x", "y"]))
    assert ws.populate(convert(frame)).to_arrow().select(range(5)).to_pydict() == {
        **values,
        "kind": ["x", "y"],
    }


def test_missing_values_and_unusual_columns_of_pandas(ws):
    frame = pd.DataFrame(
        {
            0: pd.array([1, None], "Int64"),
            "text": ["a", np.nan],
            "sparse": pd.arrays.SparseArray([0.0, 2.0]),
            "swapped": np.array([1, 2], ">i4"),
        }
    )
    rows = ws.populate(frame).to_arrow().to_pandas()
    expected = pd.DataFrame({"0": [1, np.nan], "text": ["a", ""], "sparse": [0.0, 2.0], "swapped": [1, 2]})
    pd.testing.assert_frame_equal(rows, expected)
    with pytest.raises(cytolens.InputError, match='Column "mixed"'):
        ws.populate(pd.DataFrame({"mixed": [1, "a"]}))


def test_an_anndata_gives_the_table_that_its_file_does(ws, image, labels, cells, tmp_path):
    matrix = np.arange(12, dtype=np.float32).reshape(6, 2)
    data = anndata.AnnData(
        sparse.csr_matrix(matrix),
        obs=cells.set_axis(list("fbadce")),
        var=pd.DataFrame(index=["DNA", "CD8"]),
        obsm={"spatial": matrix + 1},
        layers={"raw": matrix * 2},
    )
    data.write_h5ad(tmp_path / "cells.h5ad")
    for at, layer in enumerate([None, "raw", False]):
        saved = ws.populate(tmp_path / "cells.h5ad", name=f"file{at}", layer=layer).to_arrow().to_pandas()
        live = ws.populate(data, name=f"live{at}", layer=layer).to_arrow().to_pandas()
        pd.testing.assert_frame_equal(live.reset_index(names="obs_names"), saved)
    viewer = ws.view(image, mask=labels, table=data)
    viewer.filter("CD8 > 6")
    assert data[viewer.selected_index()].obs["label"].tolist() == [9, 20, 8]


def test_an_edited_frame_can_be_shown_in_the_same_workspace(ws, image, labels, cells):
    shown = ws.add_image(image)
    shown.add_mask(labels)
    assert [ws.view(shown, table=frame).link_report()["matched"] for frame in (cells, cells[:2], cells)] == [
        6,
        2,
        6,
    ]
    assert len(ws.tables()) == 2


def test_a_table_that_was_no_frame_has_no_index(ws, image, labels, cells):
    viewer = ws.view(image, mask=labels, table=pl.from_pandas(cells))
    with pytest.raises(cytolens.InputError, match="selected_row_numbers"):
        viewer.selected_index()
