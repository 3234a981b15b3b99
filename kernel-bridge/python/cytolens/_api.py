"""The library's functions and classes."""

# Generated from the TypeScript declarations by `npm run python-api`. Do not edit.
# mypy: disable-error-code="no-any-return"
# ruff: noqa: RUF002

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

    A change is on disk when its call returns. Cytolens writes only inside `cytolens-workspace/`, so the
    folder may hold the study's other files too.

    Several processes can have one workspace open. Each call first takes in what the others have
    committed, and properties are as of the last call. When two commit at once, one change is worked out
    again on the other's result, so neither is lost.

    After a crash, every commit that returned is there, and one that was under way is there whole or not
    at all. A full disk leaves the last state whole. A stored file that was altered, cut short or
    deleted is an error that names it; only the loss of the newest commits' whole folders goes
    unnoticed.

    Args:
        engine: The DuckDB that runs queries. `wasm` by default.

            `wasm` runs on one thread, has about 3 GB of memory, and keeps up to 1 GB of columns loaded.
            `native` runs on all cores, uses half of the memory and then a temporary folder, and keeps up to
            a quarter loaded. A workspace opens on either.
        access: By default `read-write`, or `read-only` where the folder cannot be written.

            `read-annotate` allows tags, ROIs and annotations. The viewer is bound as a cell is. This guards
            against mistakes only: use file permissions to keep people out.
        author: Who is credited with annotations. By default the JupyterHub user, or else the login
            name.

    Example:
        study = cytolens.open_workspace("study")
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
    """Shows an image with its mask and table, or a tool's folder of results. It needs no workspace.

    The source is a file, folder, glob or URL. With `None`, masks, points and shapes show on a blank
    ground.

    In a folder, a file with an image's name and a word such as `mask`, `labels` or `seg`, in its own
    name or its folder's, is laid on that image. If you give a mask's path, a folder is read as plain
    images and not as a tool's results.

    The image and the mask may be NumPy, dask, zarr or xarray arrays, or lists of them as pyramids. The
    table may be a pandas, polars or pyarrow table, a dict of columns, or an AnnData. So may those of
    layers, and shapes may be a GeoDataFrame. An array is held until its viewer or workspace is closed.

    Args:
        mask: The path or URL of a label image, or the name of an OME-Zarr's labels. For several images,
            a folder or glob.
        table: A table's path or URL, or anything else that `populate` takes.
        tool: For a folder of results: the tool that wrote it. By default the one that explains most of
            it.
        engine: The DuckDB that runs queries. `wasm` by default.
        scale: The mask's `scale`, as in `add_mask`.
        offset: The mask's `offset`, as in `add_mask`.
        channels: The channels to show, as for `set_channels`.

            By default those that the file asks for, or else a nuclear stain and three others.
        link: The columns that tie rows to objects, where they are not detected.
        layers: Masks, points and shapes, each with its own table. The first is the lowest, and is
            active.
        height: Of the whole viewer, in CSS pixels. By default it fits the window.
        axes: The axes of an array or a file, such as "cyx". See `ImageArray`.
        channel_names: One name a channel.
        pixel_size: In micrometres, a number or by axis.
        name: For an array: what the image is called.

    Example:
        cytolens.view("sample/images", mask="sample/masks", table="sample/cells.csv")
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
        """Its absolute path. A workspace in memory has none."""
        return self._call("Workspace.folder")

    @property
    def access(self) -> Literal["read-only", "read-annotate", "read-write"]:
        """Which changes it allows."""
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
        """Imports images from files, folders, globs or URLs, without copying them.

        It gives them in natural order, with `roi_2` before `roi_10`. A file that is in the catalog
        gives its image again, brought up to date if the file has changed.

        In a folder, images are recognised by content. Other files, hidden files and unfinished
        downloads are passed over, and so are NumPy and HDF5 files, which may hold anything: name those,
        or give a glob. A bad file is listed in `failures` and does not stop the rest, unless it is the
        only one named. Each 1,000 files are one commit.

        - A file of several images gives one image each, named like `slide.ome.tif [ROI_1]`.
        - An image in several files gives one image, through whichever file it is reached.
        - An OME-Zarr's `labels/` become its masks.
        - An OME-Zarr plate gives a plate with wells, and images named like `plate.zarr [B3 field 0]`.
        - A steinbock folder gives the images of `img/`, with the panel's channel names and their masks.

        Args:
            into: A dataset or a well takes the images; a screen takes the plates.
            axes: A letter for each dimension of the file's array, such as "zyx".

                The letters are t, c, z, y, x, and s for RGB, in the order of NumPy's shape. Dimensions of
                length 1 may be left out. Those that get one letter make one axis, so "czcyx" turns CODEX's
                cycles into channels, and "cyx" does so with all planes.

                Where a file does not name its axes, a warning states the guess: up to 100 planes are
                channels and more are a z-stack, and a last dimension that is much shorter than the two
                before it is channels. An image in a workspace keeps its axes until you import it again with
                others.
            channel_names: Replaces the file's channel names.
            pixel_size: Replaces the file's pixel size, in micrometres.
            stack: Makes one image of several files, along this axis.

                A list is stacked in its own order. A folder is stacked in the order of its names, with `z2`
                before `z10` and capitals first, and without the files that are named as masks or
                thumbnails. Each folder inside it makes a stack of its own, and so does each site where
                names count channels or planes, as `A01_s1_w1` and `A01_s1_w2` do. A workspace keeps the
                list of files, and notices a change in their size in pixels but not in their values.
            part: Of a file with several images, the one to take, by name or from 0. By default all.
            multiscale: The name of the OME-Zarr multiscale to read, where there are several.
            recursive: Whether to look in the folders inside a folder. True by default.
            headers: Sent with each request to the URL's host, and to no other.
            s3_endpoint: For `s3://` URLs whose bucket is not at AWS.

        Example:
            ws.import_images("sample/images", into=dataset)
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

        The image's name, without its extension, must be a whole part of the mask's: `roi_1.tif` gets
        `roi_1_nucleus.tif` and `nucleus/roi_1.tif`, but never `roi_10_mask.tif`, `roi_1_2_mask.tif` or
        `roi_01_mask.tif`. Case and the kind of separator only break ties. An image's last word may be
        left out if it is `imc`, `img`, `image`, `raw`, `full`, `stack` or `fullstack`.

        Where one image's name contains another's, the longer wins. Images of one name are told apart by
        their folders. What is still ambiguous is listed in `unpaired`; nothing is paired by position. A
        file that is itself an image of the catalog counts as a mask only if it is named alone, or if
        its role contains `mask`, `label` or `seg`.

        Args:
            images: The images to choose among, or containers of them. All by default.
            recursive: Whether to look in the folders inside a folder. True by default.
            name: Its role, such as "nucleus".

                By default it is the name of the OME-Zarr labels, or what is left of the file's name after
                the image's, or else the folder's name.
            part: The page, channel or dataset to take, by name or from 0. By default each becomes a
                mask.

                They are named as the file names them, or else numbered. Datasets of another size than the
                image, intensities and probabilities are left out. More than eight masks, or four unnamed
                ones, are refused.
            axes: A letter for each dimension of its array, such as "zyx".

                A mask that names none follows its image: its dimensions are matched to the image's, and
                what is left holds several masks. If the image names none either, `view` takes three or more
                planes in both for a z-stack, with a warning. In a workspace, import such an image with
                `axes`.
            stack: Makes one mask of several files, along z or t. With "c", each is a part.
            scale: How many pixels of the image one pixel of the mask covers.

                On a mask of the image's shape it counts only together with `offset`, so a scale of 1 lays
                that mask pixel for pixel. To change either, add the file again: a new `scale` or `offset`
                replaces both.
            offset: The pixel of the image at which the mask's top-left corner lies.
            components: Makes an object of each connected region of a binary or class mask.

                A region is of equal pixels that touch, also at a corner. Regions are numbered as by
                `skimage.measure.label`, in 2D or 3D, and anew at each timepoint. The first use reads the
                whole mask, which can have 67,108,864 runs of pixels at a timepoint.

                Cytolens warns when a sample of a mask shows many regions with few values. Of a large
                import, it samples the first 16 masks.
            background: With `components`, the value that belongs to no object. By default 0, or the
                commonest value if there is no 0.
            headers: Sent with each request to the URL's host, and to no other.
            s3_endpoint: For `s3://` URLs whose bucket is not at AWS.

        Example:
            ws.import_masks("sample/masks")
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
        """Imports the images, masks, tables, shapes and points that a tool wrote to a folder.

        Images and masks are imported by reference, and tables are copied. `view` then shows each image
        with its own layers, unless you give it a mask, a table or layers. A second import adds nothing.
        A table whose name is taken by other content gets the folder's name before its own.

        A workspace in memory also takes a SpatialData object.

        Args:
            tool: The tool that wrote the folder, as for `view`.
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
        stopped.

        A file is imported once it has not changed for `settle` seconds and its last pixels can be read.
        A Zarr store has no end to check, so set `settle` above the instrument's longest pause. A table
        follows its file as rows are added, until you give it columns of your own.

        Args:
            interval: Seconds between looks. 2 by default.
            settle: Seconds for which a file must stay unchanged before it is tried. 5 by default.
            masks: Takes files named like `a_mask.tif` or `labels/a.tif` for masks. True by default.
            tables: Makes a table of each table file. True by default.
            on_import: Called with the images of each look that found any.
            part: Of a file with several images, the one to take, by name or from 0. By default all.
            into: A dataset or a well takes the images; a screen takes the plates.
            axes: A letter for each dimension of the file's array, such as "zyx".

                The letters are t, c, z, y, x, and s for RGB, in the order of NumPy's shape. Dimensions of
                length 1 may be left out. Those that get one letter make one axis, so "czcyx" turns CODEX's
                cycles into channels, and "cyx" does so with all planes.

                Where a file does not name its axes, a warning states the guess: up to 100 planes are
                channels and more are a z-stack, and a last dimension that is much shorter than the two
                before it is channels. An image in a workspace keeps its axes until you import it again with
                others.
            channel_names: Replaces the file's channel names.
            pixel_size: Replaces the file's pixel size, in micrometres.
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
        """Starts an OME-Zarr image that you write tile by tile, or goes on with an unfinished one.

        It is in the catalog at once. An open viewer fetches the tiles that change, and adapts its
        contrast until you set one. A viewer also follows an OME-Zarr on this machine that another
        process is writing, and that process's changes to the workspace.

        A TypeScript cell must `await` for viewers to answer meanwhile.

        Args:
            size: In pixels. z, c and t are 1 unless given, and t grows with the tiles.
            dtype: `uint16` by default.
            channels: A name for each, or a name with a colour and a contrast.
            pixel_size: In micrometres; a number stands for x and y.
            version: Of OME-Zarr. 0.4 by default.
            compression: Of each chunk. `gzip` by default.
            into: The dataset or well to put the image in.
            destinations: Where `finish` sends the image too: an OME-TIFF's path, or `{ "omero":
                "Dataset:12" }`.

                The OME-TIFF is tiled and compressed, has all levels, and never replaces a file. The dataset
                is one of the OMERO server that was connected last.
            spill: A folder on a local disk, for tiles on their way to the image. By default it is in
                the workspace.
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
        """Points the images and masks that were under one folder or URL at the same places under another.

        Each path is stored both relative to the workspace and absolute, and tried in that order, so
        moving a whole study needs no relinking. A file in a new place must have the old size and pixel
        type. Ids, tags and tables stay as they are.
        """
        return self._call("Workspace.relink", [from_, to])

    def authorize(
        self, url: str, *, headers: Mapping[str, str] | None = None, s3_endpoint: str | None = None
    ) -> None:
        """Supplies credentials, which a workspace never stores: those in `url`, for all under it, and
        headers for its host.

        Credentials are headers, `user:password@` or a signed query. A URL is stored, shown and quoted
        without them, and headers do not follow a redirect to another origin. URLs that differ only in
        their query cannot be told apart once stored, so download such files.

        Over HTTP, a URL names one image or store, and folders are not listed. A request is tried four
        times after a dropped connection, 20 s of silence, or status 408, 425, 429, 500 or 502 to 504.
        From a server that ignores ranges, a file of up to 256 MiB is fetched once, and a larger one is
        read from its start for each tile. A private store with absent chunks needs a server that
        answers 404, since a 403 may mean that the credentials have expired.

        For S3, the first of these that is set up signs the requests, unless there are headers or a
        signed query:

        - `AWS_ACCESS_KEY_ID` and `AWS_SECRET_ACCESS_KEY`, with `AWS_SESSION_TOKEN` for a temporary key.
        - The profile `AWS_PROFILE`, or else `default`. It may hold keys, a `credential_process`, an SSO
          login, or a role that asks for no MFA code.
        - A web identity or a container's role.
        - The EC2 instance's role, only after AWS has denied an unsigned request, and never with
          `AWS_EC2_METADATA_DISABLED`.

        Refused credentials are read again, so after a new login just repeat the call. Regions are found
        by themselves. In a key, write `?` as `%3F`, and a `%` before two hexadecimal digits as `%25`. A
        denied key counts as absent only in a public store, or where a listing shows that it is not
        there. Buckets are only read, cannot be watched, and must not be requester-pays.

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
        """Creates a project, which holds datasets.

        Args:
            description: Free text.
            reuse: Gives the existing one of this name, within `into`, so that a cell can run again.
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
        """Creates a dataset, which holds images.

        Args:
            into: The project to put it in.
            description: Free text.
            reuse: Gives the existing one of this name, within `into`, so that a cell can run again.

        Example:
            ws.create_dataset("Pilot", reuse=True)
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
        """Creates a screen, which holds plates.

        Args:
            description: Free text.
            reuse: Gives the existing one of this name, within `into`, so that a cell can run again.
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
        """Creates a plate with no wells in use.

        Args:
            into: The screen to put it in.
            rows: 8 by default, and at most 702.
            columns: 12 by default, and at most 702.
            description: Free text.
            reuse: Gives the existing one of this name, within `into`, so that a cell can run again.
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
        """Lists all images, by id."""
        return self._call("Workspace.images", [])

    def projects(self) -> list[Project]:
        """Lists all projects, by id."""
        return self._call("Workspace.projects", [])

    def datasets(self) -> list[Dataset]:
        """Lists all datasets, by id."""
        return self._call("Workspace.datasets", [])

    def screens(self) -> list[Screen]:
        """Lists all screens, by id."""
        return self._call("Workspace.screens", [])

    def plates(self) -> list[Plate]:
        """Lists all plates, by id."""
        return self._call("Workspace.plates", [])

    def image(self, id_or_name: str | int) -> Image:
        """Finds an image by its id or name. The name's folder and extension may be left out."""
        return self._call("Workspace.image", [id_or_name])

    def project(self, id_or_name: str | int) -> Project:
        """Finds a project by its id or name."""
        return self._call("Workspace.project", [id_or_name])

    def dataset(self, id_or_name: str | int) -> Dataset:
        """Finds a dataset by its id or name."""
        return self._call("Workspace.dataset", [id_or_name])

    def screen(self, id_or_name: str | int) -> Screen:
        """Finds a screen by its id or name."""
        return self._call("Workspace.screen", [id_or_name])

    def plate(self, id_or_name: str | int) -> Plate:
        """Finds a plate by its id or name."""
        return self._call("Workspace.plate", [id_or_name])

    def object(self, address: str) -> AnyObject:
        """Finds any object by its type and id, as in `Dataset:1`."""
        return self._call("Workspace.object", [address])

    def orphans(
        self, type: Literal["dataset", "image", "plate"] | None = None
    ) -> list[Dataset | Image | Plate]:
        """Lists the images, datasets or plates that no container holds."""
        return self._call("Workspace.orphans", [optional(type)])

    def hierarchy(
        self, objects: Project | Dataset | Image | Screen | Plate | Well | Sequence[AnyObject] | None = None
    ) -> list[HierarchyNode]:
        """Gives the catalog as trees, or only the branches that lead to `objects`."""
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
        """Shows one of its images with a mask and a table, or with layers.

        The image is a handle, a name or an id. With `None`, layers show on a blank ground.

        The image and the mask may be NumPy, dask, zarr or xarray arrays, or lists of them as pyramids.
        The table may be a pandas, polars or pyarrow table, a dict of columns, or an AnnData. So may
        those of layers, and shapes may be a GeoDataFrame. An array is held until its viewer or
        workspace is closed.

        Args:
            mask: One of the image's masks, its name, or a label image's path; `None` for none.

                By default it is the one that the table names or fits best, or else the first.
            scale: The mask's `scale`, as in `add_mask`.
            offset: The mask's `offset`, as in `add_mask`.
            table: A table, its name, or anything that `populate` takes.

                Without a mask, its positions show as points.
            channels: The channels to show, as for `set_channels`.

                By default those that the file asks for, or else a nuclear stain and three others.
            link: The columns that tie rows to objects, where they are not detected.
            layers: Masks, points and shapes, each with its own table. The first is the lowest, and is
                active.
            height: Of the whole viewer, in CSS pixels. By default it fits the window.
            axes: The axes of an array or a file, such as "cyx". See `ImageArray`.
            channel_names: One name a channel.
            pixel_size: In micrometres, a number or by axis.
            name: For an array: what the image is called.

        Example:
            ws.view("P01_core", table=cells)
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
        by_reference: bool | None = None,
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
        by_reference: bool | None = None,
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
        by_reference: bool | None = None,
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
        by_reference: bool | None = None,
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
        """Makes a table of a file, a URL or an Arrow table. A folder, glob or list of files gives one
        table.

        The same content gives the same table back, with any columns added since. If the content, the
        target or a resolved id differs, the call is refused unless `replace` is set.

        The rows of several files gain the column `File Name`, by which they are linked to images; where
        all files have one name, their folders stand in for it. Columns are matched by name, and files
        that share no more than half of theirs are refused. The parts and partitions of a Parquet data
        set are one table already, and gain their partitions' columns instead. `TableFile` says how each
        format is read.

        It also takes a pandas, polars or pyarrow table, a dict of columns, or an AnnData. A data
        frame's index becomes its first columns, unless it only counts rows from 0; an unnamed one is
        called `index`. Periods and intervals become text. The index itself is remembered only by this
        process, so after reopening a workspace pass the same frame again.

        Args:
            target: The object to attach the table to, within which names of images, wells and ROIs
                become ids.

                It is a handle, or text such as `"Dataset:1"`. Column names match in any case, with a space,
                an underscore or nothing before `ID` and `Name`.

                - `Image`, `Image ID` and `Image Name` give `Image`, with ids, and `Image Name`. `Roi`,
                  `Well` and `Plate` do likewise. `Dataset` and `Dataset ID` give `Dataset`, while `Dataset
                  Name`, `Plate ID` and `Well ID` stay as they are.
                - An image's name may come with or without its folder and extension, and a well as `B3`,
                  `b03`, `B/03` or `B-3`. Files of one name are told apart by their folders. A name that
                  fits only an image in another folder is matched with a warning, since data gets moved.
                - An image is looked up within its row's dataset, plate or well, a well within its plate,
                  and an ROI within its image.
                - What matches nothing or several objects gets the id -1 and is reported, as does a `shape`
                  that the target lacks. The row and its name are kept.
                - If the numbers in `Image` could be ids or names, the call is refused. Declare the column
                  as `image` for ids, `string` for names, or `long` to leave it alone.
                - A column `ROI` or `Dataset` whose text names nothing is left alone, since QuPath writes
                  `Polygon` there. So are ROIs, wells and plates on a target that has none.
                - CellProfiler's `ImageNumber` is linked through the `FileName_*` columns of the `Image.csv`
                  beside it, or of its database's `Per_Image`.

                Ids differ between workspaces, so names decide where a table has both. Ids are known to be
                another workspace's if an exported Parquet or Arrow file says so, or if a name or QuPath's
                `Object ID` beside them is another object's. Objects are then looked up by name alone;
                without a target the ids become `long`. Ids declared with `types` are taken as they are. A
                CSV does not say where it is from, so use Parquet to move a table of nameless ROIs, or of
                images that share a name.
            name: By default the file's name without its extension.
            replace: Replaces a table of this name that came from other content.
            by_reference: Leaves the rows in their Parquet files, on a disk or in S3, so that the table
                may be larger than memory.

                It takes a file, a folder with or without partitions such as `slide=7`, a glob or a list,
                and needs the native engine. The table can be read, queried, shown and tagged by, but its
                rows and columns cannot be changed. Once a file has changed, gone or been added, reading is
                an error until the table is populated again with `replace`. Its thresholds stay. A local
                file counts as changed when its size or time has.

                Rows are numbered through the files in the order of their names. Nested columns and
                geometries are left out, options such as `types` do not apply, and names of wells are not
                turned into ids. It cannot be pushed to OMERO.

                One call brings at most 2^26 rows, or 2^28 values, into memory. A table that names no images
                is loaded whole for the viewer, within that limit. The gating histogram, the heat map and an
                exported page cover only the image on screen, and so do the counts in the list of images
                above 2^25 rows. From S3, the parts that a query needs are fetched into the temporary
                folder, and stay until the process ends.
            dry_run: Writes nothing, and gives the report.
            ids: Whose ids it holds, where its objects were pulled from OMERO. By default its values
                decide.
            types: Column types by name, such as `string`, `double`, `long`, `bool` or `image`.

                They take precedence over a first line such as `# header s,d,l`. A declared `bool` takes
                `True`, `yes`, `t` and `1` for true, and all else for false. Otherwise a column's type
                follows from all of its rows:

                - Integers are `long`, exact to 64 bits, and other numbers `double`. `38.0` still serves as
                  an id.
                - Blanks, `NA`, `NaN`, `#N/A`, "null" and spreadsheet errors among numbers are NaN.
                - A percentage is the number as it is written. The column's description says so, and
                  `bulkmap` puts the sign back.
                - `True` and `False` in any case are `bool`, or with blanks 1, 0 and NaN.
                - Codes such as `007`, integers that a number would round, dates and all else are text,
                  exactly as written. One slip among numbers makes the column text, and a warning gives its
                  line.
            allow_nan: With `False`, as in OMERO, a column of numbers that has missing values is text.
            manual_header: Detects no types: columns are text, unless they are declared or name objects.
            delimiter: One character, or `"tab"`.
            decimal: The decimal mark. By default the values that allow only one reading decide.

                Separators of thousands are read with a warning. If only values such as `1,250` have a
                comma, set this; between semicolons the comma is taken for the decimal mark, with a warning.
                So is the point there, if the first rows have it only in values such as `1.250`.
            encoding: Such as `"windows-1251"` or `"shift_jis"`.

                UTF-8 and UTF-16 need none, and a byte-order mark takes precedence. Other text is read as
                Windows-1252 with a warning, or refused if it looks like another alphabet or is partly
                UTF-8.
            header_row: The line of the column names, from 1. With 0 there is none.
            data_row: The line where the values start, from 1.
            sheet: The sheet of a workbook: its name, or its position from 1.
            layer: The AnnData layer to read in place of `X`, or `False` for no matrix.
            part: Which of several tables to read, by name: of an SQLite database or of a SpatialData
                store.

        Example:
            ws.populate("sample/cells.csv", target=dataset)
        """
        return _adapters.populate(
            self,
            source,
            given(
                {
                    "target": optional(target),
                    "name": optional(name),
                    "replace": optional(replace),
                    "by_reference": optional(by_reference),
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
        """Creates an empty table. Give it its columns with `initialize`."""
        return self._call("Workspace.createTable", [name])

    def table(self, name: str) -> Table:
        """Finds a table by its name."""
        return self._call("Workspace.table", [name])

    def tables(self) -> list[Table]:
        """Lists all tables."""
        return self._call("Workspace.tables", [])

    def sql(
        self,
        text: str,
        params: Sequence[bool | str | float | int | date | bytes | Sequence[Any] | None]
        | Mapping[str, bool | str | float | int | date | bytes | Sequence[Any] | None]
        | None = None,
    ) -> pa.Table:
        """Runs one DuckDB `SELECT` over the tables and the catalog, and gives an Arrow table.

        It cannot change data, read files, reach the network or load an extension. Parameters can be
        text, numbers, booleans, `None`, dates and lists.

        Unlike in a condition, NaN exceeds every number and makes `avg` NaN: leave it out with `avg(x)
        FILTER (NOT isnan(x))`. Names ignore case, unless a table has both spellings. A sum of integers
        is a 64-bit integer if it fits, and other decimals are doubles.

        The catalog has these tables, unless a stored table has the same name. Times are in UTC.

        - `projects`, `datasets`, `screens`: `id`, `name`, `description`, `created`.
        - `images`: those four, `path`, `size_x` to `size_t`, `dtype`, `pixel_size_x` to `pixel_size_z`.
        - `plates`: those four, `row_count`, `column_count`.
        - `wells`: those four, `plate_id`, `row_index`, `column_index`.
        - `masks`: `id`, `image_id`, `name`, `file_name`, `size_x`, `size_y`, `size_z`, `size_t`,
          `dtype`.
        - `project_datasets`, `dataset_images`, `screen_plates`, `well_images`: the two ids, such as
          `dataset_id` and `image_id`.
        - `tags`: `object_type`, `object_id`, `tag`, `author`, `created`, `rule`.
        - `annotations`, without tags: `id`, `object_type`, `object_id`, `kind`, `namespace`, `text`,
          `rating`, `author`, `created`.
        - `key_values`: `annotation_id`, `object_type`, `object_id`, `namespace`, `key`, `value`.
        - `rois`: `id`, `image_id`, `name`, `description`, `category`, `type`, `shape_count`.
        - `shapes`: `id`, `roi_id`, `image_id`, `kind`, `z`, `t`, `c`, `text`, `stroke_color`,
          `fill_color`, `x_min`, `y_min`, `x_max`, `y_max`.

        Example:
            ws.sql("SELECT count(*) FROM cells WHERE area > ?", [60])
        """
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
        """Applies tagging rules: a YAML file's, one rule, a list, or else the saved ones.

        Every rule is checked, against its table too, before any is applied. A run is one commit, and a
        second run changes nothing. Rules that read tags see those of the same run, in any order; your
        own functions see those from before it.

        A YAML file can have 1 MiB, in UTF-8, UTF-16 or Windows-1252.

        Args:
            dry_run: Changes nothing, and reports what a run would do.
            remove_manual: Lets an `absolute` rule also remove the tag of its name that a person added.
            within: Tags only these objects and what is below them. Also as text: `"Dataset:1"`.

        Example:
            ws.auto_tag("sample/rules.yml", dry_run=True)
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
        """Takes back a run of `auto_tag`, given its report or its number, or else the latest.

        The workspace keeps its last 20 runs, so another process can undo them. Tags that have been
        changed since stay as they are.
        """
        return _adapters.undo_auto_tag(self, run)

    def save_rule(self, rule: CaptureRule | SavedRule) -> None:
        """Checks a rule and keeps it in the workspace, in place of any of the same name."""
        self._call("Workspace.saveRule", [rule])

    def saved_rules(self) -> list[CaptureRule | SavedRule]:
        """Lists the rules that `save_rule` has kept."""
        return self._call("Workspace.savedRules", [])

    def delete_rule(self, name: str) -> bool:
        """Deletes a saved rule by its name or pattern, and says whether it was there. Its tags stay."""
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
        """Finds containers, wells and images by their names and annotations.

        Results are ordered by type and id. An object is found by its own annotations, not by its
        parents'. There is no index to fall behind: a search reads the objects in memory. A query can
        have 2,000 characters.

        Besides those in the manual, these fields are known. One that no object has finds nothing, with
        a warning.

        - `annotation`: tags, comments, keys, values and files' descriptions. Also `annotation.ns` and
          `annotation.type`.
        - `file.name`, `file.path`, `file.format`, `file.sha1`, and `file.contents` for attached text of
          up to 1 MiB.
        - `details.creationEvent.time`, `details.updateEvent.time` and `details.owner.omeName`: OMERO's
          names for `created`, `annotated` and `author`.

        A date in a range is a year, a month, a day or a time, and stands for all of that period. It is
        in UTC unless it ends in an offset. Braces leave a bound out, `*` leaves it open, and a
        backslash takes the meaning from the next character. In the viewer's search box the last word
        counts as a prefix, and an open quote or bracket is no error.

        Args:
            type: The types to find. By default all but ROIs.

        Example:
            ws.search("margin AND NOT p02", type="image")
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
        """Turns a table's rows into key-value pairs on the images and wells that they name.

        A run is one commit of at most five million pairs, and a second run adds nothing. After changing
        the table, run `deletemap` first.

        Args:
            table: A table or its name. By default the latest that is attached to the target.
            config: The path of omero-metadata's YAML configuration, or the same as an object.

                Without one, `bulkmap` puts all columns into one map, and `deletemap` removes the maps of
                all namespaces. An item of `columns` has a `name` and any of these keys, which `defaults`
                can set for all:

                - `include`: true by default. Columns that are not listed follow the default.
                - `clientname`: the key, by default the column's name.
                - `clientvalue`: a template of `value`, with the filters `urlencode`, `lower`, `upper`,
                  `capitalize`, `trim`, `string` and `replace`.
                - `split`: a delimiter. Each trimmed piece becomes a pair.
                - `omitempty`: leaves out blanks and NaN.
                - `visible`: false puts `__` before the key.
                - `position`: from 1. Other columns fill the gaps, listed ones first.
                - `includeclient`, `type`: accepted, with no effect.

                An item `group`, with a `namespace` and `columns`, makes a map of its own. The other columns
                go to `openmicroscopy.org/omero/bulk_annotations`. These keys go under `advanced`:

                - `well_to_images`: a well's maps also go to its images.
                - `primary_group_keys`: a list of `namespace` and `keys`. Maps with equal values for these
                  keys are merged, also with those of earlier runs.
                - `ignore_missing_primary_key`: leaves out a map that lacks such a key, where otherwise the
                  run is refused.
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

                Without one, `bulkmap` puts all columns into one map, and `deletemap` removes the maps of
                all namespaces. An item of `columns` has a `name` and any of these keys, which `defaults`
                can set for all:

                - `include`: true by default. Columns that are not listed follow the default.
                - `clientname`: the key, by default the column's name.
                - `clientvalue`: a template of `value`, with the filters `urlencode`, `lower`, `upper`,
                  `capitalize`, `trim`, `string` and `replace`.
                - `split`: a delimiter. Each trimmed piece becomes a pair.
                - `omitempty`: leaves out blanks and NaN.
                - `visible`: false puts `__` before the key.
                - `position`: from 1. Other columns fill the gaps, listed ones first.
                - `includeclient`, `type`: accepted, with no effect.

                An item `group`, with a `namespace` and `columns`, makes a map of its own. The other columns
                go to `openmicroscopy.org/omero/bulk_annotations`. These keys go under `advanced`:

                - `well_to_images`: a well's maps also go to its images.
                - `primary_group_keys`: a list of `namespace` and `keys`. Maps with equal values for these
                  keys are merged, also with those of earlier runs.
                - `ignore_missing_primary_key`: leaves out a map that lacks such a key, where otherwise the
                  run is refused.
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

        omero-py does not check the server's certificate unless `ICE_CONFIG` tells it to. The session is
        kept alive until the server or the workspace is closed. A lost one is reopened, in five tries
        over eight seconds, unless it was joined by its key or lent and the server has ended it.

        Or give it a `BlitzGateway` that is connected, which is never closed or altered.

        Args:
            host: Such as `omero.example.org`, or a URL such as `wss://example.org/omero-ws`.
            port: 4064 by default, and 443 for `wss`.
            user: With `password`.
            password: With `user`.
            session_key: Joins a session that is open, in place of `user` and `password`. That session
                is left open.
            group: The name or id of the group whose contents `list` starts with.
            python: The Python that has omero-py. By default `CYTOLENS_PYTHON`, the one that holds
                Cytolens, or `python3`.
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
        """Waits for changes under way, and stops its engine and watchers."""
        self._call("Workspace.close", [])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: Any) -> None:
        self.close()


class Annotated(_handles.Handle):
    """The annotations that images, containers, wells and ROIs can carry.

    Each has an author and a time, needs only `read-annotate` access, and is deleted with its object. A
    comment or a map can hold a million characters, and a file 256 MiB.
    """

    def tags(self) -> list[str]:
        """Lists its tags, in the order in which they were added."""
        return self._call("Annotated.tags", [])

    def add_tag(self, text: str) -> None:
        """Adds a tag, unless it is there. Tags are case-sensitive, and lose outer spaces.

        Example:
            image.add_tag("checked")
        """
        self._call("Annotated.addTag", [text])

    def remove_tag(self, text: str) -> bool:
        """Removes a tag, and says whether it was there."""
        return self._call("Annotated.removeTag", [text])

    def annotations(
        self,
        *,
        kind: Literal["map", "file", "tag", "comment", "rating"] | None = None,
        namespace: str | None = DEFAULT,
    ) -> list[Annotation]:
        """Lists its tags, key-value maps, comments, ratings and files.

        Args:
            kind: Lists only this kind.
            namespace: Keeps one tool's annotations apart from another's.
        """
        return self._call(
            "Annotated.annotations", [given({"kind": optional(kind), "namespace": namespace}) or DEFAULT]
        )

    def key_values(self, *, namespace: str | None = DEFAULT) -> list[Sequence[str]]:
        """Lists the pairs of all its maps, in order.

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
        """Adds one map of pairs, unless an equal one is there.

        Args:
            namespace: Keeps one tool's annotations apart from another's.

        Example:
            image.add_key_values({"fixation": "FFPE"})
        """
        return self._call("Annotated.addKeyValues", [pairs, given({"namespace": namespace}) or DEFAULT])

    def add_comment(self, text: str, *, namespace: str | None = DEFAULT) -> CommentAnnotation:
        """Adds a comment.

        Args:
            namespace: Keeps one tool's annotations apart from another's.
        """
        return self._call("Annotated.addComment", [text, given({"namespace": namespace}) or DEFAULT])

    def set_rating(self, rating: int | None) -> None:
        """Sets your rating, from 1 to 5. `None` takes it back."""
        self._call("Annotated.setRating", [rating])

    def attach_file(
        self,
        source: str | PathLike[str] | bytes,
        *,
        name: str | None = None,
        description: str | None = None,
        namespace: str | None = DEFAULT,
    ) -> FileAnnotation:
        """Copies a file, a URL's content or bytes into the workspace, unless the same file is there.

        Args:
            name: By default the file's own. Bytes need one.
            description: Free text.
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
        """Reads an attached file, given its annotation, id or name."""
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
            pairs: A map's new pairs.
            text: A comment's new text.
            name: A file's new name.
            description: A file's new description.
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
        """Removes an annotation, and says whether it was there."""
        return self._call("Annotated.removeAnnotation", [annotation])


class CatalogObject(Annotated):
    """What images, containers and wells have in common.

    Ids count from 1 within each type. There is one handle for each object, so handles can be compared.
    """

    @property
    def id(self) -> int:
        """Counts from 1 within its type, and is never given to another."""
        return self._call("CatalogObject.id")

    @property
    def name(self) -> str:
        """Its name, which others may have too."""
        return self._call("CatalogObject.name")

    @property
    def description(self) -> str:
        """Its description, or empty text."""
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
        """Lists the containers that hold it directly."""
        return self._call("CatalogObject.parents", [])

    def ancestors(self) -> list[AnyObject]:
        """Lists every container above it, nearest first."""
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

        The module is an object or the path of a YAML file. The program runs in that file's folder, or
        else in the current one, with your rights. Its files stay in `cytolens-workspace/results`.

        A job runs again only if it failed, or if its pixels, mask, rows, parameters, command, script or
        the module's `version` have changed. New results replace that module's earlier ones. A time
        limit or an interrupt ends the program and its children, and finished jobs are kept for the next
        call.

        Args:
            parameters: Values for the module's parameters.
            workers: How many programs run at once. By default one a core.
            force: Also runs what has been done before.
            name: Names the results. Another name keeps those of other parameters beside them.
            channels: By name or by index, in the order in which the program gets them. By default all.
            z: By default all planes.
            t: By default all timepoints.
            inputs: The names of the mask that `{mask}` stands for, and of the table that `{table}`
                does.
            timeout: The seconds after which one run of the program is ended. By default there is no
                limit.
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
        """Lists the command, parameters, inputs and time of each module that has run on it."""
        return self._call("CatalogObject.runs", [])

    def delete(self) -> None:
        """Removes it from the workspace. Files stay, and so does what a container held, except a plate's
        wells.
        """
        self._call("CatalogObject.delete", [])

    def omero_details(self) -> OmeroDetails | None:
        """Gives its address, owner, group and your rights on the OMERO server that it was pulled from."""
        return self._call("CatalogObject.omeroDetails", [])

    def to_json(self) -> dict[str, Any]:
        """Gives its type, id and name."""
        return self._call("CatalogObject.toJSON", [])


class Container(CatalogObject):
    """What projects, datasets, screens, plates and wells have in common."""

    def images(self) -> list[Image]:
        """Lists every image below it, each once."""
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
        """Measures the objects of every image below it, into one table.

        The masks' name may be left out where all have the same. The columns are those of an image's
        `measure`, with `Plate` and `Well` for images on plates. The table is stored in one commit, so
        an interrupt stores nothing.

        - Channels are matched by name. An image that lacks one has NaN there, with a warning.
        - An image without the mask, or whose file is missing, changed or damaged, is left out with a
          warning, and listed in the table's property `not_measured`. If no image is left, the call
          fails.
        - A flat image among stacks counts as one plane at timepoint 0. An uncalibrated one has NaN in
          the columns in micrometres.
        - Each image is measured in a worker thread. Arrays and the files of registered readers are
          measured in the main thread, which also fetches all URLs, so credentials never leave it.

        With a `client`, the table equals that of a single process, and nothing is stored if dask gives
        up on a task. Arrays and the files of Python readers are measured by the calling process. So is
        an image that a worker cannot read, with a warning, since credentials are not sent to workers.

        Args:
            channels: The channels to measure, by name or by index. By default all; with none, only
                shapes are measured.
            name: The table's name. By default that of what is measured, then the mask's.
            replace: Replaces a table of that name which holds other measurements.

                An equal result gives the table that is there, with any columns added since. Without this
                option, a different result moves a default name on to `roi1_cell_2`, with a warning, and is
                refused under a name that you gave.
            workers: The most worker threads to use for several images; 0 for none. By default one a
                core, up to 8.
            client: A `dask.distributed.Client`, whose workers then measure one image a task.

        Example:
            dataset.measure("mask", channels=["CD8"])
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
    """A container whose children can be in others too, as in OMERO. That is any but a plate."""


class Project(LinkingContainer):
    """Holds datasets."""

    def datasets(self) -> list[Dataset]:
        """Lists its datasets, in the order in which they were added."""
        return self._call("Project.datasets", [])

    def add(self, children: Dataset | Sequence[Dataset]) -> None:
        """Puts objects into it. They stay wherever else they are."""
        self._call("LinkingContainer.add", [children])

    def remove(self, children: Dataset | Sequence[Dataset]) -> None:
        """Takes objects out of it, without deleting them."""
        self._call("LinkingContainer.remove", [children])

    def children(self) -> list[Dataset]:
        """Lists what it holds directly, in the order in which that was added."""
        return self._call("Container.children", [])

    @property
    def type(self) -> Literal["project"]:
        """What it is, such as "image" or "dataset"."""
        return self._call("CatalogObject.type")


class Dataset(LinkingContainer):
    """Holds images."""

    def add(self, children: Image | Sequence[Image]) -> None:
        """Puts objects into it. They stay wherever else they are."""
        self._call("LinkingContainer.add", [children])

    def remove(self, children: Image | Sequence[Image]) -> None:
        """Takes objects out of it, without deleting them."""
        self._call("LinkingContainer.remove", [children])

    def children(self) -> list[Image]:
        """Lists what it holds directly, in the order in which that was added."""
        return self._call("Container.children", [])

    @property
    def type(self) -> Literal["dataset"]:
        """What it is, such as "image" or "dataset"."""
        return self._call("CatalogObject.type")


class Image(CatalogObject):
    """An image, held by reference: its file is only ever read."""

    @property
    def size(self) -> ImageSize:
        """Its size along x, y, z, c and t."""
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
        """Its pixel type, such as "uint16"."""
        return self._call("Image.dtype")

    @property
    def channels(self) -> list[Channel]:
        """Its channels' names, with the display settings that its file asks for."""
        return self._call("Image.channels")

    @property
    def pixel_size(self) -> PartialXyz:
        """In micrometres. An axis whose size is not known is left out."""
        return self._call("Image.pixelSize")

    def path(self) -> str | None:
        """Gives the path or URL of its file. An array or an image on a server has none.

        If the file is missing, this is where it is expected.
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
        """Reads one whole plane, or a projection, of up to 1 GiB.

        Its `data` is an array of shape (height, width).

        Args:
            c: The channel. Like each index, it counts from 0 and is 0 unless given.
            z: The plane of a stack.
            t: The timepoint.
            level: One of the file's own resolutions.
            projection: Takes the maximum or the mean over z. A mean is float64.
            from_: The projection's first plane.
            to: The projection's last plane, which is included.

        Example:
            image.read_plane(c=2)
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
        """Gives the file's own metadata as key-value pairs."""
        return self._call("Image.originalMetadata", [])

    def set_pixel_size(self, size: float | PartialXyz | None) -> None:
        """Sets the pixel size in micrometres; a number stands for x and y. `None` restores the file's."""
        self._call("Image.setPixelSize", [size])

    def set_channel_names(self, names: Sequence[str] | None) -> None:
        """Names each channel. `None` restores the file's names."""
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
        """Lays a label image on this image. Adding it again gives the same mask.

        A file of several masks adds them all, and gives the one that most likely holds cells.

        It also takes an array.

        Args:
            name: Its role, such as "nucleus".

                By default it is the name of the OME-Zarr labels, or what is left of the file's name after
                the image's, or else the folder's name.
            part: The page, channel or dataset to take, by name or from 0. By default each becomes a
                mask.

                They are named as the file names them, or else numbered. Datasets of another size than the
                image, intensities and probabilities are left out. More than eight masks, or four unnamed
                ones, are refused.
            axes: A letter for each dimension of its array, such as "zyx".

                A mask that names none follows its image: its dimensions are matched to the image's, and
                what is left holds several masks. If the image names none either, `view` takes three or more
                planes in both for a z-stack, with a warning. In a workspace, import such an image with
                `axes`.
            stack: Makes one mask of several files, along z or t. With "c", each is a part.
            scale: How many pixels of the image one pixel of the mask covers.

                On a mask of the image's shape it counts only together with `offset`, so a scale of 1 lays
                that mask pixel for pixel. To change either, add the file again: a new `scale` or `offset`
                replaces both.
            offset: The pixel of the image at which the mask's top-left corner lies.
            components: Makes an object of each connected region of a binary or class mask.

                A region is of equal pixels that touch, also at a corner. Regions are numbered as by
                `skimage.measure.label`, in 2D or 3D, and anew at each timepoint. The first use reads the
                whole mask, which can have 67,108,864 runs of pixels at a timepoint.

                Cytolens warns when a sample of a mask shows many regions with few values. Of a large
                import, it samples the first 16 masks.
            background: With `components`, the value that belongs to no object. By default 0, or the
                commonest value if there is no 0.
            headers: Sent with each request to the URL's host, and to no other.
            s3_endpoint: For `s3://` URLs whose bucket is not at AWS.

        Example:
            image.add_mask("sample/masks/P01_margin_mask.tif")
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
        """Lists its masks, in the order in which they were added."""
        return self._call("Image.masks", [])

    def mask(self, name: str) -> Mask:
        """Finds a mask by its name, such as "nucleus"."""
        return self._call("Image.mask", [name])

    def rois(self, ids: int | Roi | Sequence[int | Roi] | None = None) -> list[Roi]:
        """Lists its ROIs by id, or only those given."""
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
        """Adds an ROI, or a shape or a list of shapes as one. Another image's ROI is copied.

        Example:
            roi = image.add_roi({"kind": "point", "x": 40, "y": 40})
        """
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
        """Adds several ROIs in one commit: all of them, or none."""
        return self._call("Image.addRois", [rois])

    def delete_rois(self, rois: int | Roi | Sequence[int | Roi]) -> None:
        """Deletes these ROIs, given as handles or ids, with their annotations."""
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
        """Imports ROIs from GeoJSON, OME-XML, ImageJ's files or a TIFF; by default from its own file.

        The format is told by content, and the same content is not added twice. A fault names its place
        and adds nothing. ROIs that miss the image are kept, with a warning.

        - GeoJSON, up to 2 GiB, may be a collection, a list, one feature or geometry, one a line, or
          QuPath's hierarchy, which is flattened. QuPath's object type is the category, its class the
          type, its id the property `Object ID`, and a nucleus a second shape. An object without a plane
          is on the first.
        - OME-XML, up to 256 MiB, gives the image's ROIs and those that no image refers to. Map
          annotations become properties.
        - ImageJ's ROIs may be a file, a zip or a folder. Composite ROIs and rounded rectangles become
          polygons, a fitted spline follows its curve, and text becomes a label.
        - A TIFF gives its ROIs, overlay and selection.

        Measurements also become a table, with the columns `Roi`, `Image`, `Image Name`, `Roi Name`,
        `category` and `type`. It does not follow later edits, and a `read-annotate` workspace makes
        none.

        Args:
            replace: For a changed file: whether its ROIs replace the earlier ones, edits included, or
                join them.
            table: Names the table of the ROIs' measurements; `False` makes none.
            series: The image to take from OME-XML with several, by name or from 0.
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
        """Writes its ROIs as GeoJSON, OME-XML, CSV, label TIFFs, a PDF or OME-Zarr labels.

        Args:
            format: By default it follows from the path. Each is written whole or not at all.

                - `geojson` (`.geojson`, `.json`) has QuPath's form, with classes, holes, nuclei and
                  measurements. Transforms are applied, rectangles and masks become polygons, and a label
                  becomes a point. An ROI on several planes, or of areas and points at once, becomes several
                  features. Overlapping shapes are not merged.
                - `ome-xml` (`.xml`, `.ome`) follows the 2016-06 schema, and keeps all that an ROI holds. A
                  polygon with holes is one even-odd outline, and category, type, properties and
                  measurements are map annotations.
                - `region-csv` (`regions.csv`) has rakaia's `ROI`, `mask_name`, `cell_id`, `annotation_col`
                  and `annotation`.
                - `point-csv` (`points.csv`) has `ROI`, `x`, `y`, `annotation_col`, `annotation` and
                  `MASK_cell_id`.
                - `statistics-csv` (`stats.csv`) has rakaia's columns, unrounded, and then `Area`, `Roi` and
                  `Roi Name`.
                - `label-zip` (`.zip`) has a float32 TIFF of one plane for each category, of up to 2^28
                  pixels, and JSON that maps types to values. The later ROI wins, and a point paints the
                  whole object under it.
                - `pdf` has a page for each region, up to 2,000, with a thumbnail, bounds, legend and
                  description.
                - `ome-zarr` (`.zarr`, `labels/NAME`) is a label image with a pyramid. Labels run from 1 in
                  the order of the ROIs' ids, for shapes with an area, in the smallest signed type whose
                  greatest value is no label. A path such as `image.zarr/labels/rois` adds them to that
                  store. A folder is replaced only if it is empty or holds labels that Cytolens wrote.
            rois: By default all of the image's.
            mask: By default the image's first. `None` leaves objects out of the point CSV and the label
                TIFFs.
            channels: The channels to show in the PDF, or to measure.
            font: A font file for the PDF, for scripts that DejaVu Sans lacks, such as Chinese.
            rule: `centroid`, the default: its centroid is inside. `overlap`: any of its pixels is.
                `share`: at least `share` of its pixels are.
            share: Above 0 and at most 1. By default 0.85.
            overlaps: What becomes of a pixel in two ROIs: an `error`, the default, or the type's
                greatest value, which no ROI has.
            version: Of a new store; 0.4 by default. Labels inside an image's store take that store's.
            z: The plane. By default all that the shapes lie on, taken together.
            t: The timepoint, with the same default.
            every_channel: Measures a shape that is on one channel, as ImageJ often saves it, in all.

        Example:
            image.export_rois("regions.geojson")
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

        Rows are found as in the viewer. The later ROI wins, and other rows keep their value. A blank
        category is written as `annotation`, and a blank type as the ROI's name or `region`.

        Args:
            rois: By default all of the image's.
            mask: By default the one that the table names, or else the image's first.
            column: By default each ROI's category.
            value: By default each ROI's type, or else its name.
            t: By default every timepoint.
            link: Which columns tie the table's rows to objects, where they are not detected.
            rule: `centroid`, the default: its centroid is inside. `overlap`: any of its pixels is.
                `share`: at least `share` of its pixels are.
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
        """Copies its ROIs to the same pixels of other images, without their measurements.

        Args:
            rois: By default all of the image's.
        """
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
        """Does what an ROI's `statistics` does, for shapes that are not stored.

        Args:
            z: The plane. By default all that the shapes lie on, taken together.
            t: The timepoint, with the same default.
            channels: Names or positions. All by default.
            every_channel: Measures a shape that is on one channel, as ImageJ often saves it, in all.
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
        """Does what an ROI's `objects` does, for shapes that are not stored.

        Args:
            t: Needed where the mask has timepoints, unless all the shapes are at one.
            rule: `centroid`, the default: its centroid is inside. `overlap`: any of its pixels is.
                `share`: at least `share` of its pixels are.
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
        """Makes a table with the shape and the intensities of each object of a mask.

        The mask is a handle, a name or a path, and may be left out where there is only one. Rows ascend
        by timepoint and id, and the conventions are those of scikit-image's `regionprops`:

        - `Image`, `Image Name`, `mask`, `object_id`, and in a series `timepoint`, from 0.
        - `area`, in pixels or voxels, and `centroid_x` and so on, where the centre of the first pixel
          is 0.
        - `bbox_min_x`, `bbox_max_x` and so on, where the maximum is exclusive.
        - `axis_major_length` and `axis_minor_length`: 4√λ for the eigenvalues λ of the positions'
          covariance, or √(20λ) in 3D.
        - `eccentricity`: √(1 − minor² / major²) in pixels, also in 3D, and 0 for a single pixel.
        - With a pixel size, `area_um2` or `volume_um3`, and the centroid and axes with `_um`. Positions
          count from the image's first pixel, not from the stage's origin.
        - For each channel `_mean`, `_min`, `_max`, `_sum` and `_std`, which divides by n. A repeated
          name becomes `CD3.1`, and leading underscores are reduced to one.

        All pixels of one value are one object, connected or not. 0 and NaN are background, negative
        values are objects, and fractions are refused. Ids are exact; if one is 2^63 or more, the column
        is decimal text.

        Sums are in doubles, as differences from the object's first pixel, so a faint signal on a large
        offset keeps its digits. One NaN pixel makes its channel's five values NaN, and an infinite one
        makes `_std` NaN. The tests hold results to a relative 1e-6 of scikit-image and steinbock.

        Shapes are in the mask's own pixels, and nothing is interpolated. A 2D mask on a stack takes all
        planes. A coarser or shifted mask takes the image's pixels whose centres lie in the object. Each
        pixel of a finer mask takes the image's pixel under its centre, and counts in `_sum` as its
        share. Such masks also give the centroid in the image's pixels, as `image_x` and so on. An
        object wholly outside the image has NaN.

        Pixels are read in blocks, and only where the mask has objects, so memory follows the size of
        the table and not of the image.

        With a `client`, the table equals that of a single process, and nothing is stored if dask gives
        up on a task. Arrays and the files of Python readers are measured by the calling process. So is
        an image that a worker cannot read, with a warning, since credentials are not sent to workers.

        Args:
            channels: The channels to measure, by name or by index. By default all; with none, only
                shapes are measured.
            name: The table's name. By default that of what is measured, then the mask's.
            replace: Replaces a table of that name which holds other measurements.

                An equal result gives the table that is there, with any columns added since. Without this
                option, a different result moves a default name on to `roi1_cell_2`, with a warning, and is
                refused under a name that you gave.
            workers: The most worker threads to use for several images; 0 for none. By default one a
                core, up to 8.
            client: A `dask.distributed.Client`, whose workers then measure one image a task.

        Example:
            image.measure()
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
        """Points it at its file's new place. Given the present path, it accepts the file as it is now.

        A file that has changed since its import is refused until then, since measurements may describe
        other pixels. A local file is judged by its length and, when its time differs, by a digest: of
        all of it up to 1 MiB, and of 16 samples of 64 KiB beyond that. Zarr folders, URLs and the
        further files of an image are judged only by its size and pixel type.
        """
        self._call("Image.relink", [path])

    @property
    def type(self) -> Literal["image"]:
        """What it is, such as "image" or "dataset"."""
        return self._call("CatalogObject.type")


class Screen(LinkingContainer):
    """Holds plates."""

    def plates(self) -> list[Plate]:
        """Lists its plates, in the order in which they were added."""
        return self._call("Screen.plates", [])

    def add(self, children: Plate | Sequence[Plate]) -> None:
        """Puts objects into it. They stay wherever else they are."""
        self._call("LinkingContainer.add", [children])

    def remove(self, children: Plate | Sequence[Plate]) -> None:
        """Takes objects out of it, without deleting them."""
        self._call("LinkingContainer.remove", [children])

    def children(self) -> list[Plate]:
        """Lists what it holds directly, in the order in which that was added."""
        return self._call("Container.children", [])

    @property
    def type(self) -> Literal["screen"]:
        """What it is, such as "image" or "dataset"."""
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
        """Lists the wells that are in use, row by row."""
        return self._call("Plate.wells", [])

    def well(self, name: str) -> Well:
        """Finds a well by its name, spelt as `B3`, `b03` or `B/03`."""
        return self._call("Plate.well", [name])

    def add_well(self, name: str) -> Well:
        """Gives the well of this name, which it creates if there is none."""
        return self._call("Plate.addWell", [name])

    def children(self) -> list[Well]:
        """Lists what it holds directly, in the order in which that was added."""
        return self._call("Container.children", [])

    @property
    def type(self) -> Literal["plate"]:
        """What it is, such as "image" or "dataset"."""
        return self._call("CatalogObject.type")


class Mask(_handles.Handle):
    """A label image laid on an image: each pixel holds an object's id, or 0."""

    @property
    def id(self) -> int:
        """Unique in the workspace."""
        return self._call("Mask.id")

    @property
    def image(self) -> Image:
        """The image that it lies on."""
        return self._call("Mask.image")

    @property
    def name(self) -> str:
        """Its role, such as "nucleus". No other mask of its image has it."""
        return self._call("Mask.name")

    @property
    def file_name(self) -> str:
        """The name of its file."""
        return self._call("Mask.fileName")

    @property
    def size(self) -> ImageSize:
        """Its size in its own pixels."""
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
        """Its pixel type."""
        return self._call("Mask.dtype")

    def rename(self, name: str) -> None:
        """Changes its name. A table's column that names the mask is not rewritten."""
        self._call("Mask.rename", [name])

    def relink(self, path: str | PathLike[str] | MaskFile) -> None:
        """Points it at its file's new place. Given the present path, it accepts the file as it is now."""
        self._call("Mask.relink", [path])

    def delete(self) -> None:
        """Takes it off its image. Its file is not touched."""
        self._call("Mask.delete", [])

    def to_json(self) -> dict[str, Any]:
        """Gives its type, id and name."""
        return self._call("Mask.toJSON", [])


class Table(_handles.TableExtras):
    """A table of a workspace, with the methods of OMERO.tables and more.

    Rows and columns count from 0; in a list, a negative number counts from the end. Each write is one
    commit, and a refused write changes nothing. There are no nulls, and ids in columns are not checked
    against the workspace.

    A column that is not a dictionary can hold 2 GB of text, which is the limit of Arrow's offsets, and
    an array 16,777,216 elements.
    """

    @property
    def name(self) -> str:
        """Its name, which no other table of the workspace has."""
        return self._call("Table.name")

    def initialize(self, columns: Sequence[Column]) -> None:
        """Gives a new table its columns. Their values are ignored."""
        self._call("Table.initialize", [columns])

    def get_headers(self) -> list[Column]:
        """Gives the columns without values. Fill them in to pass them to `add_data`."""
        return self._call("Table.getHeaders", [])

    getHeaders = get_headers

    def get_number_of_rows(self) -> int:
        """Counts its rows."""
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
        """Reads the rows from `start` up to but not including `stop`, or with both 0 all rows."""
        return self._call(
            "Table.read", [optional(col_numbers), optional(start), optional(stop), optional(context)]
        )

    def read_coordinates(
        self, row_numbers: ArrayLike, context: Mapping[str, bool | str] | None = None
    ) -> TableData:
        """Reads these rows in this order, with every column."""
        return self._call("Table.readCoordinates", [row_numbers, optional(context)])

    readCoordinates = read_coordinates

    def slice(
        self,
        col_numbers: ArrayLike | None = DEFAULT,
        row_numbers: ArrayLike | None = DEFAULT,
        context: Mapping[str, bool | str] | None = None,
    ) -> TableData:
        """Reads these columns and rows in this order. As in OMERO, an empty list means all."""
        return self._call("Table.slice", [col_numbers, row_numbers, optional(context)])

    def update(self, data: Update) -> None:
        """Writes back rows that were read. It is refused if the table has changed since, also by your own
        `update`.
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
        """Lists the ascending numbers of the rows for which a condition holds.

        A `stop` of 0 means the end, and a `step` of 0 means 1. A variable hides a column of its name. A
        number or boolean is a constant, a string names a column as in OMERO, and a list serves for
        `in`. After `@`, as in pandas, a string is text.

        These details hold for every condition:

        - Quotes make text, except where text would mean nothing: `"area" > 60` names a column, as in
          SQL. Text has Python's escapes, and is ordered by its UTF-8 bytes.
        - If `CD8-1` is a column's name and could also be a subtraction, it is the column, with a
          warning. Double a backtick that is part of a name. Array and mask columns cannot be used.
        - A column of only 0 and 1 can stand for true and false. A row with no value in it satisfies
          neither `qc` nor `~qc`.
        - `/` always gives a double, `%` has the sign of the divisor, and `-2 ** 2` is -4. Between
          integers, `&` and `|` work on bits. `round` takes a half to the even number, and `fmod` works
          in doubles.
        - Outside its domain a function gives NaN. Integers wrap round at 64 bits, and an integer `% 0`
          or `// 0` is 0. An integer is compared with an integer exactly, and with a double as a double.
        - A column that came as float32 is compared with a constant as in NumPy 2, so `p == 0.3` finds
          its 0.30000001192. Arithmetic on it is in doubles, and so is SQL. An export to Arrow or
          Parquet keeps this, and one to CSV does not.
        - `std` and `var` divide by n − 1, and quantiles interpolate. Written as `np.std(x)` or
          `pl.col("x").quantile(0.9)`, they follow that library's default.
        - Unlike in NumPy, an integer power stays an integer only for a constant exponent from 0 to 64,
          and booleans add as 1 and 0. Complex functions follow NumPy for finite arguments, but may give
          NaN where it gives an infinity.
        - A condition can have 20,000 characters and 100 levels, or about 15 inverse complex functions
          within each other. Each `+` of a long sum is a level.

        Example:
            cells.get_where_list("area > least", {"least": 60})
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
        """Gives a property, or `None` if there is none."""
        return self._call("Table.getMetadata", [key])

    getMetadata = get_metadata

    def get_all_metadata(self) -> dict[str, str | float | int]:
        """Gives all properties, with OMERO's `__version` and `__initialized`."""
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
        """Adds a column from a value for each row, or from an expression.

        An expression is written like a condition, and computed once. In TypeScript, plain numbers make
        a double column, and bigints or an integer typed array a long one.

        A pandas Series is matched to the rows by its index, and one with other labels is refused. Where
        the frame's index is not known, it must count from 0. Masked values are missing.

        Args:
            replace: Overwrites a column of that name.
            description: Free text, such as the unit.

        Example:
            cells.add_column("density", "CD8 / area")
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
        """Stores a new table: these rows, each with the columns of the row of `other` that has the same
        keys.

        Integers match doubles exactly. NaN and the id -1 match nothing. A row without a match gets NaN
        or empty text, and a warning counts such rows. A join is refused if a row matches several, which
        would count an object twice, or if no row matches.

        Args:
            on: The key columns: names that both tables have, or a map from this table's names to the
                other's.
            how: "left", the default, keeps rows without a match and gives them missing values. "inner"
                leaves them out.
            name: The name of the new table. By default, both names joined with "_".
            suffix: Added to those of the other table's column names that this table has too. By default
                "_" and its name.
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
        """Sets the values above which `positive(marker)` holds. `None` removes one.

        The table's images need not be in the workspace: call them by their values in the table.

        Args:
            image: Without it, the thresholds are for all images that have none of their own.
            link: The column that names each row's image, where it is not detected.

        Example:
            cells.set_thresholds({"CD8": 300})
        """
        self._call(
            "Table.setThresholds",
            [values, given({"image": optional(image), "link": optional(link)}) or DEFAULT],
        )

    def suggest_thresholds(
        self, markers: Sequence[str], *, link: RowPlaceOptions | None = None
    ) -> list[Threshold]:
        """Fits two populations to each marker in each image, and stores the value between them.

        It fits two normal distributions to the log1p values, or to their arcsinh if any is negative.
        Where the fit has no valley, or the brighter population is not 1.5 times as bright, it reports
        one population and suggests nothing. It leaves alone every image that has a threshold from a
        person, also through one for all images.

        Args:
            link: The column that names each row's image, where it is not detected.
        """
        return self._call("Table.suggestThresholds", [markers, given({"link": optional(link)}) or DEFAULT])

    def thresholds(self) -> list[Threshold]:
        """Lists the thresholds that are set or suggested."""
        return self._call("Table.thresholds", [])

    def import_thresholds(
        self, path: str | PathLike[str], *, log: bool | None = None, link: RowPlaceOptions | None = None
    ) -> None:
        """Sets thresholds from a CSV in scimap's layout: a row for each marker, and a column for each
        image.

        Args:
            log: Whether the file holds log1p values, as scimap's do. By default it does.
            link: The column that names each row's image, where it is not detected.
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
            link: The column that names each row's image, where it is not detected.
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
        it runs the last again.

        A cell gets the first type that it fits, and then the first of that type's children that it
        fits, or else an empty value. scimap takes the type with the highest score instead; the report's
        `overlaps` shows where that matters.

        Args:
            column: The column to write. By default `phenotype`.
            replace: Overwrites a column of that name.

        Example:
            cells.phenotype([{"name": "CD8 T", "where": "positive(CD8)"}])
        """
        return self._call(
            "Table.phenotype",
            [source, given({"column": optional(column), "replace": optional(replace)}) or DEFAULT],
        )

    def phenotypes(self) -> list[PhenotypeColumn]:
        """Lists the columns that `phenotype` has written, and whether each is out of date."""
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
        """Adds each cell's distance to the nearest other cell of its image, mask and timepoint.

        Positions come from the table, with z in a stack, or else from the mask. Those that are in
        micrometres already are not scaled again. With no neighbour, the distance is missing.

        Args:
            where: The condition that a neighbour must satisfy. Without it, every other cell counts.
            unit: By default micrometres where there is a pixel size, and else pixels.
            link: The columns of positions and images, where they are not detected.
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
        """Adds the number of other cells within a radius of each cell. One right on the radius counts.

        Args:
            radius: In the `unit`.
            where: The condition that a neighbour must satisfy. Without it, every other cell counts.
            unit: By default micrometres where there is a pixel size, and else pixels.
            link: The columns of positions and images, where they are not detected.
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
        """Adds each cell's distance to the nearest edge of some ROIs. It is negative inside them.

        It is measured in x and y, and is missing on images without such an ROI.

        Args:
            rois: ROIs, or the type or name that they have on each image.
            unit: By default micrometres where there is a pixel size, and else pixels.
            link: The columns of positions and images, where they are not detected.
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
        """Copies all rows into an Arrow table.

        For a table that was a data frame, `to_pandas()` restores the index.
        """
        return _adapters.to_arrow(self)

    def export(
        self, path: str | PathLike[str], *, format: Literal["arrow", "csv", "tsv", "parquet"] | None = None
    ) -> None:
        """Writes CSV, TSV, Parquet or Arrow, as the file's extension says: the whole file, or nothing.

        It never replaces a TIFF, or the file of one of the workspace's images or masks. Parquet and
        Arrow keep every value, description and type, and the metadata.

        CSV and TSV are UTF-8, and in gzip if the name ends in `.gz`. Doubles have the fewest digits
        that read back the same, and arrays and masks are JSON. Text that starts with `=`, `+`, `-` or
        `@` gets a `'` in front, so that no spreadsheet runs it. Reading does not remove that mark, so
        use Parquet where text must stay exact.

        Args:
            format: By default the one that the file's extension names.

        Example:
            cells.export("cells.parquet")
        """
        self._call("Table.export", [path, given({"format": optional(format)}) or DEFAULT])

    def populate_report(self) -> PopulateReport | None:
        """Gives what `populate` inferred and could not resolve, or `None` for a table made in another way."""
        return self._call("Table.populateReport", [])

    def delete(self) -> None:
        """Removes the table from the workspace."""
        self._call("Table.delete", [])


class Viewer(_handles.ViewerExtras):
    """An image with layers of masks, points and shapes, each linked to its table. It shows as a cell's
    last value.

    Its calls about masks, tables and selections are about its active layer. Its state lives in the
    kernel, so everything works the same with no browser.

    While a cell keeps the kernel busy, what is loaded can still be panned, and the view catches up
    afterwards in the order of your gestures. A click is refused if the image has changed by then, and a
    write or an action if the selection has. Running a cell again frees the viewer that it showed
    before.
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
        """Lists its layers, from the lowest up."""
        return self._call("Viewer.layers", [])

    def layer(self, name: str | None = None) -> Layer:
        """Finds a layer by its name, or with none gives the active one."""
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
        """Puts a layer on top of the others. The active one stays active.

        It also takes arrays and data frames, and for shapes a GeoDataFrame.

        Args:
            name: By default that of its mask or its file.
            mask: One of the image's masks or its name, or the path or URL of a label image.
            points: A table with positions: one of the workspace, or what `populate` takes.

                In a table the first pixel's centre is 0, while shapes and the lasso put it at 0.5. Points
                go by their id column, where text and 18-digit ids stay exact and 0 is an id like any other,
                or else by their row numbers. More than 150,000 points in view show as their density.
            shapes: GeoJSON, GeoParquet, or a table of geometries, vertices or circles. `"rois"` are the
                image's ROIs.
            table: The table that describes the objects of a mask, or shapes. Shapes otherwise have
                their own properties.
            link: The columns of ids and positions, where they are not detected.
            transform: For points or shapes: `[a, b, c, d, e, f]`, where the image's x is `a x + b y +
                c` and its y is `d x + e y + f`.
            style: How it is drawn, as for `set_style`.
            color_by: The column that colours it at first.

        Example:
            dots = viewer.add_layer(name="dots", points=cells)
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
        """Selects the rows for which a condition holds, in all images. With no condition, it removes the
        filter.

        Example:
            viewer.filter("CD8 > 300")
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

        With no clause, no cell is selected. An object without a row passes no clause on columns.

        Example:
            viewer.select("size", {"kind": "condition", "condition": "area > 40"})
        """
        self._call("Viewer.select", [name, clause])

    def pick(self, ids: ArrayLike, *, combine: Literal["replace", "add", "subtract"] | None = None) -> None:
        """Selects objects on screen by id, as clicks do. Picked cells set the other clauses aside.

        Changing any other clause brings them back. An id that the mask lacks selects its row, if it has
        one, and is not among `selected_ids`.

        Args:
            combine: Whether to `replace` the picked cells, `add` to them or `subtract` from them.
        """
        self._call("Viewer.pick", [ids, given({"combine": optional(combine)}) or DEFAULT])

    def lasso(
        self,
        outline: Sequence[Sequence[float]],
        *,
        combine: Literal["replace", "add", "subtract"] | None = None,
        section: Literal["xz", "yz"] | None = None,
    ) -> None:
        """Selects the objects that reach into an outline of `[x, y]` points, in image pixels.

        It takes every object with the centre of any pixel inside, in the plane on screen, so it needs
        no centroids and no table. It takes every shape or ROI that it touches. One that surrounds the
        whole outline is taken only if no smaller one is, so that you can lasso cells within a large
        region.

        Adding and subtracting amend the picked cells if there are any, and else the lasso. Subtracting
        where there is neither keeps all but those cells, in every image.

        Args:
            combine: As for `pick`.
            section: The section through the crosshair that it is drawn in. Its points are then `[x, z]`
                or `[z, y]`, with z in planes.
        """
        self._call(
            "Viewer.lasso",
            [outline, given({"combine": optional(combine), "section": optional(section)}) or DEFAULT],
        )

    def selection(self) -> list[NamedClause]:
        """Gives the selection's clauses, which `set_selection` takes back."""
        return self._call("Viewer.selection", [])

    def set_selection(self, clauses: Sequence[NamedClause]) -> None:
        """Replaces all clauses. An empty list clears the selection."""
        self._call("Viewer.setSelection", [clauses])

    def selected_ids(self) -> list[str | int]:
        """Lists the ascending ids of the selected objects on screen.

        In TypeScript, only an id beyond 2^53 is a bigint.
        """
        return self._call("Viewer.selectedIds", [])

    def selected_rois(self) -> list[Roi]:
        """Lists the ROIs on screen whose rows are selected, for a table of ROIs."""
        return self._call("Viewer.selectedRois", [])

    def active_roi(self) -> Roi | None:
        """Gives the ROI that was last drawn or clicked."""
        return self._call("Viewer.activeRoi", [])

    def selected_rows(self) -> pa.Table:
        """Gives the selected rows of all images as an Arrow table, in the table's order.

        For a table that was a data frame, `to_pandas()` gives the rows their own index.

        Example:
            rows = viewer.selected_rows()
        """
        return _adapters.selected_rows(self)

    def selected_row_numbers(self) -> list[int]:
        """Lists the ascending numbers of the selected rows, from 0."""
        return self._call("Viewer.selectedRowNumbers", [])

    def link_report(self, *, explain: bool | None = None) -> LinkReport:
        """Says how the rows of the image and timepoint on screen match its objects.

        A mask of more than two million pixels is shown at once, and first judged by a few windows of
        it. If those cannot tell, a filter waits until the mask has been read. This call, `selected_ids`
        and whatever writes always wait for that.

        Args:
            explain: Gives the key and its evidence also where they are no surprise.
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
        """Colours objects by a number or a category. With no column, each gets its own colour back.

        A missing value, or one that the scale cannot show, is hatched grey. So is an object whose rows
        differ in this column. An object without a row has only a faint outline. There can be 50,000
        categories, and past 700 their colours repeat.

        Args:
            as_: Text and true/false columns are categories, as are whole numbers under a name such as
                `cluster`.
            colormap: The colour map for numbers.
            range: The values at the two ends of the colour map; by default the 1st and 99th percentiles
                over all images.
            scale: `linear`, `log` or `arcsinh`.
            cofactor: The `c` of `arcsinh(value / c)`.
            colors: CSS colours by category.

        Example:
            viewer.color_by("CD8", scale="log")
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
        """Gives the rectangle in view, in image pixels."""
        return self._call("Viewer.camera", [])

    def set_camera(
        self,
        *,
        x: float | None = None,
        y: float | None = None,
        width: float | None = None,
        height: float | None = None,
    ) -> None:
        """Shows a rectangle, in image pixels, or with no argument the whole image. What is left out stays
        as it is.

        Args:
            x: The left edge.
            y: The top edge.
            width: The least width in view.
            height: The least height in view.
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
        """Lists the settings of every channel, shown or not."""
        return self._call("Viewer.channels", [])

    def set_channels(self, channels: Sequence[str | int | ChannelChoice]) -> None:
        """Shows up to 10 channels, and hides the others.

        Contrast starts at the 1st and 99.8th percentiles of a sample of the plane. Settings carry over
        to other images by name.

        Example:
            viewer.set_channels(["DAPI", {"name": "CD8", "color": "red"}])
        """
        self._call("Viewer.setChannels", [channels])

    def plane(self) -> ViewerPlane:
        """Gives the z and t on screen."""
        return self._call("Viewer.plane", [])

    def set_plane(self, *, z: int | None = None, t: int | None = None) -> None:
        """Goes to another plane. What is left out stays as it is.

        Args:
            z: The plane of a stack, from 0.
            t: The timepoint, from 0.
        """
        self._call("Viewer.setPlane", [given({"z": optional(z), "t": optional(t)})])

    def set_panes(self, panes: Literal["channels", "orthogonal"] | Sequence[PaneOptions] | None) -> None:
        """Splits the view into `"channels"`, `"orthogonal"` sections or a list of up to 16 panes. `None`
        joins it again.

        Panes share the selection, the colours and the cursor, and channels of one name have one
        contrast. A click or a lasso selects in any image; in a pane without the active layer, it
        activates the highest layer there. The counts, `selected_ids` and ROI edits are about the
        viewer's own image, which is always in a pane: if you list only others, the viewer goes to the
        first.

        Sections have the true proportions of the pixel size. Without a z step, a plane is one pixel
        thick. A click in a section picks the object there and moves the crosshair.
        """
        self._call("Viewer.setPanes", [panes])

    def set_crosshair(self, *, x: float | None = None, y: float | None = None, z: int | None = None) -> None:
        """Moves the pixel through which the sections cut. What is left out stays as it is.

        Args:
            x: Where the YZ section cuts.
            y: Where the XZ section cuts.
            z: The plane of the XY pane.
        """
        self._call("Viewer.setCrosshair", [given({"x": optional(x), "y": optional(y), "z": optional(z)})])

    def set_projection(
        self, method: Literal["max", "mean"] | None, *, from_: int | None = None, to: int | None = None
    ) -> None:
        """Shows the maximum or the mean over z. `None` goes back to one plane.

        Layers show the objects of all those planes. Selected objects lie in front, and of two such the
        smaller; otherwise a mask's lowest plane does. A click takes the object that you see, the lasso
        takes those of all planes, and `zoom_to` widens the range to reach its object.

        The status line and the channel histograms give projected values, while the gallery, thumbnails,
        new ROIs and region statistics keep to one plane. A pixel that is NaN on any plane is NaN.
        Zoomed out, the viewer projects the file's smaller levels. A projection or a section reads every
        plane that it crosses, so it takes longer in a deep stack.

        Args:
            from_: The first plane. By default the stack's.
            to: The last plane, which is included. By default the stack's.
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
            visible: Whether the objects are drawn.
            draw: `fill`, `outline`, or `circles` for a dot at each centroid.
            opacity: Of the fill, from 0 to 1.
            outline_width: In screen pixels, inside each object; 0 for none.
            selection: `highlight` outlines the selected objects and dims the others a little; `fill`
                tints them too, and dims more. `isolate` hides all but the selection, and `outline` only
                outlines it.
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
            visible: Whether ROIs are drawn.
            active: The id of the ROI that is being edited and measured.
            category: The category of the next ROI or clicked object, such as "qc".
            type: Its value within that category, such as "good".
            rule: Which objects count as being in an ROI: by `centroid`, any `overlap`, or a `share` of
                their pixels.
            share: For the rule `share`, the least part of an object that must be inside.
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
        """Lists the names of the workspace's gates."""
        return self._call("Viewer.gates", [])

    def assign(self, column: str, value: str) -> int:
        """Writes a value into a text column, new or not, for the selected rows. It gives their number.

        It cannot write into a column that links the rows, or a new one that would.

        Example:
            viewer.assign("state", "checked")
        """
        return self._call("Viewer.assign", [column, value])

    def rename_categories(self, column: str, names: Mapping[str, str]) -> None:
        """Renames a column's categories, from old names to new. Those that get one name are merged."""
        self._call("Viewer.renameCategories", [column, names])

    def undo(self) -> bool:
        """Takes back this viewer's last `assign` or `rename_categories`, up to 20, and says whether there
        was one.
        """
        return self._call("Viewer.undo", [])

    def save_view(self, name: str | None = None) -> SavedView:
        """Gives the whole view as JSON, with its layers, links and panes. With a name, the workspace keeps
        it too.
        """
        return self._call("Viewer.saveView", [optional(name)])

    def restore_view(self, view: str | PartialSavedView) -> None:
        """Goes back to a view, given by its name or as `save_view` gave it."""
        self._call("Viewer.restoreView", [view])

    def delete_view(self, name: str) -> None:
        """Removes a saved view from the workspace."""
        self._call("Viewer.deleteView", [name])

    def views(self) -> list[str]:
        """Lists the names of the workspace's saved views."""
        return self._call("Viewer.views", [])

    def export_png(
        self,
        path: str | PathLike[str] | None = DEFAULT,
        *,
        width: int | None = None,
        height: int | None = None,
    ) -> bytes:
        """Gives the view as a PNG with a scale bar and a legend, and with a path writes it. It needs no
        browser.

        A picture can have 8,192 pixels a side, and 33,554,432 in all.

        Args:
            width: In pixels.
            height: In pixels. By default it follows from the width.

        Example:
            viewer.export_png("figure.png", width=800)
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
        """Writes a live view as one HTML file that needs no kernel and no network.

        The file holds the image on screen with its masks and ROIs, every column of that image's rows,
        and the view's settings. It holds the same of each other image that a pane shows. It holds no
        path, tag, annotation or other table, so counts and plots are of those images alone. Its
        security policy forbids it to contact anything, and what a reader changes is not saved.

        Pixels, rows and ROIs can have 256 MiB before compression, since the page keeps them in memory.
        The code adds about 2 MB, and with a table DuckDB adds about 10 MB more.

        With a `region`, only the rows of objects in it are kept, and other images are cut to their
        panes' cameras. At a coarser `level`, objects smaller than a pixel vanish. Positions and region
        statistics are then those of the copy. A mask that is finer than its image keeps up to four
        times the image's resolution.

        Args:
            region: The rectangle to keep, as `camera` gives it. By default all.
            level: Each level halves the resolution. By default 0, the full one.
            channels: Names or positions. By default all.
            planes: With `current`, it keeps only the z and t on screen.

                For a projection or sections, it keeps the planes that they are made of.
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
        """Adds a toolbar button that runs `callback` in the kernel, and gives the function that removes
        it.

        It replaces a button of the same label. Gestures wait up to a second for an action, so a long
        one should read the selection first.

        It runs on a background thread, and is refused if the selection has changed while it waited for
        its turn.
        """
        return _adapters.add_action(self, label, callback)

    def on(
        self,
        event: Literal["channels", "image", "selection", "plane", "rois", "camera"],
        callback: Callable[[Any], Any],
    ) -> Callable[[], None]:
        """Calls back after each change of `camera`, `channels`, `selection`, `plane`, `image` or `rois`.
        It gives the function that stops it.

        The change may come from a view or from a cell. The callback is given the new value, and if it
        fails there is a warning.
        """
        return self._call("Viewer.on", [event, callback])

    def sync(
        self, other: Viewer, *, camera: bool | None = None, selection: bool | None = None
    ) -> Callable[[], None]:
        """Makes another viewer share this one's camera and selection, both ways. It gives the function
        that stops that.

        Viewers of one table share their clauses. Others share the selected objects of a mask that both
        show. Changes are made in order, and each reaches the others before the next is made.

        Args:
            camera: Whether to share the camera. True by default.
            selection: Whether to share the selection. True by default.
        """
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
        """Gives the plate that it is on."""
        return self._call("Well.plate", [])

    def add(self, children: Image | Sequence[Image]) -> None:
        """Puts objects into it. They stay wherever else they are."""
        self._call("LinkingContainer.add", [children])

    def remove(self, children: Image | Sequence[Image]) -> None:
        """Takes objects out of it, without deleting them."""
        self._call("LinkingContainer.remove", [children])

    def children(self) -> list[Image]:
        """Lists what it holds directly, in the order in which that was added."""
        return self._call("Container.children", [])

    @property
    def type(self) -> Literal["well"]:
        """What it is, such as "image" or "dataset"."""
        return self._call("CatalogObject.type")


class Roi(Annotated):
    """A region of interest on an image: a union of shapes. Its properties are copies, as of the last call."""

    @property
    def id(self) -> int:
        """Unique in the workspace, and never given to another."""
        return self._call("Roi.id")

    @property
    def image(self) -> Image:
        """The image that it is on."""
        return self._call("Roi.image")

    @property
    def name(self) -> str:
        """Its name, or empty text."""
        return self._call("Roi.name")

    @property
    def description(self) -> str:
        """Its description, or empty text."""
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
        """Its shapes. A pixel in several of them counts once."""
        return self._call("Roi.shapes")

    @property
    def measurements(self) -> dict[str, float | None]:
        """The numbers that it was imported or added with."""
        return self._call("Roi.measurements")

    @property
    def properties(self) -> dict[str, str]:
        """The text that it was imported or added with, by name."""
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
            name: Its name.
            type: Its value within the category, such as "good".
            shapes: Its shapes.
            description: Free text.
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
        """Removes it from its image, with its annotations."""
        self._call("Roi.delete", [])

    def omero_details(self) -> OmeroDetails | None:
        """Gives its address, owner, group and your rights on the OMERO server that has it."""
        return self._call("Roi.omeroDetails", [])

    def statistics(
        self,
        *,
        z: int | None = None,
        t: int | None = None,
        channels: Sequence[str | int] | None = None,
        every_channel: bool | None = None,
    ) -> list[ChannelStatistics]:
        """Gives the area, mean, min, max, median, standard deviation, sum and hot-pixel value of each
        channel.

        They are of the raw pixels at full resolution, without NaN. For the hot-pixel values, neighbours
        outside the region count.

        The region is read in blocks, so it may be of any size, and the median is exact. Past 4,194,304
        values it is read again to narrow the median down: once for pixels of up to 16 bits, and at most
        four times.

        Args:
            z: The plane. By default all that the shapes lie on, taken together.
            t: The timepoint, with the same default.
            channels: Names or positions. All by default.
            every_channel: Measures a shape that is on one channel, as ImageJ often saves it, in all.

        Example:
            roi.statistics(channels=["CD8"])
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
        """Lists the ascending ids of the objects in it. The mask is by default the image's first.

        Points and lines take whatever they touch, under any rule. An object of a 3D mask is judged as a
        whole, so for a shape on one plane you usually want the rule `overlap`.

        Args:
            t: Needed where the mask has timepoints, unless all the shapes are at one.
            rule: `centroid`, the default: its centroid is inside. `overlap`: any of its pixels is.
                `share`: at least `share` of its pixels are.
            share: Above 0 and at most 1. By default 0.85.
        """
        return self._call(
            "Roi.objects",
            [mask, given({"t": optional(t), "rule": optional(rule), "share": optional(share)}) or DEFAULT],
        )

    def to_json(self) -> RoiRecord:
        """Gives all that it holds, as `add_roi` takes it."""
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
        """Adds a tile, over any that were there, without waiting for the image's files.

        Tiles may have any size and come in any order. A tile must lie inside the image, except that a
        higher `t` adds timepoints.

        The tile is appended to a file in the spill folder, and up to 32 MiB also wait in memory. If the
        image cannot be written there is a warning, and it is tried again; this call fails only if the
        spill disk does. After a crash, opening the workspace stores every tile whose call had returned.
        Tiles are not flushed one by one, so a power cut can lose or damage the latest.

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
        """Counts the tiles that are queued, spilled and done."""
        return self._call("Acquisition.progress", [])

    def missing(self) -> list[TileRegion]:
        """Lists the regions that have not been written yet, such as after a crash."""
        return self._call("Acquisition.missing", [])

    def finish(self) -> AcquisitionReport:
        """Waits until the image has every tile, and sends it to the other destinations.

        A destination that fails is listed in `failures`, and stops no other. The scan then stays open:
        call this again, also after reopening it with `acquire`. If the OME-Zarr itself cannot be
        written, this throws after about 15 seconds and keeps the tiles for the next call.
        """
        return self._call("Acquisition.finish", [])


class FolderWatcher(_handles.Handle):
    """Imports a folder's images, masks and tables as they become complete. It polls, since network drives
    announce no changes.
    """

    @property
    def folder(self) -> str:
        """The folder that it watches."""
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
        """Lists one page of what a group, container or well holds. With no parent, it lists your groups.

        If you connected with a `group`, it starts with that group's contents. A group's list has its
        projects and screens, and what lies in neither.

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
        """Mirrors an object and all below it in the workspace, and gives its handle there.

        It takes the hierarchy, names, channel names, pixel sizes, tags, key-value pairs, ROIs and
        tables, and your rendering settings or else the owner's. Pixels stay on the server, and come
        raw, tile by tile. Mask shapes also make the mask `rois`, whose values are those ROIs' ids;
        where they overlap, the smaller has the pixels. A table whose name is taken gains its object's,
        as in `cells_image_7`.

        Pulling again takes in the server's changes and keeps yours. An image that has left its dataset
        stays in the workspace, outside that dataset.

        Ids in a table's `Image`, `Roi`, `Well`, `Plate`, `Dataset` and `shape` columns are translated
        in both directions. An object that you have not pulled appears as -1 minus its id on the server.

        Args:
            overwrite: Takes the server's version of what changed on both sides, and brings back what
                was removed here.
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

        Pushing twice makes no duplicates, also after a push that was cut off. What the server does not
        let you change is `refused`, and the rest is sent.

        - A tag of the same text in the object's group is reused. Removing one only unlinks it.
        - A table becomes an OMERO.table on its target, in the bulk-annotation namespace. A changed one
          keeps its annotation and gets a new file; the old file stays unless you give `delete`. In a
          table that was measured from the mask `rois`, `object_id` is sent as `Roi`.
        - OMERO holds 1,092 columns of doubles with short names, or 655 with names of 40 bytes, and no
          name with a `/`. If a table breaks either rule, nothing at all is sent.
        - An ROI's category, type, properties and measurements are sent as key-value pairs on it. A
          shape's `nucleus` and `pixel_rule` are not sent.
        - A map or table that several objects share on the server is not changed through one of them.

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

        That is the newest table whose `Roi` column names the image's ROIs, on the image or else on the
        containers above it.

        The mask may be an array, and the table a data frame.

        Args:
            mask: One of the image's masks, its name, or a label image's path; `None` for none.

                By default it is the one that the table names or fits best, or else the first.
            scale: The mask's `scale`, as in `add_mask`.
            offset: The mask's `offset`, as in `add_mask`.
            table: A table, its name, or anything that `populate` takes.

                Without a mask, its positions show as points.
            channels: The channels to show, as for `set_channels`.

                By default those that the file asks for, or else a nuclear stain and three others.
            link: The columns that tie rows to objects, where they are not detected.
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
        """Selects the rows for which a condition holds, or with none removes the filter."""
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
        """Sets the clause of this name, or with `None` removes it."""
        self._call("Layer.select", [name, clause])

    def pick(self, ids: ArrayLike, *, combine: Literal["replace", "add", "subtract"] | None = None) -> None:
        """Selects objects on screen by id. Points without an id column go by their row numbers.

        Args:
            combine: Whether to `replace` the picked objects, `add` to them or `subtract` from them.
        """
        self._call("Layer.pick", [ids, given({"combine": optional(combine)}) or DEFAULT])

    def lasso(
        self,
        outline: Sequence[Sequence[float]],
        *,
        combine: Literal["replace", "add", "subtract"] | None = None,
        section: Literal["xz", "yz"] | None = None,
    ) -> None:
        """Selects the objects that reach into an outline of `[x, y]` points, in image pixels.

        Args:
            combine: As for `pick`.
            section: The section through the crosshair that it is drawn in. Its points are then `[x, z]`
                or `[z, y]`, with z in planes.
        """
        self._call(
            "Layer.lasso",
            [outline, given({"combine": optional(combine), "section": optional(section)}) or DEFAULT],
        )

    def select_within(self, other: str | Layer) -> None:
        """Selects the objects on screen whose centres lie in the selected objects of another layer.

        If that layer is of points, it selects the objects that hold any selected point.
        """
        self._call("Layer.selectWithin", [other])

    def selection(self) -> list[NamedClause]:
        """Gives the clauses of its selection."""
        return self._call("Layer.selection", [])

    def set_selection(self, clauses: Sequence[NamedClause]) -> None:
        """Replaces all clauses. An empty list clears the selection."""
        self._call("Layer.setSelection", [clauses])

    def selected_ids(self) -> list[str | int]:
        """Lists the ascending ids of the selected objects on screen.

        In TypeScript, only a number beyond 2^53 is a bigint.
        """
        return self._call("Layer.selectedIds", [])

    def selected_rows(self) -> pa.Table:
        """Gives the selected rows of all images, in the table's order.

        For a table that was a data frame, `to_pandas()` gives the rows their own index.
        """
        return _adapters.selected_rows(self)

    def selected_row_numbers(self) -> list[int]:
        """Lists the ascending numbers of the selected rows, from 0."""
        return self._call("Layer.selectedRowNumbers", [])

    def link_report(self, *, explain: bool | None = None) -> LinkReport:
        """Says how the rows of the image and timepoint on screen match its objects.

        Args:
            explain: Gives the key and its evidence also where they are no surprise.
        """
        return self._call("Layer.linkReport", [given({"explain": optional(explain)}) or DEFAULT])

    def count_points(
        self, points: str | PathLike[str] | Layer, *, by: str | None = None, name: str | None = None
    ) -> Table:
        """Makes a table with the `count` of another layer's points in each of its objects on screen.

        It counts the selected points, or all if that layer has no selection. The table can have
        134,217,728 counts.

        Args:
            by: A column of the points, such as their gene. Each of its values gets a count too.
            name: The new table's name.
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
            colormap: The colour map for numbers.
            range: The values at the two ends of the colour map; by default the 1st and 99th percentiles
                over all images.
            scale: `linear`, `log` or `arcsinh`.
            cofactor: The `c` of `arcsinh(value / c)`.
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
        """Gives how it is drawn."""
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
        """Changes how it is drawn. What is left out stays as it is.

        Args:
            color: One CSS colour for all objects, while no column colours them. With `None`, each has
                its own.
            radius: Of points: a number, or a column. By default they are a few screen pixels, and
                shrink where they crowd.
            radius_unit: By default `screen` for a number, and for a column the unit of the positions.
            visible: Whether the objects are drawn.
            draw: `fill`, `outline`, or `circles` for a dot at each centroid.
            opacity: Of the fill, from 0 to 1.
            outline_width: In screen pixels, inside each object; 0 for none.
            selection: `highlight` outlines the selected objects and dims the others a little; `fill`
                tints them too, and dims more. `isolate` hides all but the selection, and `outline` only
                outlines it.

        Example:
            dots.set_style(color="cyan", radius=4)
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
