"""Units. Inside, everything is in mm, N, MPa and degrees, with stress intensities in MPa√m."""

import math
import re
import unicodedata

from .errors import InputError

ROOT_MM = math.sqrt(1e-3)
"""One MPa√mm in MPa√m."""

_LBF = 4.4482216152605  # newtons, by definition
_LENGTH = {"mm": 1.0, "cm": 10.0, "m": 1e3, "um": 1e-3, "nm": 1e-6, "in": 25.4, "ft": 304.8, "mil": 0.0254}
_FORCE = {"n": 1.0, "kn": 1e3, "mn": 1e6, "lbf": _LBF, "lb": _LBF, "kip": 1e3 * _LBF, "kgf": 9.80665}
_STRESS = {"mpa": 1.0, "pa": 1e-6, "kpa": 1e-3, "gpa": 1e3, "bar": 0.1}
_STRESS |= {name: size * _LBF / 25.4**2 for name, size in {"psi": 1, "ksi": 1e3, "msi": 1e6}.items()}


def _force_per_length(power: float, scale: float = 1.0) -> dict[str, float]:
    """Every unit of force over every unit of length to this power."""
    return {
        f"{force}/{length}^{power:g}": _FORCE[force] / _LENGTH[length] ** power * scale
        for force in _FORCE
        for length in _LENGTH
    }


_STRESS |= _force_per_length(2)
_MOMENT = {
    name: _FORCE[force] * _LENGTH[length]
    for force in _FORCE
    for length in ("mm", "cm", "m", "in", "ft")
    for name in ([force + length, length + force] if length in ("in", "ft") else [force + length])
}
_STRESS_ROOT_LENGTH = {
    f"{stress}*{length}^0.5": _STRESS[stress] * math.sqrt(_LENGTH[length] / 1e3)
    for stress in _STRESS
    for length in _LENGTH
}

# For each kind of quantity, the size of each unit in our own.
UNITS: dict[str, dict[str, float]] = {
    "": {},
    "length": _LENGTH,
    "force": _FORCE,
    "moment": _MOMENT,
    "stress": _STRESS,
    "angle": {"deg": 1.0, "rad": 180 / math.pi},
    "stress intensity": _STRESS_ROOT_LENGTH | _force_per_length(1.5, ROOT_MM),
    "growth rate": {f"{length}/cycle": size for length, size in _LENGTH.items()} | _LENGTH,
    "force density": _force_per_length(3),
    "density": {"kg/m^3": 1.0, "g/cm^3": 1e3, "kg/mm^3": 1e9, "t/mm^3": 1e12, "lb/in^3": 0.45359237 / 0.0254**3},
    "speed": {"rpm": 1.0, "rad/s": 30 / math.pi, "hz": 60.0, "rev/min": 1.0, "rev/s": 60.0},
    "cycles": {"cycle": 1.0, "kcycle": 1e3},
}

_SUGGESTED = {
    "length": "mm, m or in",
    "force": "N, kN, lbf or kip",
    "moment": "N*mm, N*m, kN*m or lbf*in",
    "stress": "MPa, GPa, psi or ksi",
    "stress intensity": "MPa*m^0.5, MPa*mm^0.5 or ksi*in^0.5",
    "growth rate": "m/cycle, mm/cycle or in/cycle",
    "force density": "N/mm^3, kN/m^3 or lbf/in^3",
}

_ANY_LENGTH = f"({'|'.join(sorted(_LENGTH, key=len, reverse=True))})"

# Applied in turn, these bring the ways of writing a unit to the one in UNITS.
_SPELLINGS = [
    (r"[⁄∕ᐟ]|(?<![a-z])per(?![a-z])", "/"),
    (r"[−–]", "-"),
    (r"(?<=\d)[·⋅˙](?=\d)", "."),
    (r"[*·⋅∙•×_^(){}\[\]]|(?<=[a-z])[-.](?![-.\d])", " "),
    (r"μ|micro(?=met)", "u"),
    (r"microns?", "um"),
    (r"milli(?=met)", "m"),
    (r"centi(?=met)", "c"),
    (r"kilo", "k"),
    (r"mega", "m"),
    (r"giga", "g"),
    (r"met(er|re)s?", "m"),
    (r'inch(es)?|"|′′', "in"),
    (r"f(oo|ee)t", "ft"),
    (r"newtons?", "n"),
    (r"pascals?", "pa"),
    (r"pounds?|lbs", "lb"),
    (r"\b(kip|mil)s\b", r"\1"),
    (r"degrees?|°", "deg"),
    (r"radians?", "rad"),
    (r"cyc(les?)?", "cycle"),
    (r"1/2|0?[.,]5(?<![1-9][.,]5)", "0.5"),
    (r"3/2|1,5", "1.5"),
    (rf"(?:√|sqrt|root|\brt) *{_ANY_LENGTH}", r" \1 0.5"),
    (r" +([a-z]+) *- *(?=\d)", r"/\1"),  # N mm-2
    (r"/ *([a-z]+) *1$", r"/\1"),
    (r" ", ""),
    (rf"^(.*?(?:pa|si|bar|2)){_ANY_LENGTH}0\.5$", r"\1*\2 0.5"),
    (r"(?<=[a-z]) ?(?=\d)", "^"),
]

_LONGEST_QUANTITY = 99  # characters; the limit keeps the patterns quick on any input
_QUANTITY = re.compile(
    r"(?P<digits>[-+]?(?:(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?|inf))(?:/(?P<denominator>[1-9]\d*))?\s*(?P<unit>.*)",
    re.I,
)


def canonical_name(unit: str) -> str:
    """The name under which a unit would stand in `UNITS`."""
    name = unicodedata.normalize("NFKC", unit[:60]).lower().strip()
    for pattern, replacement in _SPELLINGS:
        name = re.sub(pattern, replacement, name)
    return name


def kind_of(unit: str) -> str:
    """The kind of quantity that `unit` measures, or "" if we don't know it."""
    name = canonical_name(unit)
    return next((kind for kind, known in UNITS.items() if name in known), "")


def factor(unit: str, kind: str) -> float:
    """The size of `unit` in our own unit of that kind of quantity."""
    if re.match(r"\s*mN\b", unit):  # the one place where letter case could mean two plausible things
        raise InputError("", f"'{unit[:60]}' could be milli- or meganewtons; write MN, or use N")
    known = UNITS[kind]
    size = known.get(unit.lower()) or known.get(canonical_name(unit))
    if size:
        return size
    if not kind:
        raise InputError("", f"takes a plain number, without '{unit[:60]}'")
    other = kind_of(unit)
    cause = f"is a unit of {other}, not of {kind}" if other else f"is not a known unit of {kind}"
    if "?" in unit or "\ufffd" in unit:
        cause += " (a character was lost in saving the file)"
    raise InputError("", f"'{unit[:60]}' {cause}; use, say, {_SUGGESTED.get(kind) or ' or '.join(known)}")


def convert(text: str, kind: str) -> float:
    """The value of a number with an optional unit, such as "1.5 in", "3/8 in" or "1,5 mm"."""
    written = text.strip().replace("−", "-")
    found = _QUANTITY.fullmatch(written) if len(written) <= _LONGEST_QUANTITY else None
    if not found or re.match(r"[\d.,']", found["unit"]):
        raise InputError("", f"'{text[:60]}' is not a number")
    digits, denominator, unit = found.groups()
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", digits):
        either = f"{digits.replace(',', '.')} or {digits.replace(',', '')}"
        raise InputError("", f"'{text}' is ambiguous: write {either}")
    try:
        value = float(digits.replace(",", ".")) / float(denominator or 1)
    except ValueError:  # a letter that only matches "inf" when case is ignored
        raise InputError("", f"'{text}' is not a number") from None
    return value * (factor(unit, kind) if unit else 1.0)
