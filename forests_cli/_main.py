"""The program: its commands, global options and exit codes."""

import io
import re
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Annotated, Any

import typer

# Each command's module and summary. A module is imported only when its command runs, so that help is quick.
COMMANDS = {
    "trees": ("_tree_commands", "List rooted or planar trees, or those of Duhamel's formula for an equation."),
    "draw": ("_tree_commands", "Draw a tree, a forest or a sum, to a file or in the terminal."),
    "coproduct": ("_algebra_commands", "Apply a coproduct, a splitting map or the antipode."),
    "bseries": ("_series_command", "Analyse a Runge–Kutta method"),
    "renormalise": ("_renormalise_command", "List the negative trees of a singular SPDE, and renormalise it."),
    "derive": ("_algebra_commands", "Derive a scheme: its trees, coefficients and formula"),
    "solve": ("_numeric_commands", "Solve an equation on a torus, and report the drift of its invariants."),
    "converge": ("_numeric_commands", "Measure errors and orders against a reference with 32 times the most steps."),
    "demo": ("_numeric_commands", "Derive the symmetric second-order NLS scheme"),
}


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(version("decorated-forests"))
        raise typer.Exit


def _options(
    context: typer.Context,
    limit: Annotated[
        list[str] | None, typer.Option(metavar="NAME=NUMBER", help="Raise a limit, as in terms=1e8.")
    ] = None,
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Decorated trees and their algebra, from an equation to its counterterms or to a running integrator.

    Example: forests derive nls --order 2
    """
    import forests

    from ._arguments import assignments

    context.with_resource(forests.limits(**{name: int(value) for name, value in assignments(limit).items()}))


def _program(words: Sequence[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_options)
    for name, (module, summary) in COMMANDS.items():
        if name in words:
            app.command()(getattr(import_module(f"forests_cli.{module}"), name))
        else:
            app.command(name, help=summary)(lambda: None)
    return app


def _prepared(arguments: Sequence[str]) -> list[str]:
    """Keep a leading minus from making an option of an equation, a sum, or the last number in ``--domain -8 -2``."""
    words: list[str] = []
    for word in arguments:
        is_number = re.fullmatch(r"[-+]?[\d.]*(e-?\d+)?\*?(pi|π)?", word) and word not in ("", "-")
        if is_number and words[-2:-1] == ["--domain"]:
            words[-1] += f",{word}"
        elif re.match(r"-.*[=[(⟨Ξ]|-\w*\s", word) and not re.match(r"--[a-z-]+=|-o.*\.[A-Za-z]+$", word):
            words.append(f" {word}")
        else:
            words.append(word)
    return words


@contextmanager
def _ending_as_on_ctrl_c() -> Iterator[None]:
    """A job that is terminated, or whose terminal closes, saves its run first. What nohup ignores stays ignored."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    is_main_thread = threading.current_thread() is threading.main_thread()
    caught = [number for number in numbers if is_main_thread and signal.getsignal(number) == signal.SIG_DFL]

    def set_handlers(handler: Any) -> None:
        for number in caught:
            signal.signal(number, handler)

    def interrupt(*_: object) -> None:
        set_handlers(signal.SIG_IGN)  # A second signal must not break the saving.
        raise KeyboardInterrupt

    set_handlers(interrupt)
    try:
        yield
    finally:
        set_handlers(signal.SIG_DFL)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command, and exit with 0, with 1 after a refusal or a failed run, or with 2 after wrong usage."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # In a pipe on Windows, τ and ⊗ would fail or turn into escapes.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        with warnings.catch_warnings(), _ending_as_on_ctrl_c():
            warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
            words = _prepared(sys.argv[1:] if arguments is None else arguments)
            _program(words)(words, prog_name="forests")
    except MemoryError:
        print("error: there is too little memory for this; take fewer points, or a lower order", file=sys.stderr)
        sys.exit(1)
    except Exception as error:
        import forests

        if not isinstance(error, forests.ForestsError):
            raise
        advice = " On the command line: forests --limit NAME=NUMBER COMMAND …"
        print(f"error: {error}{advice if isinstance(error, forests.LimitError) else ''}", file=sys.stderr)
        sys.exit(1)
