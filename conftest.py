"""What the tests and the examples in docstrings share. They run in any order, and several files in one process."""

import pytest

import render
from forests.labels import _kinds


@pytest.fixture(autouse=True)
def forget_kinds_and_colours():
    """The package remembers both for the whole process, so one test could otherwise change the result of the next."""
    before = set(_kinds._declared)
    _kinds._recent_colours.clear()
    yield
    for name in set(_kinds._declared) - before:
        if not _kinds._FIELD_EDGE.fullmatch(name):  # A field's edges have one meaning, and cached trees hold them.
            del _kinds._declared[name]


@pytest.fixture(autouse=True)
def forget_the_style():
    yield
    render.Style().use()
