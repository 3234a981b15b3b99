"""Writes a synthetic study in several layouts, and prints what pandas says of it: study.py FOLDER"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import tifffile
import zarr

folder, random = Path(sys.argv[1]), np.random.default_rng(4)
SLIDES = ["s 1", "s2", "s10"]
for name in ("images", "masks", "files [a]", "odd"):
    (folder / name).mkdir()
mask = np.kron(np.arange(1, 26, dtype=np.uint16).reshape(5, 5), np.ones((8, 8), np.uint16))
for slide in SLIDES:
    tifffile.imwrite(folder / f"images/{slide}.tif", mask)
    tifffile.imwrite(folder / f"masks/{slide}_mask.tif", mask)

# Id 0 is the background.
frames = [
    pd.DataFrame({"label": random.permutation(26).astype(np.int32), "slide": slide}) for slide in SLIDES
]
cells = pd.concat(frames, ignore_index=True)
cells["CD8"] = random.integers(0, 10, len(cells)).astype(np.float32) / np.float32(10)
cells.loc[::7, "CD8"] = np.nan
cells["area"] = random.integers(-20, 90, len(cells))
cells["kind"] = random.choice(["T", "B", "µ'"], len(cells))
cells.to_parquet(folder / "hive", partition_cols=["slide"], index=False, row_group_size=10)
pl.from_pandas(cells).write_parquet(folder / "sorted.parquet", row_group_size=20)
mixed = cells.sample(frac=1, random_state=1).reset_index(drop=True)
mixed.to_parquet(folder / "mixed.parquet", index=False, row_group_size=20, write_statistics=False)
for slide, rows in cells.groupby("slide"):
    rows.drop(columns="slide").to_parquet(folder / f"files [a]/{slide}.parquet", index=False)

# A plate with one field in each well.
plate = zarr.open_group(folder / "plate.zarr", mode="w", zarr_format=2)
wells = [{"path": f"A/{at + 1}", "rowIndex": 0, "columnIndex": at} for at in range(3)]
layout = {"rows": [{"name": "A"}], "columns": [{"name": name} for name in "123"], "wells": wells}
plate.attrs["plate"] = {"version": "0.4", **layout}
axes = [{"name": name, "type": "space"} for name in "yx"]
for well in wells:
    plate.create_group(well["path"]).attrs["well"] = {"images": [{"path": "0"}]}
    field = plate.create_group(f"{well['path']}/0")
    field.create_array("0", data=mask)
    field.attrs["multiscales"] = [{"version": "0.4", "axes": axes, "datasets": [{"path": "0"}]}]

spots = pd.DataFrame(
    {"slide": np.repeat(SLIDES, 400), "x": random.uniform(0, 40, 1200), "y": random.uniform(0, 40, 1200)}
)
levels = np.where(random.random(1200) < 0.3, 1000, 10) * np.repeat([1, 30, 900], 400)
spots["glow"] = levels * random.lognormal(0, 0.2, 1200)
spots.to_parquet(folder / "spots", partition_cols=["slide"], index=False)
bright = spots.index[levels / np.repeat([1, 30, 900], 400) > 10].tolist()

first = {
    "a": pa.array([1, 2], pa.uint8()),
    "A": [5.0, float("nan")],
    "single": pa.array(np.array([0.3, np.nan], np.float32)),
    "file_index": [1, None],
    "ok": [True, False],
    "text": ["x", None],
    "raw": [b"abc", b"\xc2\xb5"],
    "when": pa.array([0, 1_500], pa.timestamp("ms", "UTC")),
    "day": pa.array([1, 2], pa.date32()),
    "nested": [[1], [2, 3]],
}
pq.write_table(pa.table(first), folder / "odd/part-0.parquet")
pq.write_table(pa.table(first).slice(0, 0), folder / "odd/part-1.parquet")
second = {name: values for name, values in reversed(first.items()) if name != "text"} | {"a": [0.5, 3.0]}
pq.write_table(pa.table(second), folder / "odd/part-2.parquet")
pd.DataFrame({"v": [7, 8, 9]}, index=pd.RangeIndex(1, 7, 2, name="label")).to_parquet(
    folder / "index.parquet"
)
many = pd.Series(random.lognormal(3, 1, 2**22 + 10).round(2))
many[::1000] = np.nan
pq.write_table(pa.table({"v": many}), folder / "many.parquet")


def answers(rows):
    real = rows[rows.label != 0]
    chosen = real[real.CD8.ge(np.float32(0.7))]
    limit = rows.slide.map({"s 1": 0.2, "s2": 0.6, "s10": 0.6}).astype(np.float32)
    where = {
        "CD8 > 0.3": rows.CD8.gt(np.float32(0.3)),
        "CD8 != 0.3": rows.CD8.ne(np.float32(0.3)),
        "~(CD8 < 0.5) & (area % 3 == 1)": ~(rows.CD8 < 0.5) & (rows.area % 3 == 1),
        'kind == "µ\'"': rows.kind == "µ'",
        "area > mean(area)": rows.area > rows.area.mean(),
    }
    brushed = chosen[chosen.area.between(0, 60) & chosen.kind.isin(["T", "B"])]
    grouped = chosen.groupby("slide").area
    return {
        "labels": rows.label.tolist(),
        "where": {text: rows.index[holds].tolist() for text, holds in where.items()},
        "positive": rows.index[rows.CD8.gt(limit)].tolist(),
        "chosen": chosen.index.tolist(),
        "brushed": brushed.index.tolist(),
        "triangle": real.index[
            (real.area > 0.5) & (real.label > 0.5) & (real.area + 3 * real.label < 70.5)
        ].tolist(),
        "picked": real.index[(real.slide == "s2") & real.label.isin([3, 4])].tolist(),
        "ids": {slide: sorted(own.label) for slide, own in chosen.groupby("slide")},
        "aboveMean": sorted(real.label[(real.slide == "s2") & (real.area > rows.area.mean())]),
        "histogram": [np.histogram(some.area, 110, (-20.5, 89.5))[0].tolist() for some in (real, chosen)],
        "range": [int(real.area.min()), int(real.area.max())],
        "rules": grouped.agg(["count", "mean", "median", "max"]).astype(float).to_dict("index"),
        "means": real.groupby("slide").CD8.mean().to_dict(),
        "sums": rows.groupby("kind").area.sum().to_dict(),
    }


counts = {
    "v > median(v)": many > many.median(),
    "v >= quantile(v, 0.999)": many >= many.quantile(0.999),
    "v > mean(v) + 2 * std(v)": many > many.mean() + 2 * many.std(),
    "v == max(v)": many == many.max(),
}
counts = {text: int(holds.sum()) for text, holds in counts.items()}
print(json.dumps({"ordered": answers(cells), "mixed": answers(mixed), "counts": counts, "bright": bright}))
