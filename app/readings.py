"""How the tables of a case were read."""

from typing import Any

from ..model.tables.table import Reading


def readings_of(case: Any) -> list[Reading]:
    """One for each file: of K, of growth rates and of load cycles."""
    fatigue = case.fatigue
    sources = [case.sif.table, *((fatigue.table, fatigue.origin) if fatigue else ())]
    return [source.reading for source in sources if source and source.reading]
