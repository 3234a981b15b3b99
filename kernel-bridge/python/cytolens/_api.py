"""The library's functions and classes."""

# Generated from the TypeScript declarations by `npm run python-api`. Do not edit.
# mypy: disable-error-code="no-any-return"

from __future__ import annotations

import builtins
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, overload

from numpy.typing import ArrayLike
from typing_extensions import Self

from . import _adapters, _handles
from ._arguments import given, optional
from ._arrays import Array, ImageArray
from ._frames import AnnotatedData, ArrowStream
from ._sidecar import call
from ._spatialdata import SpatialElements
from ._values import DEFAULT, Column

if TYPE_CHECKING:
    import pyarrow as pa

    from .types import (
        AcquireDestinations,
        AcquireSize,
        AcquisitionProgress,
        AcquisitionReport,
        AnnotateReport,
        Annotation,
        AnyObject,
        Axis,
        Bounds,
        BulkmapReport,
        Camera,
        CaptureRule,
        CategoriesClause,
        CellType,
        Channel,
        ChannelChoice,
        ChannelSettings,
        ChannelStatistics,
        CommentAnnotation,
        ConditionClause,
        DeletemapReport,
        DistanceReport,
        EllipseShape,
        EllipseShapeWithId,
        FileAnnotation,
        FileFailure,
        GateClause,
        HierarchyNode,
        ImagePath,
        ImagePlace,
        ImageSize,
        ImportedImages,
        ImportedMasks,
        ImportedResults,
        ImportedRois,
        IndexRange,
        LabelShape,
        LabelShapeWithId,
        LayerOptions,
        LayerStyle,
        LineShape,
        LineShapeWithId,
        LinkOptions,
        LinkReport,
        MapAnnotation,
        MaskFile,
        MaskOffset,
        MaskScale,
        MaskShape,
        MaskShapeWithId,
        Module,
        NamedClause,
        NamedRule,
        ObjectsClause,
        OmeroChange,
        OmeroDetails,
        OmeroListing,
        PaneOptions,
        PartialLayerStyle,
        PartialSavedView,
        PartialXyz,
        PhenotypeColumn,
        PhenotypeReport,
        Plane,
        PlateColoring,
        PointShape,
        PointShapeWithId,
        PolygonClause,
        PolygonShape,
        PolygonShapeWithId,
        PolylineShape,
        PolylineShapeWithId,
        PopulateReport,
        RangesClause,
        RatingAnnotation,
        RectangleShape,
        RectangleShapeWithId,
        RelinkReport,
        RoiInput,
        RoiRecord,
        RoisClause,
        RowPlaceOptions,
        Run,
        RunInputs,
        RunReport,
        SavedRule,
        SavedView,
        Shape,
        ShapesFile,
        Sorting,
        TableData,
        TableFile,
        TagAnnotation,
        TagReport,
        Threshold,
        Tile,
        TileRegion,
        UnmatchedClause,
        Update,
        ViewerPlane,
    )

__all__ = [
    "Acquisition",
    "BoolColumn",
    "Dataset",
    "DatasetColumn",
    "DoubleArrayColumn",
    "DoubleColumn",
    "FileColumn",
    "FloatArrayColumn",
    "FolderWatcher",
    "Image",
    "ImageColumn",
    "Layer",
    "LongArrayColumn",
    "LongColumn",
    "Mask",
    "MaskColumn",
    "OmeroServer",
    "Plate",
    "PlateColumn",
    "Project",
    "Roi",
    "RoiColumn",
    "Screen",
    "StringColumn",
    "Table",
    "Viewer",
    "Well",
    "WellColumn",
    "Workspace",
    "open_workspace",
    "view",
]


def open_workspace(
    folder: str | PathLike[str] | None = None,
    *,
    engine: Literal["wasm", "native"] | None = None,
    access: Literal["read-only", "read-annotate", "read-write"] | None = None,
    author: str | None = None,
) -> Workspace:
    """Opens the workspace in a folder, and creates it if there is none. With no folder it lives in memory.

    Args:
        engine: The DuckDB that runs queries. `wasm` by default.
        access: By default `read-write`, or `read-only` where the folder cannot be written.
        author: Who tags and annotations are credited to. By default the user's login name.
    """
    return call(
        "openWorkspace",
        [
            optional(folder),
            given({"engine": optional(engine), "access": optional(access), "author": optional(author)})
            or DEFAULT,
        ],
    )


def view(
    source: Array
    | Sequence[Array]
    | ImageArray
    | SpatialElements
    | str
    | PathLike[str]
    | ImagePath
    | Sequence[str | PathLike[str] | ImagePath]
    | None,
    *,
    mask: Array | Sequence[Array] | ImageArray | str | PathLike[str] | MaskFile | None = DEFAULT,
    table: str
    | PathLike[str]
    | Sequence[str | PathLike[str]]
    | TableFile
    | ArrowStream
    | AnnotatedData
    | Mapping[str, Any]
    | None = None,
    tool: Literal[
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
    | None = None,
    engine: Literal["wasm", "native"] | None = None,
    scale: float | MaskScale | None = None,
    offset: MaskOffset | None = None,
    channels: Sequence[str | int | ChannelChoice] | None = None,
    link: LinkOptions | None = None,
    layers: Sequence[LayerOptions] | None = None,
    height: float | None = None,
    axes: str | Sequence[str] | None = None,
    channel_names: Sequence[str] | None = None,
    pixel_size: float | Mapping[str, float] | None = None,
    name: str | None = None,
) -> Viewer:
    """Shows an image file with its mask and its table, or with layers, or a tool's folder of results, and
    needs no workspace. Without an image, as in `view(None, { mask })`, they show on a blank ground.

    The image and the mask may be NumPy, dask, zarr or xarray arrays, or lists of them as pyramids. The
    table may be a pandas, polars or pyarrow table, a dict of columns, or an AnnData. So may those of
    layers, and shapes may be a GeoDataFrame.

    Args:
        mask: The path or URL of a label image, or the name of an OME-Zarr's labels. For several images, a
            folder or glob.
        table: What `populate` takes: a table's path or URL, alone or as `{ path, ...options }`, or an Arrow
            table.
        tool: For a folder of results: the tool that wrote it. By default the one that explains most of it.
        engine: The DuckDB that runs queries. `wasm` by default.
        scale: For a mask of another size, where it or the image has no pixel size: how many image pixels
            one of its own covers.
        offset: For a mask that is a crop, where the files do not say so: the pixel of the image at which it
            starts.
        channels: The channels to show. By default those that the file asks for, or a nuclear stain and a
            few others.
        layers: Masks, points and shapes, each with its own table. The first is the lowest, and is active.
        height: Of the whole viewer, in CSS pixels. By default it fits the window.
        axes: The axes of an array or a file, such as "cyx". See `ImageArray`.
        channel_names: One name a channel.
        pixel_size: In micrometres, a number or by axis.
        name: For an array: what the image is called.
    """
    return _adapters.view(
        source,
        given(
            {
                "mask": mask,
                "table": optional(table),
                "tool": optional(tool),
                "engine": optional(engine),
                "scale": optional(scale),
                "offset": optional(offset),
                "channels": optional(channels),
                "link": optional(link),
                "layers": optional(layers),
                "height": optional(height),
                "axes": optional(axes),
                "channel_names": optional(channel_names),
                "pixel_size": optional(pixel_size),
                "name": optional(name),
            }
        ),
    )


class Workspace(_handles.WorkspaceExtras):
    """A study: its images, masks, tables and tags. `open_workspace` gives one."""

    @property
    def folder(self) -> str | None:
        """As an absolute path. In memory there is none."""
        return self._call("Workspace.folder")

    @property
    def access(self) -> Literal["read-only", "read-annotate", "read-write"]:
        return self._call("Workspace.access")

    def import_images(
        self,
        source: str | PathLike[str] | ImagePath | Sequence[str | PathLike[str] | ImagePath],
        *,
        into: Dataset | Screen | Well | None = None,
        axes: str | None = None,
        channel_names: Sequence[str] | None = None,
        pixel_size: float | PartialXyz | None = None,
        stack: Literal["c", "z", "t"] | None = None,
        part: str | int | None = None,
        multiscale: str | None = None,
        recursive: bool | None = None,
        headers: Mapping[str, str] | None = None,
        s3_endpoint: str | None = None,
    ) -> ImportedImages:
        """Imports by reference from a file, folder, glob or URL, or a list of them. What is known is not
        added again.

        Args:
            into: A dataset or a well takes the images; a screen takes the plates.
            axes: A letter for each dimension of the file's array, such as "zyx", in place of what it says
                or what is guessed.
            channel_names: Set on each image, as by `set_channel_names`.
            pixel_size: Set on each image, as by `set_pixel_size`.
            stack: Makes one image of the files of a folder, glob or list: its channels, z-planes or
                timepoints.
            part: Of a file with several images, the one to take, by name or from 0. By default all.
            multiscale: The name of the OME-Zarr multiscale to read, where there are several.
            recursive: Whether to look in the folders inside a folder. True by default.
            headers: Sent with each request to the URL's host, and to no other.
            s3_endpoint: For `s3://` URLs whose bucket is not at AWS.
        """
        return self._call(
            "Workspace.importImages",
            [
                source,
                given(
                    {
                        "into": optional(into),
                        "axes": optional(axes),
                        "channel_names": optional(channel_names),
                        "pixel_size": optional(pixel_size),
                        "stack": optional(stack),
                        "part": optional(part),
                        "multiscale": optional(multiscale),
                        "recursive": optional(recursive),
                        "headers": optional(headers),
                        "s3_endpoint": optional(s3_endpoint),
                    }
                )
                or DEFAULT,
            ],
        )

    def import_masks(
        self,
        source: str | PathLike[str] | MaskFile | Sequence[str | PathLike[str] | MaskFile],
        *,
        images: Project | Dataset | Image | Screen | Plate | Well | Sequence[AnyObject] | None = None,
        recursive: bool | None = None,
        name: str | None = None,
        part: str | int | None = None,
        axes: str | None = None,
        stack: Literal["c", "z", "t"] | None = None,
        scale: float | MaskScale | None = None,
        offset: MaskOffset | None = None,
        components: bool | None = None,
        background: int | None = None,
        headers: Mapping[str, str] | None = None,
        s3_endpoint: str | None = None,
    ) -> ImportedMasks:
        """Gives each mask in a file, folder, glob or URL to the image whose name is part of its own.

        Args:
            images: The images to choose among, or containers of them. All by default.
            recursive: Whether to look in the folders inside a folder. True by default.
            name: Its role, such as "nucleus". By default, what is left of its file's name after the
                image's.
            part: Of a file with several masks, the one to take: a page, channel or dataset, by name or from
                0. By default all.
            axes: A letter for each dimension of its array, such as "zyx", where the file names none and the
                image does not settle them.
            stack: Makes one mask of the files of a folder, glob or list: their planes along z or t. With
                "c", each is a part.
            scale: How many pixels of the image one of its own covers, where the files do not say so or are
                wrong.
            offset: The pixel of the image at which it starts, where the files do not say so or are wrong.
            components: For a binary or class mask: makes an object of each connected region, numbered as by
                scikit-image's `label`.
            background: With `components`, the value that belongs to no object. By default 0, or the
                commonest value if there is no 0.
            headers: Sent with each request to the URL's host, and to no other.
            s3_endpoint: For `s3://` URLs whose bucket is not at AWS.
        """
        return self._call(
            "Workspace.importMasks",
            [
                source,
                given(
                    {
                        "images": optional(images),
                        "recursive": optional(recursive),
                        "name": optional(name),
                        "part": optional(part),
                        "axes": optional(axes),
                        "stack": optional(stack),
                        "scale": optional(scale),
                        "offset": optional(offset),
                        "components": optional(components),
                        "background": optional(background),
                        "headers": optional(headers),
                        "s3_endpoint": optional(s3_endpoint),
                    }
                )
                or DEFAULT,
            ],
        )

    def import_results(
        self,
        folder: SpatialElements | str | PathLike[str],
        *,
        tool: Literal[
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
        | None = None,
        into: Dataset | Screen | None = None,
    ) -> ImportedResults:
        """Imports what a tool wrote to a folder: images and masks by reference, with their tables, shapes
        and points. `view` then shows each image with its own.

        A workspace in memory also takes a SpatialData object.

        Args:
            tool: The tool that wrote the folder. By default the one that explains most of it.
            into: A dataset takes the images and the tables; a screen takes the plates.
        """
        return _adapters.import_results(self, folder, given({"tool": optional(tool), "into": optional(into)}))

    def watch(
        self,
        folder: str | PathLike[str],
        *,
        interval: float | None = None,
        settle: float | None = None,
        masks: bool | None = None,
        tables: bool | None = None,
        on_import: Callable[[list[Image]], Any] | None = None,
        part: str | int | None = None,
        into: Dataset | Screen | Well | None = None,
        axes: str | None = None,
        channel_names: Sequence[str] | None = None,
        pixel_size: float | PartialXyz | None = None,
        multiscale: str | None = None,
        recursive: bool | None = None,
        headers: Mapping[str, str] | None = None,
        s3_endpoint: str | None = None,
    ) -> FolderWatcher:
        """Imports a folder's images, masks and tables as they become complete, until the watcher is
        stopped or the workspace closed.

        Args:
            interval: Seconds between looks. 2 by default.
            settle: Seconds for which a file must stay unchanged before it is tried. 5 by default.
            masks: Whether a file or folder that is named like `a_mask.tif` or `labels/` is a mask of its
                image. True by default.
            tables: Whether to make a table of each table file, and to follow it as it grows. True by
                default.
            on_import: Called with the images of each look that found any.
            part: Of a file with several images, the one to take, by name or from 0. By default all.
            into: A dataset or a well takes the images; a screen takes the plates.
            axes: A letter for each dimension of the file's array, such as "zyx", in place of what it says
                or what is guessed.
            channel_names: Set on each image, as by `set_channel_names`.
            pixel_size: Set on each image, as by `set_pixel_size`.
            multiscale: The name of the OME-Zarr multiscale to read, where there are several.
            recursive: Whether to look in the folders inside a folder. True by default.
            headers: Sent with each request to the URL's host, and to no other.
            s3_endpoint: For `s3://` URLs whose bucket is not at AWS.
        """
        return self._call(
            "Workspace.watch",
            [
                folder,
                given(
                    {
                        "interval": optional(interval),
                        "settle": optional(settle),
                        "masks": optional(masks),
                        "tables": optional(tables),
                        "on_import": optional(on_import),
                        "part": optional(part),
                        "into": optional(into),
                        "axes": optional(axes),
                        "channel_names": optional(channel_names),
                        "pixel_size": optional(pixel_size),
                        "multiscale": optional(multiscale),
                        "recursive": optional(recursive),
                        "headers": optional(headers),
                        "s3_endpoint": optional(s3_endpoint),
                    }
                )
                or DEFAULT,
            ],
        )

    def acquire(
        self,
        path: str | PathLike[str],
        *,
        size: AcquireSize | None = None,
        dtype: Literal["uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64"]
        | None = None,
        channels: Sequence[str | Channel] | None = None,
        pixel_size: float | PartialXyz | None = None,
        version: Literal["0.4", "0.5"] | None = None,
        compression: Literal["gzip", "none"] | None = None,
        into: Dataset | Well | None = None,
        destinations: Sequence[str | AcquireDestinations] | None = None,
        spill: str | None = None,
    ) -> Acquisition:
        """Starts an OME-Zarr image at `path` that is written tile by tile, and is in the catalog at once.
        Given the path of an unfinished one, it goes on with that.

        Args:
            size: In pixels. z, c and t are 1 unless given, and t grows with the tiles.
            dtype: `uint16` by default.
            channels: A name for each, or a name with a colour and a contrast.
            pixel_size: In micrometres; a number stands for x and y.
            version: Of OME-Zarr. 0.4 by default.
            compression: Of each chunk. `gzip` by default.
            destinations: Where `finish` sends the whole image too: the path of an OME-TIFF, or a dataset of
                the connected OMERO server, as `{ "omero": "Dataset:12" }`.
            spill: A folder on a local disk, for tiles on their way to the image. By default it is in the
                workspace.
        """
        return self._call(
            "Workspace.acquire",
            [
                path,
                given(
                    {
                        "size": optional(size),
                        "dtype": optional(dtype),
                        "channels": optional(channels),
                        "pixel_size": optional(pixel_size),
                        "version": optional(version),
                        "compression": optional(compression),
                        "into": optional(into),
                        "destinations": optional(destinations),
                        "spill": optional(spill),
                    }
                )
                or DEFAULT,
            ],
        )

    def relink(self, from_: str | PathLike[str], to: str | PathLike[str]) -> RelinkReport:
        """Points every image and mask that was in the folder or at the URL `from` at the same place under
        `to`.
        """
        return self._call("Workspace.relink", [from_, to])

    def authorize(
        self, url: str, *, headers: Mapping[str, str] | None = None, s3_endpoint: str | None = None
    ) -> None:
        """Supplies credentials, which a workspace never stores: those in `url`, for all under it, and
        headers for its host.

        Args:
            headers: Sent with each request to the URL's host, and to no other.
            s3_endpoint: For `s3://` URLs whose bucket is not at AWS.
        """
        self._call(
            "Workspace.authorize",
            [url, given({"headers": optional(headers), "s3_endpoint": optional(s3_endpoint)}) or DEFAULT],
        )

    def create_project(
        self, name: str, *, description: str | None = None, reuse: bool | None = None
    ) -> Project:
        """Args:
        reuse: Gives the first container of this name, within `into` if that is given, where there is
            one already.
        """
        return self._call(
            "Workspace.createProject",
            [name, given({"description": optional(description), "reuse": optional(reuse)}) or DEFAULT],
        )

    def create_dataset(
        self,
        name: str,
        *,
        into: Project | None = None,
        description: str | None = None,
        reuse: bool | None = None,
    ) -> Dataset:
        """Args:
        reuse: Gives the first container of this name, within `into` if that is given, where there is
            one already.
        """
        return self._call(
            "Workspace.createDataset",
            [
                name,
                given(
                    {"into": optional(into), "description": optional(description), "reuse": optional(reuse)}
                )
                or DEFAULT,
            ],
        )

    def create_screen(
        self, name: str, *, description: str | None = None, reuse: bool | None = None
    ) -> Screen:
        """Args:
        reuse: Gives the first container of this name, within `into` if that is given, where there is
            one already.
        """
        return self._call(
            "Workspace.createScreen",
            [name, given({"description": optional(description), "reuse": optional(reuse)}) or DEFAULT],
        )

    def create_plate(
        self,
        name: str,
        *,
        into: Screen | None = None,
        rows: int | None = None,
        columns: int | None = None,
        description: str | None = None,
        reuse: bool | None = None,
    ) -> Plate:
        """Args:
        rows: 8 by default.
        columns: 12 by default.
        reuse: Gives the first container of this name, within `into` if that is given, where there is
            one already.
        """
        return self._call(
            "Workspace.createPlate",
            [
                name,
                given(
                    {
                        "into": optional(into),
                        "rows": optional(rows),
                        "columns": optional(columns),
                        "description": optional(description),
                        "reuse": optional(reuse),
                    }
                )
                or DEFAULT,
            ],
        )

    def images(self) -> list[Image]:
        """In the order of their ids, like the other lists."""
        return self._call("Workspace.images", [])

    def projects(self) -> list[Project]:
        """All projects, in the order of their ids."""
        return self._call("Workspace.projects", [])

    def datasets(self) -> list[Dataset]:
        """All datasets, in the order of their ids."""
        return self._call("Workspace.datasets", [])

    def screens(self) -> list[Screen]:
        """All screens, in the order of their ids."""
        return self._call("Workspace.screens", [])

    def plates(self) -> list[Plate]:
        """All plates, in the order of their ids."""
        return self._call("Workspace.plates", [])

    def image(self, id_or_name: str | int) -> Image:
        """A name may come with or without its folder and extension."""
        return self._call("Workspace.image", [id_or_name])

    def project(self, id_or_name: str | int) -> Project:
        """The project with this id or name."""
        return self._call("Workspace.project", [id_or_name])

    def dataset(self, id_or_name: str | int) -> Dataset:
        """The dataset with this id or name."""
        return self._call("Workspace.dataset", [id_or_name])

    def screen(self, id_or_name: str | int) -> Screen:
        """The screen with this id or name."""
        return self._call("Workspace.screen", [id_or_name])

    def plate(self, id_or_name: str | int) -> Plate:
        """The plate with this id or name."""
        return self._call("Workspace.plate", [id_or_name])

    def object(self, address: str) -> AnyObject:
        """Any object by its type and id, as in `Dataset:1` or `well:12`."""
        return self._call("Workspace.object", [address])

    def orphans(
        self, type: Literal["dataset", "image", "plate"] | None = None
    ) -> list[Dataset | Image | Plate]:
        """The images, datasets or plates that no container holds."""
        return self._call("Workspace.orphans", [optional(type)])

    def hierarchy(
        self, objects: Project | Dataset | Image | Screen | Plate | Well | Sequence[AnyObject] | None = None
    ) -> list[HierarchyNode]:
        """The catalog as trees, with orphans as roots. Given objects, only the branches that lead to them."""
        return self._call("Workspace.hierarchy", [optional(objects)])

    def view(
        self,
        image: Array | Sequence[Array] | ImageArray | str | int | Image | None,
        *,
        mask: Array | Sequence[Array] | ImageArray | str | PathLike[str] | MaskFile | Mask | None = DEFAULT,
        scale: float | MaskScale | None = None,
        offset: MaskOffset | None = None,
        table: str
        | PathLike[str]
        | Sequence[str | PathLike[str]]
        | TableFile
        | ArrowStream
        | AnnotatedData
        | Mapping[str, Any]
        | Table
        | None = None,
        channels: Sequence[str | int | ChannelChoice] | None = None,
        link: LinkOptions | None = None,
        layers: Sequence[LayerOptions] | None = None,
        height: float | None = None,
        axes: str | Sequence[str] | None = None,
        channel_names: Sequence[str] | None = None,
        pixel_size: float | Mapping[str, float] | None = None,
        name: str | None = None,
    ) -> Viewer:
        """Shows an image, given as a handle, a name or an id, with its mask and a table, or with layers.
        With `None`, they show on a blank ground.

        The image and the mask may be NumPy, dask, zarr or xarray arrays, or lists of them as pyramids.
        The table may be a pandas, polars or pyarrow table, a dict of columns, or an AnnData. So may
        those of layers, and shapes may be a GeoDataFrame.

        Args:
            mask: One of the image's masks or its name, or the path or URL of a label image, alone or as `{
                path, ...options }`; `None` for none. By default the one that the table names or fits best,
                or else the first.
            scale: For a mask of another size, where it or the image has no pixel size: how many image
                pixels one of its own covers.
            offset: For a mask that is a crop, where the files do not say so: the pixel of the image at
                which it starts.
            table: A table of the workspace or its name; or else what `populate` takes, which adds it.
                Without a mask, its positions show as points.
            channels: The channels to show. By default those that the file asks for, or a nuclear stain and
                a few others.
            layers: Masks, points and shapes, each with its own table. The first is the lowest, and is
                active.
            height: Of the whole viewer, in CSS pixels. By default it fits the window.
            axes: The axes of an array or a file, such as "cyx". See `ImageArray`.
            channel_names: One name a channel.
            pixel_size: In micrometres, a number or by axis.
            name: For an array: what the image is called.
        """
        return _adapters.workspace_view(
            self,
            image,
            given(
                {
                    "mask": mask,
                    "scale": optional(scale),
                    "offset": optional(offset),
                    "table": optional(table),
                    "channels": optional(channels),
                    "link": optional(link),
                    "layers": optional(layers),
                    "height": optional(height),
                    "axes": optional(axes),
                    "channel_names": optional(channel_names),
                    "pixel_size": optional(pixel_size),
                    "name": optional(name),
                }
            ),
        )

    @overload
    def populate(
        self,
        source: str
        | PathLike[str]
        | Sequence[str | PathLike[str]]
        | TableFile
        | ArrowStream
        | AnnotatedData
        | Mapping[str, Any],
        *,
        target: str | Project | Dataset | Image | Screen | Plate | None = None,
        name: str | None = None,
        replace: bool | None = None,
        dry_run: Literal[False] | None = None,
        ids: Literal["server", "workspace"] | None = None,
        types: Mapping[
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
        | None = None,
        allow_nan: bool | None = None,
        manual_header: bool | None = None,
        delimiter: str | None = None,
        decimal: Literal[".", ","] | None = None,
        encoding: str | None = None,
        header_row: int | None = None,
        data_row: int | None = None,
        sheet: str | int | None = None,
        layer: Literal[False] | str | None = None,
        part: str | None = None,
    ) -> Table: ...
    @overload
    def populate(
        self,
        source: str
        | PathLike[str]
        | Sequence[str | PathLike[str]]
        | TableFile
        | ArrowStream
        | AnnotatedData
        | Mapping[str, Any],
        *,
        target: str | Project | Dataset | Image | Screen | Plate | None = None,
        name: str | None = None,
        replace: bool | None = None,
        dry_run: Literal[True],
        ids: Literal["server", "workspace"] | None = None,
        types: Mapping[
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
        | None = None,
        allow_nan: bool | None = None,
        manual_header: bool | None = None,
        delimiter: str | None = None,
        decimal: Literal[".", ","] | None = None,
        encoding: str | None = None,
        header_row: int | None = None,
        data_row: int | None = None,
        sheet: str | int | None = None,
        layer: Literal[False] | str | None = None,
        part: str | None = None,
    ) -> PopulateReport: ...
    @overload
    def populate(
        self,
        source: str
        | PathLike[str]
        | Sequence[str | PathLike[str]]
        | TableFile
        | ArrowStream
        | AnnotatedData
        | Mapping[str, Any],
        *,
        target: str | Project | Dataset | Image | Screen | Plate | None = None,
        name: str | None = None,
        replace: bool | None = None,
        dry_run: bool | None = None,
        ids: Literal["server", "workspace"] | None = None,
        types: Mapping[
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
        | None = None,
        allow_nan: bool | None = None,
        manual_header: bool | None = None,
        delimiter: str | None = None,
        decimal: Literal[".", ","] | None = None,
        encoding: str | None = None,
        header_row: int | None = None,
        data_row: int | None = None,
        sheet: str | int | None = None,
        layer: Literal[False] | str | None = None,
        part: str | None = None,
    ) -> Table | PopulateReport: ...
    def populate(
        self,
        source: str
        | PathLike[str]
        | Sequence[str | PathLike[str]]
        | TableFile
        | ArrowStream
        | AnnotatedData
        | Mapping[str, Any],
        *,
        target: str | Project | Dataset | Image | Screen | Plate | None = None,
        name: str | None = None,
        replace: bool | None = None,
        dry_run: bool | None = None,
        ids: Literal["server", "workspace"] | None = None,
        types: Mapping[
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
        | None = None,
        allow_nan: bool | None = None,
        manual_header: bool | None = None,
        delimiter: str | None = None,
        decimal: Literal[".", ","] | None = None,
        encoding: str | None = None,
        header_row: int | None = None,
        data_row: int | None = None,
        sheet: str | int | None = None,
        layer: Literal[False] | str | None = None,
        part: str | None = None,
    ) -> Table | PopulateReport:
        """Makes a table of a file, a URL or an Arrow table, and resolves its names within `target`. A
        folder, list or glob of files gives one table. The same content gives the same table back. With
        `dry_run` it gives only the report.

        It also takes a pandas, polars or pyarrow table, a dict of columns, or an AnnData. A data
        frame's index becomes its first columns.

        Args:
            target: What the table is attached to, and where its names are looked up. Also as text:
                `"Dataset:1"`.
            name: By default the file's name without its extension.
            replace: Replaces a table of this name that came from other content.
            dry_run: Writes nothing, and gives the report.
            ids: Whose ids it holds, where its objects were pulled from OMERO. By default its values decide.
            types: Column types by name. They take precedence over a `# header` row.
            allow_nan: With `False`, as in OMERO, a column of numbers that has missing values is text.
            manual_header: Detects no types: columns are text, unless they are declared or name objects.
            delimiter: One character, or `"tab"`.
            encoding: Such as `"windows-1251"` or `"shift_jis"`.
            header_row: The line of the column names, from 1. With 0 there is none.
            data_row: The line where the values start, from 1, to pass over rows such as units below the
                names.
            sheet: The sheet of a workbook: its name, or its position from 1.
            layer: The AnnData layer to read in place of `X`, or `False` for no matrix.
            part: Which of several tables to read, by name: of an SQLite database or of a SpatialData store.
        """
        return _adapters.populate(
            self,
            source,
            given(
                {
                    "target": optional(target),
                    "name": optional(name),
                    "replace": optional(replace),
                    "dry_run": optional(dry_run),
                    "ids": optional(ids),
                    "types": optional(types),
                    "allow_nan": optional(allow_nan),
                    "manual_header": optional(manual_header),
                    "delimiter": optional(delimiter),
                    "decimal": optional(decimal),
                    "encoding": optional(encoding),
                    "header_row": optional(header_row),
                    "data_row": optional(data_row),
                    "sheet": optional(sheet),
                    "layer": optional(layer),
                    "part": optional(part),
                }
            ),
        )

    def create_table(self, name: str) -> Table:
        """An empty table, to be given its columns with `initialize`."""
        return self._call("Workspace.createTable", [name])

    def table(self, name: str) -> Table:
        """The table of this name."""
        return self._call("Workspace.table", [name])

    def tables(self) -> list[Table]:
        """All tables."""
        return self._call("Workspace.tables", [])

    def sql(
        self,
        text: str,
        params: Sequence[bool | str | float | int | date | bytes | Sequence[Any] | None]
        | Mapping[str, bool | str | float | int | date | bytes | Sequence[Any] | None]
        | None = None,
    ) -> pa.Table:
        """Queries the tables, the catalog and the tags. It cannot change what is stored."""
        return self._call("Workspace.sql", [text, optional(params)])

    def auto_tag(
        self,
        rules: str
        | PathLike[str]
        | CaptureRule
        | NamedRule
        | Callable[[Image], bool]
        | Sequence[CaptureRule | NamedRule | Callable[[Image], bool]]
        | None = None,
        *,
        dry_run: bool | None = None,
        remove_manual: bool | None = None,
        within: str
        | Project
        | Dataset
        | Image
        | Screen
        | Plate
        | Well
        | Sequence[str | Project | Dataset | Image | Screen | Plate | Well]
        | None = None,
    ) -> TagReport:
        """Applies tagging rules: a YAML file's, one rule, a list, or else the saved ones. A run is one
        commit.

        Args:
            dry_run: Changes nothing, and reports what a run would do.
            remove_manual: Lets an `absolute` rule also remove the tag of its name that a person added.
            within: Tags only these objects and what is below them. Also as text: `"Dataset:1"`.
        """
        return self._call(
            "Workspace.autoTag",
            [
                optional(rules),
                given(
                    {
                        "dry_run": optional(dry_run),
                        "remove_manual": optional(remove_manual),
                        "within": optional(within),
                    }
                )
                or DEFAULT,
            ],
        )

    def undo_auto_tag(self, run: int | TagReport | None = DEFAULT) -> TagReport:
        """Takes back a run of `auto_tag`, given its report or its number, or else the latest."""
        return _adapters.undo_auto_tag(self, run)

    def save_rule(self, rule: CaptureRule | SavedRule) -> None:
        """Checks a rule and keeps it in the workspace, in place of any of the same name."""
        self._call("Workspace.saveRule", [rule])

    def saved_rules(self) -> list[CaptureRule | SavedRule]:
        """The rules that `save_rule` has kept."""
        return self._call("Workspace.savedRules", [])

    def delete_rule(self, name: str) -> bool:
        """By its name, or a capture rule by its pattern. Its tags stay. Says whether it was there."""
        return self._call("Workspace.deleteRule", [name])

    def register_attribute(
        self,
        type: Literal[
            "mask", "project", "dataset", "image", "screen", "plate", "well", "roi", "shape", "channel"
        ],
        name: str,
        read: Callable[[Any], bool | str | float | list[bool | str | float | None] | None],
    ) -> None:
        """Lets rules read `name` of a type such as "image" or "shape", for as long as the workspace is
        open.
        """
        self._call("Workspace.registerAttribute", [type, name, read])

    def search(
        self,
        query: str,
        *,
        type: Literal["project", "dataset", "image", "screen", "plate", "well", "roi"]
        | Sequence[Literal["project", "dataset", "image", "screen", "plate", "well", "roi"]]
        | None = None,
    ) -> list[Project | Dataset | Image | Screen | Plate | Well | Roi]:
        """Finds objects by their names and annotations, as in `tag:margin AND name:P0*`.

        Args:
            type: By default all but ROIs.
        """
        return self._call("Workspace.search", [query, given({"type": optional(type)}) or DEFAULT])

    def bulkmap(
        self,
        target: str | Project | Dataset | Image | Screen | Plate | Well,
        *,
        table: str | PathLike[str] | Table | None = None,
        config: Any = None,
        dry_run: bool | None = None,
    ) -> BulkmapReport:
        """Turns the rows of a table into key-value pairs on the images and wells of `target`. A second run
        adds nothing.

        Args:
            table: A table or its name. By default the latest that is attached to the target.
            config: The path of omero-metadata's YAML configuration, or the same as an object.
            dry_run: Changes nothing, and gives the report.
        """
        return self._call(
            "Workspace.bulkmap",
            [
                target,
                given({"table": optional(table), "config": optional(config), "dry_run": optional(dry_run)})
                or DEFAULT,
            ],
        )

    def deletemap(
        self,
        target: str | Project | Dataset | Image | Screen | Plate | Well,
        *,
        config: Any = None,
        dry_run: bool | None = None,
    ) -> DeletemapReport:
        """Removes the pairs that `bulkmap` made on `target` and below it.

        Args:
            config: The path of omero-metadata's YAML configuration, or the same as an object.
            dry_run: Changes nothing, and gives the report.
        """
        return self._call(
            "Workspace.deletemap",
            [target, given({"config": optional(config), "dry_run": optional(dry_run)}) or DEFAULT],
        )

    def connect_omero(
        self,
        conn: Any = None,
        *,
        host: str | None = None,
        port: float | None = None,
        user: str | None = None,
        password: str | None = None,
        session_key: str | None = None,
        group: str | float | None = None,
        python: str | None = None,
    ) -> OmeroServer:
        """Logs in to an OMERO server, over TLS. The password or session key is kept only in memory.

        Or give it a `BlitzGateway` that is connected, which is never closed or altered.

        Args:
            host: Such as `omero.example.org`, or a URL such as `wss://example.org/omero-ws`.
            port: 4064 by default, and 443 for `wss`.
            user: With `password`.
            password: With `user`.
            session_key: Joins a session that is open, in place of `user` and `password`. That session is
                left open.
            group: The name or id of the group whose contents `list` starts with.
            python: The Python that has omero-py. By default `CYTOLENS_PYTHON`, or else `python3`.
        """
        return _adapters.connect_omero(
            self,
            optional(conn),
            given(
                {
                    "host": optional(host),
                    "port": optional(port),
                    "user": optional(user),
                    "password": optional(password),
                    "session_key": optional(session_key),
                    "group": optional(group),
                    "python": optional(python),
                }
            ),
        )

    def close(self) -> None:
        """Waits for changes under way and stops all that the workspace started. After this the process can
        exit.
        """
        self._call("Workspace.close", [])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: Any) -> None:
        self.close()


class Annotated(_handles.Handle):
    """A container, image, well or ROI: whatever can carry tags and other annotations."""

    def tags(self) -> list[str]:
        """In the order in which they were added."""
        return self._call("Annotated.tags", [])

    def add_tag(self, text: str) -> None:
        """Adding a tag that is there changes nothing."""
        self._call("Annotated.addTag", [text])

    def remove_tag(self, text: str) -> bool:
        """Says whether the tag was there."""
        return self._call("Annotated.removeTag", [text])

    def annotations(
        self,
        *,
        kind: Literal["map", "file", "tag", "comment", "rating"] | None = None,
        namespace: str | None = DEFAULT,
    ) -> list[Annotation]:
        """Its tags, key-value maps, comments, ratings and files, each with its author and time.

        Args:
            namespace: Keeps one tool's annotations apart from another's.
        """
        return self._call(
            "Annotated.annotations", [given({"kind": optional(kind), "namespace": namespace}) or DEFAULT]
        )

    def key_values(self, *, namespace: str | None = DEFAULT) -> list[Sequence[str]]:
        """The pairs of all its maps, in order.

        Args:
            namespace: Keeps one tool's annotations apart from another's.
        """
        return self._call("Annotated.keyValues", [given({"namespace": namespace}) or DEFAULT])

    def add_key_values(
        self,
        pairs: Mapping[str, bool | str | float | int] | Sequence[Sequence[bool | str | float | int]],
        *,
        namespace: str | None = DEFAULT,
    ) -> MapAnnotation:
        """Adds one map of pairs. If an equal one is there, it gives that.

        Args:
            namespace: Keeps one tool's annotations apart from another's.
        """
        return self._call("Annotated.addKeyValues", [pairs, given({"namespace": namespace}) or DEFAULT])

    def add_comment(self, text: str, *, namespace: str | None = DEFAULT) -> CommentAnnotation:
        """Args:
        namespace: Keeps one tool's annotations apart from another's.
        """
        return self._call("Annotated.addComment", [text, given({"namespace": namespace}) or DEFAULT])

    def set_rating(self, rating: int | None) -> None:
        """From 1 to 5. Each author has one rating, which `None` takes back."""
        self._call("Annotated.setRating", [rating])

    def attach_file(
        self,
        source: str | PathLike[str] | bytes,
        *,
        name: str | None = None,
        description: str | None = None,
        namespace: str | None = DEFAULT,
    ) -> FileAnnotation:
        """Copies a file, a URL's content or bytes into the workspace. If the same file is there, it gives
        that.

        Args:
            name: By default the file's own. Bytes need one.
            namespace: Keeps one tool's annotations apart from another's.
        """
        return self._call(
            "Annotated.attachFile",
            [
                source,
                given({"name": optional(name), "description": optional(description), "namespace": namespace})
                or DEFAULT,
            ],
        )

    def read_attachment(self, file: str | PathLike[str] | int | FileAnnotation) -> bytes:
        """The content of an attached file, given its annotation, id or name."""
        return self._call("Annotated.readAttachment", [file])

    def edit_annotation(
        self,
        annotation: int
        | TagAnnotation
        | MapAnnotation
        | CommentAnnotation
        | RatingAnnotation
        | FileAnnotation,
        *,
        pairs: Mapping[str, bool | str | float | int]
        | Sequence[Sequence[bool | str | float | int]]
        | None = None,
        text: str | None = None,
        name: str | None = None,
        description: str | None = None,
        namespace: str | None = DEFAULT,
    ) -> Annotation:
        """Changes a map, a comment or a file's name, and credits it to the present author.

        Args:
            namespace: Keeps one tool's annotations apart from another's.
        """
        return self._call(
            "Annotated.editAnnotation",
            [
                annotation,
                given(
                    {
                        "pairs": optional(pairs),
                        "text": optional(text),
                        "name": optional(name),
                        "description": optional(description),
                        "namespace": namespace,
                    }
                ),
            ],
        )

    def remove_annotation(
        self,
        annotation: str
        | int
        | TagAnnotation
        | MapAnnotation
        | CommentAnnotation
        | RatingAnnotation
        | FileAnnotation,
    ) -> bool:
        """Takes an annotation or its id. Says whether it was there."""
        return self._call("Annotated.removeAnnotation", [annotation])


class CatalogObject(Annotated):
    """What projects, datasets, images, screens, plates and wells have in common. There is one handle an
    object.
    """

    @property
    def id(self) -> int:
        """Counts from 1 within its type, and is never given to another."""
        return self._call("CatalogObject.id")

    @property
    def name(self) -> str:
        return self._call("CatalogObject.name")

    @property
    def description(self) -> str:
        return self._call("CatalogObject.description")

    @property
    def created(self) -> str:
        """When it was created or first imported, in ISO 8601."""
        return self._call("CatalogObject.created")

    def rename(self, name: str) -> None:
        """Changes its name in the workspace. No file is touched."""
        self._call("CatalogObject.rename", [name])

    def set_description(self, description: str) -> None:
        """Replaces its description."""
        self._call("CatalogObject.setDescription", [description])

    def parents(self) -> list[AnyObject]:
        """The containers that hold it directly. An orphan has none."""
        return self._call("CatalogObject.parents", [])

    def ancestors(self) -> list[AnyObject]:
        """Every container above it, nearest first."""
        return self._call("CatalogObject.ancestors", [])

    def run(
        self,
        module: str | Module,
        *,
        parameters: Mapping[str, bool | str | float] | None = None,
        workers: int | None = None,
        force: bool | None = None,
        name: str | None = None,
        channels: Sequence[str | int] | None = None,
        z: int | IndexRange | None = None,
        t: int | IndexRange | None = None,
        inputs: RunInputs | None = None,
        timeout: float | None = None,
        client: Any = None,
    ) -> RunReport:
        """Runs an outside program on this image, or on those below this container, and stores its results.
        The module is an object or the path of a YAML file. What has been done before with the same
        inputs is not done again.

        Args:
            parameters: Values for the module's parameters.
            workers: How many programs run at once. By default one a core.
            force: Also runs what has been done before.
            name: Names the results. Another name keeps those of other parameters beside them.
            channels: By name or by index, in the order in which the program gets them. By default all.
            z: By default all planes.
            t: By default all timepoints.
            inputs: The names of the mask that `{mask}` stands for, and of the table that `{table}` does.
            timeout: The seconds after which one run of the program is ended. By default there is no limit.
            client: A `dask.distributed.Client`, whose workers then run the jobs.
        """
        return _adapters.run(
            self,
            module,
            given(
                {
                    "parameters": optional(parameters),
                    "workers": optional(workers),
                    "force": optional(force),
                    "name": optional(name),
                    "channels": optional(channels),
                    "z": optional(z),
                    "t": optional(t),
                    "inputs": optional(inputs),
                    "timeout": optional(timeout),
                    "client": optional(client),
                }
            ),
        )

    def runs(self) -> list[Run]:
        """How the results of each module that has run on it came about: the command, parameters, inputs
        and time.
        """
        return self._call("CatalogObject.runs", [])

    def delete(self) -> None:
        """Removes it from the workspace. No file is touched, and what a container held stays, but for a
        plate's wells.
        """
        self._call("CatalogObject.delete", [])

    def omero_details(self) -> OmeroDetails | None:
        """Its address, owner and group on the OMERO server that it was pulled from, and what you may do to
        it there.
        """
        return self._call("CatalogObject.omeroDetails", [])

    def to_json(self) -> dict[str, Any]:
        """Its type, id and name."""
        return self._call("CatalogObject.toJSON", [])


class Container(CatalogObject):
    """An object that holds others."""

    def images(self) -> list[Image]:
        """Every image below it, each once."""
        return self._call("Container.images", [])

    def measure(
        self,
        mask_name: str | None = DEFAULT,
        *,
        channels: Sequence[str | int] | None = None,
        name: str | None = None,
        replace: bool | None = None,
        workers: int | None = None,
        client: Any = None,
    ) -> Table:
        """One table of the objects of every image below it. The masks' name may be left out where all have
        the same.

        Args:
            channels: The channels to measure, by name or by index. By default all; with none, only shapes
                are measured.
            name: The table's name. By default that of what is measured, then the mask's.
            replace: Replaces a table of that name which holds other measurements.
            workers: The most worker threads to use for several images; 0 for none. By default one a core,
                up to 8.
            client: A `dask.distributed.Client`, whose workers then measure one image a task.
        """
        return _adapters.measure(
            self,
            mask_name,
            given(
                {
                    "channels": optional(channels),
                    "name": optional(name),
                    "replace": optional(replace),
                    "workers": optional(workers),
                    "client": optional(client),
                }
            ),
        )


class LinkingContainer(Container):
    """A container whose children can also be in others."""


class Project(LinkingContainer):
    """Holds datasets."""

    def datasets(self) -> list[Dataset]:
        """Its datasets, in the order in which they were added."""
        return self._call("Project.datasets", [])

    def add(self, children: Dataset | Sequence[Dataset]) -> None:
        """Links them here. They stay wherever else they are."""
        self._call("LinkingContainer.add", [children])

    def remove(self, children: Dataset | Sequence[Dataset]) -> None:
        """Removes the links, not the objects."""
        self._call("LinkingContainer.remove", [children])

    def children(self) -> list[Dataset]:
        """What it holds directly, in the order in which that was added."""
        return self._call("Container.children", [])

    @property
    def type(self) -> Literal["project"]:
        return self._call("CatalogObject.type")


class Dataset(LinkingContainer):
    """Holds images."""

    def add(self, children: Image | Sequence[Image]) -> None:
        """Links them here. They stay wherever else they are."""
        self._call("LinkingContainer.add", [children])

    def remove(self, children: Image | Sequence[Image]) -> None:
        """Removes the links, not the objects."""
        self._call("LinkingContainer.remove", [children])

    def children(self) -> list[Image]:
        """What it holds directly, in the order in which that was added."""
        return self._call("Container.children", [])

    @property
    def type(self) -> Literal["dataset"]:
        return self._call("CatalogObject.type")


class Image(CatalogObject):
    """An image, held by reference: its file is only ever read."""

    @property
    def size(self) -> ImageSize:
        return self._call("Image.size")

    @property
    def dtype(
        self,
    ) -> Literal[
        "uint8",
        "int8",
        "uint16",
        "int16",
        "uint32",
        "int32",
        "float32",
        "float64",
        "uint64",
        "int64",
        "float16",
    ]:
        return self._call("Image.dtype")

    @property
    def channels(self) -> list[Channel]:
        return self._call("Image.channels")

    @property
    def pixel_size(self) -> PartialXyz:
        """In micrometres. An axis whose size is not known is left out."""
        return self._call("Image.pixelSize")

    def path(self) -> str | None:
        """The path or URL at which its file is now, or else is expected. An array in memory has none, nor
        has an image on a server.
        """
        return self._call("Image.path", [])

    def read_plane(
        self,
        *,
        c: int | None = None,
        z: int | None = None,
        t: int | None = None,
        level: int | None = None,
        projection: Literal["max", "mean"] | None = None,
        from_: int | None = None,
        to: int | None = None,
    ) -> Plane:
        """One whole plane. Each index is 0 unless given. With `projection`, the maximum or the mean over
        the z planes `from` to `to`, both included, and by default all. A mean is float64.

        Its `data` is an array of shape (height, width).
        """
        return _adapters.read_plane(
            self,
            given(
                {
                    "c": optional(c),
                    "z": optional(z),
                    "t": optional(t),
                    "level": optional(level),
                    "projection": optional(projection),
                    "from": optional(from_),
                    "to": optional(to),
                }
            ),
        )

    def original_metadata(self) -> dict[str, str]:
        """What the file says of itself and of this image, as it says it."""
        return self._call("Image.originalMetadata", [])

    def set_pixel_size(self, size: float | PartialXyz | None) -> None:
        """In micrometres; a number stands for x and y. `None` goes back to the file's own."""
        self._call("Image.setPixelSize", [size])

    def set_channel_names(self, names: Sequence[str] | None) -> None:
        """One name a channel. `None` goes back to the file's own."""
        self._call("Image.setChannelNames", [names])

    def add_mask(
        self,
        source: Array | Sequence[Array] | ImageArray | str | PathLike[str] | MaskFile,
        *,
        name: str | None = None,
        part: str | int | None = None,
        axes: Sequence[str] | str | None = None,
        stack: Literal["c", "z", "t"] | None = None,
        scale: float | MaskScale | None = None,
        offset: MaskOffset | None = None,
        components: bool | None = None,
        background: int | None = None,
        headers: Mapping[str, str] | None = None,
        s3_endpoint: str | None = None,
    ) -> Mask:
        """Lays the label image at a path or URL on this image. Adding it again gives the same mask. A file
        of several adds all, and gives the likeliest to hold cells.

        It also takes an array.

        Args:
            name: Its role, such as "nucleus". By default, what is left of its file's name after the
                image's.
            part: Of a file with several masks, the one to take: a page, channel or dataset, by name or from
                0. By default all.
            axes: A letter for each dimension of its array, such as "zyx", where the file names none and the
                image does not settle them.
            stack: Makes one mask of the files of a folder, glob or list: their planes along z or t. With
                "c", each is a part.
            scale: How many pixels of the image one of its own covers, where the files do not say so or are
                wrong.
            offset: The pixel of the image at which it starts, where the files do not say so or are wrong.
            components: For a binary or class mask: makes an object of each connected region, numbered as by
                scikit-image's `label`.
            background: With `components`, the value that belongs to no object. By default 0, or the
                commonest value if there is no 0.
            headers: Sent with each request to the URL's host, and to no other.
            s3_endpoint: For `s3://` URLs whose bucket is not at AWS.
        """
        return _adapters.add_mask(
            self,
            source,
            given(
                {
                    "name": optional(name),
                    "part": optional(part),
                    "axes": optional(axes),
                    "stack": optional(stack),
                    "scale": optional(scale),
                    "offset": optional(offset),
                    "components": optional(components),
                    "background": optional(background),
                    "headers": optional(headers),
                    "s3_endpoint": optional(s3_endpoint),
                }
            ),
        )

    def masks(self) -> list[Mask]:
        """Its masks, in the order in which they were added."""
        return self._call("Image.masks", [])

    def mask(self, name: str) -> Mask:
        """The mask of this name, such as "nucleus"."""
        return self._call("Image.mask", [name])

    def rois(self, ids: int | Roi | Sequence[int | Roi] | None = None) -> list[Roi]:
        """Its ROIs, or those with the given ids, in the order of their ids."""
        return self._call("Image.rois", [optional(ids)])

    def add_roi(
        self,
        roi: Roi
        | RectangleShape
        | EllipseShape
        | PointShape
        | LabelShape
        | LineShape
        | PolylineShape
        | PolygonShape
        | MaskShape
        | Sequence[Shape]
        | RoiInput,
    ) -> Roi:
        """Adds an ROI, or a shape or a list of shapes as one. Another image's ROI is copied."""
        return self._call("Image.addRoi", [roi])

    def add_rois(
        self,
        rois: Sequence[
            Roi
            | RectangleShape
            | EllipseShape
            | PointShape
            | LabelShape
            | LineShape
            | PolylineShape
            | PolygonShape
            | MaskShape
            | Sequence[Shape]
            | RoiInput
        ],
    ) -> list[Roi]:
        """Adds all of them, in one commit, or none."""
        return self._call("Image.addRois", [rois])

    def delete_rois(self, rois: int | Roi | Sequence[int | Roi]) -> None:
        """Deletes these ROIs, given as handles or ids."""
        self._call("Image.deleteRois", [rois])

    def import_rois(
        self,
        path: str | PathLike[str] | None = DEFAULT,
        *,
        replace: bool | None = None,
        table: Literal[False] | str | PathLike[str] | None = None,
        series: str | int | None = None,
        encoding: str | None = None,
    ) -> ImportedRois:
        """From GeoJSON, OME-XML, ImageJ's files or a TIFF; by default its own file. The same content is
        not added twice.

        Args:
            replace: For a file that has changed since it was imported: whether its new ROIs take the place
                of the old, or join them.
            table: The name of the table of the ROIs' measurements, or `False` for none. By default it is
                named for the file.
            series: Whose ROIs to take from OME-XML that describes several images: a position from 0, or a
                name.
            encoding: For text that is neither Unicode nor Western European, such as "windows-1251".
        """
        return self._call(
            "Image.importRois",
            [
                path,
                given(
                    {
                        "replace": optional(replace),
                        "table": optional(table),
                        "series": optional(series),
                        "encoding": optional(encoding),
                    }
                )
                or DEFAULT,
            ],
        )

    def export_rois(
        self,
        path: str | PathLike[str],
        *,
        format: Literal[
            "geojson", "ome-xml", "region-csv", "point-csv", "statistics-csv", "label-zip", "pdf", "ome-zarr"
        ]
        | None = None,
        rois: int | Roi | Sequence[int | Roi] | None = None,
        mask: str | PathLike[str] | Mask | None = DEFAULT,
        channels: Sequence[str | int | ChannelChoice] | None = None,
        font: str | None = None,
        rule: Literal["centroid", "overlap", "share"] | None = None,
        share: float | None = None,
        overlaps: Literal["error", "dtype_max"] | None = None,
        version: Literal["0.4", "0.5"] | None = None,
        z: int | None = None,
        t: int | None = None,
        every_channel: bool | None = None,
    ) -> None:
        """Writes GeoJSON, OME-XML, CSV, a zip of label TIFFs, a PDF or OME-Zarr labels: all of it, or
        nothing.

        Args:
            format: By default it follows from the path.
            rois: By default all of the image's.
            mask: By default the image's first. `None` leaves objects out of the point CSV and the label
                TIFFs.
            channels: The channels to show in the PDF, as `viewer.channels()` gives them, or the names of
                those to measure.
            font: The path of a font for the PDF, for scripts that DejaVu Sans lacks.
            rule: `centroid`, the default: its centroid is inside. `overlap`: any of its pixels is. `share`:
                at least `share` of its pixels are.
            share: Above 0 and at most 1. By default 0.85.
            overlaps: What becomes of a pixel in two ROIs: an `error`, the default, or the type's greatest
                value, which no ROI has.
            version: Of a new store; 0.4 by default. Labels inside an image's store take that store's.
            z: Where `z` or `t` is left out, all planes that the shapes lie on are taken together.
            every_channel: Measures a shape that is on one channel, as ImageJ and OMERO often save it, in
                the others too.
        """
        self._call(
            "Image.exportRois",
            [
                path,
                given(
                    {
                        "format": optional(format),
                        "rois": optional(rois),
                        "mask": mask,
                        "channels": optional(channels),
                        "font": optional(font),
                        "rule": optional(rule),
                        "share": optional(share),
                        "overlaps": optional(overlaps),
                        "version": optional(version),
                        "z": optional(z),
                        "t": optional(t),
                        "every_channel": optional(every_channel),
                    }
                )
                or DEFAULT,
            ],
        )

    def rois_from_mask(
        self,
        mask: str | PathLike[str] | Mask | None = DEFAULT,
        *,
        shape: Literal["mask", "polygon"] | None = None,
        replace: bool | None = None,
    ) -> list[Roi]:
        """Adds an ROI for each object of a mask, with exactly its pixels.

        Args:
            shape: `polygon`, the default, follows the pixels' edges; `mask` keeps a bitmap.
            replace: Traces the mask again, in place of the ROIs that were made of it before.
        """
        return self._call(
            "Image.roisFromMask",
            [mask, given({"shape": optional(shape), "replace": optional(replace)}) or DEFAULT],
        )

    def annotate_objects(
        self,
        table: Table,
        *,
        rois: int | Roi | Sequence[int | Roi] | None = None,
        mask: str | PathLike[str] | Mask | None = None,
        column: str | None = None,
        value: str | None = None,
        t: int | None = None,
        link: LinkOptions | None = None,
        rule: Literal["centroid", "overlap", "share"] | None = None,
        share: float | None = None,
    ) -> AnnotateReport:
        """Writes each ROI's type into the rows of the objects in it, in the column that its category
        names.

        Args:
            rois: By default all of the image's.
            mask: By default the one that the table names, or else the image's first.
            column: By default each ROI's category.
            value: By default each ROI's type, or else its name.
            t: By default every timepoint.
            link: Which columns tie the table's rows to objects, where they are not detected.
            rule: `centroid`, the default: its centroid is inside. `overlap`: any of its pixels is. `share`:
                at least `share` of its pixels are.
            share: Above 0 and at most 1. By default 0.85.
        """
        return self._call(
            "Image.annotateObjects",
            [
                table,
                given(
                    {
                        "rois": optional(rois),
                        "mask": optional(mask),
                        "column": optional(column),
                        "value": optional(value),
                        "t": optional(t),
                        "link": optional(link),
                        "rule": optional(rule),
                        "share": optional(share),
                    }
                )
                or DEFAULT,
            ],
        )

    def copy_rois(
        self, to: Image | Sequence[Image], *, rois: int | Roi | Sequence[int | Roi] | None = None
    ) -> list[Roi]:
        """Applies its ROIs as a template: each of the other images gets its own copies."""
        return self._call("Image.copyRois", [to, given({"rois": optional(rois)}) or DEFAULT])

    def region_statistics(
        self,
        region: Roi
        | RectangleShape
        | EllipseShape
        | PointShape
        | LabelShape
        | LineShape
        | PolylineShape
        | PolygonShape
        | MaskShape
        | Sequence[Shape]
        | RoiInput,
        *,
        z: int | None = None,
        t: int | None = None,
        channels: Sequence[str | int] | None = None,
        every_channel: bool | None = None,
    ) -> list[ChannelStatistics]:
        """As `roi.statistics`, for shapes that need not be stored.

        Args:
            z: Where `z` or `t` is left out, all planes that the shapes lie on are taken together.
            channels: Names or positions. All by default.
            every_channel: Measures a shape that is on one channel, as ImageJ and OMERO often save it, in
                the others too.
        """
        return self._call(
            "Image.regionStatistics",
            [
                region,
                given(
                    {
                        "z": optional(z),
                        "t": optional(t),
                        "channels": optional(channels),
                        "every_channel": optional(every_channel),
                    }
                )
                or DEFAULT,
            ],
        )

    def objects_in(
        self,
        region: Roi
        | RectangleShape
        | EllipseShape
        | PointShape
        | LabelShape
        | LineShape
        | PolylineShape
        | PolygonShape
        | MaskShape
        | Sequence[Shape]
        | RoiInput,
        mask: str | PathLike[str] | Mask | None = DEFAULT,
        *,
        t: int | None = None,
        rule: Literal["centroid", "overlap", "share"] | None = None,
        share: float | None = None,
    ) -> list[int]:
        """As `roi.objects`, for shapes that need not be stored.

        Args:
            t: Needed where the mask has timepoints, unless all the shapes are at one.
            rule: `centroid`, the default: its centroid is inside. `overlap`: any of its pixels is. `share`:
                at least `share` of its pixels are.
            share: Above 0 and at most 1. By default 0.85.
        """
        return self._call(
            "Image.objectsIn",
            [
                region,
                mask,
                given({"t": optional(t), "rule": optional(rule), "share": optional(share)}) or DEFAULT,
            ],
        )

    def measure(
        self,
        mask: Array | Sequence[Array] | ImageArray | str | PathLike[str] | MaskFile | Mask | None = DEFAULT,
        *,
        channels: Sequence[str | int] | None = None,
        name: str | None = None,
        replace: bool | None = None,
        workers: int | None = None,
        client: Any = None,
    ) -> Table:
        """A table with the shape and the intensities of each object of a mask: one of this image's, its
        name, or the path of a label image. It may be left out where there is only one.

        Args:
            channels: The channels to measure, by name or by index. By default all; with none, only shapes
                are measured.
            name: The table's name. By default that of what is measured, then the mask's.
            replace: Replaces a table of that name which holds other measurements.
            workers: The most worker threads to use for several images; 0 for none. By default one a core,
                up to 8.
            client: A `dask.distributed.Client`, whose workers then measure one image a task.
        """
        return _adapters.measure(
            self,
            mask,
            given(
                {
                    "channels": optional(channels),
                    "name": optional(name),
                    "replace": optional(replace),
                    "workers": optional(workers),
                    "client": optional(client),
                }
            ),
        )

    def relink(self, path: str | PathLike[str] | ImagePlace) -> None:
        """Points it at its file's new place. Given the present path, it accepts the file as it is now."""
        self._call("Image.relink", [path])

    @property
    def type(self) -> Literal["image"]:
        return self._call("CatalogObject.type")


class Screen(LinkingContainer):
    """Holds plates."""

    def plates(self) -> list[Plate]:
        """Its plates, in the order in which they were added."""
        return self._call("Screen.plates", [])

    def add(self, children: Plate | Sequence[Plate]) -> None:
        """Links them here. They stay wherever else they are."""
        self._call("LinkingContainer.add", [children])

    def remove(self, children: Plate | Sequence[Plate]) -> None:
        """Removes the links, not the objects."""
        self._call("LinkingContainer.remove", [children])

    def children(self) -> list[Plate]:
        """What it holds directly, in the order in which that was added."""
        return self._call("Container.children", [])

    @property
    def type(self) -> Literal["screen"]:
        return self._call("CatalogObject.type")


class Plate(Container):
    """A grid of wells."""

    @property
    def rows(self) -> list[str]:
        """The rows' labels, which `Well.row` indexes."""
        return self._call("Plate.rows")

    @property
    def columns(self) -> list[str]:
        """The columns' labels, which `Well.column` indexes."""
        return self._call("Plate.columns")

    def wells(self) -> list[Well]:
        """The wells that are in use, row by row."""
        return self._call("Plate.wells", [])

    def well(self, name: str) -> Well:
        """By its name, spelt as `B3`, `b03` or `B/03`."""
        return self._call("Plate.well", [name])

    def add_well(self, name: str) -> Well:
        """Gives the well of this name, which it creates if there is none."""
        return self._call("Plate.addWell", [name])

    def children(self) -> list[Well]:
        """What it holds directly, in the order in which that was added."""
        return self._call("Container.children", [])

    @property
    def type(self) -> Literal["plate"]:
        return self._call("CatalogObject.type")


class Mask(_handles.Handle):
    """A label image laid on an image: each pixel holds an object's id, or 0."""

    @property
    def id(self) -> int:
        """Unique in the workspace."""
        return self._call("Mask.id")

    @property
    def image(self) -> Image:
        return self._call("Mask.image")

    @property
    def name(self) -> str:
        """Its role, such as "nucleus". No other mask of its image has it."""
        return self._call("Mask.name")

    @property
    def file_name(self) -> str:
        return self._call("Mask.fileName")

    @property
    def size(self) -> ImageSize:
        return self._call("Mask.size")

    @property
    def dtype(
        self,
    ) -> Literal[
        "uint8",
        "int8",
        "uint16",
        "int16",
        "uint32",
        "int32",
        "float32",
        "float64",
        "uint64",
        "int64",
        "float16",
    ]:
        return self._call("Mask.dtype")

    def rename(self, name: str) -> None:
        """Changes its name, which no other mask of its image may have."""
        self._call("Mask.rename", [name])

    def relink(self, path: str | PathLike[str] | MaskFile) -> None:
        """Points it at its file's new place. Given the present path, it accepts the file as it is now."""
        self._call("Mask.relink", [path])

    def delete(self) -> None:
        """Takes it off its image. Its file is not touched."""
        self._call("Mask.delete", [])

    def to_json(self) -> dict[str, Any]:
        """Its type, id and name."""
        return self._call("Mask.toJSON", [])


class Table(_handles.TableExtras):
    """A table of a workspace, with the methods of OMERO.tables. A write that is refused changes nothing."""

    @property
    def name(self) -> str:
        return self._call("Table.name")

    def initialize(self, columns: Sequence[Column]) -> None:
        """Gives a new table its columns. Their values are ignored."""
        self._call("Table.initialize", [columns])

    def get_headers(self) -> list[Column]:
        """The columns without values. Fill them in to pass them to `add_data`."""
        return self._call("Table.getHeaders", [])

    getHeaders = get_headers

    def get_number_of_rows(self) -> int:
        """How many rows it has."""
        return self._call("Table.getNumberOfRows", [])

    getNumberOfRows = get_number_of_rows

    def add_data(self, columns: Sequence[Column]) -> None:
        """Appends rows: every column, in the table's order."""
        self._call("Table.addData", [columns])

    addData = add_data

    def read(
        self,
        col_numbers: ArrayLike | None = None,
        start: int | None = None,
        stop: int | None = None,
        context: Mapping[str, bool | str] | None = None,
    ) -> TableData:
        """Rows from `start` up to but not including `stop`. With both 0 or left out, all rows."""
        return self._call(
            "Table.read", [optional(col_numbers), optional(start), optional(stop), optional(context)]
        )

    def read_coordinates(
        self, row_numbers: ArrayLike, context: Mapping[str, bool | str] | None = None
    ) -> TableData:
        """These rows in this order, with every column."""
        return self._call("Table.readCoordinates", [row_numbers, optional(context)])

    readCoordinates = read_coordinates

    def slice(
        self,
        col_numbers: ArrayLike | None = DEFAULT,
        row_numbers: ArrayLike | None = DEFAULT,
        context: Mapping[str, bool | str] | None = None,
    ) -> TableData:
        """These columns and rows in this order. As in OMERO, an empty list means all."""
        return self._call("Table.slice", [col_numbers, row_numbers, optional(context)])

    def update(self, data: Update) -> None:
        """Writes back rows that were read, with any of their columns. Refused if the table has changed
        since.
        """
        self._call("Table.update", [data])

    def get_where_list(
        self,
        condition: str,
        variables: Mapping[str, bool | str | float | int | ArrayLike] | None = DEFAULT,
        start: int | None = None,
        stop: int | None = None,
        step: int | None = None,
    ) -> list[int]:
        """The ascending numbers of the rows for which a condition holds. A variable that is a string names
        a column. A `stop` of 0 means the end, and a `step` of 0 means 1.
        """
        return self._call(
            "Table.getWhereList", [condition, variables, optional(start), optional(stop), optional(step)]
        )

    getWhereList = get_where_list

    def set_metadata(self, key: str, value: str | float | int) -> None:
        """Sets one property and keeps the others."""
        self._call("Table.setMetadata", [key, value])

    setMetadata = set_metadata

    def set_all_metadata(self, values: Mapping[str, str | float | int]) -> None:
        """Replaces all properties."""
        self._call("Table.setAllMetadata", [values])

    setAllMetadata = set_all_metadata

    def get_metadata(self, key: str) -> str | float | int | None:
        """A property, or null if there is none."""
        return self._call("Table.getMetadata", [key])

    getMetadata = get_metadata

    def get_all_metadata(self) -> dict[str, str | float | int]:
        """All properties, with OMERO's `__version` and `__initialized`."""
        return self._call("Table.getAllMetadata", [])

    getAllMetadata = get_all_metadata

    def add_column(
        self,
        column: Column | str,
        values: str | ArrayLike | None = None,
        *,
        replace: bool | None = None,
        description: str | None = None,
    ) -> None:
        """Adds a column with a value for each row, or one computed from an expression such as `"CD8 /
        area"`.

        A pandas Series is matched to the rows by its index.
        """
        _adapters.add_column(
            self,
            column,
            optional(values),
            given({"replace": optional(replace), "description": optional(description)}),
        )

    addColumn = add_column

    def join(
        self,
        other: Table,
        *,
        on: str | Mapping[str, str] | Sequence[str],
        how: Literal["left", "inner"] | None = None,
        name: str | None = None,
        suffix: str | None = None,
    ) -> Table:
        """A new table: these rows, each with the columns of the row of `other` that has the same keys.

        Args:
            on: The key columns: names that both tables have, or a map from this table's names to the
                other's.
            how: "left", the default, keeps rows without a match and gives them missing values. "inner"
                leaves them out.
            name: The name of the new table. By default, both names joined with "_".
            suffix: Added to those of the other table's column names that this table has too. By default "_"
                and its name.
        """
        return self._call(
            "Table.join",
            [
                other,
                given({"on": on, "how": optional(how), "name": optional(name), "suffix": optional(suffix)}),
            ],
        )

    def set_thresholds(
        self,
        values: Mapping[str, float | None],
        *,
        image: str | int | Image | None = None,
        link: RowPlaceOptions | None = None,
    ) -> None:
        """Sets the values above which `positive(marker)` holds, as in `set_thresholds({ "cd8": 300 }, {
        image })`. `None` removes one.

        Args:
            image: Without it, the thresholds are for all images that have none of their own.
        """
        self._call(
            "Table.setThresholds",
            [values, given({"image": optional(image), "link": optional(link)}) or DEFAULT],
        )

    def suggest_thresholds(
        self, markers: Sequence[str], *, link: RowPlaceOptions | None = None
    ) -> list[Threshold]:
        """Fits two populations to each marker in each image, and stores the value between them. It never
        replaces one that was set.
        """
        return self._call("Table.suggestThresholds", [markers, given({"link": optional(link)}) or DEFAULT])

    def thresholds(self) -> list[Threshold]:
        """All that are set or suggested."""
        return self._call("Table.thresholds", [])

    def import_thresholds(
        self, path: str | PathLike[str], *, log: bool | None = None, link: RowPlaceOptions | None = None
    ) -> None:
        """Sets thresholds from a CSV in scimap's layout: a row for each marker, and a column for each
        image.

        Args:
            log: Whether the file holds log1p values, as scimap's do. By default it does.
        """
        self._call(
            "Table.importThresholds", [path, given({"log": optional(log), "link": optional(link)}) or DEFAULT]
        )

    def export_thresholds(
        self, path: str | PathLike[str], *, log: bool | None = None, link: RowPlaceOptions | None = None
    ) -> None:
        """Writes the thresholds as a CSV in scimap's layout.

        Args:
            log: Whether the file holds log1p values, as scimap's do. By default it does.
        """
        self._call(
            "Table.exportThresholds", [path, given({"log": optional(log), "link": optional(link)}) or DEFAULT]
        )

    def phenotype(
        self,
        source: str | PathLike[str] | Sequence[CellType] | None = DEFAULT,
        *,
        column: str | None = None,
        replace: bool | None = None,
    ) -> PhenotypeReport:
        """Writes a column of cell types, from a list of them or from scimap's phenotype table. With none,
        it runs the column's last again.
        """
        return self._call(
            "Table.phenotype",
            [source, given({"column": optional(column), "replace": optional(replace)}) or DEFAULT],
        )

    def phenotypes(self) -> list[PhenotypeColumn]:
        """The columns that `phenotype` has written, and whether each is out of date."""
        return self._call("Table.phenotypes", [])

    def add_nearest(
        self,
        column: str,
        *,
        where: str | None = None,
        unit: Literal["px", "um"] | None = None,
        link: RowPlaceOptions | None = None,
        replace: bool | None = None,
    ) -> DistanceReport:
        """Adds each cell's distance to the nearest other cell of its image and timepoint.

        Args:
            where: The condition that a neighbour must satisfy. Without it, every other cell counts.
            unit: By default micrometres where there is a pixel size, and else pixels.
            replace: Overwrites a column of that name.
        """
        return self._call(
            "Table.addNearest",
            [
                column,
                given(
                    {
                        "where": optional(where),
                        "unit": optional(unit),
                        "link": optional(link),
                        "replace": optional(replace),
                    }
                )
                or DEFAULT,
            ],
        )

    def add_count_within(
        self,
        column: str,
        *,
        radius: float,
        where: str | None = None,
        unit: Literal["px", "um"] | None = None,
        link: RowPlaceOptions | None = None,
        replace: bool | None = None,
    ) -> DistanceReport:
        """Adds the number of other cells of its image and timepoint that lie within a radius of each cell.

        Args:
            where: The condition that a neighbour must satisfy. Without it, every other cell counts.
            unit: By default micrometres where there is a pixel size, and else pixels.
            replace: Overwrites a column of that name.
        """
        return self._call(
            "Table.addCountWithin",
            [
                column,
                given(
                    {
                        "radius": radius,
                        "where": optional(where),
                        "unit": optional(unit),
                        "link": optional(link),
                        "replace": optional(replace),
                    }
                ),
            ],
        )

    def add_roi_distance(
        self,
        column: str,
        *,
        rois: str | Roi | Sequence[Roi],
        unit: Literal["px", "um"] | None = None,
        link: RowPlaceOptions | None = None,
        replace: bool | None = None,
    ) -> DistanceReport:
        """Adds each cell's distance to the nearest edge of some ROIs of its image. It is negative inside
        them.

        Args:
            rois: ROIs, or the type or name that they have on each image.
            unit: By default micrometres where there is a pixel size, and else pixels.
            replace: Overwrites a column of that name.
        """
        return self._call(
            "Table.addRoiDistance",
            [
                column,
                given(
                    {
                        "rois": rois,
                        "unit": optional(unit),
                        "link": optional(link),
                        "replace": optional(replace),
                    }
                ),
            ],
        )

    def to_arrow(self) -> pa.Table:
        """A copy of all rows.

        For a table that was a data frame, `to_pandas()` restores the index.
        """
        return _adapters.to_arrow(self)

    def export(
        self, path: str | PathLike[str], *, format: Literal["arrow", "csv", "tsv", "parquet"] | None = None
    ) -> None:
        """Writes CSV, TSV, Parquet or Arrow, as the file's extension says: the whole file, or nothing.

        Args:
            format: By default the one that the file's extension names.
        """
        self._call("Table.export", [path, given({"format": optional(format)}) or DEFAULT])

    def populate_report(self) -> PopulateReport | None:
        """What `populate` inferred and could not resolve. It is null for a table that was made in another
        way.
        """
        return self._call("Table.populateReport", [])

    def delete(self) -> None:
        """Removes the table from the workspace."""
        self._call("Table.delete", [])


class Viewer(_handles.ViewerExtras):
    """An image with layers of masks, points and shapes, each linked to its table both ways. The viewer's
    own calls about masks, tables and selections are about its active layer. As a cell's last value it
    is shown. Its state lives here and not in the page, so everything works the same with no browser.
    """

    @property
    def image(self) -> Image:
        """The image on screen."""
        return self._call("Viewer.image")

    @property
    def mask(self) -> Mask | None:
        """The mask of the active layer."""
        return self._call("Viewer.mask")

    @property
    def table(self) -> Table | None:
        """The table of the active layer."""
        return self._call("Viewer.table")

    def layers(self) -> list[Layer]:
        """Its masks, points and shapes, from the lowest up."""
        return self._call("Viewer.layers", [])

    def layer(self, name: str | None = None) -> Layer:
        """The layer of this name, or with none the active one."""
        return self._call("Viewer.layer", [optional(name)])

    def add_layer(
        self,
        *,
        name: str | None = None,
        mask: Array | Sequence[Array] | ImageArray | str | PathLike[str] | MaskFile | Mask | None = None,
        points: str
        | PathLike[str]
        | Sequence[str | PathLike[str]]
        | TableFile
        | ArrowStream
        | AnnotatedData
        | Mapping[str, Any]
        | Table
        | None = None,
        shapes: str
        | PathLike[str]
        | Sequence[str | PathLike[str]]
        | TableFile
        | ArrowStream
        | AnnotatedData
        | Mapping[str, Any]
        | Table
        | ShapesFile
        | None = None,
        table: str
        | PathLike[str]
        | Sequence[str | PathLike[str]]
        | TableFile
        | ArrowStream
        | AnnotatedData
        | Mapping[str, Any]
        | Table
        | None = None,
        link: LinkOptions | None = None,
        transform: Sequence[float] | None = None,
        style: PartialLayerStyle | None = None,
        color_by: str | None = None,
    ) -> Layer:
        """Puts a layer on top of the others, as in `add_layer({ "points": "transcripts.parquet" })`. The
        active one stays active.

        It also takes arrays and data frames, and for shapes a GeoDataFrame.

        Args:
            name: By default that of its mask or its file.
            mask: One of the image's masks or its name, or the path or URL of a label image.
            points: A table with positions: one of the workspace, or what `populate` takes.
            shapes: GeoJSON, GeoParquet, or a table of geometries, vertices or circles. `"rois"` are the
                image's ROIs.
            table: The table that describes the objects of a mask, or shapes. Shapes otherwise have their
                own properties.
            transform: For points or shapes: `[a, b, c, d, e, f]`, where the image's x is `a x + b y + c`
                and its y is `d x + e y + f`.
            color_by: The column that colours it at first.
        """
        return _adapters.add_layer(
            self,
            given(
                {
                    "name": optional(name),
                    "mask": optional(mask),
                    "points": optional(points),
                    "shapes": optional(shapes),
                    "table": optional(table),
                    "link": optional(link),
                    "transform": optional(transform),
                    "style": optional(style),
                    "color_by": optional(color_by),
                }
            ),
        )

    def set_active_layer(self, layer: str | Layer) -> None:
        """Chooses the layer that gestures, plots, rows, the gallery and the viewer's own calls are about."""
        self._call("Viewer.setActiveLayer", [layer])

    def filter(self, condition: str | None = DEFAULT) -> None:
        """Selects the rows for which a condition holds, as the filter box does. Nothing, or blank text,
        removes the filter.
        """
        self._call("Viewer.filter", [condition])

    def select(
        self,
        name: str,
        clause: ConditionClause
        | RangesClause
        | PolygonClause
        | CategoriesClause
        | ObjectsClause
        | RoisClause
        | UnmatchedClause
        | GateClause
        | None,
    ) -> None:
        """Sets the clause of this name, or with `None` removes it. A cell is selected when it satisfies
        all clauses.
        """
        self._call("Viewer.select", [name, clause])

    def pick(self, ids: ArrayLike, *, combine: Literal["replace", "add", "subtract"] | None = None) -> None:
        """Selects objects of the mask on screen by id, as clicks do. Picked cells set the other clauses
        aside. An id that the mask lacks selects its row, if it has one, and is not among
        `selected_ids`.
        """
        self._call("Viewer.pick", [ids, given({"combine": optional(combine)}) or DEFAULT])

    def lasso(
        self,
        outline: Sequence[Sequence[float]],
        *,
        combine: Literal["replace", "add", "subtract"] | None = None,
    ) -> None:
        """Selects the objects that reach into an outline of `[x, y]` points in image pixels, as the lasso
        does.
        """
        self._call("Viewer.lasso", [outline, given({"combine": optional(combine)}) or DEFAULT])

    def selection(self) -> list[NamedClause]:
        """The clauses of the selection, as JSON."""
        return self._call("Viewer.selection", [])

    def set_selection(self, clauses: Sequence[NamedClause]) -> None:
        """Replaces all clauses. An empty list clears the selection."""
        self._call("Viewer.setSelection", [clauses])

    def selected_ids(self) -> list[str | int]:
        """The ascending ids of the selected objects that exist in the mask on screen. Only one beyond 2^53
        is a bigint.
        """
        return self._call("Viewer.selectedIds", [])

    def selected_rois(self) -> list[Roi]:
        """The ROIs on screen whose rows are selected, for a table with a `Roi` or `shape` column."""
        return self._call("Viewer.selectedRois", [])

    def active_roi(self) -> Roi | None:
        """The ROI that was last drawn or clicked."""
        return self._call("Viewer.activeRoi", [])

    def selected_rows(self) -> pa.Table:
        """The selected rows of all images, in the table's order.

        For a table that was a data frame, `to_pandas()` gives the rows their own index.
        """
        return _adapters.selected_rows(self)

    def selected_row_numbers(self) -> list[int]:
        """The ascending numbers of the selected rows in the table, from 0."""
        return self._call("Viewer.selectedRowNumbers", [])

    def link_report(self, *, explain: bool | None = None) -> LinkReport:
        """How the table's rows for the image and timepoint on screen match the objects of its mask, or its
        ROIs. With `explain`, it gives the key and the evidence for it also where they are no surprise.
        """
        return self._call("Viewer.linkReport", [given({"explain": optional(explain)}) or DEFAULT])

    def color_by(
        self,
        column: str | None = DEFAULT,
        *,
        as_: Literal["number", "category"] | None = None,
        colormap: Literal["viridis", "magma", "inferno", "plasma", "cividis", "blue-red", "gray"]
        | None = None,
        range: Sequence[float] | None = None,
        scale: Literal["linear", "log", "arcsinh"] | None = None,
        cofactor: float | None = None,
        colors: Mapping[str, str] | None = None,
    ) -> None:
        """Colours objects by a number or a category. With no column, it takes the colours off.

        Args:
            as_: Text and true/false columns are categories, as are whole numbers under a name such as
                `cluster`.
            range: The values at the two ends of the colour map; by default the 1st and 99th percentiles
                over all images.
            colors: CSS colours by category.
        """
        self._call(
            "Viewer.colorBy",
            [
                column,
                given(
                    {
                        "as": optional(as_),
                        "colormap": optional(colormap),
                        "range": optional(range),
                        "scale": optional(scale),
                        "cofactor": optional(cofactor),
                        "colors": optional(colors),
                    }
                )
                or DEFAULT,
            ],
        )

    def camera(self) -> Camera:
        """The rectangle in view, in image pixels."""
        return self._call("Viewer.camera", [])

    def set_camera(
        self,
        *,
        x: float | None = None,
        y: float | None = None,
        width: float | None = None,
        height: float | None = None,
    ) -> None:
        """Shows a rectangle, in image pixels; what is left out stays as it is. With no argument, the whole
        image.
        """
        self._call(
            "Viewer.setCamera",
            [
                given(
                    {"x": optional(x), "y": optional(y), "width": optional(width), "height": optional(height)}
                )
                or DEFAULT
            ],
        )

    def zoom_to(self, id: str | int | None = None) -> None:
        """Goes to an object of the mask on screen, also in z. With no id, it shows all that are selected."""
        self._call("Viewer.zoomTo", [optional(id)])

    def channels(self) -> list[ChannelSettings]:
        """Every channel of the image, shown or not."""
        return self._call("Viewer.channels", [])

    def set_channels(self, channels: Sequence[str | int | ChannelChoice]) -> None:
        """Shows these channels and hides the others, as in `["DAPI", { "name": "CD8", "color": "red",
        "contrast": [0, 900] }]`.
        """
        self._call("Viewer.setChannels", [channels])

    def plane(self) -> ViewerPlane:
        """The z and t on screen."""
        return self._call("Viewer.plane", [])

    def set_plane(self, *, z: int | None = None, t: int | None = None) -> None:
        """Goes to another z or t; what is left out stays as it is."""
        self._call("Viewer.setPlane", [given({"z": optional(z), "t": optional(t)})])

    def set_panes(self, panes: Literal["channels", "orthogonal"] | Sequence[PaneOptions] | None) -> None:
        """Splits the view: `"channels"` has a pane for each visible channel beside the composite,
        `"orthogonal"` has XY, XZ and YZ, and a list has up to 16 panes of your choice, as in `[{
        "channels": ["CD8"] }, { "image": "b" }]`. `None` joins it again.
        """
        self._call("Viewer.setPanes", [panes])

    def set_crosshair(self, *, x: float | None = None, y: float | None = None, z: int | None = None) -> None:
        """Moves the pixel through which the orthogonal panes cut; what is left out stays as it is."""
        self._call("Viewer.setCrosshair", [given({"x": optional(x), "y": optional(y), "z": optional(z)})])

    def set_projection(
        self, method: Literal["max", "mean"] | None, *, from_: int | None = None, to: int | None = None
    ) -> None:
        """Shows the maximum or the mean of the z planes `from` to `to`, both included, and by default all.
        Layers then show the objects of all those planes, with the selected ones in front. `None` goes
        back to one plane.
        """
        self._call(
            "Viewer.setProjection", [method, given({"from": optional(from_), "to": optional(to)}) or DEFAULT]
        )

    def show_image(self, image: str | int | Image) -> None:
        """Shows another image of the workspace. Channels, selection and colours carry over."""
        self._call("Viewer.showImage", [image])

    def set_mask(self, mask: str | PathLike[str] | MaskFile | Mask | None) -> None:
        """Shows another of the image's masks, given as in `view`, or with `None` none."""
        self._call("Viewer.setMask", [mask])

    def set_mask_style(
        self,
        *,
        visible: bool | None = None,
        draw: Literal["fill", "outline", "circles"] | None = None,
        opacity: float | None = None,
        outline_width: float | None = None,
        selection: Literal["fill", "outline", "highlight", "isolate"] | None = None,
    ) -> None:
        """Changes how objects are drawn; what is left out stays as it is.

        Args:
            draw: `circles` puts a dot at each object's centroid.
            opacity: Of the fill, from 0 to 1.
            outline_width: In screen pixels, inside each object; 0 for none.
            selection: `highlight` outlines the selected objects and dims the others a little; `fill` tints
                them too, and dims more. `isolate` hides all but the selection, and `outline` only outlines
                it.
        """
        self._call(
            "Viewer.setMaskStyle",
            [
                given(
                    {
                        "visible": optional(visible),
                        "draw": optional(draw),
                        "opacity": optional(opacity),
                        "outline_width": optional(outline_width),
                        "selection": optional(selection),
                    }
                )
            ],
        )

    def set_roi_settings(
        self,
        *,
        visible: bool | None = None,
        active: int | None = DEFAULT,
        category: str | None = None,
        type: str | None = None,
        rule: Literal["centroid", "overlap", "share"] | None = None,
        share: float | None = None,
    ) -> None:
        """Shows or hides ROIs, chooses the active one, and sets what new ones are annotated with.

        Args:
            active: The id of the ROI that is being edited and measured.
            category: What the next ROI or clicked object is annotated with, such as "qc" and "good".
            rule: Which objects count as being in an ROI: by `centroid`, any `overlap`, or a `share` of
                their pixels.
        """
        self._call(
            "Viewer.setRoiSettings",
            [
                given(
                    {
                        "visible": optional(visible),
                        "active": active,
                        "category": optional(category),
                        "type": optional(type),
                        "rule": optional(rule),
                        "share": optional(share),
                    }
                )
            ],
        )

    def set_layout(
        self,
        *,
        panel: Literal["mask", "channels", "rois", "notes"] | None = DEFAULT,
        drawer: Literal["types", "plate", "images", "plots", "rows", "gallery", "gating", "region"]
        | None = DEFAULT,
        sort: Sorting | None = DEFAULT,
        plate: PlateColoring | None = None,
        height: float | None = DEFAULT,
        marker: str | None = DEFAULT,
        category: str | None = DEFAULT,
        composition: Literal["image", "tag"] | None = None,
        drawer_height: float | None = DEFAULT,
        gallery_channels: bool | None = None,
    ) -> None:
        """Opens and closes the side panel and the drawer, and sets the order of rows and what colours the
        plate.

        Args:
            sort: The order of the rows and of the gallery.
            height: Of the whole viewer, in CSS pixels. By default it fits the window.
            marker: The column that the gating page is about.
            category: The column of categories that the types page is about, and what its bars are of.
            drawer_height: Of the drawer.
            gallery_channels: Whether the gallery has a column for each visible channel.
        """
        self._call(
            "Viewer.setLayout",
            [
                given(
                    {
                        "panel": panel,
                        "drawer": drawer,
                        "sort": sort,
                        "plate": optional(plate),
                        "height": height,
                        "marker": marker,
                        "category": category,
                        "composition": optional(composition),
                        "drawer_height": drawer_height,
                        "gallery_channels": optional(gallery_channels),
                    }
                )
            ],
        )

    def plot(self, x: str | Axis, y: str | Axis | None = None) -> None:
        """Opens a histogram of one column, or a scatter plot of two, unless it is already there."""
        self._call("Viewer.plot", [x, optional(y)])

    def save_gate(self, name: str) -> None:
        """Keeps the selection's clauses in the workspace under a name, in place of any gate of that name."""
        self._call("Viewer.saveGate", [name])

    def apply_gate(self, name: str) -> None:
        """Adds a saved gate to the selection. Its clauses are evaluated anew, on this viewer's table."""
        self._call("Viewer.applyGate", [name])

    def delete_gate(self, name: str) -> None:
        """Removes a saved gate from the workspace."""
        self._call("Viewer.deleteGate", [name])

    def gates(self) -> list[str]:
        """The names of the workspace's gates."""
        return self._call("Viewer.gates", [])

    def assign(self, column: str, value: str) -> int:
        """Writes a value into a text column, new or not, for the selected rows. Gives their number."""
        return self._call("Viewer.assign", [column, value])

    def rename_categories(self, column: str, names: Mapping[str, str]) -> None:
        """Renames categories of a column, as in `rename_categories("cluster", { "3": "B cell" })`. Those
        that get one name are merged.
        """
        self._call("Viewer.renameCategories", [column, names])

    def undo(self) -> bool:
        """Takes back this viewer's last `assign` or `rename_categories`. Says whether there was one."""
        return self._call("Viewer.undo", [])

    def save_view(self, name: str | None = None) -> SavedView:
        """The whole view as JSON. With a name, it is also kept in the workspace."""
        return self._call("Viewer.saveView", [optional(name)])

    def restore_view(self, view: str | PartialSavedView) -> None:
        """Goes back to a view, given by its name or as `save_view` gave it."""
        self._call("Viewer.restoreView", [view])

    def delete_view(self, name: str) -> None:
        """Removes a saved view from the workspace."""
        self._call("Viewer.deleteView", [name])

    def views(self) -> list[str]:
        """The names of the workspace's saved views."""
        return self._call("Viewer.views", [])

    def export_png(
        self,
        path: str | PathLike[str] | None = DEFAULT,
        *,
        width: int | None = None,
        height: int | None = None,
    ) -> bytes:
        """The view as a PNG with a scale bar and a legend, which needs no browser. With a path, it is also
        written there.
        """
        return self._call(
            "Viewer.exportPng",
            [path, given({"width": optional(width), "height": optional(height)}) or DEFAULT],
        )

    def export_html(
        self,
        path: str | PathLike[str],
        *,
        region: Camera | None = None,
        level: int | None = None,
        channels: Sequence[str | int] | None = None,
        planes: Literal["all", "current"] | None = None,
    ) -> None:
        """Writes the image on screen, with its mask, rows and ROIs, as one HTML file that needs no kernel
        and no network.

        Args:
            region: In pixels of the image. By default all of it; `await viewer.camera()` gives what is in
                view.
            level: Each level halves the resolution. By default 0, the full one.
            channels: Names or positions. By default all.
            planes: `current` keeps only the z and t on screen: for a projection or sections, the planes
                that they are made of.
        """
        self._call(
            "Viewer.exportHtml",
            [
                path,
                given(
                    {
                        "region": optional(region),
                        "level": optional(level),
                        "channels": optional(channels),
                        "planes": optional(planes),
                    }
                )
                or DEFAULT,
            ],
        )

    def export_rows(self, path: str | PathLike[str]) -> None:
        """Writes the selected rows as CSV, TSV, Parquet or Arrow, by the path's extension."""
        self._call("Viewer.exportRows", [path])

    def add_action(self, label: str, callback: Callable[[Viewer], Any]) -> Callable[[], None]:
        """Adds a toolbar button that runs `callback` in the kernel, in place of one with that label. Gives
        the way to remove it.
        """
        return _adapters.add_action(self, label, callback)

    def on(
        self,
        event: Literal["channels", "image", "selection", "plane", "rois", "camera"],
        callback: Callable[[Any], Any],
    ) -> Callable[[], None]:
        """Calls back after each change, whether a view or a cell made it. Gives the way to stop."""
        return self._call("Viewer.on", [event, callback])

    def sync(
        self, other: Viewer, *, camera: bool | None = None, selection: bool | None = None
    ) -> Callable[[], None]:
        """Makes another viewer share this one's camera and selection, both ways. Gives the way to stop."""
        return self._call(
            "Viewer.sync",
            [other, given({"camera": optional(camera), "selection": optional(selection)}) or DEFAULT],
        )

    def close(self) -> None:
        """Ends its views and frees what it holds."""
        self._call("Viewer.close", [])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: Any) -> None:
        self.close()


class Well(LinkingContainer):
    """One position of a plate. It holds the images of its fields."""

    @property
    def row(self) -> int:
        """From 0: row A is 0."""
        return self._call("Well.row")

    @property
    def column(self) -> int:
        """From 0: column 1 is 0."""
        return self._call("Well.column")

    def plate(self) -> Plate:
        """The plate that it is on."""
        return self._call("Well.plate", [])

    def add(self, children: Image | Sequence[Image]) -> None:
        """Links them here. They stay wherever else they are."""
        self._call("LinkingContainer.add", [children])

    def remove(self, children: Image | Sequence[Image]) -> None:
        """Removes the links, not the objects."""
        self._call("LinkingContainer.remove", [children])

    def children(self) -> list[Image]:
        """What it holds directly, in the order in which that was added."""
        return self._call("Container.children", [])

    @property
    def type(self) -> Literal["well"]:
        return self._call("CatalogObject.type")


class Roi(Annotated):
    """A region of interest on an image: a union of shapes. Its properties are copies, as of the last call."""

    @property
    def id(self) -> int:
        """Unique in the workspace, and never given to another."""
        return self._call("Roi.id")

    @property
    def image(self) -> Image:
        return self._call("Roi.image")

    @property
    def name(self) -> str:
        return self._call("Roi.name")

    @property
    def description(self) -> str:
        return self._call("Roi.description")

    @property
    def category(self) -> str:
        """What is being annotated, such as "qc"."""
        return self._call("Roi.category")

    @property
    def type(self) -> str:
        """Its value within the category, such as "good"."""
        return self._call("Roi.type")

    @property
    def shapes(
        self,
    ) -> Sequence[
        RectangleShapeWithId
        | EllipseShapeWithId
        | PointShapeWithId
        | LabelShapeWithId
        | LineShapeWithId
        | PolylineShapeWithId
        | PolygonShapeWithId
        | MaskShapeWithId
    ]:
        return self._call("Roi.shapes")

    @property
    def measurements(self) -> dict[str, float | None]:
        """The numbers that it was imported or added with."""
        return self._call("Roi.measurements")

    @property
    def properties(self) -> dict[str, str]:
        return self._call("Roi.properties")

    @property
    def bounds(self) -> Bounds:
        """The smallest upright box around its shapes, in pixels."""
        return self._call("Roi.bounds")

    def update(
        self,
        *,
        name: str | None = None,
        type: str | None = None,
        shapes: Sequence[Shape] | None = None,
        description: str | None = None,
        category: str | None = None,
        measurements: Mapping[str, float | None] | None = None,
        properties: Mapping[str, str] | None = None,
    ) -> None:
        """Changes the fields that are given. A shape that comes with its `id` keeps it.

        Args:
            type: Its value within the category, such as "good".
            category: What is being annotated, such as "qc".
            measurements: Numbers that came with it, as from QuPath. `None` stands for one that is not
                finite.
            properties: Any other text that came with it.
        """
        self._call(
            "Roi.update",
            [
                given(
                    {
                        "name": optional(name),
                        "type": optional(type),
                        "shapes": optional(shapes),
                        "description": optional(description),
                        "category": optional(category),
                        "measurements": optional(measurements),
                        "properties": optional(properties),
                    }
                )
            ],
        )

    def delete(self) -> None:
        """Removes it from its image, with its tags and annotations."""
        self._call("Roi.delete", [])

    def omero_details(self) -> OmeroDetails | None:
        """Its address, owner and group on the OMERO server that has it, and what you may do to it there."""
        return self._call("Roi.omeroDetails", [])

    def statistics(
        self,
        *,
        z: int | None = None,
        t: int | None = None,
        channels: Sequence[str | int] | None = None,
        every_channel: bool | None = None,
    ) -> list[ChannelStatistics]:
        """Mean, min, max, median, standard deviation, sum, area and hot-pixel value, for each channel.

        Args:
            z: Where `z` or `t` is left out, all planes that the shapes lie on are taken together.
            channels: Names or positions. All by default.
            every_channel: Measures a shape that is on one channel, as ImageJ and OMERO often save it, in
                the others too.
        """
        return self._call(
            "Roi.statistics",
            [
                given(
                    {
                        "z": optional(z),
                        "t": optional(t),
                        "channels": optional(channels),
                        "every_channel": optional(every_channel),
                    }
                )
                or DEFAULT
            ],
        )

    def objects(
        self,
        mask: str | PathLike[str] | Mask | None = DEFAULT,
        *,
        t: int | None = None,
        rule: Literal["centroid", "overlap", "share"] | None = None,
        share: float | None = None,
    ) -> list[int]:
        """The ascending ids of the objects in it. The mask is a handle or a name; by default the image's
        first.

        Args:
            t: Needed where the mask has timepoints, unless all the shapes are at one.
            rule: `centroid`, the default: its centroid is inside. `overlap`: any of its pixels is. `share`:
                at least `share` of its pixels are.
            share: Above 0 and at most 1. By default 0.85.
        """
        return self._call(
            "Roi.objects",
            [mask, given({"t": optional(t), "rule": optional(rule), "share": optional(share)}) or DEFAULT],
        )

    def to_json(self) -> RoiRecord:
        """All that it holds, as `add_roi` takes it."""
        return self._call("Roi.toJSON", [])


class Acquisition(_handles.Handle):
    """An image that is being written, tile by tile. `ws.acquire` gives one."""

    @property
    def image(self) -> Image:
        """It can be viewed, read and measured while it grows."""
        return self._call("Acquisition.image")

    def write(
        self,
        tile: Array | Tile | None = None,
        *,
        data: Array | None = None,
        x: int | None = None,
        y: int | None = None,
        z: int | None = None,
        c: int | None = None,
        t: int | None = None,
        width: int | None = None,
        height: int | None = None,
    ) -> None:
        """Adds a tile, over any that were there. It does not wait for the image's files. Once it has
        returned, the tile outlives the process.

        The tile's fields can be keywords instead. With an array of shape (height, width), those two may
        be left out.
        """
        _adapters.write_tile(
            self,
            optional(tile),
            given(
                {
                    "data": optional(data),
                    "x": optional(x),
                    "y": optional(y),
                    "z": optional(z),
                    "c": optional(c),
                    "t": optional(t),
                    "width": optional(width),
                    "height": optional(height),
                }
            ),
        )

    def progress(self) -> AcquisitionProgress:
        """How many tiles are queued, spilled and done."""
        return self._call("Acquisition.progress", [])

    def missing(self) -> list[TileRegion]:
        """The regions that have not been written yet, such as after a crash."""
        return self._call("Acquisition.missing", [])

    def finish(self) -> AcquisitionReport:
        """Waits until the image has every tile, and sends it to the other destinations. Once all have it,
        the scan is over.
        """
        return self._call("Acquisition.finish", [])


class FolderWatcher(_handles.Handle):
    """Imports a folder's images, masks and tables as they become complete. It polls, since network drives
    announce no changes.
    """

    @property
    def folder(self) -> str:
        return self._call("FolderWatcher.folder")

    @property
    def images(self) -> list[Image]:
        """What it has imported so far."""
        return self._call("FolderWatcher.images")

    @property
    def failures(self) -> list[FileFailure]:
        """The files that have stopped changing but cannot be read. Each is tried again when it changes."""
        return self._call("FolderWatcher.failures")

    def check(self) -> list[Image]:
        """Looks now, without waiting for the interval, and gives what that look imported."""
        return self._call("FolderWatcher.check", [])

    def stop(self) -> None:
        """Closing the workspace does this too."""
        self._call("FolderWatcher.stop", [])


class OmeroServer(_handles.Handle):
    """A login to an OMERO server, for one workspace. Its methods take the server's ids, as in
    `"Dataset:12"`.
    """

    @property
    def host(self) -> str:
        """The server's name, with its port unless that is 4064."""
        return self._call("OmeroServer.host")

    @property
    def user(self) -> str:
        """The name of the user who is logged in."""
        return self._call("OmeroServer.user")

    def list(
        self, parent: str | None = DEFAULT, *, offset: float | None = None, limit: float | None = None
    ) -> OmeroListing:
        """One page of what a group, container or well holds, such as `"Group:3"` or `"Project:51"`. With
        no parent it lists your groups, or the group that you connected with.

        Args:
            offset: How many to pass over.
            limit: 200 by default, and at most 500.
        """
        return self._call(
            "OmeroServer.list",
            [parent, given({"offset": optional(offset), "limit": optional(limit)}) or DEFAULT],
        )

    def pull(
        self,
        object: str | Project | Dataset | Image | Screen | Plate | Well,
        *,
        overwrite: bool | None = None,
    ) -> AnyObject:
        """Mirrors an object and all below it in the workspace, and gives its handle there. Pixels stay on
        the server. Pulling it again takes in the server's changes and keeps yours.

        Args:
            overwrite: Takes the server's version of what changed on both sides, and brings back what was
                removed here.
        """
        return self._call("OmeroServer.pull", [object, given({"overwrite": optional(overwrite)}) or DEFAULT])

    def push(
        self,
        *,
        dry_run: bool | None = None,
        delete: bool | None = None,
        overwrite: bool | None = None,
        within: str | Project | Dataset | Image | Screen | Plate | Well | None = None,
        tables: Sequence[str] | None = None,
    ) -> builtins.list[OmeroChange]:
        """Sends new and changed tags, key-value pairs, ROIs and tables, and lists them with what it left
        alone.

        Args:
            dry_run: Sends nothing, and lists what would be sent.
            delete: Also removes on the server what was removed here.
            overwrite: Sends your version of what changed on both sides.
            within: Only this object and what is below it: its handle, or the server's address such as
                `"Dataset:12"`.
            tables: The names of the tables to send. By default all that are on the server's objects.
        """
        return self._call(
            "OmeroServer.push",
            [
                given(
                    {
                        "dry_run": optional(dry_run),
                        "delete": optional(delete),
                        "overwrite": optional(overwrite),
                        "within": optional(within),
                        "tables": optional(tables),
                    }
                )
                or DEFAULT
            ],
        )

    def view(
        self,
        image: str | Image,
        *,
        mask: Array | Sequence[Array] | ImageArray | str | PathLike[str] | MaskFile | Mask | None = DEFAULT,
        scale: float | MaskScale | None = None,
        offset: MaskOffset | None = None,
        table: str
        | PathLike[str]
        | Sequence[str | PathLike[str]]
        | TableFile
        | ArrowStream
        | AnnotatedData
        | Mapping[str, Any]
        | Table
        | None = None,
        channels: Sequence[str | int | ChannelChoice] | None = None,
        link: LinkOptions | None = None,
        layers: Sequence[LayerOptions] | None = None,
        height: float | None = None,
    ) -> Viewer:
        """Pulls an image, and shows it with its ROIs, its mask shapes and the table that describes them.

        The mask may be an array, and the table a data frame.

        Args:
            mask: One of the image's masks or its name, or the path or URL of a label image, alone or as `{
                path, ...options }`; `None` for none. By default the one that the table names or fits best,
                or else the first.
            scale: For a mask of another size, where it or the image has no pixel size: how many image
                pixels one of its own covers.
            offset: For a mask that is a crop, where the files do not say so: the pixel of the image at
                which it starts.
            table: A table of the workspace or its name; or else what `populate` takes, which adds it.
                Without a mask, its positions show as points.
            channels: The channels to show. By default those that the file asks for, or a nuclear stain and
                a few others.
            layers: Masks, points and shapes, each with its own table. The first is the lowest, and is
                active.
            height: Of the whole viewer, in CSS pixels. By default it fits the window.
        """
        return _adapters.server_view(
            self,
            image,
            given(
                {
                    "mask": mask,
                    "scale": optional(scale),
                    "offset": optional(offset),
                    "table": optional(table),
                    "channels": optional(channels),
                    "link": optional(link),
                    "layers": optional(layers),
                    "height": optional(height),
                }
            ),
        )

    def close(self) -> None:
        """Logs out. A session that was joined by its key stays open, and so does a Python `conn`."""
        self._call("OmeroServer.close", [])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: Any) -> None:
        self.close()


class Layer(_handles.LayerExtras):
    """A mask, points or shapes on a viewer's image, with its own table, link, colours and style."""

    @property
    def name(self) -> str:
        """What the viewer calls it. No two of its layers have one name."""
        return self._call("Layer.name")

    @property
    def kind(self) -> Literal["mask", "shapes", "points"]:
        """`"mask"`, `"points"` or `"shapes"`."""
        return self._call("Layer.kind")

    @property
    def table(self) -> Table | None:
        """The table that describes its objects. Layers of one table share their selection."""
        return self._call("Layer.table")

    @property
    def mask(self) -> Mask | None:
        """The mask that it shows on the image on screen."""
        return self._call("Layer.mask")

    def filter(self, condition: str | None = DEFAULT) -> None:
        """Selects the rows for which a condition holds, as in `filter("CD8 > 300")`. Nothing, or blank
        text, removes the filter.
        """
        self._call("Layer.filter", [condition])

    def select(
        self,
        name: str,
        clause: ConditionClause
        | RangesClause
        | PolygonClause
        | CategoriesClause
        | ObjectsClause
        | RoisClause
        | UnmatchedClause
        | GateClause
        | None,
    ) -> None:
        """Sets the clause of this name, or with `None` removes it. An object is selected when it satisfies
        all clauses.
        """
        self._call("Layer.select", [name, clause])

    def pick(self, ids: ArrayLike, *, combine: Literal["replace", "add", "subtract"] | None = None) -> None:
        """Selects objects on screen by id, as clicks do. Points without an id column go by their row
        numbers.
        """
        self._call("Layer.pick", [ids, given({"combine": optional(combine)}) or DEFAULT])

    def lasso(
        self,
        outline: Sequence[Sequence[float]],
        *,
        combine: Literal["replace", "add", "subtract"] | None = None,
    ) -> None:
        """Selects the objects that reach into an outline of `[x, y]` points in image pixels, as the lasso
        does.
        """
        self._call("Layer.lasso", [outline, given({"combine": optional(combine)}) or DEFAULT])

    def select_within(self, other: str | Layer) -> None:
        """Selects the objects on screen whose centres lie in the selected objects of another layer, as in
        `nuclei.select_within(cells)`. If that layer is of points, it selects the objects that hold any
        of them.
        """
        self._call("Layer.selectWithin", [other])

    def selection(self) -> list[NamedClause]:
        """The clauses of its selection, as JSON."""
        return self._call("Layer.selection", [])

    def set_selection(self, clauses: Sequence[NamedClause]) -> None:
        """Replaces all clauses. An empty list clears the selection."""
        self._call("Layer.setSelection", [clauses])

    def selected_ids(self) -> list[str | int]:
        """The ascending ids of the selected objects on screen. Only a number beyond 2^53 is a bigint."""
        return self._call("Layer.selectedIds", [])

    def selected_rows(self) -> pa.Table:
        """The selected rows of all images, in the table's order.

        For a table that was a data frame, `to_pandas()` gives the rows their own index.
        """
        return _adapters.selected_rows(self)

    def selected_row_numbers(self) -> list[int]:
        """The ascending numbers of the selected rows in the table, from 0."""
        return self._call("Layer.selectedRowNumbers", [])

    def link_report(self, *, explain: bool | None = None) -> LinkReport:
        """How the table's rows for the image and timepoint on screen match its objects. With `explain`, it
        gives the key and the evidence for it also where they are no surprise.
        """
        return self._call("Layer.linkReport", [given({"explain": optional(explain)}) or DEFAULT])

    def count_points(
        self, points: str | PathLike[str] | Layer, *, by: str | None = None, name: str | None = None
    ) -> Table:
        """Makes a table with a row for each of its objects on screen, and the `count` of another layer's
        points in it: the selected ones, or all. With `by`, each value of that column gets a count too,
        as in `cells.count_points("rna", { "by": "gene" })`.
        """
        return self._call(
            "Layer.countPoints", [points, given({"by": optional(by), "name": optional(name)}) or DEFAULT]
        )

    def color_by(
        self,
        column: str | None = DEFAULT,
        *,
        as_: Literal["number", "category"] | None = None,
        colormap: Literal["viridis", "magma", "inferno", "plasma", "cividis", "blue-red", "gray"]
        | None = None,
        range: Sequence[float] | None = None,
        scale: Literal["linear", "log", "arcsinh"] | None = None,
        cofactor: float | None = None,
        colors: Mapping[str, str] | None = None,
    ) -> None:
        """Colours objects by a number or a category. With no column, they get their own colours back.

        Args:
            as_: Text and true/false columns are categories, as are whole numbers under a name such as
                `cluster`.
            range: The values at the two ends of the colour map; by default the 1st and 99th percentiles
                over all images.
            colors: CSS colours by category.
        """
        self._call(
            "Layer.colorBy",
            [
                column,
                given(
                    {
                        "as": optional(as_),
                        "colormap": optional(colormap),
                        "range": optional(range),
                        "scale": optional(scale),
                        "cofactor": optional(cofactor),
                        "colors": optional(colors),
                    }
                )
                or DEFAULT,
            ],
        )

    def style(self) -> LayerStyle:
        """How it is drawn."""
        return self._call("Layer.style", [])

    def set_style(
        self,
        *,
        color: str | None = DEFAULT,
        radius: str | float | None = None,
        radius_unit: Literal["screen", "px", "um"] | None = None,
        visible: bool | None = None,
        draw: Literal["fill", "outline", "circles"] | None = None,
        opacity: float | None = None,
        outline_width: float | None = None,
        selection: Literal["fill", "outline", "highlight", "isolate"] | None = None,
    ) -> None:
        """Changes how it is drawn, as in `set_style({ "draw": "outline", "color": "cyan" })`. What is left
        out stays as it is.

        Args:
            color: One CSS colour for all objects, while no column colours them. With `None`, each has its
                own.
            radius: Of points: a number, or a column. By default they are a few screen pixels, and shrink
                where they crowd.
            radius_unit: By default `screen` for a number, and for a column the unit of the positions.
            draw: `circles` puts a dot at each object's centroid.
            opacity: Of the fill, from 0 to 1.
            outline_width: In screen pixels, inside each object; 0 for none.
            selection: `highlight` outlines the selected objects and dims the others a little; `fill` tints
                them too, and dims more. `isolate` hides all but the selection, and `outline` only outlines
                it.
        """
        self._call(
            "Layer.setStyle",
            [
                given(
                    {
                        "color": color,
                        "radius": optional(radius),
                        "radius_unit": optional(radius_unit),
                        "visible": optional(visible),
                        "draw": optional(draw),
                        "opacity": optional(opacity),
                        "outline_width": optional(outline_width),
                        "selection": optional(selection),
                    }
                )
            ],
        )

    def move_to(self, position: float) -> None:
        """Moves it up or down among the viewer's layers. Position 0 is the lowest."""
        self._call("Layer.moveTo", [position])

    def remove(self) -> None:
        """Takes it off the viewer. Its mask and its table stay in the workspace."""
        self._call("Layer.remove", [])


@dataclass(eq=False)
class BoolColumn(Column):
    """True or false."""

    type = "bool"
    name: str
    description: str = ""
    values: Any = field(default_factory=list)


@dataclass(eq=False)
class DatasetColumn(Column):
    """Ids of datasets."""

    type = "dataset"
    name: str
    description: str = ""
    values: Any = field(default_factory=list)


@dataclass(eq=False)
class DoubleArrayColumn(Column):
    """In each row, `size` 64-bit floating-point numbers."""

    type = "doubleArray"
    name: str
    description: str
    size: int
    values: Any = field(default_factory=list)


@dataclass(eq=False)
class DoubleColumn(Column):
    """64-bit floating-point numbers. NaN stands for a missing value."""

    type = "double"
    name: str
    description: str = ""
    values: Any = field(default_factory=list)


@dataclass(eq=False)
class FileColumn(Column):
    """Ids of files."""

    type = "file"
    name: str
    description: str = ""
    values: Any = field(default_factory=list)


@dataclass(eq=False)
class FloatArrayColumn(Column):
    """In each row, `size` 32-bit floating-point numbers."""

    type = "floatArray"
    name: str
    description: str
    size: int
    values: Any = field(default_factory=list)


@dataclass(eq=False)
class ImageColumn(Column):
    """Ids of images."""

    type = "image"
    name: str
    description: str = ""
    values: Any = field(default_factory=list)


@dataclass(eq=False)
class LongArrayColumn(Column):
    """In each row, `size` 64-bit integers."""

    type = "longArray"
    name: str
    description: str
    size: int
    values: Any = field(default_factory=list)


@dataclass(eq=False)
class LongColumn(Column):
    """Integers, exact to 64 bits."""

    type = "long"
    name: str
    description: str = ""
    values: Any = field(default_factory=list)


@dataclass(eq=False)
class MaskColumn(Column):
    """In each row, a bit mask and its place in an image. It has parallel lists instead of `values`."""

    type = "mask"
    name: str
    description: str = ""
    image_id: Any = field(default_factory=list)
    the_z: Any = field(default_factory=list)
    the_t: Any = field(default_factory=list)
    x: Any = field(default_factory=list)
    y: Any = field(default_factory=list)
    w: Any = field(default_factory=list)
    h: Any = field(default_factory=list)
    bytes: Any = field(default_factory=list)


@dataclass(eq=False)
class PlateColumn(Column):
    """Ids of plates."""

    type = "plate"
    name: str
    description: str = ""
    values: Any = field(default_factory=list)


@dataclass(eq=False)
class RoiColumn(Column):
    """Ids of ROIs."""

    type = "roi"
    name: str
    description: str = ""
    values: Any = field(default_factory=list)


@dataclass(eq=False)
class StringColumn(Column):
    """Text of at most `size` bytes in UTF-8."""

    type = "string"
    name: str
    description: str
    size: int
    values: Any = field(default_factory=list)


@dataclass(eq=False)
class WellColumn(Column):
    """Ids of wells."""

    type = "well"
    name: str
    description: str = ""
    values: Any = field(default_factory=list)
