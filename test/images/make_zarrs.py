"""Writes synthetic OME-Zarr stores into a folder."""

import json
import shutil
import zipfile

import numcodecs
import numpy as np
import zarr
from fixtures import DTYPES, expect, finish, folder, noise
from zarr import codecs

TYPES = {"t": "time", "c": "channel"}


def store(name, data, axes, version, written=Ellipsis, **options):
    multiscale = {
        "axes": [{"name": axis, "type": TYPES.get(axis, "space")} for axis in axes],
        "datasets": [
            {"path": "0", "coordinateTransformations": [{"type": "scale", "scale": [1] * len(axes)}]}
        ],
    }
    ome = {"multiscales": [multiscale]}
    attributes = {"ome": {"version": "0.5", **ome}} if version == 3 else ome
    group = zarr.create_group(folder / name, zarr_format=version, attributes=attributes)
    options.setdefault("chunks", (2,) * (data.ndim - 2) + (16, 24))
    array = group.create_array("0", shape=data.shape, dtype=data.dtype, **options)
    array[written] = data[written]
    expect(name, array[...], axes)


for dtype in [*DTYPES, "bool"]:
    data = noise((37, 53), dtype)
    store(f"{dtype}-v2.zarr", data.astype(data.dtype.newbyteorder(">")), "yx", 2)
    store(f"{dtype}-v3.zarr", data, "yx", 3)

stack = noise((3, 37, 53))
for codec in numcodecs.Blosc("zstd", shuffle=2), numcodecs.Zlib(), numcodecs.GZip(), numcodecs.LZ4(), None:
    store(f"{codec and codec.codec_id}-v2.zarr", stack, "zyx", 2, compressors=codec)
for name, codec in (
    ("blosc", codecs.BloscCodec()),
    ("gzip", codecs.GzipCodec()),
    ("crc", codecs.Crc32cCodec()),
):
    store(f"{name}-v3.zarr", stack, "zyx", 3, compressors=codec)
# Short and long runs and far repeats, in chunks that leave a last block of odd length.
texture = np.tile(np.repeat(noise((70, 67)) // 999, 3, axis=1), (3, 1))
texture[20:40] = 0
for name in "blosclz", "lz4", "lz4hc", "zlib", "zstd":
    for shuffle, dtype, block in (0, "uint16", 0), (1, "uint16", 0), (1, "int64", 4096), (2, "int32", 8192):
        options = {"compressors": numcodecs.Blosc(name, 9, shuffle, block), "chunks": texture.shape}
        store(f"blosc-{name}-{shuffle}-{dtype}.zarr", texture.astype(dtype), "yx", 2, **options)
store("fortran.zarr", stack, "cyx", 2, order="F")
store("delta.zarr", stack, "cyx", 2, filters=[numcodecs.Delta("uint16")])
store("transposed.zarr", stack, "cyx", 3, filters=[codecs.TransposeCodec(order=(1, 2, 0))])
store("big-endian.zarr", stack, "cyx", 3, serializer=codecs.BytesCodec(endian="big"))
store("channels-last.zarr", noise((37, 53, 2)), "xyc", 3)
store("five.zarr", noise((3, 3, 3, 17, 25)), "tczyx", 2)

corner = np.s_[..., :16, :24]
for place in "start", "end":
    shards = {"shape": (2, 32, 48), "index_location": place}
    store(f"sharded-{place}.zarr", stack, "zyx", 3, shards=shards)
    store(f"sharded-{place}-sparse.zarr", stack, "zyx", 3, corner, shards=shards, fill_value=9)
for dtype, fill in ("float32", np.nan), ("float16", -2.5), ("uint64", 2**64 - 1), ("int64", 2**53 + 1):
    for version in 2, 3:
        store(f"fill-{dtype}-v{version}.zarr", noise((37, 53), dtype), "yx", version, corner, fill_value=fill)
store("fill-null.zarr", noise((37, 53), "int64"), "yx", 2, corner, fill_value=None)

store("nested-unsaid.zarr", stack, "zyx", 2, chunk_key_encoding={"name": "v2", "separator": "/"})
metadata = folder / "nested-unsaid.zarr/0/.zarray"
metadata.write_text(
    json.dumps({k: v for k, v in json.loads(metadata.read_text()).items() if "separ" not in k})
)

shutil.make_archive(folder / "deflated.zarr", "zip", folder, "sharded-end.zarr")
expect("deflated.zarr.zip", stack, "zyx")
with zipfile.ZipFile(folder / "stored.ozx", "w") as archive:
    for path in sorted((folder / "sharded-end.zarr").rglob("*")):
        archive.write(path, path.relative_to(folder / "sharded-end.zarr"))
expect("stored.ozx", stack, "zyx")

group = zarr.create_group(folder / "bz2.zarr", zarr_format=2)
group.attrs["multiscales"] = [{"axes": ["y", "x"], "datasets": [{"path": "0"}]}]
group.create_array("0", shape=(4, 4), dtype="uint8", compressors=numcodecs.BZ2())

finish()
