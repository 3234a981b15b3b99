from pathlib import Path

from mypy import api

ROOT = Path(__file__).parents[3]

PROGRAM = """\
import cytolens

def use(ws: cytolens.Workspace, image: cytolens.Image) -> None:
    image.set_pixel_size(0.325)
    image.set_pixel_size({"x": 0.5, "y": 0.5, "z": 2.5})
    image.add_mask("mask.tif", scale={"x": 2, "y": 2, "z": 1.5})
    image.delete_rois(image.rois([1, 2]))
    print(range(ws.relink("old", "new")["images"]))
    image.read_plane(z=1.5)
"""


def test_a_type_checker_tells_lengths_from_counts_and_takes_lists(monkeypatch, tmp_path):
    monkeypatch.chdir(ROOT)
    (tmp_path / "program.py").write_text(PROGRAM)
    report, trouble, _ = api.run(["--no-error-summary", str(tmp_path / "program.py")])
    assert trouble == ""
    [complaint] = report.splitlines()
    assert 'Argument "z" to "read_plane"' in complaint
