"""Warn of a study that varies the load over a source of K that doesn't follow the load."""

from collections.abc import Mapping, Sequence

from ...user_code.freeze import FrozenFunction
from ..cases import Parameters
from ..load_scaling import LOAD_FACTOR
from .task import Task


def ignored_load_warnings(tasks: Mapping[int, Task], rows: Sequence[Parameters], keys_are_dotted: bool) -> list[str]:
    """One warning, or none. `keys_are_dotted` says that the rows set a case's keys, and not a function's arguments."""
    first_loads: dict[object, object] = {}
    for index, task in tasks.items():
        sif = task.case.sif
        source_identity: object
        if isinstance(sif.source, FrozenFunction):
            source_name = "your own function"
            source_identity = sif.source.checksum
        elif sif.source == "table" and sif.table and sif.table.factor is None:
            source_name = "a table of K"
            source_identity = sif.table.KI, sif.table.KII
        else:
            continue
        load_values = {key: value for key, value in task.values.items() if key.lower().startswith("load")}
        load = task.case.loads, load_values
        load_varies = first_loads.setdefault(source_identity, load) != load
        if load_varies or (keys_are_dotted and _sets_load_but_not_k(rows[index])):
            return [
                f"The load has no effect on K or on the rate of growth: K comes from {source_name}, which doesn't "
                "follow the load. Give a table of the geometry factor F, or make K for each load in a function that "
                "returns the case."
            ]
    return []


def _sets_load_but_not_k(row: Parameters) -> bool:
    top_keys = {key.lower().replace("[", ".").partition(".")[0] for key in row}
    return "sif" not in top_keys and bool(top_keys & {"load", LOAD_FACTOR})
