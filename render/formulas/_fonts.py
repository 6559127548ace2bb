"""Names in any script, for matplotlib. A letter that no installed font has shows its code, and never an empty box."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.font_manager import FontProperties
    from matplotlib.text import Text


def literal(name: str) -> str:
    """Matplotlib would read dollars as mathematics, and leave a label with a leading underscore out of a legend."""
    return ("\u200b" if name.startswith("_") else "") + name.replace("$", r"\$")


def has_glyph(path: str, letter: str) -> bool:
    from matplotlib.font_manager import get_font

    with suppress(OSError, RuntimeError):  # A font that cannot be opened.
        return bool(get_font(path).get_char_index(ord(letter)))
    return False


@lru_cache(maxsize=1024)
def _family_with(letter: str) -> str | None:
    from matplotlib.font_manager import fontManager

    fonts = sorted(fontManager.ttflist, key=lambda font: (font.style != "normal", font.name))
    return next((f.name for f in fonts if "Last Resort" not in f.name and has_glyph(f.fname, letter)), None)


def with_fonts(text: str, font: FontProperties) -> tuple[str, list[str]]:
    """The text as it can be shown, and the families of fonts that show it: those of ``font``, and any that it needs."""
    from matplotlib.font_manager import findfont

    path = findfont(font)
    families = {c: _family_with(c) for c in text if not c.isascii() and not has_glyph(path, c)}
    shown = "".join(c if families.get(c, c) else f"[U+{ord(c):04X}]" for c in text)
    return shown, [*font.get_family(), *dict.fromkeys(filter(None, families.values()))]


def give_glyphs(text: Text) -> None:
    shown, families = with_fonts(text.get_text(), text.get_fontproperties())
    text.set(text=shown, fontfamily=families)
