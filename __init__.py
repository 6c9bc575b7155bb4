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

# Each public name is listed twice: for editors and type checkers, to which `as` marks it as public, and for Python,
# which loads it on first use. tests/app/test_public_names.py checks that the two lists agree.
if TYPE_CHECKING:
    from .app.case import Case as Case
    from .app.case_file import read_case as read_case
    from .app.result import Result as Result
    from .app.result_file import read_result as read_result
    from .app.running import run as run
    from .app.running import steps as steps
    from .app.studies.convergence.converge import converge as converge
    from .app.studies.study import Study as Study
    from .app.verification.verify import verify as verify
    from .fem.solid.axisymmetric import circumferential_crack as circumferential_crack
    from .fem.solid.axisymmetric import notch_concentration as notch_concentration
    from .fem.solid.axisymmetric import penny_crack as penny_crack
    from .handbook.catalogue import formula as formula
    from .model.bodies.bending import CompactTension as CompactTension
    from .model.bodies.bending import SingleEdgeBend as SingleEdgeBend
    from .model.bodies.bending import SixHolePlate as SixHolePlate
    from .model.bodies.inclined import SEN as SEN
    from .model.bodies.inclined import Arcan as Arcan
    from .model.bodies.plate import Plate as Plate
    from .model.bodies.solids import RoundBar as RoundBar
    from .model.bodies.solids import SurfaceCrackPlate as SurfaceCrackPlate
    from .model.bodies.strips import CentreCrack as CentreCrack
    from .model.bodies.strips import CrackedHole as CrackedHole
    from .model.bodies.strips import DoubleEdgeCrack as DoubleEdgeCrack
    from .model.bodies.strips import EdgeCrack as EdgeCrack
    from .model.bodies.welds import WeldJoint as WeldJoint
    from .model.contact.settings import Contact as Contact
    from .model.crack import Crack as Crack
    from .model.errors import AnalysisError as AnalysisError
    from .model.errors import InputError as InputError
    from .model.geometry.outline import Corner as Corner
    from .model.geometry.outline import Hole as Hole
    from .model.loads import Load as Load
    from .model.loads import Support as Support
    from .model.material import Material as Material
    from .model.mesh import Mesh as Mesh
    from .model.region import Region as Region
    from .model.settings import Growth as Growth
    from .model.settings import Sif as Sif
    from .propagation.cycles.fatigue import Fatigue as Fatigue
    from .propagation.cycles.interaction_model import Interaction as Interaction
    from .propagation.cycles.rainflow import rainflow as rainflow
    from .propagation.cycles.spectra import Block as Block
    from .propagation.cycles.spectra import Overload as Overload
    from .propagation.fitting.fit import fit_law as fit_law
    from .propagation.interaction.strip_yield.threshold import threshold_test as threshold_test
    from .propagation.record import Step as Step
    from .propagation.record import Tip as Tip
else:
    from .app.signatures import hide_annotations as _hide_annotations

    _MODULES = {
        "Case": ".app.case",
        "read_case": ".app.case_file",
        "Result": ".app.result",
        "read_result": ".app.result_file",
        "run": ".app.running",
        "steps": ".app.running",
        "converge": ".app.studies.convergence.converge",
        "Study": ".app.studies.study",
        "verify": ".app.verification.verify",
        "circumferential_crack": ".fem.solid.axisymmetric",
        "notch_concentration": ".fem.solid.axisymmetric",
        "penny_crack": ".fem.solid.axisymmetric",
        "formula": ".handbook.catalogue",
        "CompactTension": ".model.bodies.bending",
        "SingleEdgeBend": ".model.bodies.bending",
        "SixHolePlate": ".model.bodies.bending",
        "SEN": ".model.bodies.inclined",
        "Arcan": ".model.bodies.inclined",
        "Plate": ".model.bodies.plate",
        "RoundBar": ".model.bodies.solids",
        "SurfaceCrackPlate": ".model.bodies.solids",
        "CentreCrack": ".model.bodies.strips",
        "CrackedHole": ".model.bodies.strips",
        "DoubleEdgeCrack": ".model.bodies.strips",
        "EdgeCrack": ".model.bodies.strips",
        "WeldJoint": ".model.bodies.welds",
        "Contact": ".model.contact.settings",
        "Crack": ".model.crack",
        "AnalysisError": ".model.errors",
        "InputError": ".model.errors",
        "Corner": ".model.geometry.outline",
        "Hole": ".model.geometry.outline",
        "Load": ".model.loads",
        "Support": ".model.loads",
        "Material": ".model.material",
        "Region": ".model.region",
        "Mesh": ".model.mesh",
        "Growth": ".model.settings",
        "Sif": ".model.settings",
        "Fatigue": ".propagation.cycles.fatigue",
        "Interaction": ".propagation.cycles.interaction_model",
        "Overload": ".propagation.cycles.spectra",
        "rainflow": ".propagation.cycles.rainflow",
        "Block": ".propagation.cycles.spectra",
        "fit_law": ".propagation.fitting.fit",
        "threshold_test": ".propagation.interaction.strip_yield.threshold",
        "Step": ".propagation.record",
        "Tip": ".propagation.record",
    }
    __all__ = sorted(_MODULES)

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        public = getattr(import_module(_MODULES[name], __name__), name)
        _hide_annotations(public)
        return public

    def __dir__() -> list[str]:
        return __all__
