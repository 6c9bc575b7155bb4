"""Finite-element crack propagation: stress intensity factors, crack paths and fatigue lives.

Describe a cracked part as a `Case`, or read one with `read_case`, and `run` it:

    >>> import crackfront as cf
    >>> case = cf.Case(
    ...     material=cf.Material(E="70 GPa", nu=0.3),
    ...     body=cf.EdgeCrack(width=100, thickness=5),
    ...     cracks=[cf.Crack(a=50)],
    ...     loads=[cf.Load(tension=100)],
    ... )
    >>> round(cf.run(case).steps[0].tips[0].KI)
    112

Bare numbers are in mm, N, MPa and degrees, with K in MPa√m. The names here are public; the subpackages are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._version import __version__ as __version__

if TYPE_CHECKING:
    from .app.case import Case
    from .app.case_file import read_case
    from .app.result import Result
    from .app.result_file import read_result
    from .app.running import run, steps
    from .app.studies.convergence.converge import converge
    from .app.studies.study import Study
    from .app.verification.verify import verify
    from .fem.solid.axisymmetric import circumferential_crack, notch_concentration, penny_crack
    from .handbook.catalogue import formula
    from .model.bodies.bending import CompactTension, SingleEdgeBend, SixHolePlate
    from .model.bodies.inclined import SEN, Arcan
    from .model.bodies.plate import Plate
    from .model.bodies.solids import RoundBar, SurfaceCrackPlate
    from .model.bodies.strips import CentreCrack, CrackedHole, DoubleEdgeCrack, EdgeCrack
    from .model.bodies.welds import WeldJoint
    from .model.crack import Crack
    from .model.errors import AnalysisError, InputError
    from .model.geometry.outline import Corner, Hole
    from .model.loads import Load, Support
    from .model.material import Material
    from .model.settings import Growth, Sif
    from .propagation.cycles.fatigue import Fatigue, Interaction, Overload
    from .propagation.cycles.rainflow import rainflow
    from .propagation.cycles.spectra import Block
    from .propagation.fitting.fit import fit_law
    from .propagation.interaction.strip_yield.threshold import threshold_test
    from .propagation.record import Step, Tip

__all__ = [
    "SEN",
    "AnalysisError",
    "Arcan",
    "Block",
    "Case",
    "CentreCrack",
    "CompactTension",
    "Corner",
    "Crack",
    "CrackedHole",
    "DoubleEdgeCrack",
    "EdgeCrack",
    "Fatigue",
    "Growth",
    "Hole",
    "InputError",
    "Interaction",
    "Load",
    "Material",
    "Overload",
    "Plate",
    "Result",
    "RoundBar",
    "Sif",
    "SingleEdgeBend",
    "SixHolePlate",
    "Step",
    "Study",
    "Support",
    "SurfaceCrackPlate",
    "Tip",
    "WeldJoint",
    "circumferential_crack",
    "converge",
    "fit_law",
    "formula",
    "notch_concentration",
    "penny_crack",
    "rainflow",
    "read_case",
    "read_result",
    "run",
    "steps",
    "threshold_test",
    "verify",
]

# At run time each name loads on first use, so that a process pays only for what its case needs.
_MODULES = {
    ".app.case": "Case",
    ".app.case_file": "read_case",
    ".app.result": "Result",
    ".app.result_file": "read_result",
    ".app.running": "run steps",
    ".app.studies.convergence.converge": "converge",
    ".app.studies.study": "Study",
    ".app.verification.verify": "verify",
    ".fem.solid.axisymmetric": "circumferential_crack notch_concentration penny_crack",
    ".handbook.catalogue": "formula",
    ".model.bodies.bending": "CompactTension SingleEdgeBend SixHolePlate",
    ".model.bodies.inclined": "Arcan SEN",
    ".model.bodies.plate": "Plate",
    ".model.bodies.solids": "RoundBar SurfaceCrackPlate",
    ".model.bodies.strips": "CentreCrack CrackedHole DoubleEdgeCrack EdgeCrack",
    ".model.bodies.welds": "WeldJoint",
    ".model.crack": "Crack",
    ".model.errors": "AnalysisError InputError",
    ".model.geometry.outline": "Corner Hole",
    ".model.loads": "Load Support",
    ".model.material": "Material",
    ".model.settings": "Growth Sif",
    ".propagation.cycles.fatigue": "Fatigue Interaction Overload",
    ".propagation.cycles.rainflow": "rainflow",
    ".propagation.cycles.spectra": "Block",
    ".propagation.fitting.fit": "fit_law",
    ".propagation.interaction.strip_yield.threshold": "threshold_test",
    ".propagation.record": "Step Tip",
}

if not TYPE_CHECKING:  # a type checker that saw this would accept any name

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names.split():
                return getattr(import_module(module, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
