"""The `crackfront` command: find the subcommand, and turn every failure into a sentence and an exit status."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from .._version import __version__
from ..model.errors import AnalysisError, InputError

COMMANDS = {
    "run": "analyse a case or a study",
    "show": "draw a case without solving it",
    "new": "write a commented case to start from",
    "verify": "compare a formula or a table of K with finite elements",
    "converge": "refine the mesh and the step, and estimate the error",
    "fit": "fit a growth law to measured crack sizes and cycles",
}
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    _prepare_process()
    try:
        status = _dispatch(sys.argv[1:] if arguments is None else list(arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _complain("interrupted", INTERRUPTED)
    except BrokenPipeError:  # the reader, such as `head`, has left; Python would complain again on its way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except Exception as error:
        if os.environ.get("CRACKFRONT_DEBUG"):
            raise
        return _complain(*_explained(error))
    return status


def _prepare_process() -> None:
    if "numpy" not in sys.modules:  # so the process is ours, and not that of a script which calls us
        # Our matrices are too small to repay a thread pool, and studies use the cores better.
        threads = [f"{library}_NUM_THREADS" for library in ("OPENBLAS", "MKL", "OMP")]
        if not any(name in os.environ for name in threads):
            os.environ.update(dict.fromkeys(threads, "1"))
        # Collecting garbage during the imports and at exit takes a twentieth of a short run.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        _defer_numpy_tools()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every terminal has a √


def _defer_numpy_tools() -> None:
    """SciPy looks at every name in NumPy, which would load these two: a tenth of a short run. They load when used."""
    numpy = import_module("numpy")
    for name in ("f2py", "testing"):
        stand_in = ModuleType(f"numpy.{name}")
        vars(stand_in)["__getattr__"] = lambda key, name=name: getattr(import_module(f"numpy.{name}"), key)
        setattr(numpy, name, stand_in)


def _dispatch(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="crackfront", description="Finite-element crack propagation.")
    parser.add_argument("--version", action="version", version=f"crackfront {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if arguments[:1] == [name]:  # only the command that is called pays for its imports
            command = import_module(f".commands.{name}", __package__)
            command.add_arguments(subparser)
    args = parser.parse_args(arguments)
    if args.command is None:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    return command.main(args)


def _explained(error: Exception) -> tuple[str, int]:
    if isinstance(error, InputError):
        return str(error), BAD_INPUT
    if isinstance(error, AnalysisError):
        return f"the analysis failed: {error}", FAILED
    if isinstance(error, MemoryError):
        return "the analysis ran out of memory; try a smaller [sif] refine", FAILED
    if isinstance(error, OSError):
        return str(error), FAILED
    return f"internal error: {type(error).__name__}: {error} (set CRACKFRONT_DEBUG=1 for the traceback)", FAILED


def _complain(message: str, status: int) -> int:
    from .output.terminal import one_line

    print("crackfront:", "\n".join(map(one_line, message.splitlines())), file=sys.stderr)
    return status
