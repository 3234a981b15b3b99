import threading
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue

import cytolens
import pytest


def test_a_selection_callback_may_read_and_change_the_viewer(ws, image, labels, cells):
    viewer = ws.view(image, mask=labels, table=cells)
    seen = []

    def on_selection(clauses):
        seen.append((clauses[0]["condition"], viewer.selected_ids()))
        if len(seen) == 1:
            viewer.filter("label == 8")

    stop = viewer.on("selection", on_selection)
    viewer.filter("area > 200")
    assert seen == [("area > 200", [70_000]), ("label == 8", [8])]
    stop()
    viewer.filter("area > 0")
    assert len(seen) == 2


def test_an_roi_callback_may_measure_the_roi(ws, image):
    viewer = ws.view(image)
    means = SimpleQueue()
    viewer.on("rois", lambda _: means.put(viewer.image.rois()[0].statistics()[0]["mean"]))
    viewer.image.add_roi({"kind": "rectangle", "x": 2, "y": 3, "width": 10, "height": 5})
    assert means.get(timeout=90) == pytest.approx(image[0, 3:8, 2:12].mean())


def test_a_predicate_runs_on_the_calling_thread_and_may_read_pixels(ws, image):
    dim, lit = ws.add_image(image // 100), ws.add_image(image)
    threads = set()

    def bright(each):
        threads.add(threading.current_thread())
        return each.read_plane()["data"].mean() > 100

    ws.register_attribute("image", "peak", lambda each: each.read_plane()["data"].max())
    low = {"name": "low", "rules": [{"attribute_path": ["image", "peak"], "operation": "lt", "value": 10}]}
    ws.auto_tag([bright, low, {"name": "first", "predicate": lambda each: each.id == 1}])
    assert (sorted(dim.tags()), lit.tags()) == (["first", "low"], ["bright"])
    assert threads == {threading.current_thread()}


def test_a_failing_predicate_tags_nothing_and_keeps_its_traceback(ws, image):
    first, _ = ws.add_image(image), ws.add_image(image, name="second")
    with pytest.raises(cytolens.InputError, match='on "second": ZeroDivisionError') as caught:
        ws.auto_tag({"name": "x", "predicate": lambda each: 1 / (2 - each.id) > 0})
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    assert first.tags() == []


def test_a_callback_with_no_call_behind_it_may_call_the_library(ws, study):
    names = SimpleQueue()
    ws.watch(
        study / "images",
        interval=0.05,
        settle=0,
        on_import=lambda new: [names.put(each.name) for each in new],
    )
    assert sorted(names.get(timeout=90) for _ in range(5)) == [f"roi{at}.ome.tif" for at in range(5)]


def test_calls_from_many_threads_each_get_their_own_answer(ws):
    names = [f"d{at}" for at in range(100)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda name: ws.create_dataset(name).name, names)) == names
