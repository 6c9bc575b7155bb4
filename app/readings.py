"""How the tables of a case were read."""

from typing import Any

from ..model.tables.table import Reading


def readings_of(case: Any) -> list[Reading]:
    """One for each file: of K, of growth rates and of load cycles."""
    fatigue = case.fatigue
    k_table = case.sif.table
    readings = [k_table and k_table.reading]
    if fatigue and fatigue.table and fatigue.table.reading:
        law_units = {"growth rate": fatigue.rate_unit, "stress intensity": fatigue.k_unit}
        readings.append(fatigue.table.reading.in_units(law_units))
    if fatigue and fatigue.origin:
        readings.append(fatigue.origin.reading)
    return list(filter(None, readings))
