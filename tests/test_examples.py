"""The examples and the code in the docs."""

import doctest
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from manual import blocks

import forests
import hopf
import render
import steppers
from forests_cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONUTF8", "1")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("check_a_conjecture", r"It fails on \[\[\]\[\]\]\^\d"),
        ("find_a_symplectic_scheme", r"p: 0, q: 1, r: 1, s: -1} has order 2\nIt is symplectic-2: True.*e-1[2-9]"),
        ("loday_ronco", r"axioms: None\nthe saved product loads again: True"),
        ("design_a_scheme", r"c = 1: order 0\nc = 1/2: order 2.*there and back: \de-1[2-9]"),
        (
            "new_equation",
            r"midpoint-2: symmetric True, measured order 2.0\nmidpoint-3: symmetric True, measured order 4.0",
        ),
    ],
)
def test_research_scripts(script, expected):
    command = [sys.executable, ROOT / "examples" / f"{script}.py"]
    assert re.search(
        expected, subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout, re.S
    )


@pytest.mark.slow
def test_the_figure_script(tmp_path):
    command = [sys.executable, ROOT / "examples" / "paper_figures.py", "intro-64", "--output", "figures"]
    assert "midpoint-2" in subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    assert (tmp_path / "figures" / "intro-64.png").stat().st_size > 10_000


def test_the_gallery_shows_the_equations_that_it_draws(tmp_path):
    script, page = runpy.run_path(str(ROOT / "examples" / "gallery.py")), ROOT / "docs" / "gallery.md"
    assert [block.strip() for block in blocks(page, "text")] == [own.equation for own in script["EXHIBITS"].values()]
    script["draw"](script["EXHIBITS"]["kdv-burgers"], tmp_path / "picture.png")
    assert (tmp_path / "picture.png").stat().st_size > 10_000


@pytest.mark.slow
def test_the_notebook(monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbclient.execute(nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4), timeout=300)
    shown = [kind for cell in notebook.cells for output in cell.get("outputs", ()) for kind in output.get("data", ())]
    assert [kind for kind in shown if kind != "text/plain"] == [
        "image/svg+xml",
        "image/svg+xml",
        "text/latex",
        "image/png",
    ]


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[pytest.mark.slow] * (page.name == "waves.md")) for page in PAGES],
    ids=lambda page: page.name,
)
def test_code_in_the_docs(page):
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), names, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed == 0
    for line in (line for block in blocks(page, "sh") for line in block.splitlines() if line.startswith("forests ")):
        with pytest.raises(SystemExit, match=r"^0$"):
            main(shlex.split(line, comments=True)[1:])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_docs_name_only_what_exists(page):
    text, packages = page.read_text(encoding="utf-8"), {m.__name__: m for m in (forests, hopf, steppers, render)}
    tests = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    assert [name for name in re.findall(r"`(test_\w+)`", text) if f"def {name}(" not in tests] == []
    public = re.findall(r"`(forests|hopf|steppers|render)\.(\w+)", text)
    assert [name for package, name in public if not hasattr(packages[package], name)] == []
    assert [link for link in re.findall(r"\]\((?!http)([^)#]+)", text) if not (page.parent / link).exists()] == []
