"""Answers from scikit-image and NumPy: for the corpus, or for synthetic files that this writes."""

import json
import sys
import warnings
from pathlib import Path

import numpy as np
import tifffile
import zarr
from skimage.measure import regionprops

warnings.simplefilter("ignore")


def shapes(mask, spacing=None):
    axes = "zyx"[-mask.ndim :]
    rows = {}
    for region in regionprops(mask):
        row = rows[region.label] = {"area": region.area}
        for at, axis in enumerate(axes):
            row[f"centroid_{axis}"] = region.centroid[at]
            row[f"bbox_min_{axis}"] = region.bbox[at]
            row[f"bbox_max_{axis}"] = region.bbox[at + mask.ndim]
        row["axis_major_length"] = region.axis_major_length
        row["axis_minor_length"] = region.axis_minor_length
        if mask.ndim == 2:
            row["eccentricity"] = region.eccentricity
    for region in regionprops(mask, spacing=spacing) if spacing else []:
        row = rows[region.label]
        row["area_um2" if mask.ndim == 2 else "volume_um3"] = region.area
        row["axis_major_length_um"] = region.axis_major_length
        row["axis_minor_length_um"] = region.axis_minor_length
    return rows


def measure(channels, mask, spacing=None, on_image=None, weight=1):
    """`on_image` is the mask on the grid of `channels`, where that is not its own."""
    rows = shapes(mask, spacing)
    for c, channel in enumerate(channels):
        for region in regionprops(mask if on_image is None else on_image, channel.astype(np.float64)):
            row = rows[region.label]
            for name in ["mean", "min", "max", "std"]:
                row[f"{c}_{name}"] = region[f"intensity_{name}"]
            row[f"{c}_sum"] = region.image_intensity[region.image].sum() * weight
    return [{"object_id": label, **row} for label, row in rows.items()]


def over_time(frames, masks):
    pairs = enumerate(zip(frames, masks, strict=True))
    return [{"timepoint": t, **row} for t, (channels, mask) in pairs for row in measure(channels, mask)]


def enlarged(array, factor):
    return array.repeat(factor, -1).repeat(factor, -2)


def corpus(folder, pairs):
    def read(path):
        return zarr.open_array(folder / path, mode="r")[:]

    answers = {}
    for image, mask in json.loads(pairs):
        pixels = tifffile.imread(folder / image)
        answers[image] = measure(pixels.reshape(-1, *pixels.shape[-2:]), tifffile.imread(folder / mask))
    movie = "mobie-skimage-timelapse-zarr"
    answers["movie"] = over_time(
        read(f"{movie}/image.ome.zarr/s0")[:, None], read(f"{movie}/segmentation.ome.zarr/s0")
    )
    store = "idr0062-6001240-zarr-v0.5/6001240_labels_v0.5.zarr"
    channels, mask = enlarged(read(f"{store}/2"), 4), read(f"{store}/labels/0/0")[0]
    on_image = mask[:, : channels.shape[-2], : channels.shape[-1]]
    answers["idr0062"] = measure(channels, mask, on_image=on_image, weight=1 / 16)
    return answers


def synthetic(folder):
    random = np.random.default_rng(6)
    answers = {}

    def blobs(shape, count):
        mask = np.zeros(shape, np.int32)
        grid = np.ogrid[tuple(slice(size) for size in shape)]
        for label in random.permutation(count) * 3 + 2:
            away = [axis - random.uniform(0, size) for axis, size in zip(grid, shape, strict=True)]
            turned = [sum(random.normal() * axis for axis in away) for _ in shape]
            mask[sum(axis**2 for axis in turned) < random.uniform(1, min(shape) / 3) ** 2] = label
        return mask

    def save(name, image, axes, mask, mask_axes, answer, sizes=None, **options):
        metadata = {"axes": axes, **{f"PhysicalSize{axis}": size for axis, size in (sizes or {}).items()}}
        options["photometric"] = "minisblack"
        tifffile.imwrite(folder / f"{name}.ome.tif", image, metadata=metadata, **options)
        tifffile.imwrite(
            folder / f"{name}_mask.tif", mask, ome=mask.ndim > 2, metadata={"axes": mask_axes}, **options
        )
        answers[name] = answer

    def save_flat(name, image, mask, **options):
        save(name, image, "CYX", mask, "YX", measure(image, mask.astype(np.int64)), **options)

    small = blobs((40, 50), 12)
    small[0, :3], small[39, 49] = [100, 0, 101], 101
    small[np.arange(5, 15), np.arange(5, 15)] = 102
    for dtype in [
        "uint8",
        "int8",
        "uint16",
        "int16",
        "uint32",
        "int32",
        "uint64",
        "int64",
        "float32",
        "float64",
    ]:
        if dtype.startswith("float"):
            image = random.normal(0, 1e3, (2, 40, 50)).astype(dtype)
        else:
            image = random.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, (2, 40, 50), dtype)
        tifffile.imwrite(folder / f"{dtype}.ome.tif", image, ome=False, metadata={"axes": "CYX"})
        tifffile.imwrite(folder / f"{dtype}_mask.tif", small.astype(dtype))
        answers[dtype] = measure(image, small)

    wide = blobs((1100, 1300), 10)
    noise = random.integers(0, 4000, (2, 1100, 1300), np.uint16)
    save_flat("strips", noise, wide)
    save_flat("tiles", noise, wide, tile=(128, 256), byteorder=">")
    save_flat("deflated", noise, wide, tile=(256, 256), compression="zlib", predictor=True)

    save_flat("offset", 1e9 + random.normal(0, 0.01, (2, 40, 50)), small)
    spoilt = random.normal(0, 1, (5, 40, 50))
    spoilt[0, 5, 5] = spoilt[1, 9, 9] = np.nan
    spoilt[2, 5, 5] = spoilt[4, 6, 6] = np.inf
    spoilt[3, 9, 9] = spoilt[4, 9, 9] = -np.inf
    save_flat("nan", spoilt, small)
    far = np.zeros((4, 3_000_000), np.uint8)
    far[:3, -5:-1], far[3, -3:] = 1, 1
    save_flat("far", np.stack([far, far]), far, compression="zlib")

    image = random.integers(0, 4000, (2, 40, 50), np.uint16)
    save("calibrated", image, "CYX", small, "YX", measure(image, small, (0.2, 0.5)), {"X": 0.5, "Y": 0.2})
    for row in answers["calibrated"]:
        row |= {"centroid_x_um": row["centroid_x"] * 0.5, "centroid_y_um": row["centroid_y"] * 0.2}
    stack, solid = random.integers(0, 4000, (2, 12, 40, 50), np.uint16), blobs((12, 40, 50), 15)
    answer = measure(stack, solid, (2, 0.25, 0.5))
    save("solid", stack, "CZYX", solid, "ZYX", answer, {"X": 0.5, "Y": 0.25, "Z": 2})
    save("flat", stack, "CZYX", small, "YX", measure(stack, small, on_image=np.stack([small] * 12)))
    frames = random.integers(0, 4000, (3, 2, 40, 50), np.uint16)
    masks = np.stack([small, 0 * small, blobs((40, 50), 7)])
    save("movie", frames, "TCYX", masks, "TYX", over_time(frames, masks))
    save("still", frames, "TCYX", small, "YX", over_time(frames, [small] * 3))
    large = random.integers(0, 4000, (2, 120, 150), np.uint16)
    save("coarse", large, "CYX", small, "YX", measure(large, small, on_image=enlarged(small, 3)))
    for row in answers["coarse"]:
        row |= {"image_x": 3 * row["centroid_x"] + 1, "image_y": 3 * row["centroid_y"] + 1}
    tiny = image[:, :20, :25]
    save("fine", tiny, "CYX", small, "YX", measure(enlarged(tiny, 2), small, weight=1 / 4))
    return answers


found = {"corpus": corpus, "synthetic": synthetic}[sys.argv[1]](Path(sys.argv[2]), *sys.argv[3:])
# As text, since JSON has no NaN or infinity.
as_text = {
    name: [{key: json.dumps(float(value)) for key, value in row.items()} for row in rows]
    for name, rows in found.items()
}
print(json.dumps(as_text))
