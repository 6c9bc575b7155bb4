"""Every formula, found by its name or by the body that it is for."""

from collections.abc import Collection, Iterable
from functools import lru_cache

from ..model.errors import InputError
from ..model.fields import match_name, short_repr, text, under_key
from ..model.part import Part
from . import astm_specimens, centre_crack, cracked_hole, edge_cracks, round_bar, surface_plate, weld_joint
from .formula import Formula

CATALOGUE: tuple[Formula, ...] = (
    *edge_cracks.FORMULAE,
    *centre_crack.FORMULAE,
    *cracked_hole.FORMULAE,
    *astm_specimens.FORMULAE,
    *surface_plate.FORMULAE,
    *round_bar.FORMULAE,
    *weld_joint.FORMULAE,
)
"""The order matters: the first formula that suits a part is its default."""

KINDS = tuple(dict.fromkeys(entry.kind for entry in CATALOGUE))
"""The kinds of body that have a formula."""


def formulae(kinds: Iterable[str] = KINDS) -> list[Formula]:
    """The formulae for these kinds of body; by default, all."""
    return [entry for kind in kinds for entry in CATALOGUE if entry.kind == kind]


def select(name: str, kinds: Collection[str] = KINDS) -> list[Formula]:
    """The formulae that "kind/name", a kind, a name or "all" stands for. The last three are sought among `kinds`."""
    kind, _, wanted = text(name).rpartition("/")
    if kind:
        entries = formulae([match_name(kind, KINDS, "kind of body")])
        choices = [entry.name for entry in entries]
    else:
        entries = formulae(kinds)
        choices = ["all", *kinds, *(entry.name for entry in entries)]
    wanted = match_name(wanted, dict.fromkeys(choices), "formula")
    return [entry for entry in entries if wanted in ("all", entry.kind, entry.name)]


def formula(name: str) -> Formula:
    """Look up a handbook formula for K.

    Args:
        name: "kind/name", such as "centre-crack/secant". Either half will do if only one formula has it.
            `crackfront verify --list` prints them all.

    Returns:
        The formula. Call it with a case for K in MPa√m, or use its `factor` for the F of K = F σ √(πa).
        Its `source` and `valid` say who published it and where it holds.

    Example:
        >>> import crackfront as cf
        >>> secant = cf.formula("centre-crack/secant")
        >>> secant.source
        'Feddersen (1966)'
        >>> round(float(secant.factor(0.5)), 3)  # at 2a/W = 0.5
        1.189
    """
    found = select(name)
    if len(found) > 1:
        raise InputError("", f"{short_repr(name)} could be any of {', '.join(entry.full_name for entry in found)}")
    return found[0]


_cached_formula = lru_cache(formula)  # a study looks the same name up for each of its runs


def formula_for(part: Part, name: str | None = None) -> Formula:
    """The formula that `[sif] formula` names, or the part's default, checked against the part's loads."""
    kind = part.body.kind
    entries = formulae([kind])
    if not entries:
        raise InputError("sif.source", f"the handbook has no formula for a {kind}; use source = 'fem'")
    if name is None:
        chosen = next((entry for entry in entries if entry.suits(part)), entries[0])
    else:
        with under_key("sif.formula"):
            chosen = _cached_formula(name if "/" in name else f"{kind}/{name}")
    chosen.check_part(part)
    return chosen
