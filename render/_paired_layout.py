"""A paired tree: the two trees side by side, the second as its conjugate, and an arc above each pair of leaves."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from forests import PairedTree
from forests.trees import outline_of

from ._scene import GREY, Line, Mark, Scene
from ._sum_layout import check_size, row
from ._tree_layout import tree_scene
from ._words import coefficient_words

_SEGMENTS = 16


def _arc(first: Mark, second: Mark, level: float) -> Iterator[Line]:
    """Straight up to the level of the highest leaves, and then half an ellipse."""
    middle, radius = (first.x + second.x) / 2, (first.x - second.x) / 2
    angles = (math.pi * n / _SEGMENTS for n in range(_SEGMENTS + 1))
    bow = [(middle + radius * math.cos(x), level + (4 + abs(radius) / 3) * math.sin(x)) for x in angles]
    points = [(first.x, first.y), *bow, (second.x, second.y)]
    return (Line(*start, *end, GREY, 0.8) for start, end in pairwise(points))


def paired_scene(paired: PairedTree) -> Scene:
    check_size(len(paired))
    mirrored = outline_of(paired.right)
    mirrored = replace(mirrored, stated=[replace(own, conjugate=not own.conjugate) for own in mirrored.stated])
    left, scene = tree_scene(outline_of(paired.left)), Scene()
    scene.append(left, 0)
    scene.append(tree_scene(mirrored), 14)
    # In the scene of a tree, its nodes are the first marks.
    nodes = [*scene.marks[: len(paired.left)], *scene.marks[len(left.marks) + 1 :]]
    level = scene.top
    scene.lines[:0] = [line for one, other in paired.pairs for line in _arc(nodes[one], nodes[other], level)]
    return scene if paired.multiplicity == 1 else row([coefficient_words(paired.multiplicity), scene])
