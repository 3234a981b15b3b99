import cytolens
import numpy as np
import pytest
from pylibCZIrw import czi


def test_each_scene_of_a_czi_is_an_image_with_its_pixels_and_names(ws, tmp_path):
    scenes = np.random.default_rng(2).integers(0, 60_000, (2, 2, 3, 30, 50), dtype=np.uint16)
    with czi.create_czi(str(tmp_path / "synthetic.czi")) as file:
        for s, c, z in np.ndindex(scenes.shape[:3]):
            file.write(
                scenes[s, c, z, :, :, None], location=(100 * s, 0), plane={"C": c, "Z": z, "T": 0}, scene=s
            )
        file.write_metadata(channel_names={0: "DNA", 1: "CD8"}, scale_x=5e-7, scale_y=5e-7, scale_z=2e-6)

    # A microscope lists the scenes, which this writer does not.
    with czi.edit_czi(str(tmp_path / "synthetic.czi")) as editor, editor.edit_session() as metadata:
        listed = '<S><Scenes><Scene Index="0" Name="P1"/><Scene Index="1" Name="P2"/></Scenes></S>'
        metadata.set_xml(metadata.get_xml().replace("</Dimensions>", f"{listed}</Dimensions>"))

    images = ws.import_images(tmp_path)
    for image, pixels in zip(images, scenes, strict=True):
        assert [channel["name"] for channel in image.channels] == ["DNA", "CD8"]
        assert image.pixel_size == pytest.approx({"x": 0.5, "y": 0.5, "z": 2})
        np.testing.assert_array_equal(image.read_plane(c=1, z=2)["data"], pixels[1, 2])
    assert [image.name for image in images] == ["synthetic.czi [P1]", "synthetic.czi [P2]"]


def test_a_format_without_its_plug_in_names_the_one_to_install(ws, tmp_path):
    (tmp_path / "a.dv").write_bytes(b"synthetic")
    with pytest.raises(cytolens.FileError, match="bioio-dv"):
        ws.import_images(tmp_path / "a.dv")
