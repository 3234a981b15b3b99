"""Highlights each condition: recolour.py napari|numpy IMAGE LABELS TABLE WIDTH HEIGHT CONDITION..."""

import sys
from statistics import median

import numpy as np
import pyarrow as pa
import zarr
from sample import finish, timed

tool, image, labels, table, width, height, *conditions = sys.argv[1:]
cells = pa.ipc.open_file(table).read_pandas()


def levels(path: str) -> list[zarr.Array]:
    group = zarr.open_group(path, mode="r")
    return [group[each["path"]] for each in group.attrs["multiscales"][0]["datasets"]]


def with_napari():
    import dask.array as da
    import napari
    from napari.utils import DirectLabelColormap
    from qtpy.QtWidgets import QApplication

    viewer = napari.Viewer()
    viewer.window._qt_viewer.canvas.native.setFixedSize(int(width), int(height))
    viewer.add_image(
        [da.from_zarr(level) for level in levels(image)], channel_axis=0, contrast_limits=[100, 2500]
    )
    layer = viewer.add_labels(levels(labels))
    QApplication.processEvents()
    viewer.reset_view()
    if viewer.screenshot(canvas_only=True, flash=False).shape[:2] != (int(height), int(width)):
        sys.exit("napari's canvas has another size than the viewer's.")
    yellow, clear = np.array([1, 0.84, 0, 1]), np.zeros(4)

    def recolour(ids: np.ndarray) -> np.ndarray:
        # Naming only the chosen labels is the least that napari can be asked to do.
        layer.colormap = DirectLabelColormap(color_dict=dict.fromkeys(ids.tolist(), yellow) | {None: clear})
        return viewer.screenshot(canvas_only=True, flash=False)

    return recolour


def with_numpy():
    mask = levels(labels)[0][:]

    def recolour(ids: np.ndarray) -> np.ndarray:
        chosen = np.zeros(len(cells) + 1, bool)
        chosen[ids] = True
        return chosen[mask]

    return recolour


def highlight(condition: str) -> tuple[np.ndarray, np.ndarray]:
    ids = cells["object_id"].to_numpy()[cells.eval(condition, engine="python")]
    return ids, recolour(ids)


recolour = with_napari() if tool == "napari" else with_numpy()
times, answer, before = [], [], None
for condition in conditions:
    ms, (ids, picture) = timed(highlight, condition)
    if np.array_equal(picture, before):
        sys.exit("The picture did not change.")
    times.append(ms)
    answer.append(len(ids))
    before = picture
finish(median(times[1:]), [*answer, ids.sum()])
