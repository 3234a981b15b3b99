"""The dicts that the library takes and gives."""

# Generated from the TypeScript declarations by `npm run python-api`. Do not edit.
# ruff: noqa: E501

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import NotRequired, TypedDict

from ._values import Column

if TYPE_CHECKING:
    import pyarrow as pa

    from ._api import (
        Dataset,
        Image,
        Layer,
        Mask,
        Plate,
        Project,
        Roi,
        Screen,
        Table,
        Well,
    )


class AcquireDestinations(TypedDict):
    omero: str


class AcquireSize(TypedDict):
    x: float
    y: float
    z: NotRequired[int]
    c: NotRequired[int]
    t: NotRequired[int]


class AcquisitionProgress(TypedDict):
    """Where the tiles that have been written are by now. Each is counted once.

    Keys:
        queued: In memory, on their way to the image.
        spilled: Waiting on the local disk, since the queue was full.
        done: In the image's files.
        problem: Why the image cannot be written just now. It is tried again and again.
    """

    queued: float
    spilled: float
    done: float
    problem: NotRequired[str]


class AcquisitionReport(TypedDict):
    """What `finish` did.

    Keys:
        missing: The regions that were never written. They read as 0.
        failures: The destinations that could not be written. Another call of `finish` tries them again.
    """

    image: Image
    missing: list[TileRegion]
    failures: list[AcquisitionReportFailures]


class AcquisitionReportFailures(TypedDict):
    destination: str
    reason: str


class AnnotateReport(TypedDict):
    """What `annotate_objects` wrote.

    Keys:
        rows: How many rows got a value.
        objects_without_row: How many objects in the ROIs have no row.
    """

    columns: list[str]
    rows: int
    objects_without_row: int


Annotation: TypeAlias = (
    "TagAnnotation | MapAnnotation | CommentAnnotation | RatingAnnotation | FileAnnotation"
)


AnyObject: TypeAlias = "Project | Dataset | Image | Screen | Plate | Well"


class AttributeTest(TypedDict):
    """One test of an attribute, in OMERO.AutoTagger's form.

    Keys:
        attribute_path: The type to tag, any steps to children or parents, and an attribute.

            Case, underscores and plurals do not matter. A path through children holds if any child does,
            and so never where there are none. Each test is judged by itself, so two may hold for different
            children. A path that ends at an object means its name, and each step can be counted, as in
            `roicount`.

            The steps are `parent`, `child` and any type above or below; from an image also `roi`, `shape`,
            `channel`, `mask` and `pixels`; and `tag`, `comment`, `attachment` and `annotation`. Below, a
            word in capitals is one more item of the path, and one in brackets may be left out.

            - All that can be tagged: `id`, `name`, `description`, `key`, `keyvalue` KEY, `hastag` TAG,
              `rating`; but for ROIs, `created`.
            - Image: `sizex` to `sizet`, `pixelsizex` to `pixelsizez` in micrometres, `dtype`, `pixelstype`,
              `path`, `channelnames`, `haschannel` NAME, `hasmask` NAME, `objectcount` [MASK],
              `saturatedfraction` [CHANNEL], `focusscore` [CHANNEL].
            - Well: `row` and `column`, from 0.
            - Channel: `name`, `index`, `saturatedfraction`, `focusscore`.
            - Mask: `name`, `filename`, `sizex`, `sizey`, `sizez`, `sizet`, `objectcount`.
            - ROI: `category`, `type`, `measurement` NAME, `property` NAME.
            - Shape: `kind`, `textvalue`, `strokecolor`, `fillcolor`, `strokewidth`, `thez`, `thet`, `thec`,
              `locked`, and its numbers such as `radiusx`.
            - Annotation: `kind`, `textvalue`, `value`, `ns`.

            Three attributes read every pixel of the finest level. An image whose file cannot be read keeps
            its tags, and the report has a note.

            - `objectcount` is the number of distinct ids in the first mask, summed over timepoints, or 0
              with no mask.
            - `saturatedfraction` is the share of pixels at the type's maximum, in the worst channel. In 16
              bits, a channel whose maximum is exactly 1023, 4095 or 16383 is taken to saturate there.
              Floats have none.
            - `focusscore` is the variance of the four-neighbour Laplacian over the squared mean, in the
              sharpest plane of the first channel. Exposure does not change it, but noise and content do, so
              compare like with like.
        operation: How to compare. `match` takes a pattern, which is anchored at the start only.
        value: What to compare with.

            Text is read as a number where this is one, so the pair `dose=10.0` equals `10` but not `"10"`.
            A colour is OME's signed RGBA number or any CSS colour. A missing value passes only `ne`, and
            `eq` with `None`. Dates are ordered only when they are written as `2024-03-31` is.
    """

    attribute_path: list[str]
    operation: Literal["eq", "ne", "gt", "ge", "lt", "le", "match"]
    value: bool | str | float | None


class Axis(TypedDict):
    """A numeric column as an axis shows it.

    Keys:
        cofactor: The `c` of `arcsinh(value / c)`; 5 by default, as is usual in mass cytometry.
    """

    column: str
    scale: NotRequired[Literal["linear", "log", "arcsinh"]]
    cofactor: NotRequired[float]


class Bounds(TypedDict):
    """An upright box, in pixels."""

    left: float
    top: float
    right: float
    bottom: float


class BulkmapReport(TypedDict):
    """What `bulkmap` did. A map is counted once for each object that has it.

    Keys:
        merged: Those that had the same primary keys, and gained pairs.
        rows_without_object: Rows that name no image or well of the target.
        without_primary_key: Left out under `ignore_missing_primary_key`.
    """

    table: str
    added: int
    merged: int
    kept: int
    rows_without_object: int
    without_primary_key: int
    dry_run: bool


class Camera(TypedDict):
    """The part of the image that is in view, in its pixels. A view shows all of it, and more where its
    shape differs.

    Keys:
        x: The left edge.
        y: The top edge.
        width: The least width in view.
        height: The least height in view.
    """

    x: float
    y: float
    width: float
    height: float


class CaptureRule(TypedDict):
    """Makes tags of the parts of a name.

    Keys:
        capture: A regular expression, as Python reads it. Each match gives a tag: its first group, or
            else all of it.

            Only `\\N{name}` is missing from Python 3.11's syntax, and accents are composed before matching.
            A pattern can have 10,000 characters and 100 levels. A match of over a million steps ends the
            run with an error and nothing applied. No rule removes a captured tag.
        object: What to tag. Images by default.
        include_extension: Without it the name is cut at its first dot, so `0.5uM.tif` is read as `0`.
        format: A Python format template over the groups, such as `"patient {}"`.
        blacklist: Drops a match if any of its groups is listed. Case matters.
    """

    capture: str
    object: NotRequired[Literal["project", "dataset", "image", "screen", "plate", "well", "roi"]]
    include_extension: NotRequired[bool]
    format: NotRequired[str]
    blacklist: NotRequired[list[str | float]]
    description: NotRequired[str]


class CategoriesClause(TypedDict):
    kind: Literal["categories"]
    column: str
    values: list[str]


class CategoriesNamedClause(TypedDict):
    kind: Literal["categories"]
    column: str
    values: list[str]
    name: str


class CellType(TypedDict):
    """A cell type. Of those with one parent, a cell gets the first that it fits.

    Keys:
        where: A condition, such as `"positive(CD8)"`.
        parent: The type that it divides.
    """

    name: str
    where: str
    parent: NotRequired[str | None]


class Channel(TypedDict):
    """A channel, with the display settings that its file asks for.

    Keys:
        color: `#rrggbb`.
    """

    name: str
    color: NotRequired[str]
    contrast: NotRequired[Sequence[float]]
    visible: NotRequired[bool]


class ChannelChoice(TypedDict):
    name: NotRequired[str]
    index: NotRequired[int]
    color: NotRequired[str]
    contrast: NotRequired[Sequence[float] | None]
    visible: NotRequired[bool]


class ChannelSettings(TypedDict):
    """How one channel is shown.

    Keys:
        color: `#rrggbb`.
        contrast: The values shown as black and at full brightness. It is found when the channel is
            first shown.
    """

    name: str
    visible: bool
    color: str
    contrast: NotRequired[Sequence[float]]


class ChannelStatistics(TypedDict):
    """What a region holds in one channel. A value is `None` where it has no pixel to come from.

    Keys:
        c: The channel's position, from 0.
        area: In pixels, over all planes.
        physical_area: In square micrometres, where the pixel size is known.
        std: Of the population.
        hot_pixel: The most by which a pixel exceeds all eight of its neighbours: steinbock's threshold
            for removing none.
        neighbor_difference: The most by which a pixel differs, either way, from any one of its eight
            neighbours.
    """

    c: int
    channel: str
    area: float
    physical_area: float | None
    mean: float | None
    min: float | None
    max: float | None
    median: float | None
    std: float | None
    sum: float
    hot_pixel: float | None
    neighbor_difference: float | None


ColorSettings = TypedDict(
    "ColorSettings",
    {
        "column": "str",
        "as": "NotRequired[Literal['number', 'category']]",
        "colormap": "NotRequired[Literal['viridis', 'magma', 'inferno', 'plasma', 'cividis', 'blue-red', 'gray']]",
        "range": "NotRequired[Sequence[float]]",
        "scale": "NotRequired[Literal['linear', 'log', 'arcsinh']]",
        "cofactor": "NotRequired[float]",
        "colors": "NotRequired[dict[str, str]]",
    },
)


class CommentAnnotation(TypedDict):
    """A comment on an object.

    Keys:
        id: Unique in the workspace.
        time: When it was added or last edited, in ISO 8601.
    """

    kind: Literal["comment"]
    text: str
    id: int
    namespace: NotRequired[str]
    author: str
    time: str


class ConditionClause(TypedDict):
    kind: Literal["condition"]
    condition: str


class ConditionNamedClause(TypedDict):
    kind: Literal["condition"]
    condition: str
    name: str


class DeletemapReport(TypedDict):
    """What `deletemap` did."""

    removed: int
    dry_run: bool


class DistanceReport(TypedDict):
    """A column of distances or of neighbours that was added.

    Keys:
        unit: Of the distances, or of the radius.
    """

    column: str
    unit: Literal["px", "um"]


class EllipseShape(TypedDict):
    """An ellipse around `x` and `y`.

    Keys:
        id: Given by the workspace, and unique in it.
        nucleus: Marks the nucleus of a cell, as QuPath has it.
        pixel_rule: `imagej` gives it the pixels that ImageJ would.
        fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
        fill_rule: `evenodd` by default.
        stroke_width_unit: `pixel` by default.
        font_size_unit: `pt` by default.
    """

    kind: Literal["ellipse"]
    radius_x: float
    radius_y: float
    x: float
    y: float
    id: NotRequired[int]
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class EllipseShapeWithId(TypedDict):
    """Keys:
    id: Given by the workspace, and unique in it.
    nucleus: Marks the nucleus of a cell, as QuPath has it.
    pixel_rule: `imagej` gives it the pixels that ImageJ would.
    fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
    fill_rule: `evenodd` by default.
    stroke_width_unit: `pixel` by default.
    font_size_unit: `pt` by default.
    """

    kind: Literal["ellipse"]
    radius_x: float
    radius_y: float
    x: float
    y: float
    id: int
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class FileAnnotation(TypedDict):
    """A file that was copied into the workspace.

    Keys:
        size: In bytes.
        path: Where it was copied from.
        id: Unique in the workspace.
        time: When it was added or last edited, in ISO 8601.
    """

    kind: Literal["file"]
    name: str
    description: str
    size: int
    media_type: str
    sha1: str
    path: NotRequired[str]
    id: int
    namespace: NotRequired[str]
    author: str
    time: str


class FileFailure(TypedDict):
    """A file that was left out, and why."""

    path: str
    reason: str


class GateClause(TypedDict):
    kind: Literal["gate"]
    clauses: list[NamedClause]


class GateNamedClause(TypedDict):
    kind: Literal["gate"]
    clauses: list[NamedClause]
    name: str


class GroundLayer(TypedDict):
    """As `view` takes a layer."""

    mask: NotRequired[MaskFile]
    points: NotRequired[str]
    shapes: NotRequired[GroundLayerShapes]
    table: NotRequired[str]
    link: LinkOptions
    name: str
    transform: NotRequired[Sequence[float]]
    style: NotRequired[LayerStyleChoice]
    color_by: NotRequired[str]


class GroundLayerShapes(TypedDict):
    path: str
    id: NotRequired[str | None]
    radius: NotRequired[float]
    x: NotRequired[str]
    y: NotRequired[str]
    unit: NotRequired[Literal["px", "um"]]


class HierarchyNode(TypedDict):
    """An object of the catalog, with what it holds."""

    object: AnyObject
    children: list[HierarchyNode]


class ImagePath(TypedDict):
    """An image's path with its options. It is taken wherever the path alone is.

    Pixels may be integers of 8 to 64 bits or floats of 16 to 64 bits. Half floats are read as float32,
    and booleans as uint8. The samples of an RGB image count as channels, and alpha starts hidden.
    Unnamed channels are "Channel 1" and so on, and those names also find a channel that has a real one.

    A truncated file, a failed checksum and data that cannot be decoded are errors that name the file,
    never blank tiles. Changed bytes cannot be noticed where the format has no checksum.

    OME-Zarr:

    - Stores may be folders, shards or zips, and a path may point inside one, at a well, a field or
      `labels/0`. The layout of bioformats2raw and a single `multiscale` object (RFC-6) are read too.
    - The codecs are Blosc without Snappy, zstd, LZ4, gzip, zlib, transposition and checksums, and the
      filters delta, shuffle, scale-offset, quantize and astype. An absent chunk holds the fill value.
    - `omero` gives names, colours, windows, visibility and the first plane, and `image-label` the
      labels' colours and properties. Three channels named red, green and blue are RGB.
    - The pixel size comes from the scales that lead to the image's own coordinate system. A
      `translation` places the centre of a level's first pixel; where all levels have the same one, or
      none, their corners meet.
    - Harmless departures from the specification are read with a warning: numbers as text, wells that
      list no fields, levels that are missing or out of order, and a scale that does not fit its level.

    TIFF may be classic or BigTIFF, in either byte order, in strips or tiles, with interleaved, planar
    or packed samples and either predictor. A slide's thumbnail, label and macro pictures are not
    images.

    - OME-TIFF gives series, pyramids, plates, channel names and colours. A set of files opens from any
      member or its `.companion.ome`. Planes that are listed beyond the stated size count, as those of
      Micro-Manager's second camera. Levels that older Ashlar saved as separate images are one image.
    - ImageJ's files give hyperstacks, also over 4 GB, with calibration, origin, slice labels as channel
      names, colours, display ranges and signed 16-bit values.
    - SVS, QPTIFF and inForm give the pyramid, the pixel size, and the markers' or dyes' names and
      colours. CosMx, MetaMorph and ImageXpress give the pixel size and the stains' names.
    - Other files give the axes that tifffile notes, and pyramids in SubIFDs or further pages. Pages of
      one shape make a series, RGB pages are a z-stack, and several unnamed axes are t, z, c, y, x.
      Three or four planes that are marked as colours are channels, unless they are three of 8 bits. A
      resolution of 20 µm a pixel or coarser is taken for a printer's, and ignored.

    Other formats:

    - PNG has 1 to 16 bits, JPEG is 8-bit, and JPEG 2000 is grey of up to 16 bits or 8-bit colour. A
      palette image gives its indices, and EXIF orientation is not applied.
    - `.npy`, `.npz`, plain Zarr and HDF5 give each array of two or more dimensions, with the axes from
      `dimension_names`, xarray or ilastik's `axistags`. Arrays are picked out of a pickle such as
      `_seg.npy`, which is never run. HDF5 may be compressed with gzip or szip.
    - IMC's `.mcd` and `.txt` give each acquisition with its channels' labels, and `.mcd` the pixel
      size. Panoramas are not read.

    Keys:
        axes: A letter for each dimension of the file's array, such as "zyx".

            The letters are t, c, z, y, x, and s for RGB, in the order of NumPy's shape. Dimensions of
            length 1 may be left out. Those that get one letter make one axis, so "czcyx" turns CODEX's
            cycles into channels, and "cyx" does so with all planes.

            Where a file does not name its axes, a warning states the guess: up to 100 planes are channels
            and more are a z-stack, and a last dimension that is much shorter than the two before it is
            channels. An image in a workspace keeps its axes until you import it again with others.
        channel_names: Replaces the file's channel names.
        pixel_size: Replaces the file's pixel size, in micrometres.
        stack: Makes one image of several files, along this axis.

            A list is stacked in its own order. A folder is stacked in the order of its names, with `z2`
            before `z10` and capitals first, and without the files that are named as masks or thumbnails.
            Each folder inside it makes a stack of its own, and so does each site where names count channels
            or planes, as `A01_s1_w1` and `A01_s1_w2` do. A workspace keeps the list of files, and notices a
            change in their size in pixels but not in their values.
        part: Of a file with several images, the one to take, by name or from 0. By default all.
        multiscale: The name of the OME-Zarr multiscale to read, where there are several.
        recursive: Whether to look in the folders inside a folder. True by default.
        headers: Sent with each request to the URL's host, and to no other.
        s3_endpoint: For `s3://` URLs whose bucket is not at AWS.
    """

    path: str | Sequence[str]
    axes: NotRequired[str]
    channel_names: NotRequired[Sequence[str]]
    pixel_size: NotRequired[float | PartialXyz]
    stack: NotRequired[Literal["c", "z", "t"]]
    part: NotRequired[str | int]
    multiscale: NotRequired[str]
    recursive: NotRequired[bool]
    headers: NotRequired[dict[str, str]]
    s3_endpoint: NotRequired[str]


class ImagePlace(TypedDict):
    """Where an image's file is now.

    Keys:
        axes: As for `import_images`, where the new file needs other axes than the old one had.
        headers: Sent with each request to the URL's host, and to no other.
        s3_endpoint: For `s3://` URLs whose bucket is not at AWS.
    """

    path: str
    axes: NotRequired[str]
    headers: NotRequired[dict[str, str]]
    s3_endpoint: NotRequired[str]


class ImageSize(TypedDict):
    """The number of pixels, planes, channels and timepoints."""

    x: int
    y: int
    z: int
    c: int
    t: int


class ImportedImages(list["Image"]):
    """The images, whether new or known, in natural order.

    Keys:
        failures: What could not be imported.
        unpaired: The masks of a steinbock folder that found no image.
    """

    failures: list[FileFailure]
    unpaired: list[FileFailure]


class ImportedMasks(list["Mask"]):
    """The masks, whether new or known, in the natural order of their files.

    Keys:
        unpaired: The files whose names fit no image, or several.
        failures: The files that found their image, but could not be read or placed.
        images_without_mask: The images that still have no mask at all.
    """

    unpaired: list[FileFailure]
    failures: list[FileFailure]
    images_without_mask: list[Image]


class ImportedResults(TypedDict):
    """What `import_results` found.

    Keys:
        tool: `None` where the files were matched by their names alone.
        tables: That of the cells is the first.
        layers: What has no image to lie on. Show it with `view(None, { layers })`.
        skipped: The files that were not used.
        failures: The files that were wanted, and could not be read.
    """

    tool: (
        Literal[
            "spatialdata",
            "xenium",
            "merscope",
            "cosmx",
            "visium",
            "steinbock",
            "mcmicro",
            "ark",
            "inform",
            "codex",
            "cellprofiler",
            "trackmate",
            "qupath",
            "ilastik",
            "fiji",
            "cellpose",
            "imagexpress",
        ]
        | None
    )
    images: list[Image]
    masks: list[Mask]
    tables: list[Table]
    layers: list[GroundLayer]
    skipped: list[FileFailure]
    failures: list[FileFailure]


class ImportedRois(list["Roi"]):
    """The ROIs of a file, whether new or known.

    Keys:
        table: It has a row for each, if they came with measurements.
    """

    table: Table | None


IndexRange = TypedDict("IndexRange", {"from": "NotRequired[float]", "to": "NotRequired[float]"})


class LabelShape(TypedDict):
    """Text, whose baseline starts at `x` and `y`.

    Keys:
        id: Given by the workspace, and unique in it.
        nucleus: Marks the nucleus of a cell, as QuPath has it.
        pixel_rule: `imagej` gives it the pixels that ImageJ would.
        fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
        fill_rule: `evenodd` by default.
        stroke_width_unit: `pixel` by default.
        font_size_unit: `pt` by default.
    """

    kind: Literal["label"]
    x: float
    y: float
    id: NotRequired[int]
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class LabelShapeWithId(TypedDict):
    """Keys:
    id: Given by the workspace, and unique in it.
    nucleus: Marks the nucleus of a cell, as QuPath has it.
    pixel_rule: `imagej` gives it the pixels that ImageJ would.
    fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
    fill_rule: `evenodd` by default.
    stroke_width_unit: `pixel` by default.
    font_size_unit: `pt` by default.
    """

    kind: Literal["label"]
    x: float
    y: float
    id: int
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class LayerOptions(TypedDict):
    """One layer: give one of `mask`, `points` and `shapes`.

    Keys:
        name: By default that of its mask or its file.
        mask: One of the image's masks or its name, or the path or URL of a label image.
        points: A table with positions: one of the workspace, or what `populate` takes.

            In a table the first pixel's centre is 0, while shapes and the lasso put it at 0.5. Points go by
            their id column, where text and 18-digit ids stay exact and 0 is an id like any other, or else
            by their row numbers. More than 150,000 points in view show as their density.
        shapes: GeoJSON, GeoParquet, or a table of geometries, vertices or circles. `"rois"` are the
            image's ROIs.
        table: The table that describes the objects of a mask, or shapes. Shapes otherwise have their
            own properties.
        link: The columns of ids and positions, where they are not detected.
        transform: For points or shapes: `[a, b, c, d, e, f]`, where the image's x is `a x + b y + c`
            and its y is `d x + e y + f`.
        style: How it is drawn, as for `set_style`.
        color_by: The column that colours it at first.
    """

    name: NotRequired[str]
    mask: NotRequired[str | MaskFile | Mask]
    points: NotRequired[str | list[str] | TableFile | pa.Table | Table]
    shapes: NotRequired[str | list[str] | TableFile | pa.Table | Table | ShapesFile]
    table: NotRequired[str | list[str] | TableFile | pa.Table | Table]
    link: NotRequired[LinkOptions]
    transform: NotRequired[Sequence[float]]
    style: NotRequired[PartialLayerStyle]
    color_by: NotRequired[str]


class LayerSettings(TypedDict):
    """One layer of a view.

    Keys:
        id: Counts from 1 within its viewer.
        automatic: Set where `view` made it for its `mask` and `table`. It then shows whichever mask an
            image has, or else the table's positions.
        stored: Set where it came with its image, and gives way to the next image's own.
        mask: The name of its mask, on each image; `None` where none is wanted.
        shapes: Where its shapes are. `"rois"` are the image's.
        table: The name of the table that describes its objects. Points are its rows.
        transform: From the coordinates of its points or shapes to the image's pixels.
    """

    id: int
    name: str
    kind: Literal["mask", "shapes", "points"]
    automatic: NotRequired[bool]
    stored: NotRequired[bool]
    mask: NotRequired[str | None]
    shapes: NotRequired[Literal["rois"] | ShapesSettings]
    table: str | None
    link: LinkOptions
    transform: NotRequired[Sequence[float]]
    style: LayerStyle
    color: ColorSettings | None
    clauses: list[NamedClause]
    plots: list[PlotSettings]
    sort: Sorting | None
    plate: PlateColoring


class LayerStyle(TypedDict):
    """How a layer is drawn.

    Keys:
        color: One CSS colour for all objects, while no column colours them. With `None`, each has its
            own.
        radius: Of points: a number, or a column. By default they are a few screen pixels, and shrink
            where they crowd.
        radius_unit: By default `screen` for a number, and for a column the unit of the positions.
        visible: Whether the objects are drawn.
        draw: `fill`, `outline`, or `circles` for a dot at each centroid.
        opacity: Of the fill, from 0 to 1.
        outline_width: In screen pixels, inside each object; 0 for none.
        selection: `highlight` outlines the selected objects and dims the others a little; `fill` tints
            them too, and dims more. `isolate` hides all but the selection, and `outline` only outlines it.
    """

    color: NotRequired[str | None]
    radius: NotRequired[str | float]
    radius_unit: NotRequired[Literal["screen", "px", "um"]]
    visible: bool
    draw: Literal["fill", "outline", "circles"]
    opacity: float
    outline_width: float
    selection: Literal["fill", "outline", "highlight", "isolate"]


class LayerStyleChoice(TypedDict):
    visible: NotRequired[bool]
    draw: NotRequired[Literal["fill", "outline"]]
    color: NotRequired[str]
    radius: NotRequired[float]
    radius_unit: NotRequired[Literal["px", "um"]]


class Layout(TypedDict):
    """What is open around the image.

    Keys:
        panel: The side panel's tab, or `None` to close it.
        drawer: The drawer's page, or `None` to close it.
        sort: The order of the rows and of the gallery.
        plate: What colours the wells of the plate map.
        height: Of the whole viewer, in CSS pixels. By default it fits the window.
        marker: The column that the gating page is about.
        category: The column that the types page is about.
        composition: What each bar of the types page stands for.
        drawer_height: The drawer's height, in CSS pixels.
        gallery_channels: Whether the gallery has a column for each visible channel.
    """

    panel: Literal["mask", "channels", "rois", "notes"] | None
    drawer: Literal["types", "plate", "images", "plots", "rows", "gallery", "gating", "region"] | None
    sort: Sorting | None
    plate: PlateColoring
    height: NotRequired[float | None]
    marker: NotRequired[str | None]
    category: NotRequired[str | None]
    composition: NotRequired[Literal["image", "tag"]]
    drawer_height: NotRequired[float | None]
    gallery_channels: NotRequired[bool]


class LineShape(TypedDict):
    """A straight line.

    Keys:
        id: Given by the workspace, and unique in it.
        nucleus: Marks the nucleus of a cell, as QuPath has it.
        pixel_rule: `imagej` gives it the pixels that ImageJ would.
        fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
        fill_rule: `evenodd` by default.
        stroke_width_unit: `pixel` by default.
        font_size_unit: `pt` by default.
    """

    kind: Literal["line"]
    x1: float
    y1: float
    x2: float
    y2: float
    marker_start: NotRequired[Literal["arrow"]]
    marker_end: NotRequired[Literal["arrow"]]
    id: NotRequired[int]
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class LineShapeWithId(TypedDict):
    """Keys:
    id: Given by the workspace, and unique in it.
    nucleus: Marks the nucleus of a cell, as QuPath has it.
    pixel_rule: `imagej` gives it the pixels that ImageJ would.
    fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
    fill_rule: `evenodd` by default.
    stroke_width_unit: `pixel` by default.
    font_size_unit: `pt` by default.
    """

    kind: Literal["line"]
    x1: float
    y1: float
    x2: float
    y2: float
    marker_start: NotRequired[Literal["arrow"]]
    marker_end: NotRequired[Literal["arrow"]]
    id: int
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class LinkOptions(TypedDict):
    """Which columns tie a table's rows to objects. What is left out is detected; `None` says that there is
    none.

    Columns are first taken by their names, in any case and spelling. The image is in one that
    `populate` resolved, `Image`, `Image Name`, `FileName_*` or CellProfiler's `ImageNumber`; without
    one, all rows are of the image that the table is attached to, named for or opened with. The mask is
    in `mask` or `mask_name`; without one, a row describes its id in whichever mask is shown. The
    timepoint is in `frame` or `timepoint`; without one, a row holds for all.

    Any other column is taken by its values, which may be a part of a file's name or hold all of it:
    `fov0`, `2` for `F002`, or a well with a field. Rows link to ROIs by a `Roi` or `shape` column, by
    QuPath's `Object ID` or by Fiji's `Label`.

    What you give is obeyed, with a warning if the evidence is against it.

    Keys:
        object: Holds each row's value in the mask, written as `12`, `12.0` or `cell_12`.
        offset: What to add to an id to get the mask's value: 1 where the table counts from 0.
        by: `"position"` gives each row the object that lies at its `x` and `y`, whatever its id.
        x: Holds each row's x, with the centre of the first pixel at 0.
        y: Holds each row's y.
        z: Holds each row's z, for points in a stack.
        unit: Of `x`, `y` and `z`: the image's pixels, or micrometres.
        image: Names each row's image. The values of several columns are joined with `_`, as in `B3_2`.
        mask: Names each row's mask, where the table describes several.
        time: Holds each row's timepoint.
        time_start: The value of the time column that means the image's first timepoint.

            By default frames count from 0, unless no row has 0 and some row has the number of timepoints.
        image_names: From values of the image column to images, their names or their ids.
    """

    object: NotRequired[str | None]
    offset: NotRequired[float]
    by: NotRequired[Literal["id", "position"]]
    x: NotRequired[str]
    y: NotRequired[str]
    z: NotRequired[str | None]
    unit: NotRequired[Literal["px", "um"]]
    image: NotRequired[str | Sequence[str] | None]
    mask: NotRequired[str | None]
    time: NotRequired[str | None]
    time_start: NotRequired[int]
    image_names: NotRequired[dict[str, str | float | Image] | Mapping[str, str | float | Image]]


class LinkReport(TypedDict):
    """How the table's rows for the image on screen match its mask.

    Keys:
        matched: Objects that have a row.
        duplicate_rows: Rows that repeat another's key. Only present when there are any, as are the next
            two.
        background_rows: Rows with id 0. They describe the background, and are never selected.
        warnings: Reasons to doubt that table and mask belong together.
        refused: The rows are shown to be of other objects, so nothing is highlighted or written. The
            first warning says why.
        key: The `link` that is in use. Present where the evidence chose it, or with `explain`.
        evidence: What speaks for that key, in sentences.
    """

    matched: int
    rows_without_object: int
    objects_without_row: int
    duplicate_rows: NotRequired[int]
    background_rows: NotRequired[int]
    warnings: NotRequired[list[str]]
    refused: NotRequired[Literal[True]]
    key: NotRequired[LinkOptions]
    evidence: NotRequired[list[str]]


class MapAnnotation(TypedDict):
    """A map of key-value pairs.

    Keys:
        pairs: In order. A key may be repeated.
        table: The table from which `bulkmap` made it.
        id: Unique in the workspace.
        time: When it was added or last edited, in ISO 8601.
    """

    kind: Literal["map"]
    pairs: list[Sequence[str]]
    table: NotRequired[str]
    id: int
    namespace: NotRequired[str]
    author: str
    time: str


class MaskFile(TypedDict):
    """A mask's path with its options. It is taken wherever the path alone is.

    A mask has one channel, and one timepoint or as many as its image. A 2D mask lies on every z-plane,
    and a still one on every timepoint. A pixel size that you set counts for masks added afterwards, and
    never moves one that is there.

    An RGB picture with equal red, green and blue is read as that value. In any other, each colour is an
    object with the id `0xRRGGBB`, and black and transparent pixels, or else the commonest colour, are
    the background. JPEG changes the values along every edge, and no option repairs that.

    These formats state where a mask lies:

    - OME-Zarr up to 0.5, by its scales and translations. An image's own labels share its coordinates,
      and need no unit.
    - OME-Zarr 0.6, also by transformations to a coordinate system that both files name, or between an
      image and its labels.
    - SpatialData, by the first coordinate system that both have. There is a warning if another
      disagrees, or if they share none.
    - ImageJ, by the origin. A crop's origin counts from the image's corner if the image has none.

    The transformations `identity`, `scale`, `translation`, `affine`, `rotation`, `mapAxis`, `sequence`,
    `byDimension` and `bijection` are applied. A mask that depends on another, or on numbers stored in
    an array, is refused until you give `scale` and `offset`.

    A translation places the centre of the first pixel. The corners meet instead along an axis where
    both translations are 0 or absent, which is what most writers mean, and under SpatialData's scales.
    Labels are often written at position 0 whatever their image says, so a mask of the image's shape
    that states 0 is moved only if it has the image's pixel size and still overlaps it, and then with a
    warning.

    A flipped or turned mask is read through an upright grid, in which `measure` gives areas and
    centroids. After flips and quarter turns the grid holds the mask's own pixels. After another
    rotation or a shear it has the image's pixels, or finer ones for a finer mask, and each takes the id
    under its centre. The mask's stored pyramid is not used then.

    Keys:
        path: With `stack`, it may be a list of files.
        name: Its role, such as "nucleus".

            By default it is the name of the OME-Zarr labels, or what is left of the file's name after the
            image's, or else the folder's name.
        part: The page, channel or dataset to take, by name or from 0. By default each becomes a mask.

            They are named as the file names them, or else numbered. Datasets of another size than the
            image, intensities and probabilities are left out. More than eight masks, or four unnamed ones,
            are refused.
        axes: A letter for each dimension of its array, such as "zyx".

            A mask that names none follows its image: its dimensions are matched to the image's, and what is
            left holds several masks. If the image names none either, `view` takes three or more planes in
            both for a z-stack, with a warning. In a workspace, import such an image with `axes`.
        stack: Makes one mask of several files, along z or t. With "c", each is a part.
        scale: How many pixels of the image one pixel of the mask covers.

            On a mask of the image's shape it counts only together with `offset`, so a scale of 1 lays that
            mask pixel for pixel. To change either, add the file again: a new `scale` or `offset` replaces
            both.
        offset: The pixel of the image at which the mask's top-left corner lies.
        components: Makes an object of each connected region of a binary or class mask.

            A region is of equal pixels that touch, also at a corner. Regions are numbered as by
            `skimage.measure.label`, in 2D or 3D, and anew at each timepoint. The first use reads the whole
            mask, which can have 67,108,864 runs of pixels at a timepoint.

            Cytolens warns when a sample of a mask shows many regions with few values. Of a large import, it
            samples the first 16 masks.
        background: With `components`, the value that belongs to no object. By default 0, or the
            commonest value if there is no 0.
        headers: Sent with each request to the URL's host, and to no other.
        s3_endpoint: For `s3://` URLs whose bucket is not at AWS.
    """

    path: str | Sequence[str]
    name: NotRequired[str]
    part: NotRequired[str | int]
    axes: NotRequired[str]
    stack: NotRequired[Literal["c", "z", "t"]]
    scale: NotRequired[float | MaskScale]
    offset: NotRequired[MaskOffset]
    components: NotRequired[bool]
    background: NotRequired[int]
    headers: NotRequired[dict[str, str]]
    s3_endpoint: NotRequired[str]


class MaskOffset(TypedDict):
    """Where the mask's top-left corner lies, in pixels of the image."""

    x: float
    y: float
    z: NotRequired[float]


class MaskScale(TypedDict):
    x: float
    y: float
    z: NotRequired[float]


class MaskShape(TypedDict):
    """A bitmap, from its top-left corner. Its sides are whole numbers.

    Keys:
        bits: In base64: row by row, the most significant bit first, with no padding between rows.
        id: Given by the workspace, and unique in it.
        nucleus: Marks the nucleus of a cell, as QuPath has it.
        pixel_rule: `imagej` gives it the pixels that ImageJ would.
        fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
        fill_rule: `evenodd` by default.
        stroke_width_unit: `pixel` by default.
        font_size_unit: `pt` by default.
    """

    kind: Literal["mask"]
    width: float
    height: float
    bits: str
    x: float
    y: float
    id: NotRequired[int]
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class MaskShapeWithId(TypedDict):
    """Keys:
    bits: In base64: row by row, the most significant bit first, with no padding between rows.
    id: Given by the workspace, and unique in it.
    nucleus: Marks the nucleus of a cell, as QuPath has it.
    pixel_rule: `imagej` gives it the pixels that ImageJ would.
    fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
    fill_rule: `evenodd` by default.
    stroke_width_unit: `pixel` by default.
    font_size_unit: `pt` by default.
    """

    kind: Literal["mask"]
    width: float
    height: float
    bits: str
    x: float
    y: float
    id: int
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class MaskStyle(TypedDict):
    """How objects are drawn.

    Keys:
        visible: Whether the objects are drawn.
        draw: `fill`, `outline`, or `circles` for a dot at each centroid.
        opacity: Of the fill, from 0 to 1.
        outline_width: In screen pixels, inside each object; 0 for none.
        selection: `highlight` outlines the selected objects and dims the others a little; `fill` tints
            them too, and dims more. `isolate` hides all but the selection, and `outline` only outlines it.
    """

    visible: bool
    draw: Literal["fill", "outline", "circles"]
    opacity: float
    outline_width: float
    selection: Literal["fill", "outline", "highlight", "isolate"]


class Module(TypedDict):
    """How to call an outside program, and where it leaves its results.

    Keys:
        name: Names the results. Another name keeps those of other parameters beside them.
        version: Recorded with the results. A new one makes the module run again.
        command: The program and its arguments, with placeholders such as `{image}` and `{out}`. No
            shell reads them.

            - `{image}` is an uncompressed OME-TIFF of the chosen pixels, with the axes t, z, c, y, x, and
              `{path}` is the image's own file.
            - `{mask}` is a mask on the pixels of `{image}`, and `{table}` a CSV of the image's rows.
              `inputs` names them.
            - `{out}` is an empty folder for results, and `{module}` the folder in which the program runs.
            - `{name}`, `{stem}` and `{id}` are the image's name, a form of it for file names, and its id.
            - `{sizeX}` to `{sizeT}`, `{dtype}` and `{pixelSizeX}` to `{pixelSizeZ}` describe `{image}`.
            - `{x}`, `{y}`, `{z}` and `{t}` say where `{image}` starts, and `{c}` and `{channel}` give its
              channels' indices and names.
            - `{roi}` is the ROI as GeoJSON on the pixels of `{image}`, with `{roiId}` and `{roiName}`.
            - Double the braces to write them as they are.
        per: What the program is run once for. By default each image.

            `plane` is each channel, z and t, and `roi` is each ROI's bounding box. `dataset` is each
            dataset or plate: an argument with an image's placeholder is then repeated for each image, and
            one image's results have `{stem}` in their paths.

            The masks of several planes or ROIs are joined, with their ids moved apart in the mask and in
            the rows alike. Where boxes overlap, the first keeps the pixel. ROIs are moved to where the
            pixels came from, but positions in rows stay as the program wrote them.
        parameters: Each is a placeholder too. A plain value is a default.
        stdin: Text with placeholders. A file's placeholder alone, such as `{table}`, sends that file.
        env: More environment variables, with placeholders.
        mask: The label image that the program writes, such as `{out}/mask.tif`.
        image: A new image that it writes, which goes into a dataset with the module's name.
        rois: Its file of ROIs, or `stdout`.
        key_values: Its key-value pairs, as lines of `key=value` or as a JSON object: a file, or
            `stdout`.
        table: Its rows: a table file, or `stdout`.

            All images' rows make one table, named like `tonsil_bytes`, or `tonsil_nuclei_rows` beside a
            mask. Rows gain columns for their image, plane, ROI and mask, so they link with no option. The
            table's property `run` says how it came about.
        channels: By name or by index, in the order in which the program gets them. By default all.
        z: By default all planes.
        t: By default all timepoints.
        inputs: The names of the mask that `{mask}` stands for, and of the table that `{table}` does.
        timeout: The seconds after which one run of the program is ended. By default there is no limit.
    """

    name: str
    description: NotRequired[str]
    version: NotRequired[str]
    command: Sequence[str]
    per: NotRequired[Literal["dataset", "image", "roi", "plane"]]
    parameters: NotRequired[dict[str, bool | str | float | ModuleParameter]]
    stdin: NotRequired[str]
    env: NotRequired[dict[str, str]]
    mask: NotRequired[str]
    image: NotRequired[str]
    rois: NotRequired[str]
    key_values: NotRequired[str | TextOutput]
    table: NotRequired[str | TableOutput]
    channels: NotRequired[Sequence[str | int]]
    z: NotRequired[int | IndexRange]
    t: NotRequired[int | IndexRange]
    inputs: NotRequired[RunInputs]
    timeout: NotRequired[float]


class ModuleParameter(TypedDict):
    """What a module accepts for a parameter. One without a default must be given.

    Keys:
        type: By default that of `default`. A `file` is a path, and the module runs again when that file
            changes.
    """

    type: NotRequired[Literal["string", "number", "boolean", "file", "integer"]]
    default: NotRequired[bool | str | float]
    min: NotRequired[float]
    max: NotRequired[float]
    choices: NotRequired[Sequence[bool | str | float]]
    description: NotRequired[str]


NamedClause: TypeAlias = (
    "ConditionNamedClause | "
    "RangesNamedClause | "
    "PolygonNamedClause | "
    "CategoriesNamedClause | "
    "ObjectsNamedClause | "
    "RoisNamedClause | "
    "UnmatchedNamedClause | "
    "GateNamedClause"
)


class NamedRule(TypedDict):
    """Gives the tag `name` where all of its `rules`, its measurement and its `predicate` hold.

    Rules of one name are alternatives. A tag remembers its rule, and a person who adds that tag makes
    it their own.

    Keys:
        object: What to tag: by default what the paths start with, or else images.
        absolute: Takes the tag off again where the rule no longer holds. True by default.
        table: The name of the table to measure.
        where: The condition that picks rows. By default all.
        having: A condition on `count`, `total`, `fraction`, `mean(column)`, `median`, `min`, `max` and
            `sum`. By default `count > 0`.

            `count` and the aggregates are of an image's picked rows, and `total` is of all its rows. They
            leave out NaN, and rows with object id 0. An image with no rows has a `count`, `total` and `sum`
            of 0, and NaN for the rest. That holds outside the table's container too, so limit such a run
            with `within`.

            Wells get their rows through the table's Well column, or else through their images. Rows whose
            image is unknown are counted in the report's notes, and an image whose rows are in doubt is not
            judged. A rule costs two queries, however many images there are.
        predicate: It is given what the rule tags: an image, unless `object` says otherwise.
    """

    name: str
    object: NotRequired[Literal["project", "dataset", "image", "screen", "plate", "well", "roi"]]
    absolute: NotRequired[bool]
    rules: NotRequired[list[AttributeTest]]
    table: NotRequired[str]
    where: NotRequired[str]
    having: NotRequired[str]
    link: NotRequired[LinkOptions]
    predicate: NotRequired[Callable[[Any], bool]]
    description: NotRequired[str]


class ObjectSet(TypedDict):
    """Objects of one mask or layer at one timepoint. Ids beyond 2^53 are written in decimal.

    Keys:
        image: The id of the image.
        mask: The id of its mask.
        layer: For points and shapes, in place of a mask: their layer's name.
    """

    image: int
    mask: NotRequired[int]
    layer: NotRequired[str]
    t: int
    ids: list[str | int]


class ObjectsClause(TypedDict):
    kind: Literal["objects"]
    objects: list[ObjectSet]
    inverted: NotRequired[bool]


class ObjectsNamedClause(TypedDict):
    kind: Literal["objects"]
    objects: list[ObjectSet]
    inverted: NotRequired[bool]
    name: str


class OmeroChange(TypedDict):
    """One thing that a push did, would do, or left alone.

    Keys:
        action: A `conflict` changed on both sides. What is `refused` cannot be sent. What is `skipped`
            was not asked for, such as a deletion.
        address: The object that it is on, by the server's id, as in `Image:7`. It is empty for a table
            that is on none.
        name: That object's name.
        what: The tag, the pairs, or the name of the ROI or table.
        reason: Why it was left alone.
    """

    action: Literal["add", "remove", "update", "conflict", "refused", "skipped"]
    kind: Literal["object", "table", "roi", "map", "tag"]
    address: str
    name: str
    what: str
    reason: NotRequired[str]


class OmeroDetails(TypedDict):
    """An object on its OMERO server, as of the last pull.

    Keys:
        address: Its type and the server's id, as in `Image:7`.
        owner: The login name of its owner.
        can_annotate: Whether you may add tags, key-value pairs, ROIs and tables to it.
        can_edit: Whether you may change it.
    """

    address: str
    host: str
    owner: str
    group: str
    level: Literal["read-only", "read-annotate", "read-write", "private"]
    can_annotate: bool
    can_edit: bool


class OmeroEntry(TypedDict):
    """A group, container, well or image of a server.

    Keys:
        address: Its type and the server's id, as `list`, `pull` and `view` take them.
        owner: A group has none.
    """

    address: str
    type: Literal["project", "dataset", "image", "screen", "plate", "well", "group"]
    id: int
    name: str
    owner: str | None
    group: str
    level: Literal["read-only", "read-annotate", "read-write", "private"]


class OmeroListing(list["OmeroEntry"]):
    """One page. `next` is the `offset` of the page after it, or null after the last."""

    next: float | None


class PaneChannel(TypedDict):
    """A channel of a pane. What is left out is as the viewer has it."""

    name: str
    color: NotRequired[str]
    contrast: NotRequired[Sequence[float]]


class PaneOptions(TypedDict):
    """What one pane shows. What is left out follows the viewer.

    Keys:
        image: An image of the workspace, its name or its id.
        channels: As for `set_channels`.
        layers: Layers of the viewer, or their names.
        camera: The part of its image to show, in pixels. Panes of one image share it.
    """

    image: NotRequired[str | int | Image]
    channels: NotRequired[Sequence[str | int | ChannelChoice]]
    layers: NotRequired[Sequence[str | Layer]]
    camera: NotRequired[Camera]


class PaneSettings(TypedDict):
    """One of the panes that were chosen. What is left out follows the viewer.

    Keys:
        image: The id of an image.
        layers: The ids of layers.
        camera: Used while its image is not the viewer's own.
    """

    image: NotRequired[int]
    channels: NotRequired[list[PaneChannel]]
    layers: NotRequired[list[float]]
    camera: NotRequired[Camera]


class PartialLayerStyle(TypedDict):
    """Keys:
    color: One CSS colour for all objects, while no column colours them. With `None`, each has its
        own.
    radius: Of points: a number, or a column. By default they are a few screen pixels, and shrink
        where they crowd.
    radius_unit: By default `screen` for a number, and for a column the unit of the positions.
    visible: Whether the objects are drawn.
    draw: `fill`, `outline`, or `circles` for a dot at each centroid.
    opacity: Of the fill, from 0 to 1.
    outline_width: In screen pixels, inside each object; 0 for none.
    selection: `highlight` outlines the selected objects and dims the others a little; `fill` tints
        them too, and dims more. `isolate` hides all but the selection, and `outline` only outlines it.
    """

    color: NotRequired[str | None]
    radius: NotRequired[str | float]
    radius_unit: NotRequired[Literal["screen", "px", "um"]]
    visible: NotRequired[bool]
    draw: NotRequired[Literal["fill", "outline", "circles"]]
    opacity: NotRequired[float]
    outline_width: NotRequired[float]
    selection: NotRequired[Literal["fill", "outline", "highlight", "isolate"]]


class PartialSavedView(TypedDict):
    """Keys:
    table_name: `link` is restored only in a viewer of this table.
    version: 2. A view without one is from before there were layers.
    layers: The lowest first. What stands at the top of the view overrules the active one's.
    active_layer: The id of the active layer.
    crosshair: The pixel through which the XZ and YZ panes cut. By default the image's middle.
    projection: Both ends are included. One that is left out is that of the stack, on whichever
        image.
    """

    image_name: NotRequired[str]
    table_name: NotRequired[str | None]
    version: NotRequired[float]
    layers: NotRequired[list[LayerSettings]]
    active_layer: NotRequired[float]
    image: NotRequired[int]
    mask: NotRequired[str | None]
    z: NotRequired[int]
    t: NotRequired[int]
    camera: NotRequired[Camera]
    channels: NotRequired[list[ChannelSettings]]
    mask_style: NotRequired[MaskStyle]
    clauses: NotRequired[list[NamedClause]]
    color: NotRequired[ColorSettings | None]
    plots: NotRequired[list[PlotSettings]]
    rois: NotRequired[RoiSettings]
    layout: NotRequired[Layout]
    link: NotRequired[LinkOptions]
    panes: NotRequired[Literal["channels", "orthogonal"] | list[PaneSettings] | None]
    crosshair: NotRequired[SavedViewCrosshair | None]
    projection: NotRequired[SavedViewProjection | None]


class PartialXyz(TypedDict):
    x: NotRequired[float]
    y: NotRequired[float]
    z: NotRequired[float]


class PhenotypeColumn(TypedDict):
    """A column that `phenotype` wrote.

    Keys:
        out_of_date: Whether thresholds that it used, or the table's rows, have changed since.
        counts: The cells of each type, without those of its subtypes.
        unassigned: Cells that fit no type. Their value is empty.
        ambiguous: Cells that fit several types of one parent, and got the first.
        overlaps: Which types those were, the commonest first.
    """

    types: list[CellType]
    out_of_date: bool
    column: str
    counts: dict[str, float]
    unassigned: float
    ambiguous: float
    overlaps: list[PhenotypeReportOverlaps]


class PhenotypeReport(TypedDict):
    """What a run of `phenotype` found.

    Keys:
        counts: The cells of each type, without those of its subtypes.
        unassigned: Cells that fit no type. Their value is empty.
        ambiguous: Cells that fit several types of one parent, and got the first.
        overlaps: Which types those were, the commonest first.
    """

    column: str
    counts: dict[str, int]
    unassigned: int
    ambiguous: int
    overlaps: list[PhenotypeReportOverlaps]


class PhenotypeReportOverlaps(TypedDict):
    types: list[str]
    count: int


class Plane(TypedDict):
    """The pixels of one plane, row by row."""

    data: bytes | np.ndarray
    width: int
    height: int


class PlateColoring(TypedDict):
    """Keys:
    column: Not needed for `count`.
    """

    aggregate: Literal["max", "mean", "median", "min", "sum", "count"]
    column: NotRequired[str]


class PlotSettings(TypedDict):
    """A histogram of `x`, or with `y` a scatter plot."""

    id: int
    x: Axis
    y: NotRequired[Axis]


class PointShape(TypedDict):
    """A point.

    Keys:
        id: Given by the workspace, and unique in it.
        nucleus: Marks the nucleus of a cell, as QuPath has it.
        pixel_rule: `imagej` gives it the pixels that ImageJ would.
        fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
        fill_rule: `evenodd` by default.
        stroke_width_unit: `pixel` by default.
        font_size_unit: `pt` by default.
    """

    kind: Literal["point"]
    x: float
    y: float
    id: NotRequired[int]
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class PointShapeWithId(TypedDict):
    """Keys:
    id: Given by the workspace, and unique in it.
    nucleus: Marks the nucleus of a cell, as QuPath has it.
    pixel_rule: `imagej` gives it the pixels that ImageJ would.
    fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
    fill_rule: `evenodd` by default.
    stroke_width_unit: `pixel` by default.
    font_size_unit: `pt` by default.
    """

    kind: Literal["point"]
    x: float
    y: float
    id: int
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class PolygonClause(TypedDict):
    kind: Literal["polygon"]
    x: Axis
    y: Axis
    points: list[Sequence[float]]


class PolygonNamedClause(TypedDict):
    kind: Literal["polygon"]
    x: Axis
    y: Axis
    points: list[Sequence[float]]
    name: str


class PolygonShape(TypedDict):
    """A closed outline, which may have holes.

    Keys:
        id: Given by the workspace, and unique in it.
        nucleus: Marks the nucleus of a cell, as QuPath has it.
        pixel_rule: `imagej` gives it the pixels that ImageJ would.
        fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
        fill_rule: `evenodd` by default.
        stroke_width_unit: `pixel` by default.
        font_size_unit: `pt` by default.
    """

    kind: Literal["polygon"]
    points: Sequence[Sequence[float]]
    holes: NotRequired[Sequence[Sequence[Sequence[float]]]]
    id: NotRequired[int]
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class PolygonShapeWithId(TypedDict):
    """Keys:
    id: Given by the workspace, and unique in it.
    nucleus: Marks the nucleus of a cell, as QuPath has it.
    pixel_rule: `imagej` gives it the pixels that ImageJ would.
    fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
    fill_rule: `evenodd` by default.
    stroke_width_unit: `pixel` by default.
    font_size_unit: `pt` by default.
    """

    kind: Literal["polygon"]
    points: Sequence[Sequence[float]]
    holes: NotRequired[Sequence[Sequence[Sequence[float]]]]
    id: int
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class PolylineShape(TypedDict):
    """An open line through several points.

    Keys:
        id: Given by the workspace, and unique in it.
        nucleus: Marks the nucleus of a cell, as QuPath has it.
        pixel_rule: `imagej` gives it the pixels that ImageJ would.
        fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
        fill_rule: `evenodd` by default.
        stroke_width_unit: `pixel` by default.
        font_size_unit: `pt` by default.
    """

    kind: Literal["polyline"]
    points: Sequence[Sequence[float]]
    marker_start: NotRequired[Literal["arrow"]]
    marker_end: NotRequired[Literal["arrow"]]
    id: NotRequired[int]
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class PolylineShapeWithId(TypedDict):
    """Keys:
    id: Given by the workspace, and unique in it.
    nucleus: Marks the nucleus of a cell, as QuPath has it.
    pixel_rule: `imagej` gives it the pixels that ImageJ would.
    fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
    fill_rule: `evenodd` by default.
    stroke_width_unit: `pixel` by default.
    font_size_unit: `pt` by default.
    """

    kind: Literal["polyline"]
    points: Sequence[Sequence[float]]
    marker_start: NotRequired[Literal["arrow"]]
    marker_end: NotRequired[Literal["arrow"]]
    id: int
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class PopulateReport(TypedDict):
    """What `populate` made of its source.

    Keys:
        unresolved: At most the first 1,000 for each column. The warnings count all.
        warnings: What should be checked.
        notes: What was inferred and leaves no doubt.
    """

    name: str
    rows: int
    columns: list[PopulateReportColumns]
    unresolved: list[Unresolved]
    warnings: list[str]
    notes: list[str]


class PopulateReportColumns(TypedDict):
    name: str
    type: Literal[
        "string",
        "mask",
        "dataset",
        "image",
        "plate",
        "well",
        "bool",
        "double",
        "long",
        "roi",
        "file",
        "floatArray",
        "doubleArray",
        "longArray",
    ]


class RangesClause(TypedDict):
    kind: Literal["ranges"]
    ranges: list[RangesClauseRanges]


RangesClauseRanges = TypedDict("RangesClauseRanges", {"column": "str", "from": "float", "to": "float"})


class RangesNamedClause(TypedDict):
    kind: Literal["ranges"]
    ranges: list[RangesClauseRanges]
    name: str


class RatingAnnotation(TypedDict):
    """One author's rating of an object.

    Keys:
        rating: From 1 to 5.
        id: Unique in the workspace.
        time: When it was added or last edited, in ISO 8601.
    """

    kind: Literal["rating"]
    rating: int
    id: int
    namespace: NotRequired[str]
    author: str
    time: str


class RectangleShape(TypedDict):
    """A rectangle with its top-left corner at `x` and `y`.

    Keys:
        id: Given by the workspace, and unique in it.
        nucleus: Marks the nucleus of a cell, as QuPath has it.
        pixel_rule: `imagej` gives it the pixels that ImageJ would.
        fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
        fill_rule: `evenodd` by default.
        stroke_width_unit: `pixel` by default.
        font_size_unit: `pt` by default.
    """

    kind: Literal["rectangle"]
    width: float
    height: float
    x: float
    y: float
    id: NotRequired[int]
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class RectangleShapeWithId(TypedDict):
    """Keys:
    id: Given by the workspace, and unique in it.
    nucleus: Marks the nucleus of a cell, as QuPath has it.
    pixel_rule: `imagej` gives it the pixels that ImageJ would.
    fill_color: Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`.
    fill_rule: `evenodd` by default.
    stroke_width_unit: `pixel` by default.
    font_size_unit: `pt` by default.
    """

    kind: Literal["rectangle"]
    width: float
    height: float
    x: float
    y: float
    id: int
    text: NotRequired[str]
    locked: NotRequired[bool]
    nucleus: NotRequired[bool]
    pixel_rule: NotRequired[Literal["imagej"]]
    transform: NotRequired[Sequence[float]]
    fill_color: NotRequired[str]
    stroke_color: NotRequired[str]
    fill_rule: NotRequired[Literal["evenodd", "nonzero"]]
    stroke_width: NotRequired[float]
    stroke_width_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    stroke_dash_array: NotRequired[Sequence[float]]
    font_family: NotRequired[Literal["serif", "sans-serif", "cursive", "fantasy", "monospace"]]
    font_size: NotRequired[float]
    font_size_unit: NotRequired[Literal["pixel", "pt", "nm", "µm", "mm", "cm", "in"]]
    font_style: NotRequired[Literal["normal", "bold", "italic", "bolditalic"]]
    z: NotRequired[int]
    t: NotRequired[int]
    c: NotRequired[int]


class RelinkReport(TypedDict):
    """What `relink` did.

    Keys:
        images: How many images and masks now point at the new place.
        failures: What stays as it was, since the new place has no file that fits.
    """

    images: int
    masks: int
    failures: list[FileFailure]


class RoiInput(TypedDict):
    """An ROI as it is given: the union of its shapes.

    Keys:
        name: Its name.
        description: Free text.
        category: What is being annotated, such as "qc".
        type: Its value within the category, such as "good".
        shapes: Its shapes.
        measurements: Numbers that came with it, as from QuPath. `None` stands for one that is not
            finite.
        properties: Any other text that came with it.
    """

    id: NotRequired[int]
    name: NotRequired[str]
    description: NotRequired[str]
    category: NotRequired[str]
    type: NotRequired[str]
    shapes: Sequence[Shape]
    measurements: NotRequired[dict[str, float | None]]
    properties: NotRequired[dict[str, str]]


class RoiRecord(TypedDict):
    """An ROI of a workspace.

    Keys:
        shapes: Its shapes.
        name: Its name.
        description: Free text.
        category: What is being annotated, such as "qc".
        type: Its value within the category, such as "good".
        measurements: Numbers that came with it, as from QuPath. `None` stands for one that is not
            finite.
        properties: Any other text that came with it.
    """

    id: int
    shapes: Sequence[
        RectangleShapeWithId
        | EllipseShapeWithId
        | PointShapeWithId
        | LabelShapeWithId
        | LineShapeWithId
        | PolylineShapeWithId
        | PolygonShapeWithId
        | MaskShapeWithId
    ]
    name: str
    description: str
    category: str
    type: str
    measurements: NotRequired[dict[str, float | None]]
    properties: NotRequired[dict[str, str]]


class RoiSettings(TypedDict):
    """How the viewer shows ROIs, and what it gives to new ones.

    Keys:
        visible: Whether ROIs are drawn.
        active: The id of the ROI that is being edited and measured.
        category: The category of the next ROI or clicked object, such as "qc".
        type: Its value within that category, such as "good".
        rule: Which objects count as being in an ROI: by `centroid`, any `overlap`, or a `share` of
            their pixels.
        share: For the rule `share`, the least part of an object that must be inside.
    """

    visible: bool
    active: int | None
    category: str
    type: str
    rule: Literal["centroid", "overlap", "share"]
    share: float


class RoisClause(TypedDict):
    kind: Literal["rois"]
    ids: list[int]
    inverted: NotRequired[bool]


class RoisNamedClause(TypedDict):
    kind: Literal["rois"]
    ids: list[int]
    inverted: NotRequired[bool]
    name: str


class RowPlaceOptions(TypedDict):
    """Which columns say where a row is, where they are not detected. They mean what they do in a viewer's
    `link`.
    """

    image: NotRequired[str | list[str] | None]
    image_names: NotRequired[dict[str, str | float]]
    mask: NotRequired[str | None]
    time: NotRequired[str | None]
    x: NotRequired[str]
    y: NotRequired[str]
    z: NotRequired[str | None]
    unit: NotRequired[Literal["px", "um"]]


class Run(TypedDict):
    """How a module's results came about.

    Keys:
        module: The name that its results have.
        command: With its placeholders.
        time: When its last job ended, in ISO 8601.
        seconds: How long the program ran, over all jobs.
        results: The ids of what it made.
    """

    module: str
    version: NotRequired[str]
    command: list[str]
    parameters: dict[str, bool | str | float]
    inputs: list[RunInput]
    time: str
    seconds: float
    results: RunResults


class RunFailure(TypedDict):
    """A run of the program that gave no result.

    Keys:
        object: The image or the container, as in `image:7`.
        name: Its name, with the plane or the ROI.
        exit_status: Set where the program ended by itself.
        signal: Set where a signal ended it.
        stderr: The last 16 KiB.
    """

    object: str
    name: str
    reason: str
    exit_status: NotRequired[float]
    signal: NotRequired[str]
    stderr: str


class RunInput(TypedDict):
    """What a program was given of one image.

    Keys:
        z: The first and the last.
        digest: Differs whenever the pixels, the mask or the rows do.
    """

    image: int
    name: str
    channels: list[str]
    z: Sequence[int]
    t: Sequence[int]
    mask: NotRequired[str]
    table: NotRequired[str]
    digest: str


class RunInputs(TypedDict):
    mask: NotRequired[str]
    table: NotRequired[str]


class RunReport(TypedDict):
    """A module's results, whether they are new or from an earlier call.

    Keys:
        table: The rows of all images.
        ran: How many jobs were tried in this call.
        reused: How many had been done before.
    """

    table: Table | None
    masks: list[Mask]
    images: list[Image]
    rois: list[Roi]
    failures: list[RunFailure]
    ran: int
    reused: int


class RunResults(TypedDict):
    masks: list[float]
    images: list[float]
    annotations: list[float]


class SavedRule(TypedDict):
    """Keys:
    object: What to tag: by default what the paths start with, or else images.
    table: The name of the table to measure.
    absolute: Takes the tag off again where the rule no longer holds. True by default.
    where: The condition that picks rows. By default all.
    having: A condition on `count`, `total`, `fraction`, `mean(column)`, `median`, `min`, `max` and
        `sum`. By default `count > 0`.

        `count` and the aggregates are of an image's picked rows, and `total` is of all its rows. They
        leave out NaN, and rows with object id 0. An image with no rows has a `count`, `total` and `sum`
        of 0, and NaN for the rest. That holds outside the table's container too, so limit such a run
        with `within`.

        Wells get their rows through the table's Well column, or else through their images. Rows whose
        image is unknown are counted in the report's notes, and an image whose rows are in doubt is not
        judged. A rule costs two queries, however many images there are.
    """

    object: NotRequired[Literal["project", "dataset", "image", "screen", "plate", "well", "roi"]]
    table: NotRequired[str]
    link: NotRequired[LinkOptions]
    name: str
    absolute: NotRequired[bool]
    rules: NotRequired[list[AttributeTest]]
    where: NotRequired[str]
    having: NotRequired[str]
    description: NotRequired[str]


class SavedView(TypedDict):
    """A view as `save_view` gives it. Its ids are those of one workspace.

    Keys:
        table_name: `link` is restored only in a viewer of this table.
        version: 2. A view without one is from before there were layers.
        layers: The lowest first. What stands at the top of the view overrules the active one's.
        active_layer: The id of the active layer.
        crosshair: The pixel through which the XZ and YZ panes cut. By default the image's middle.
        projection: Both ends are included. One that is left out is that of the stack, on whichever
            image.
    """

    image_name: str
    table_name: str | None
    version: NotRequired[float]
    layers: NotRequired[list[LayerSettings]]
    active_layer: NotRequired[float]
    image: int
    mask: str | None
    z: int
    t: int
    camera: Camera
    channels: list[ChannelSettings]
    mask_style: MaskStyle
    clauses: list[NamedClause]
    color: ColorSettings | None
    plots: list[PlotSettings]
    rois: RoiSettings
    layout: Layout
    link: LinkOptions
    panes: NotRequired[Literal["channels", "orthogonal"] | list[PaneSettings] | None]
    crosshair: NotRequired[SavedViewCrosshair | None]
    projection: NotRequired[SavedViewProjection | None]


class SavedViewCrosshair(TypedDict):
    x: float
    y: float


SavedViewProjection = TypedDict(
    "SavedViewProjection",
    {"method": "Literal['max', 'mean']", "from": "NotRequired[float]", "to": "NotRequired[float]"},
)


Shape: TypeAlias = (
    "RectangleShape | "
    "EllipseShape | "
    "PointShape | "
    "LabelShape | "
    "LineShape | "
    "PolylineShape | "
    "PolygonShape | "
    "MaskShape"
)


class ShapesFile(TypedDict):
    """A file or a table of shapes, with the columns that hold them.

    Keys:
        path: GeoJSON, or any table.
        id: Holds each shape's id. With `None`, shapes are known by their row numbers.
        geometry: Holds each shape as GeoJSON or WKB.
        x: Holds the x of a vertex, or with `radius` of a circle's centre.
        y: Holds its y.
        z: Holds the plane, in a stack.
        part: Tells apart the outlines of one id, in a table of vertices.
        radius: A column, or one radius for all.
        unit: Of the coordinates: the image's pixels, or micrometres.
    """

    path: str | list[str] | TableFile | pa.Table | Table
    id: NotRequired[str | None]
    geometry: NotRequired[str]
    x: NotRequired[str]
    y: NotRequired[str]
    z: NotRequired[str | None]
    part: NotRequired[str | None]
    radius: NotRequired[str | float]
    unit: NotRequired[Literal["px", "um"]]


class ShapesSettings(TypedDict):
    """Keys:
    table: The name of the table that holds them.
    id: Holds each shape's id. With `None`, shapes are known by their row numbers.
    geometry: Holds each shape as GeoJSON or WKB.
    x: Holds the x of a vertex, or with `radius` of a circle's centre.
    y: Holds its y.
    z: Holds the plane, in a stack.
    part: Tells apart the outlines of one id, in a table of vertices.
    radius: A column, or one radius for all.
    unit: Of the coordinates: the image's pixels, or micrometres.
    """

    table: str
    id: NotRequired[str | None]
    geometry: NotRequired[str]
    x: NotRequired[str]
    y: NotRequired[str]
    z: NotRequired[str | None]
    part: NotRequired[str | None]
    radius: NotRequired[str | float]
    unit: NotRequired[Literal["px", "um"]]


class Sorting(TypedDict):
    column: str
    descending: NotRequired[bool]


class TableData(TypedDict):
    """Rows that were read. Change their values and pass it to `update` to write them back.

    Keys:
        last_modification: When the table's data last changed, in milliseconds since 1970.
    """

    columns: list[Column]
    row_numbers: list[int]
    last_modification: float


class TableFile(TypedDict):
    """A table's path with options for `populate`. It is taken wherever the path alone is.

    The format is told from the content, and any may be in gzip. A file that fails a checksum is
    refused. A table can have 100,000 columns, a row 32 MiB, and a column 2 GiB of text.

    Text files may be of any size that fits in memory once parsed:

    - The delimiter is a comma, tab, semicolon or `|`, or what a first line `sep=;` says. Empty rows are
      passed over, and a ragged row is an error with its line.
    - Titles and `#` comments above the header are passed over with a warning, which the preambles of
      Harmony and Imaris do not need. A row of totals is kept, with a warning.
    - A row of units in brackets, or TrackMate's three extra rows, becomes the columns' descriptions. So
      does `area%%in pixels`. Two header rows are joined, as in `Cells_AreaShape_Area`.
    - Names are trimmed. A blank one becomes `Unnamed: 0`, a repeated one `area.1`, and a leading `__`
      becomes `_`.

    Other formats may have 2 GiB, except where this says otherwise:

    - xlsx, up to 100 MiB and 2^26 cells, is read like text. Durations become seconds. Text such as
      `1.10`, which a number would spell otherwise, keeps its column text.
    - Parquet, of any size unless in gzip, may use any codec but LZO. Arrow and Feather 2 may use LZ4 or
      Zstandard. Lists of numbers of one length become array columns, WKB becomes GeoJSON, and other
      nested columns JSON. pandas' index is a column, unless it is of integers and has no name.
    - AnnData, from 0.7, gives the index, `obs`, a column for each variable, and `obsm` as `spatial_0`
      and so on. An `.h5ad` must use gzip or no compression. Zarr 2 and 3 have no size limit.
    - A 10x matrix gives `barcode` and a column for each feature, controls included.
    - SQLite gives its only table, or CellProfiler's only table of objects, with up to 2,000 columns.
      Otherwise set `part`, which may name a view.
    - OMERO.tables' HDF5 gives every column type, with descriptions and metadata.

    Nulls become NaN or empty text, so integers and truth values with nulls become doubles; a table is
    refused where that would round a value. Decimals become the nearest double, dates and times ISO 8601
    text, and durations numbers in their own unit, which a warning names.

    A sparse matrix is stored without its zeros, and can have 2^29 other values. A gene is read only
    when a filter, a plot or a query names it, and one query can use 4,096. A call that would give over
    2^28 of its values is refused, and `selected_rows` then keeps only the genes that the viewer uses.

    Keys:
        path: A file, a store or a URL; or a folder, glob or list with a table for each image.
        target: The object to attach the table to, within which names of images, wells and ROIs become
            ids.

            It is a handle, or text such as `"Dataset:1"`. Column names match in any case, with a space, an
            underscore or nothing before `ID` and `Name`.

            - `Image`, `Image ID` and `Image Name` give `Image`, with ids, and `Image Name`. `Roi`, `Well`
              and `Plate` do likewise. `Dataset` and `Dataset ID` give `Dataset`, while `Dataset Name`,
              `Plate ID` and `Well ID` stay as they are.
            - An image's name may come with or without its folder and extension, and a well as `B3`, `b03`,
              `B/03` or `B-3`. Files of one name are told apart by their folders. A name that fits only an
              image in another folder is matched with a warning, since data gets moved.
            - An image is looked up within its row's dataset, plate or well, a well within its plate, and an
              ROI within its image.
            - What matches nothing or several objects gets the id -1 and is reported, as does a `shape` that
              the target lacks. The row and its name are kept.
            - If the numbers in `Image` could be ids or names, the call is refused. Declare the column as
              `image` for ids, `string` for names, or `long` to leave it alone.
            - A column `ROI` or `Dataset` whose text names nothing is left alone, since QuPath writes
              `Polygon` there. So are ROIs, wells and plates on a target that has none.
            - CellProfiler's `ImageNumber` is linked through the `FileName_*` columns of the `Image.csv`
              beside it, or of its database's `Per_Image`.

            Ids differ between workspaces, so names decide where a table has both. Ids are known to be
            another workspace's if an exported Parquet or Arrow file says so, or if a name or QuPath's
            `Object ID` beside them is another object's. Objects are then looked up by name alone; without a
            target the ids become `long`. Ids declared with `types` are taken as they are. A CSV does not
            say where it is from, so use Parquet to move a table of nameless ROIs, or of images that share a
            name.
        name: By default the file's name without its extension.
        replace: Replaces a table of this name that came from other content.
        by_reference: Leaves the rows in their Parquet files, on a disk or in S3, so that the table may
            be larger than memory.

            It takes a file, a folder with or without partitions such as `slide=7`, a glob or a list, and
            needs the native engine. The table can be read, queried, shown and tagged by, but its rows and
            columns cannot be changed. Once a file has changed, gone or been added, reading is an error
            until the table is populated again with `replace`. Its thresholds stay. A local file counts as
            changed when its size or time has.

            Rows are numbered through the files in the order of their names. Nested columns and geometries
            are left out, options such as `types` do not apply, and names of wells are not turned into ids.
            It cannot be pushed to OMERO.

            One call brings at most 2^26 rows, or 2^28 values, into memory. A table that names no images is
            loaded whole for the viewer, within that limit. The gating histogram, the heat map and an
            exported page cover only the image on screen, and so do the counts in the list of images above
            2^25 rows. From S3, the parts that a query needs are fetched into the temporary folder, and stay
            until the process ends.
        ids: Whose ids it holds, where its objects were pulled from OMERO. By default its values decide.
        types: Column types by name, such as `string`, `double`, `long`, `bool` or `image`.

            They take precedence over a first line such as `# header s,d,l`. A declared `bool` takes `True`,
            `yes`, `t` and `1` for true, and all else for false. Otherwise a column's type follows from all
            of its rows:

            - Integers are `long`, exact to 64 bits, and other numbers `double`. `38.0` still serves as an
              id.
            - Blanks, `NA`, `NaN`, `#N/A`, "null" and spreadsheet errors among numbers are NaN.
            - A percentage is the number as it is written. The column's description says so, and `bulkmap`
              puts the sign back.
            - `True` and `False` in any case are `bool`, or with blanks 1, 0 and NaN.
            - Codes such as `007`, integers that a number would round, dates and all else are text, exactly
              as written. One slip among numbers makes the column text, and a warning gives its line.
        allow_nan: With `False`, as in OMERO, a column of numbers that has missing values is text.
        manual_header: Detects no types: columns are text, unless they are declared or name objects.
        delimiter: One character, or `"tab"`.
        decimal: The decimal mark. By default the values that allow only one reading decide.

            Separators of thousands are read with a warning. If only values such as `1,250` have a comma,
            set this; between semicolons the comma is taken for the decimal mark, with a warning. So is the
            point there, if the first rows have it only in values such as `1.250`.
        encoding: Such as `"windows-1251"` or `"shift_jis"`.

            UTF-8 and UTF-16 need none, and a byte-order mark takes precedence. Other text is read as
            Windows-1252 with a warning, or refused if it looks like another alphabet or is partly UTF-8.
        header_row: The line of the column names, from 1. With 0 there is none.
        data_row: The line where the values start, from 1.
        sheet: The sheet of a workbook: its name, or its position from 1.
        layer: The AnnData layer to read in place of `X`, or `False` for no matrix.
        part: Which of several tables to read, by name: of an SQLite database or of a SpatialData store.
    """

    path: str | list[str]
    target: NotRequired[str | Project | Dataset | Image | Screen | Plate]
    name: NotRequired[str]
    replace: NotRequired[bool]
    by_reference: NotRequired[bool]
    ids: NotRequired[Literal["server", "workspace"]]
    types: NotRequired[
        dict[
            str,
            Literal[
                "string",
                "dataset",
                "image",
                "plate",
                "well",
                "bool",
                "double",
                "long",
                "roi",
                "s",
                "d",
                "l",
                "b",
            ],
        ]
    ]
    allow_nan: NotRequired[bool]
    manual_header: NotRequired[bool]
    delimiter: NotRequired[str]
    decimal: NotRequired[Literal[".", ","]]
    encoding: NotRequired[str]
    header_row: NotRequired[int]
    data_row: NotRequired[int]
    sheet: NotRequired[str | int]
    layer: NotRequired[Literal[False] | str]
    part: NotRequired[str]


class TableOutput(TypedDict):
    """A table that a program writes, and how to read it.

    Keys:
        object: The column that holds each row's value in the mask, unless it has a usual name such as
            `label`.
        path: A file, such as `{out}/cells.csv`, or `stdout`.
        pattern: A regular expression. Each match is a record, and each named group a field.
        types: Column types by name, such as `string`, `double`, `long`, `bool` or `image`.

            They take precedence over a first line such as `# header s,d,l`. A declared `bool` takes `True`,
            `yes`, `t` and `1` for true, and all else for false. Otherwise a column's type follows from all
            of its rows:

            - Integers are `long`, exact to 64 bits, and other numbers `double`. `38.0` still serves as an
              id.
            - Blanks, `NA`, `NaN`, `#N/A`, "null" and spreadsheet errors among numbers are NaN.
            - A percentage is the number as it is written. The column's description says so, and `bulkmap`
              puts the sign back.
            - `True` and `False` in any case are `bool`, or with blanks 1, 0 and NaN.
            - Codes such as `007`, integers that a number would round, dates and all else are text, exactly
              as written. One slip among numbers makes the column text, and a warning gives its line.
        delimiter: One character, or `"tab"`.
        decimal: The decimal mark. By default the values that allow only one reading decide.

            Separators of thousands are read with a warning. If only values such as `1,250` have a comma,
            set this; between semicolons the comma is taken for the decimal mark, with a warning. So is the
            point there, if the first rows have it only in values such as `1.250`.
        encoding: Such as `"windows-1251"` or `"shift_jis"`.

            UTF-8 and UTF-16 need none, and a byte-order mark takes precedence. Other text is read as
            Windows-1252 with a warning, or refused if it looks like another alphabet or is partly UTF-8.
        header_row: The line of the column names, from 1. With 0 there is none.
        data_row: The line where the values start, from 1.
    """

    object: NotRequired[str]
    path: str
    pattern: NotRequired[str]
    types: NotRequired[
        dict[
            str,
            Literal[
                "string",
                "dataset",
                "image",
                "plate",
                "well",
                "bool",
                "double",
                "long",
                "roi",
                "s",
                "d",
                "l",
                "b",
            ],
        ]
    ]
    delimiter: NotRequired[str]
    decimal: NotRequired[Literal[".", ","]]
    encoding: NotRequired[str]
    header_row: NotRequired[int]
    data_row: NotRequired[int]


class TagAnnotation(TypedDict):
    """A tag on an object.

    Keys:
        id: A tag's id is its text.
        rule: The rule that put it there. A person's own tag has none.
        time: When it was added or last edited, in ISO 8601.
    """

    kind: Literal["tag"]
    id: str
    text: str
    rule: NotRequired[str]
    author: str
    time: str


class TagEntry(TypedDict):
    """What a run did about one tag of one object.

    Keys:
        name: Of the image, or whatever else was tagged.
        holds: False for a tag that was removed, or that was kept because it is not this rule's to
            remove.
        values: What decided it.
    """

    type: Literal["project", "dataset", "image", "screen", "plate", "well", "roi"]
    id: int
    name: str
    tag: str
    action: Literal["added", "removed", "kept"]
    rule: str
    holds: bool
    values: dict[str, bool | str | float | list[bool | str | float | None] | None]


class TagReport(list["TagEntry"]):
    """An entry for each tag that a run added, removed or kept, by object.

    Keys:
        run: What `undo_auto_tag` takes. A run that changed nothing has none.
        notes: Rows and images that were left out, and why.
    """

    run: int | None
    dry_run: bool
    notes: list[str]


class TextOutput(TypedDict):
    """Text that a program writes.

    Keys:
        path: A file, such as `{out}/cells.csv`, or `stdout`.
        pattern: A regular expression. Each match is a record, and each named group a field.
    """

    path: str
    pattern: NotRequired[str]


class Threshold(TypedDict):
    """Where a marker turns positive in one image.

    Keys:
        image: The image's name. With `None`, it is for all images that have none of their own.
        value: In the column's units. It is `None` where only one population was found.
    """

    marker: str
    image: str | None
    value: float | None
    status: Literal["confirmed", "suggested", "one population"]


class Tile(TypedDict):
    """The pixels of a rectangle. Each index is 0 unless given.

    Keys:
        data: Row by row. It may be used again as soon as `write` is called.
    """

    width: float
    height: float
    data: Sequence[float] | bytes | np.ndarray
    c: NotRequired[int]
    z: NotRequired[int]
    t: NotRequired[int]
    x: NotRequired[float]
    y: NotRequired[float]


class TileRegion(TypedDict):
    """A rectangle of one plane, in pixels. Each index counts from 0."""

    x: float
    y: float
    z: int
    c: int
    t: int
    width: float
    height: float


class UnmatchedClause(TypedDict):
    kind: Literal["unmatched"]
    image: int
    layer: str
    t: int


class UnmatchedNamedClause(TypedDict):
    kind: Literal["unmatched"]
    image: int
    layer: str
    t: int
    name: str


class Unresolved(TypedDict):
    """A name or id that stands for no one object of the target. Its rows were kept, with an id of -1.

    Keys:
        column: As the file names it.
    """

    column: str
    value: str
    rows: int
    reason: Literal["unknown", "ambiguous"]


class Update(TypedDict):
    """What `update` needs of the result of a read."""

    columns: list[Column]
    row_numbers: ArrayLike
    last_modification: NotRequired[float]


class ViewerPlane(TypedDict):
    z: int
    t: int
