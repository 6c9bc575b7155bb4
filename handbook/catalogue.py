"""Every formula, found by its name or by the body that it is for."""

from collections.abc import Iterable
from functools import lru_cache
from importlib import import_module

from ..model.errors import InputError
from ..model.fields import match, shown, text, under
from ..model.part import Part
from .entry import Formula

# The module whose FORMULAE hold each kind's entries. The first entry that suits a part is its default.
HOMES = {
    "edge-crack": "edge",
    "sen": "edge",
    "arcan": "edge",
    "double-edge-crack": "edge",
    "centre-crack": "centre",
    "cracked-hole": "hole",
    "compact-tension": "standard",
    "single-edge-bend": "standard",
    "surface-crack-plate": "surface",
    "round-bar": "bars",
    "weld-joint": "welds",
}


def formulae(kinds: Iterable[str] = HOMES) -> list[Formula]:
    """The entries for these kinds of body; by default, all."""
    return [
        entry
        for kind in kinds
        if kind in HOMES
        for entry in import_module(f"crackfront.handbook.{HOMES[kind]}").FORMULAE
        if entry.kind == kind
    ]


def select(name: str, kinds: Iterable[str] = HOMES) -> list[Formula]:
    """The entries that "kind/name", a kind, a name or "all" stands for. The last two are sought among `kinds`."""
    kind, _, short = text(name).rpartition("/")
    if kind:
        entries = formulae([match(kind, HOMES, "kind of body")])
        short = match(short, [entry.name for entry in entries], "formula")
    else:
        entries = formulae(kinds)
        short = match(short, dict.fromkeys(["all", *kinds, *(entry.name for entry in entries)]), "formula")
    return [entry for entry in entries if short in ("all", entry.kind, entry.name)]


def formula(name: str) -> Formula:
    """The formula called "kind/name", such as "centre-crack/secant". Either half will do if only one has it."""
    found = select(name)
    if len(found) > 1:
        raise InputError("", f"{shown(name)} could be any of {', '.join(entry.full_name for entry in found)}")
    return found[0]


_remembered = lru_cache(formula)  # a study looks the same name up for each of its runs


def formula_for(part: Part, name: str | None = None) -> Formula:
    """The formula that `[sif] formula` names, or the part's default, checked against the part's loads."""
    entries = formulae([part.body.kind])
    if not entries:
        raise InputError("sif.source", f"the handbook has no formula for a {part.body.kind}; use source = 'fem'")
    if name is None:
        entry = next((entry for entry in entries if entry.suits(part)), entries[0])
    else:
        with under("sif.formula"):
            entry = _remembered(name if "/" in name else f"{part.body.kind}/{name}")
    entry.check_part(part)
    return entry
