"""Finite-element crack propagation: stress intensity factors, crack paths and fatigue lives."""

from importlib import import_module
from typing import Any

__version__ = "0.2.0"

# Names load on first use, so that the command pays only for what its case needs.
_HOMES = {
    "model.errors": "AnalysisError InputError",
    "model.material": "Material",
    "model.crack": "Crack",
    "model.loads": "Load Support",
    "model.outline": "Corner Hole",
    "model.plate": "Plate",
    "model.specimens": "SEN Arcan CentreCrack CompactTension CrackedHole DoubleEdgeCrack EdgeCrack SingleEdgeBend "
    "SixHolePlate",
    "model.solids": "RoundBar SurfaceCrackPlate",
    "model.welds": "WeldJoint",
    "model.settings": "Growth Sif",
    "handbook.catalogue": "formula",
    "fem.axisymmetric": "circumferential_crack notch_concentration penny_crack",
    "propagation.record": "Step Tip",
    "propagation.fatigue": "Fatigue Interaction Overload",
    "propagation.spectra": "Block",
    "propagation.rainflow": "rainflow",
    "propagation.fit": "fit_law",
    "propagation.strip_yield_threshold": "threshold_test",
    "case": "Case",
    "case_file": "read_case",
    "running": "run steps",
    "result": "Result read_result",
    "verification": "verify",
    "studies.study": "Study",
    "studies.convergence": "converge",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'crackfront' has no attribute '{name}'")
    return getattr(import_module(f"crackfront.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
