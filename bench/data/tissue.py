"""Synthetic tissue: a grid of ellipses of many sizes, bright on a noisy background."""

import numpy as np

NOISE_SIDE = 2048


class Tissue:
    """A square of `side` pixels with `across` objects along each edge, which is made a strip at a time."""

    def __init__(self, side: int, across: int):
        self.side, self.across = side, across
        self.random = np.random.default_rng(2)
        self.radii = self.random.uniform(0.28, 0.48, (2, across))
        self.noise = self.random.poisson(200, (NOISE_SIDE, NOISE_SIDE)).astype(np.uint16)

    def _along(self, axis: int, pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        cell, within = np.divmod((pixels + 0.5) * self.across / self.side, 1)
        cell = cell.astype(np.uint32)
        return cell, (((within - 0.5) / self.radii[axis, cell]) ** 2).astype(np.float32)

    def labels(self, ys: np.ndarray, xs: np.ndarray) -> np.ndarray:
        (row, down), (column, across) = self._along(0, ys), self._along(1, xs)
        return ((row * self.across + 1)[:, None] + column) * (across < 1 - down[:, None])

    def brightness(self) -> np.ndarray:
        """By label, for one channel."""
        levels = self.random.gamma(2, 400, self.across**2 + 1).astype(np.uint16)
        levels[0] = 0
        return levels

    def pixels(self, labels: np.ndarray, brightness: np.ndarray) -> np.ndarray:
        rows = self.random.integers(NOISE_SIDE, size=len(labels))
        return (
            np.tile(self.noise[rows], -(-self.side // NOISE_SIDE))[:, : labels.shape[1]] + brightness[labels]
        )
