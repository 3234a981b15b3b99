import os
import time

import cytolens
import numpy as np
import pandas as pd
import pytest
import tifffile

# Tests leave nothing in the user's cache.
os.environ["CYTOLENS_CACHE_SIZE"] = "0"

IDS = [3, 8, 9, 20, 21, 70_000]


@pytest.fixture
def ws():
    # The native engine starts in a tenth of the time.
    with cytolens.open_workspace(engine="native") as opened:
        yield opened


@pytest.fixture
def labels():
    """Synthetic: six rectangles in a row, each taller than the one before."""
    mask = np.zeros((40, 60), np.uint32)
    for at, label in enumerate(IDS):
        mask[2 : 7 + 5 * at, 10 * at + 1 : 10 * at + 9] = label
    return mask


@pytest.fixture
def image():
    return np.random.default_rng(0).integers(0, 1000, (2, 40, 60), dtype=np.uint16)


@pytest.fixture
def cells(labels):
    """In another order than the mask's, so that matching by position would show."""
    ids = [21, 3, 70_000, 9, 20, 8]
    return pd.DataFrame({"label": ids, "area": [int((labels == each).sum()) for each in ids]})


@pytest.fixture
def study(tmp_path, image, labels):
    """A folder of five synthetic images with their masks."""
    for folder in ("images", "masks"):
        (tmp_path / folder).mkdir()
    for at in range(5):
        tifffile.imwrite(tmp_path / f"images/roi{at}.ome.tif", image + at, metadata={"axes": "CYX"})
        tifffile.imwrite(tmp_path / f"masks/roi{at}_mask.tif", np.roll(labels, at, axis=0))
    return tmp_path


@pytest.fixture
def eventually():
    def wait(holds):
        deadline = time.monotonic() + 90
        while not holds():
            assert time.monotonic() < deadline, "It never came to hold."
            time.sleep(0.02)

    return wait
