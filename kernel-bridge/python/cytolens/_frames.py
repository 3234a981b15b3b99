"""Data frames as Arrow tables, and the way back to a frame's own index."""

import hashlib
import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from ._errors import InputError, warn

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

# As for an .h5ad file: a table holds a matrix densely.
_MOST_MATRIX_VALUES = 2**28
_MOST_MATRIX_COLUMNS = 50_000

Columns = list[tuple[str, Any]]


class ArrowStream(Protocol):
    """A pandas or polars data frame, a pyarrow table, or anything else that gives Arrow batches."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


class AnnotatedData(Protocol):
    """An AnnData."""

    @property
    def obs_names(self) -> Any: ...


def _is(value: Any, module: str, name: str) -> bool:
    """Without importing the module: whoever has such a value has done that."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_table(value: Any) -> bool:
    if (
        _is(value, "pandas", "DataFrame")
        or _is(value, "anndata", "AnnData")
        or _is(value, "polars", "LazyFrame")
    ):
        return True
    is_column = hasattr(value, "dtype") or hasattr(value, "type")
    return hasattr(type(value), "__arrow_c_stream__") and (hasattr(value, "schema") or not is_column)


def _vector(name: str, values: Any) -> "pa.Array":
    import pyarrow as pa

    try:
        if _is(values, "pandas", "Series") and hasattr(values.dtype, "fill_value"):
            values = values.sparse.to_dense()
        if isinstance(getattr(values, "dtype", None), np.dtype) and values.dtype.kind in "biuf":
            return pa.array(np.asarray(values, values.dtype.newbyteorder("=")))
        if hasattr(values, "to_arrow"):
            return values.to_arrow()
        return (
            values
            if isinstance(values, pa.ChunkedArray)
            else pa.array(values, from_pandas=hasattr(values, "iloc"))
        )
    except (pa.ArrowException, OverflowError) as error:
        raise InputError(
            f'Column "{name}" cannot be converted ({error}). Make it all numbers or all text.'
        ) from error


def _label(name: Any) -> str:
    return " ".join(str(part) for part in name if part != "") if isinstance(name, tuple) else str(name)


def _frame_columns(frame: "pd.DataFrame", prefix: str = "") -> Columns:
    return [(prefix + _label(name), values) for name, values in frame.items()]


def _index_columns(frame: "pd.DataFrame", unnamed: str) -> Columns:
    """The index often holds the ids to link by. One that only counts the rows says nothing."""
    index, taken = frame.index, set(map(_label, frame.columns))
    if index.names == [None] and index.dtype.kind == "i" and np.array_equal(index, np.arange(len(index))):
        return []
    columns: Columns = []
    for level, given in enumerate(index.names):
        name = _label(given) if given is not None else unnamed if index.nlevels == 1 else f"level_{level}"
        while name in taken:
            name += "_index"
        taken.add(name)
        values = index.get_level_values(level).to_series()
        try:
            vector = _vector(name, values)
        except InputError:
            vector = None
        # Intervals, periods and tuples have no column type. The index itself is kept in Python.
        is_plain = vector is not None and not (vector.type.num_fields or hasattr(vector.type, "storage_type"))
        columns.append((name, vector if is_plain else [str(value) for value in values]))
    return columns


def _matrix_columns(matrix: Any, names: Any) -> Columns:
    dense = matrix.to_memory() if hasattr(matrix, "to_memory") else matrix
    dense = dense.toarray() if hasattr(dense, "toarray") else np.asarray(dense)
    return list(zip(map(str, names), dense.T, strict=True))


def _fits(matrix: Any) -> bool:
    rows, columns = matrix.shape
    return bool(rows * columns <= _MOST_MATRIX_VALUES and columns <= _MOST_MATRIX_COLUMNS)


def _anndata_columns(data: Any, layer: str | bool | None) -> Columns:
    """The columns that an .h5ad file gives: `obs`, one for each variable, and `obsm`."""
    if isinstance(layer, str) and layer not in data.layers:
        raise InputError(f'The AnnData has no layer "{layer}". Its layers are {list(data.layers)}.')
    matrix = None if layer is False else data.layers[layer] if isinstance(layer, str) else data.X
    columns = _frame_columns(data.obs)
    if matrix is not None:
        if not _fits(matrix):
            raise InputError(
                f"The AnnData's matrix of shape {matrix.shape} is too large for a table. "
                "Keep fewer variables, or pass it to populate with layer=False."
            )
        columns += _matrix_columns(matrix, data.var_names)
    for key, part in data.obsm.items():
        if _is(part, "pandas", "DataFrame"):
            columns += _frame_columns(part, f"{key}_")
        elif len(getattr(part, "shape", ())) == 1:
            columns.append((key, part))
        elif len(getattr(part, "shape", ())) == 2 and _fits(part):
            columns += _matrix_columns(part, [f"{key}_{at}" for at in range(part.shape[1])])
        else:
            warn(f'"{key}" of obsm was left out, as too large or no matrix.')
    return columns


@dataclass(frozen=True)
class FrameIndex:
    """The index of the data frame that a table was made of. Its levels are the table's first `columns`."""

    labels: "pd.Index[Any]"
    columns: int

    def take(self, row_numbers: Any) -> "pd.Index[Any]":
        if len(row_numbers) > 0 and row_numbers[-1] >= len(self.labels):
            raise InputError(
                "Rows were added to the table which its data frame does not have, so they have no index."
            )
        return self.labels.take(np.asarray(row_numbers, np.int64))

    def restore(self, rows: "pa.Table", row_numbers: Any) -> "pa.Table":
        """The same rows, such that `to_pandas()` gives them their index."""
        import pyarrow as pa

        frame = rows.select(range(self.columns, rows.num_columns)).to_pandas()
        frame.index = self.take(row_numbers)
        return pa.Table.from_pandas(frame, preserve_index=True)


def convert(value: Any, layer: str | bool | None = None) -> tuple["pa.Table", FrameIndex | None]:
    import pyarrow as pa

    if _is(value, "anndata", "AnnData"):
        frame, unnamed, columns = value.obs, "obs_names", _anndata_columns(value, layer)
    elif _is(value, "pandas", "DataFrame"):
        frame, unnamed, columns = value, "index", _frame_columns(value)
    else:
        return pa.table(value.collect() if _is(value, "polars", "LazyFrame") else value), None
    index = _index_columns(frame, unnamed)
    names = [name for name, _ in index + columns]
    table = pa.Table.from_arrays([_vector(name, values) for name, values in index + columns], names=names)
    return table, FrameIndex(frame.index.copy(), len(index))


def is_anndata(value: Any) -> bool:
    return _is(value, "anndata", "AnnData")


def one_column(values: Any) -> "pa.Table":
    import pyarrow as pa

    return pa.table({"values": _vector("values", values)})


def ipc_bytes(table: "pa.Table") -> memoryview:
    import pyarrow as pa

    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return memoryview(sink.getvalue())


def digest(table: "pa.Table") -> str:
    return hashlib.sha256(ipc_bytes(table)).hexdigest()[:8]


def from_ipc(buffer: Any) -> "pa.Table":
    import pyarrow as pa

    return pa.ipc.open_stream(pa.py_buffer(buffer)).read_all()
