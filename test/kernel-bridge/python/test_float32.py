import anndata
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

VALUES = np.float32([0.1, 0.3, 0.5, -0.7, 0, np.nan, np.inf, 16777216])
LIMITS = ["0.1", "0.3", "-0.7", "0", "1e-60", "16777217", repr(float(VALUES[1])), "0.30000005"]
CONDITIONS = [
    *(f"p {operator} {limit}" for operator in ["<", "<=", "==", "!=", ">=", ">"] for limit in LIMITS),
    "0.3 >= p",
    "(0.1 < p) & (p <= 0.3)",
]


def numpy_rows(condition):
    return np.flatnonzero(eval(condition, {"p": VALUES})).tolist()


def test_float32_columns_compare_with_constants_as_in_numpy(ws):
    table = ws.populate(pd.DataFrame({"p": VALUES}))
    for condition in CONDITIONS:
        assert table.get_where_list(condition) == numpy_rows(condition), condition
        table.add_column("holds", condition, replace=True)
        assert table.get_where_list("holds") == numpy_rows(condition), condition
    assert table.get_where_list("p in [0.3, -0.7]") == [1, 3]


@pytest.mark.parametrize("way", ["parquet", "dense", "sparse", "obs", "exported", "joined"])
def test_that_holds_however_the_column_arrives(ws, tmp_path, way):
    frame = pd.DataFrame({"n": range(len(VALUES)), "p": VALUES})
    path = tmp_path / ("t.parquet" if way in ("parquet", "exported") else "t.h5ad")
    if way == "parquet":
        frame.to_parquet(path)
    elif way == "exported":
        ws.populate(frame, name="first").export(path)
    elif way == "obs":
        anndata.AnnData(obs=frame.rename(index=str)).write_h5ad(path)
    elif way != "joined":
        matrix = VALUES[:, None] if way == "dense" else scipy.sparse.csr_matrix(VALUES[:, None])
        anndata.AnnData(matrix, var=pd.DataFrame(index=["p"])).write_h5ad(path)
    if way == "joined":
        table = ws.populate(frame[["n"]], name="left").join(ws.populate(frame, name="right"), on="n")
    else:
        table = ws.populate(path)
    assert table.get_where_list("p <= 0.3") == numpy_rows("p <= 0.3")


def test_a_double_that_is_written_later_still_equals_itself(ws):
    table = ws.populate(pd.DataFrame({"p": VALUES[:3]}))
    [column] = table.get_headers()
    column.values = [0.3]
    table.add_data([column])
    assert table.get_where_list("p == 0.3") == [1, 3]


def test_doubles_are_not_rounded(ws):
    table = ws.populate(pd.DataFrame({"p": VALUES.astype(float)}))
    assert table.get_where_list("p <= 0.3") == np.flatnonzero(VALUES.astype(float) <= 0.3).tolist()
