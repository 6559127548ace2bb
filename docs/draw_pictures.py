"""Draw the pictures in docs/pictures again, by running the code that the manual shows beside them."""

import doctest
import os
import re
from pathlib import Path

DOCS = Path(__file__).resolve().parent


def code_of(page: str, language: str) -> str:
    return "\n".join(re.findall(rf"^```{language}\n(.*?)^```", (DOCS / page).read_text(encoding="utf-8"), re.S | re.M))


os.chdir(DOCS / "pictures")
exec(code_of("pictures.md", "python"), {})
doctest.run_docstring_examples(code_of("phi4.md", "pycon"), {}, optionflags=doctest.ELLIPSIS)
