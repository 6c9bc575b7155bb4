"""Use gmsh without disturbing the user's process, or a gmsh session that their script has open."""

import locale
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from types import ModuleType

from ..model.errors import AnalysisError

if sys.platform != "win32":
    import resource

_LOCK = threading.RLock()  # gmsh has one state for the whole process

_DEBIAN_PACKAGES = (
    "libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libxinerama1 libfontconfig1 libgomp1"
)
_FEDORA_PACKAGES = (
    "mesa-libGLU mesa-libGL libXrender libXcursor libXfixes libXext libXft libXinerama fontconfig libgomp"
)

_COMMAND_LINE = (
    "gmsh",
    *("-v", "0"),  # first, or gmsh warns that it doesn't know the flags below, though they take effect
    "-noenv",  # or it adds to PATH and PYTHONPATH
    "-nolocale",  # or it sets the locale
    "-no_signal_handler",  # or its bundled PETSc resets SIGHUP, SIGTERM, SIGPIPE and others, unseen by Python
)
_DEFAULT_VERBOSITY = 5  # gmsh's own

# A number among the options of meshing and geometry, in gmsh's options file. Some only report on the last mesh.
_OPTION_LINE = re.compile(r"(?m)^(?!Mesh\.(?:Nb|CpuTime|\w+Quality ))((?:Mesh|Geometry)\.\w+) = [-\d]")
_PRINT_DEFAULTS = """
import sys, gmsh
gmsh.initialize(readConfigFiles=False)
print(*map(gmsh.option.getNumber, sys.argv[1:]))
"""
_DEFAULTS_TIMEOUT = 60  # seconds; it takes under one

# Every model of ours starts from these, and from gmsh's defaults for the other options of meshing and geometry.
_BASE_OPTIONS = {
    "General.Terminal": 0,
    "General.AbortOnError": 2,
    "General.NumThreads": 1,
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 1,
    "Mesh.MeshSizeExtendFromBoundary": 1,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeFromPoints": 1,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.MeshSizeMin": 0,
    "Mesh.RandomSeed": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.Smoothing": 1,
    "Mesh.SubdivisionAlgorithm": 0,
}


@contextmanager
def gmsh_model(options: Mapping[str, float] | None = None) -> Iterator[ModuleType]:
    """Give gmsh with an empty model of our own and these options, then put everything back."""
    all_options = {**_BASE_OPTIONS, **(options or {})}
    with _LOCK, _decimal_point():
        gmsh = _import_gmsh()
        session = _users_session(gmsh, all_options) if gmsh.isInitialized() else _own_session(gmsh)
        with session:
            for name, value in all_options.items():
                gmsh.option.setNumber(name, value)
            yield gmsh


def _import_gmsh() -> ModuleType:
    try:
        import gmsh
    except OSError as error:
        raise AnalysisError(
            f"gmsh can't load a system library ({error}). On Debian or Ubuntu: apt-get install {_DEBIAN_PACKAGES}. "
            f"On Fedora: dnf install {_FEDORA_PACKAGES}"
        ) from None
    return gmsh


@contextmanager
def _own_session(gmsh: ModuleType) -> Iterator[None]:
    """Start gmsh, and stop it afterwards."""
    with ExitStack() as undo:
        if sys.platform != "win32":
            # gmsh raises the stack limit for its recursion, and has no flag to stop that.
            undo.callback(_restore_stack_limit, resource.getrlimit(resource.RLIMIT_STACK))
        gmsh.initialize(list(_COMMAND_LINE), readConfigFiles=False, interruptible=False)
        undo.callback(gmsh.finalize)
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("General.Verbosity", _DEFAULT_VERBOSITY)
        yield


def _restore_stack_limit(limit: tuple[int, int]) -> None:
    """A system that refuses to lower the limit again is no reason to lose the mesh."""
    if sys.platform != "win32":
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_STACK, limit)


@contextmanager
def _users_session(gmsh: ModuleType, options: Mapping[str, float]) -> Iterator[None]:
    """Add a model to the user's session, with their options set aside. Afterwards, restore those and their model."""
    with ExitStack() as undo:
        for name in options:
            undo.callback(gmsh.option.setNumber, name, gmsh.option.getNumber(name))
        undo.callback(gmsh.model.setCurrent, gmsh.model.getCurrent())
        gmsh.option.setNumber("General.Terminal", 0)
        others = tuple(name for name in _changed_options(gmsh) if name not in options)
        for name, default in zip(others, _defaults(gmsh, others), strict=True):
            undo.callback(gmsh.option.setNumber, name, gmsh.option.getNumber(name))
            gmsh.option.setNumber(name, default)
        gmsh.model.add("crackfront")
        undo.callback(gmsh.model.remove)
        yield


def _changed_options(gmsh: ModuleType) -> list[str]:
    """The options that differ from gmsh's defaults. It lists them only in a file."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "changed.opt")
        gmsh.write(str(file))
        return _OPTION_LINE.findall(file.read_text(encoding="utf-8", errors="replace"))


@cache
def _defaults(gmsh: ModuleType, names: tuple[str, ...]) -> tuple[float, ...]:
    """A new process is asked, since `restoreDefaults` would reset all that the user has set, not only these."""
    if not names:
        return ()
    command = [sys.executable, "-c", _PRINT_DEFAULTS, *names]
    folder = Path(str(gmsh.__file__)).parent  # so that it imports the same gmsh
    try:
        printed = subprocess.run(command, cwd=folder, capture_output=True, check=True, timeout=_DEFAULTS_TIMEOUT).stdout
        return tuple(map(float, printed.split()))
    except (OSError, ValueError, subprocess.SubprocessError):
        raise AnalysisError(f"your gmsh options {', '.join(names)} can't be set aside; finalize gmsh first") from None


@contextmanager
def _decimal_point() -> Iterator[None]:
    """gmsh reads the numbers in a formula by the C locale, so a decimal comma is set aside while it works."""
    with ExitStack() as undo:
        if locale.localeconv()["decimal_point"] != ".":
            undo.callback(locale.setlocale, locale.LC_NUMERIC, locale.setlocale(locale.LC_NUMERIC))
            locale.setlocale(locale.LC_NUMERIC, "C")
        yield
