"""The silhouette of a subtree, with which subtrees are set side by side as closely as they fit."""

from __future__ import annotations

from typing import TypeAlias

Interval: TypeAlias = tuple[float, float]


class Contour:
    """The interval of x that a subtree takes in each horizontal band, from its top down to its root.

    Moving it changes one number, and joining two touches only the bands that they share. So a layout takes a time
    proportional to the number of nodes, however deep the tree is.
    """

    def __init__(self) -> None:
        self.bands: list[Interval] = []
        self.shift = 0.0

    def _band(self, above_the_root: int) -> Interval:
        left, right = self.bands[-1 - above_the_root]
        return left + self.shift, right + self.shift

    def _shared_bands(self, other: Contour) -> range:
        return range(min(len(self.bands), len(other.bands)))

    def add_band(self, left: float, right: float) -> None:
        """Add a band below all others."""
        self.bands.append((left - self.shift, right - self.shift))

    def move(self, distance: float) -> None:
        self.shift += distance

    def overlap(self, other: Contour) -> float:
        """How far the other must move to the right to touch this one and no more."""
        return max(self._band(n)[1] - other._band(n)[0] for n in self._shared_bands(other))

    def joined(self, other: Contour) -> Contour:
        """The contour of both, where the other stands on the right. Neither can be used afterwards."""
        taller = max(self, other, key=lambda contour: len(contour.bands))
        for n in self._shared_bands(other):
            taller.bands[-1 - n] = self._band(n)[0] - taller.shift, other._band(n)[1] - taller.shift
        return taller
