"""Where Python's API goes beyond the library's: arrays, data frames and clusters. `_api.py` calls these."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _cluster, _frames, _index, _sidecar, _spatialdata
from ._arguments import FILE_OPTIONS, Options, image_of, layer_of, mask_of
from ._arrays import ImageArray, is_array
from ._callbacks import Callback, Place
from ._errors import InputError
from ._sidecar import Remote
from ._values import DEFAULT, Pixels

if TYPE_CHECKING:
    from ._api import Image, Layer, OmeroServer, Table, Viewer, Workspace
    from ._handles import ViewerExtras, WorkspaceExtras

_OBJECT_TYPES = ("image", "dataset", "well", "plate", "roi")


def _hold(owner: "WorkspaceExtras | ViewerExtras", table: "Table") -> None:
    """The index lives on the table's handle, so that handle has to live as long as what gives it out."""
    if table._indexed:
        vars(owner).setdefault("_indexed_tables", {})[table.name] = table


def _keep_index(
    table: "Table | None", index: _index.FrameIndex | None, *owners: "WorkspaceExtras | ViewerExtras"
) -> None:
    if table:
        table._keep(index)
        for owner in owners:
            _hold(owner, table)


def _view(
    ws: "Workspace | None", image: Any, options: Options, server: "OmeroServer | None" = None
) -> "Viewer":
    own, index = layer_of({key: options[key] for key in ("mask", "table") if key in options})
    if ws and _frames.is_table(table := own.get("table")):
        # Named for its content, so that a cell which shows an edited frame again finds no other in its way.
        own["table"] = ws.populate(table, name=f"frame_{_frames.digest(table)}")
    layers = options.get("layers")
    given = [layer_of(each) for each in layers] if isinstance(layers, list | tuple) else []
    args = [image, {**options, **own, **({"layers": [ready for ready, _ in given]} if given else {})}]
    target = server or ws
    viewer: Viewer = (
        target._call(f"{type(target).__name__}.view", args) if target else _sidecar.call("view", args)
    )
    _keep_index(viewer.table, index, viewer, ws or viewer)
    for layer, (_, its_index) in zip(viewer.layers()[-len(given) :] if given else [], given, strict=True):
        _keep_index(layer.table, its_index, viewer, ws or viewer)
    return viewer


def add_layer(viewer: "Viewer", options: Options) -> "Layer":
    ready, index = layer_of(options)
    layer: Layer = viewer._call("Viewer.addLayer", [ready])
    _keep_index(layer.table, index, viewer)
    return layer


def import_results(ws: "Workspace", folder: Any, options: Options) -> Any:
    if _spatialdata.is_spatialdata(folder):
        if ws.folder is not None:
            raise InputError(
                "A workspace on disk refers to its images' files. Save the object with "
                'sdata.write("study.zarr"), and give that path.'
            )
        folder = _spatialdata.stored(folder)
    return ws._call("Workspace.importResults", [folder, options])


def view(source: Any, options: Options) -> "Viewer":
    if _spatialdata.is_spatialdata(source):
        source = _spatialdata.stored(source)
    path = source.get("path") if isinstance(source, Mapping) else source
    if not is_array(path) and not isinstance(path, Remote):
        described = {name: options.pop(name) for name in FILE_OPTIONS if name in options}
        if described:
            source = {**described, **(source if isinstance(source, Mapping) else {"path": source})}
    return _view(None, image_of(source, options), options)


def workspace_view(ws: "Workspace", image: Any, options: Options) -> "Viewer":
    image = image_of(image, options)
    return _view(ws, ws.add_image(image) if isinstance(image, ImageArray) else image, options)


def populate(ws: "Workspace", source: Any, options: Options) -> Any:
    index = None
    if _frames.is_table(source):
        source, index = _frames.convert(
            source, options.pop("layer", None) if _frames.is_anndata(source) else None
        )
    result = ws._call("Workspace.populate", [source, options])
    if not (options.get("dry_run") or (isinstance(source, Mapping) and source.get("dry_run"))):
        result._keep(index)
        _hold(ws, result)
    return result


def undo_auto_tag(ws: "Workspace", run: Any) -> Any:
    """A report would cross as a plain list, without the number of its run."""
    return ws._call("Workspace.undoAutoTag", [getattr(run, "run", run)])


def connect_omero(ws: "Workspace", conn: Any, options: Options) -> Any:
    if conn is DEFAULT:
        python = os.environ.get("CYTOLENS_PYTHON") or sys.executable
        server = ws._call("Workspace.connectOmero", [{"python": python, **options}])
    elif hasattr(conn, "SERVICE_OPTS"):
        from ._omero.calls import Calls

        exchange = Callback(Calls(conn).exchange, Place.POOL, {"returns": {}})
        server = ws._sidecar.call(None, "connectLentOmero", [ws, exchange, options])
    else:
        raise InputError(
            "conn must be a BlitzGateway that is connected. To log in, give host, user and password."
        )
    vars(server)["_workspace"] = ws
    return server


def server_view(server: "OmeroServer", image: Any, options: Options) -> "Viewer":
    if _frames.is_table(options.get("table")):
        # The frame may hold the server's ids, which are known only once their objects are here.
        server.pull(image)
    return _view(vars(server)["_workspace"], image, options, server)


def add_mask(image: "Image", source: Any, options: Options) -> Any:
    if isinstance(source, Mapping) and is_array(source.get("path")):
        options = {**options, **source}
        source = options.pop("path")
    mask = mask_of(source, options.pop("axes", None)) if is_array(source) else source
    if isinstance(mask, ImageArray):
        return image._sidecar.call(None, "addArrayMask", [image, mask, options])
    return image._call("Image.addMask", [source, options])


def measure(target: Any, mask: Any, options: Options) -> Any:
    client = options.pop("client", None)
    if is_array(mask.get("path") if isinstance(mask, Mapping) else mask) and target.type == "image":
        mask = target.add_mask(mask)
    if client is not None:
        return _cluster.measure(client, target, mask, options)
    return target._call("Image.measure", [mask, options])


def run(target: Any, module: Any, options: Options) -> Any:
    client = options.pop("client", None)
    if client is not None:
        return _cluster.run(client, target, module, options)
    return target._call("CatalogObject.run", [module, options])


def write_tile(scan: Any, whole: Any, parts: Options) -> None:
    tile = {**(whole if isinstance(whole, Mapping) else {"data": whole}), **parts}
    data = np.asarray(tile.get("data"))
    if data.dtype.kind not in "biuf" or data.ndim not in (1, 2):
        raise InputError("A tile's data is an array of numbers, of the shape (height, width).")
    if data.ndim == 2:
        tile = {"height": data.shape[0], "width": data.shape[1], **tile}
        if (tile["height"], tile["width"]) != data.shape:
            raise InputError(f"A tile's data has the shape (height, width), which is not {data.shape}.")
    if data.dtype.name in ("bool", "float16"):
        data = data.astype(np.float32)
    scan._call("Acquisition.write", [{**tile, "data": Pixels(data)}])


def read_plane(image: "Image", plane: Options) -> Any:
    read = image._call("Image.readPlane", [plane])
    return {**read, "data": read["data"].reshape(read["height"], read["width"])}


def add_column(table: "Table", column: Any, values: Any, options: Options) -> None:
    if isinstance(values, set | frozenset) or _frames.is_table(values):
        raise InputError(
            f'The values of "{column}" must be a list, an array or a Series, with one for each row.'
        )
    if isinstance(values, Iterable) and not isinstance(values, str):
        if _frames.is_series(values):
            values = _index.aligned(values, table._index(), table.get_number_of_rows())
        values = _frames.OneColumn(str(column), values)
    table._call("Table.addColumn", [column, *([] if values is None else [values]), options or DEFAULT])


def _with_index(table: "Table", index: _index.FrameIndex, rows: Any, numbers: Any) -> Any:
    if len(numbers) > 0 and numbers[-1] >= len(index.labels):
        return rows
    resolved = {each.name for each in table.get_headers() if each.type in _OBJECT_TYPES}
    return index.restore(rows, numbers, resolved)


def to_arrow(table: "Table") -> Any:
    rows, index = table._call("Table.toArrow", []), table._index()
    return _with_index(table, index, rows, np.arange(len(rows))) if index and index.columns else rows


def selected_rows(layer: "Viewer | Layer") -> Any:
    table = layer.table
    if not (table and (index := table._index())):
        return layer._call(f"{type(layer).__name__}.selectedRows", [])
    return _with_index(table, index, *layer._sidecar.call(None, "numberedSelection", [layer]))


def add_action(viewer: "Viewer", label: str, callback: Callable[["Viewer"], Any]) -> Any:
    if not callable(callback):
        raise InputError("add_action(label, callback) needs a function.")

    def run(it: "Viewer", begin: Callable[[], None]) -> None:
        begin()  # It may have waited behind other functions, while the user selected other cells.
        callback(it)

    return viewer._sidecar.call(None, "addAction", [viewer, label, run])
