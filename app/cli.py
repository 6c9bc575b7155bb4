"""The `crackfront` command: find the subcommand, and turn every failure into a sentence and an exit status."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from .._version import __version__
from ..model.errors import AnalysisError, InputError
from .output.terminal import one_line, plain_text_streams

COMMANDS = {
    "run": "analyse a case or a study",
    "show": "draw a case without solving it, or show what is read from a drawing or a mesh",
    "new": "write a commented case to start from",
    "verify": "compare a formula or a table of K with finite elements",
    "converge": "refine the mesh and the step, and estimate the error",
    "export": "write a 2D model as a gmsh script, a mesh or an Abaqus deck",
    "fit": "fit a growth law to measured crack sizes and cycles",
}

# Exit statuses. The last is the shell's own for Ctrl-C.
FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130

_THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS")
_ALLOCATIONS_PER_COLLECTION = 100_000
"""Far above Python's default. Collecting garbage during the imports and at exit takes a twentieth of a short run."""


def console_script() -> int:
    """The installed `crackfront` program. Its process is ours alone, so it may tune it, as `main` may not."""
    # Our matrices are too small to repay a thread pool, and studies use the cores better. NumPy isn't loaded yet.
    if not any(name in os.environ for name in _THREAD_VARIABLES):
        os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    atexit.register(gc.freeze)

    status = main()
    try:
        sys.stdout.flush()
    except BrokenPipeError:  # Python would complain of it again on its way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    """Carry out a command line, by default the process's own, and return its exit status. Any script may call it."""
    with plain_text_streams():
        try:
            status = _dispatch(sys.argv[1:] if arguments is None else list(arguments))
            sys.stdout.flush()
        except KeyboardInterrupt:
            _print_error("interrupted")
            return INTERRUPTED
        except BrokenPipeError:  # the reader, such as `head`, has left
            return FAILED
        except Exception as error:
            if os.environ.get("CRACKFRONT_DEBUG"):
                raise
            _print_error(_error_message(error))
            return BAD_INPUT if isinstance(error, InputError) else FAILED
        return status


def _dispatch(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="crackfront", description="Finite-element crack propagation.")
    parser.add_argument("--version", action="version", version=f"crackfront {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if arguments[:1] == [name]:  # only the command that is called pays for its imports
            command = import_module(f".commands.{name}", __package__)
            command.add_arguments(subparser)
    args = parser.parse_args(arguments)
    if args.command is None:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    return command.main(args)


def _error_message(error: Exception) -> str:
    if isinstance(error, InputError | OSError):
        return str(error)
    if isinstance(error, AnalysisError):
        return f"the analysis failed: {error}"
    if isinstance(error, MemoryError):
        return "the analysis ran out of memory; try a smaller [sif] refine"
    return f"internal error: {type(error).__name__}: {error} (set CRACKFRONT_DEBUG=1 for the traceback)"


def _print_error(message: str) -> None:
    print("crackfront:", "\n".join(map(one_line, message.splitlines())), file=sys.stderr)
