"""The way back from a table's rows to the index of the data frame that it was made of."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


def _is_unchanged(now: "pa.ChunkedArray", given: "pa.Array") -> bool:
    """A table holds dates as text, and missing values as NaN or empty text."""
    import pyarrow as pa
    import pyarrow.compute as pc

    if pa.types.is_dictionary(given.type):
        given = given.dictionary_decode()
    try:
        is_text = pa.types.is_string(now.type) or pa.types.is_dictionary(now.type)
        missing = pc.equal(now, "") if is_text else pc.is_null(now, nan_is_null=True)
        kept = pc.if_else(missing, None, now).cast(given.type)
        same = pc.fill_null(pc.equal(kept, given), False)
        blank = pc.is_null(given, nan_is_null=True)
        if is_text:
            blank = pc.or_kleene(blank, pc.equal(given.cast(pa.string()), ""))
        return bool(pc.all(pc.or_(same, pc.and_(missing, blank)), min_count=0).as_py())
    except pa.ArrowException:
        return False


def _described(frame: "pd.DataFrame") -> "pa.Table":
    """With its index as text where pyarrow cannot bring that back, as for bins or values of mixed types."""
    import pyarrow as pa

    try:
        table = pa.Table.from_pandas(frame, preserve_index=True)
        table.slice(0, 1).to_pandas()
    except (pa.ArrowException, TypeError):
        table = pa.Table.from_pandas(frame.rename(index=str), preserve_index=True)
    return table


@dataclass(frozen=True)
class FrameIndex:
    """`columns` are its levels as they were given to the table, whose first columns they became."""

    labels: "pd.Index[Any]"
    columns: "list[pa.Array]"

    def take(self, row_numbers: Any) -> "pd.Index[Any]":
        if len(row_numbers) > 0 and row_numbers[-1] >= len(self.labels):
            raise InputError(
                "Rows were added to the table which its data frame does not have, so they have no index."
            )
        return self.labels.take(np.asarray(row_numbers, np.int64))

    def restore(self, rows: "pa.Table", row_numbers: Any, resolved: Collection[str]) -> "pa.Table":
        """The same rows, such that `to_pandas()` gives them their index.

        A level that has been written to shows what the table holds now. The `resolved` columns differ
        only in that names became ids.
        """
        import pandas as pd

        labels, numbers = self.take(row_numbers), np.asarray(row_numbers, np.int64)
        written = {
            at: rows.column(at).to_pandas().array
            for at, given in enumerate(self.columns)
            if rows.column_names[at] not in resolved
            and not _is_unchanged(rows.column(at), given.take(numbers))
        }
        if written:
            levels = [written.get(at, labels.get_level_values(at)) for at in range(labels.nlevels)]
            merged = pd.MultiIndex.from_arrays(levels, names=labels.names)
            labels = merged if labels.nlevels > 1 else merged.get_level_values(0)
        others = rows.select(range(len(self.columns), rows.num_columns))
        # pyarrow writes down how to restore the index, and names its fields so that they clash with none.
        clashing = {name: np.zeros(len(rows), bool) for name in others.column_names if name in labels.names}
        index = _described(pd.DataFrame(clashing, index=labels))
        described = index.schema.pandas_metadata
        described.update(columns=described["columns"][len(clashing) :], column_indexes=[])
        for field in described["index_columns"]:
            others = others.append_column(index.field(field), index.column(field))
        return others.replace_schema_metadata({"pandas": json.dumps(described)})


def aligned(series: "pd.Series[Any]", index: FrameIndex | None, row_count: int) -> "pd.Series[Any]":
    """In the order of a table's rows, as pandas would assign it."""
    import pandas as pd

    known = index.labels if index and len(index.labels) == row_count else None
    if len(series) != row_count or series.index.equals(pd.RangeIndex(row_count) if known is None else known):
        return series
    # Without the frame's index, shuffled numbers may be the table's rows, or those of a sorted frame.
    comparable = known is not None and known.is_unique and known.nlevels == series.index.nlevels
    if known is None or not comparable or not known.isin(series.index).all():
        raise InputError(
            "The Series has an index that the table's rows cannot be matched by. "
            "Put it in the table's order, and pass its .to_numpy()."
        )
    return series.reindex(known)
