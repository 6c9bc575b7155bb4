"""Loads, supports and regions in a few words, for the legend of a sketch."""

from typing import Any

from ...model.loads import TIMING_KEYS, Load, Support
from ...model.material import is_orthotropic
from ...model.region import Region

# Every other key of a load is a stress, in MPa.
_UNITS = {
    "force": "N",
    "moment": "N mm",
    "wedge_force": "N",
    "body_force": "N/mm³",
    "rotation": "rpm",
    "angle": "degrees",
    "temperature": "degrees",
}
_NOT_MAGNITUDES = {"at", "along", "pin", "clearance", "grip", *TIMING_KEYS}


def load_label(load: Load) -> str:
    """Such as "traction (0, 100) MPa"."""
    magnitudes = load.given() - _NOT_MAGNITUDES
    label = ", ".join(_magnitude_label(key, value) for key, value in vars(load).items() if key in magnitudes)
    label = label.replace(", traction end", " to")
    if load.pin:
        label = f"pin {label}"
    if load.clearance is not None:
        label += f", clearance {load.clearance:g} mm"
    if load.grip:
        label += f", {load.grip}"
    if load.channel:
        return f"{label}, {load.channel}"
    return f"{label}, steady" if load.is_steady else label


def support_label(support: Support) -> str:
    """Such as "held in x and y"."""
    label = "roller" if support.fix == "normal" else f"held in {' and '.join(support.fix)}"
    if callable(support.displacement):
        label += " at a varying displacement"
    elif support.moves:
        x, y = support.displacement
        label += f" at ({x:.4g}, {y:.4g}) mm"
    return label


def _magnitude_label(key: str, value: Any) -> str:
    name = key.replace("_", " ")
    unit = _UNITS.get(key, "MPa")
    if isinstance(value, float):
        return f"{name} {_rounded(value)} {unit}"
    if isinstance(value, tuple) and isinstance(value[0], float):
        return f"{name} ({_rounded(value[0])}, {_rounded(value[1])}) {unit}"
    return f"{name} (varying)"


def _rounded(number: float) -> str:
    return f"{number + 0:.4g}"  # adding zero takes the minus off -0.0


def region_label(number: int, region: Region) -> str:
    own = []
    if region.material:
        material = region.material
        own.append(f"E1 = {material.E1:.6g} MPa" if is_orthotropic(material) else f"E = {material.E:.6g} MPa")
    if region.thickness:
        own.append(f"{region.thickness:.6g} mm thick")
    return f"region {number}" + (f": {', '.join(own)}" if own else "")
