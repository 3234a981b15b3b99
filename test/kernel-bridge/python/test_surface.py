import inspect
import json
import pickle
import subprocess
from pathlib import Path

import cytolens
import numpy as np
import pytest
from cytolens import _runtime, _sidecar
from cytolens._shapes import snake_case

ROOT = Path(__file__).parents[3]


def test_every_export_of_the_library_is_in_the_package():
    script = "import('./dist/src/index.js').then((all) => console.log(JSON.stringify(Object.keys(all))))"
    names = json.loads(subprocess.check_output([_runtime.node(), "-e", script], cwd=ROOT))
    assert "openWorkspace" in names
    assert {name if name[0].isupper() else snake_case(name) for name in names} <= set(cytolens.__all__)


def test_every_function_and_method_has_a_docstring():
    public = [getattr(cytolens, name) for name in cytolens.__all__]
    methods = [
        method
        for each in public
        if inspect.isclass(each)
        for name, method in inspect.getmembers(each, inspect.isfunction)
        if not name.startswith("_")
    ]
    assert len(methods) > 200
    assert sorted({each.__qualname__ for each in public + methods if not each.__doc__}) == []


def test_options_and_results_are_in_snake_case(ws, image, labels, cells):
    report = ws.populate(cells, dry_run=True)
    assert (report["rows"], ws.tables()) == (6, [])
    viewer = ws.view(image, mask=labels, table=cells[1:])
    assert (
        viewer.link_report().items()
        >= {"matched": 5, "rows_without_object": 0, "objects_without_row": 1}.items()
    )
    viewer.set_mask_style(outline_width=3)
    saved = viewer.save_view()
    assert saved["mask_style"]["outline_width"] == 3
    viewer.set_mask_style(outline_width=1)
    viewer.restore_view(saved)
    assert viewer.save_view() == saved
    roi = viewer.image.add_roi({"kind": "ellipse", "x": 9, "y": 9, "radius_x": 4, "radius_y": 2})
    assert roi.shapes[0]["radius_x"] == 4


def test_the_users_own_keys_are_never_renamed(ws, image, labels, cells):
    keys = ["dry_run", "dryRun", "image_names", "outlineWidth", "$", "__proto__"]
    shown = ws.add_image(image, name="a")
    shown.add_key_values(dict.fromkeys(keys, "x"))
    assert [key for key, _ in shown.key_values()] == keys
    properties = dict.fromkeys([*keys[:-1], "fill_color", "fillColor"], "x")
    assert (
        shown.add_roi({"shapes": [{"kind": "point", "x": 1, "y": 1}], "properties": properties}).properties
        == properties
    )

    table = ws.populate(cells.assign(well="time_start", cell_type=keys))
    metadata = {"row_numbers": 2**60, "rowNumbers": 0.5, "$": "int"}
    table.set_all_metadata(metadata)
    assert table.get_all_metadata().items() >= metadata.items()
    viewer = ws.view(
        shown, mask=labels, table=table, link={"image": "well", "image_names": {"time_start": shown}}
    )
    assert viewer.link_report()["matched"] == 6
    colors = {"outlineWidth": "#ff0000", "dry_run": "#0000ff"}
    viewer.color_by("cell_type", as_="category", colors=colors)
    assert viewer.save_view()["color"]["colors"] == colors

    rule = {"capture": "(.+)", "include_extension": True}
    ws.save_rule(rule)
    assert ws.saved_rules() == [rule]


def test_none_says_no_mask_and_leaving_it_out_says_the_first(ws, image, labels):
    shown = ws.add_image(image)
    mask = shown.add_mask(labels, name="cell")
    assert ws.view(shown).mask is mask
    assert ws.view(shown, mask=None).mask is None


def test_omero_tables_keep_their_values_exactly(ws):
    table = ws.create_table("t")
    table.initialize(
        [
            cytolens.LongColumn("id"),
            cytolens.DoubleColumn("x"),
            cytolens.StringColumn("s", "", 8),
            cytolens.BoolColumn("b"),
            cytolens.FloatArrayColumn("v", "", 2),
            cytolens.MaskColumn("m"),
        ]
    )
    *columns, masks = table.getHeaders()
    given = [
        [2**63 - 1, -1],
        np.array([np.nan, -np.inf], ">f8"),
        ["µ", ""],
        np.array([True, False]),
        np.eye(2),
    ]
    for column, values in zip(columns, given, strict=True):
        column.values = values
    masks = cytolens.MaskColumn("m", "", [1, 1], [0, 0], [0, 0], *[[1.0, 2.0]] * 4, [b"\x80", b"\x01\x02"])
    table.addData([*columns, masks])

    data = table.read()
    for column, values in zip(data["columns"], given, strict=False):
        np.testing.assert_array_equal(column.values, values)
    assert [bytes(each) for each in data["columns"][5].bytes] == [b"\x80", b"\x01\x02"]
    data["columns"][0].values[1] = 7
    table.update(data)
    assert table.get_where_list("id == wanted", {"wanted": np.int16(7)}) == [1]
    table.add_column("half", np.array([0.5, 1.0]))
    table.add_column(cytolens.LongColumn("n", "", range(2)), replace=True)
    assert table.slice(np.array([6, 7]), [1])["columns"][0].values.tolist() == [1.0]
    assert ws.sql("SELECT n FROM t WHERE half > ?", [0.7]).to_pydict() == {"n": [1]}


def test_a_lambda_is_refused_as_a_condition_and_a_doubtful_one_warns(ws, cells):
    table = ws.populate(cells)
    viewer = ws.view(ws.add_image(np.zeros((2, 2))))
    rule = {"name": "big", "table": table.name, "where": lambda row: row.area > 1}
    for call in (table.get_where_list, viewer.filter, lambda _: ws.auto_tag([rule])):
        with pytest.raises(cytolens.InputError, match="not a function or a lambda"):
            call(lambda row: row.area > 1)
    with pytest.warns(UserWarning, match=r"area in \[1, 2\]"):
        table.get_where_list("area == (1 | 2)")


def test_errors_arrive_with_their_class_message_and_place(ws, cells, tmp_path):
    with pytest.raises(cytolens.ConditionError, match='Did you mean "area"') as caught:
        ws.populate(cells).get_where_list("1 < aera")
    assert caught.value.position == 4
    with pytest.raises(cytolens.FileError) as caught:
        ws.import_images(tmp_path / "absent.tif")
    assert pickle.loads(pickle.dumps(caught.value)).file == str(tmp_path / "absent.tif")
    with pytest.raises(cytolens.InputError, match=r"(?s)has no mask to measure.*addMask is add_mask"):
        ws.add_image(np.zeros((2, 2))).measure()
    with pytest.raises(cytolens.InputError, match="type object"):
        ws.create_dataset(object())


def test_paths_follow_the_working_folder_and_reports_show_themselves(ws, study, monkeypatch):
    monkeypatch.chdir(study)
    (study / "images/bad.tif").write_text("not an image")
    with pytest.warns(cytolens.CytolensWarning, match="bad.tif") as caught:
        images = ws.import_images(Path("images"))
    assert caught[0].filename == __file__
    assert images == ws.images()
    assert [Path(each["path"]).name for each in images.failures] == ["bad.tif"]
    assert "roi4.ome.tif" in images._repr_html_()
    images[0].rename("<b>")
    assert repr(images[0]) == "Image 1: <b>"
    assert "<b>" not in images[0]._repr_mimebundle_()["text/html"]


def test_handles_that_python_drops_are_released(ws):
    before = _sidecar.call("handleCount", [])
    datasets = [ws.create_dataset(str(at)) for at in range(20)]
    assert ws.datasets()[3] is datasets[3]
    assert _sidecar.call("handleCount", []) > before
    kept = datasets[3]
    del datasets
    assert _sidecar.call("handleCount", []) <= before + 1
    assert kept.name == "3"


def test_an_exported_picture_is_bytes_that_show_themselves(ws, image, tmp_path):
    png = ws.view(image).export_png(tmp_path / "view.png", width=50)
    assert png == png._repr_png_() == (tmp_path / "view.png").read_bytes()


def test_a_run_is_undone_by_its_report(ws, image):
    shown = ws.add_image(image, name="a_b")
    first, _ = (ws.auto_tag({"capture": letter}) for letter in "ab")
    ws.undo_auto_tag(first)
    assert shown.tags() == ["b"]
    ws.undo_auto_tag()
    assert shown.tags() == []


def test_advice_for_a_link_is_spelt_in_python():
    from cytolens._errors import error_of

    said = 'Give link: { image: ["a: {", "b"], imageNames: { "null": "x.tif" } }, or link: { time: null }.'
    assert str(error_of({"message": said})) == (
        'Give link={"image": ["a: {", "b"], "image_names": {"null": "x.tif"}}, or link={"time": None}.'
    )
