"""Running pdflatex, for the tests that check what it makes of our LaTeX."""

import shutil
import subprocess

import matplotlib.pyplot as plt
import pytest

import render

needs_pdflatex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftoppm")), reason="needs pdflatex and pdftoppm"
)


def compile_file(path):
    """The log of a run that must succeed."""
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", path.name]
    run = subprocess.run(command, cwd=path.parent, capture_output=True, stdin=subprocess.DEVNULL, timeout=120)
    log = run.stdout.decode(errors="replace")
    assert run.returncode == 0, log[-2000:]
    return log


def compile_body(body, folder, preamble=None):
    preamble = render.latex_preamble() if preamble is None else preamble
    lines = [r"\documentclass{article}", preamble, r"\pagestyle{empty}\begin{document}", body, r"\end{document}"]
    (folder / "x.tex").write_text("\n".join(lines), encoding="utf-8")
    return compile_file(folder / "x.tex")


def pages(folder):
    """The pixels of each page that ``compile_body`` made, without the blended ones at the edges of shapes."""
    subprocess.run(["pdftoppm", "-png", "-r", "200", "-aa", "no", "-aaVector", "no", "x.pdf", "page"], cwd=folder)
    return [plt.imread(path)[..., :3] for path in sorted(folder.glob("page*.png"))]
