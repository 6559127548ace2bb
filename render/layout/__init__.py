"""Where everything in a picture goes. The result is a scene, which every format but the LaTeX macro draws as it is."""

from ._page import page_scene
from ._scene import MARGIN, OUTLINE_WIDTH, Mark, Point, Scene, Stroke, Text

__all__ = ["MARGIN", "OUTLINE_WIDTH", "Mark", "Point", "Scene", "Stroke", "Text", "page_scene"]
