"""Borrow gmsh, which is one global state that the user's script may be using too."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from types import ModuleType

from ..model.errors import AnalysisError

_LOCK = threading.RLock()

_DEBIAN = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libxinerama1 libfontconfig1 libgomp1"
_FEDORA = "mesa-libGLU mesa-libGL libXrender libXcursor libXfixes libXext libXft libXinerama fontconfig libgomp"

# What the user may have set for their own model, and would change ours.
_NEUTRAL = {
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


def _import_gmsh() -> ModuleType:
    try:
        import gmsh
    except OSError as error:
        raise AnalysisError(
            f"gmsh can't load a system library ({error}). On Debian or Ubuntu: apt-get install {_DEBIAN}. "
            f"On Fedora: dnf install {_FEDORA}"
        ) from None
    return gmsh


@contextmanager
def gmsh_model(options: Mapping[str, float] | None = None) -> Iterator[ModuleType]:
    """Give gmsh with an empty model of our own and these options, then put everything back."""
    wanted = {**_NEUTRAL, **(options or {})}
    with _LOCK, ExitStack() as undo:
        gmsh = _import_gmsh()
        if gmsh.isInitialized():
            for name in wanted:
                undo.callback(gmsh.option.setNumber, name, gmsh.option.getNumber(name))
            undo.callback(gmsh.model.setCurrent, gmsh.model.getCurrent())
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.model.add("crackfront")
            undo.callback(gmsh.model.remove)
        else:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
            undo.callback(gmsh.finalize)
        for name, value in wanted.items():
            gmsh.option.setNumber(name, value)
        yield gmsh
