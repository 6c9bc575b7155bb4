"""Fatigue as the user describes it: a law, the cycles, and how they interact."""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...model.annotations import Keys, OptionalNumber, Parsed, Quantity
from ...model.bodies.solids import SurfaceCrackBody
from ...model.errors import InputError
from ...model.fields import choice, declare, description, list_of, match_name, number, under_key, whole_number
from ...model.load_cases import channels_of
from ...model.part import Part
from ...model.tables.data_rows import MAX_COLUMNS
from ...model.tables.reader import TableFile
from ..laws.equations import Law
from ..laws.keys import PER_POINT_KEYS, LawKeys
from .history_file import UnchosenColumns, read_before_channels, read_cycles
from .interaction_model import Interaction
from .spectra import Block, Blocks, ChannelHistory, History, Origin, Overload, block_levels, parse_history

MAX_STRIP_YIELD_CYCLES = 2_000_000
"""Strip yield needs blocks written out cycle by cycle, so their total is limited, to bound memory and time."""


def _name_or_number(value: Any) -> str | int:
    return value if isinstance(value, str) else whole_number(1, MAX_COLUMNS)(value)


def _named_channels(case: Part) -> tuple[str, ...]:
    return tuple(filter(None, channels_of(case.loads, case.supports)))


def _cycling_channels(case: Part) -> dict[str, str | None]:
    """The channel of each load and support that cycles, by its key."""
    cycling = {f"load[{n}]": load.channel for n, load in enumerate(case.loads, 1) if not load.is_steady}
    return cycling | {f"support[{n}]": held.channel for n, held in enumerate(case.supports, 1) if held.moves}


@description
class Fatigue(LawKeys):
    """A growth law and the load cycles, which together make a case a life prediction.

    Give `law`, `rate_unit`, `k_unit`, the law's own constants, and one of `R`, `history` and `blocks`. The other
    keys are optional. A K may be a string with a unit of its own, such as "60 MPa*m^0.5", and is kept in `k_unit`.

    Args:
        law: "paris" (with C, m), "two-parameter" (C), "walker" (C, m, gamma), "forman" (C, m, Kc), "nasgro" (C, n,
            p, q, Kc, alpha, stress_over_flow), "table" (table), or a function `law(delta_K, R)` that returns da/dN.
        rate_unit: the unit of da/dN in the law, such as "m/cycle".
        k_unit: the unit of K in the law, such as "MPa*m^0.5".
        C: the law's coefficient, for `rate_unit` and `k_unit`.
        m: the exponent of Paris's, Walker's or Forman's law.
        C_A: replaces `C` at a surface crack's deepest point.
        m_A: replaces `m` at a surface crack's deepest point.
        C_B: replaces `C` at a surface crack's surface point.
        m_B: replaces `m` at a surface crack's surface point.
        gamma: Walker's exponent, from 0 to 2. At 1 the stress ratio has no effect.
        Kc: the critical K, in `k_unit`. With any law, the life ends when K_max reaches it.
        n: NASGRO's exponent on the effective range.
        p: NASGRO's exponent on the threshold term.
        q: NASGRO's exponent on the fracture term.
        alpha: the constraint factor in NASGRO's opening function, from 1 to 3.
        stress_over_flow: the peak stress over the flow stress in that function, between 0 and 1.
        DK0: NASGRO 3's threshold, at R = 0, in `k_unit`. Default: none.
        DK1: NASGRO 4's threshold, as R nears 1, in `k_unit`. It replaces `DK0`, and needs `Cth_plus`.
        Cth_plus: how NASGRO's threshold varies with R above 0. Default 0.
        Cth_minus: how it varies with R below 0. Default 0.
        a0: the intrinsic crack length in NASGRO's threshold, in mm. Default 0.
        table: rows of [R, delta_K, rate], or a file of them, in `k_unit` and `rate_unit`.
        threshold: the ΔK at and below which nothing grows, in `k_unit`. Default 0.
        compression: whether the compressive part of a cycle is "ignored" or "counted". Default: ignored, unless a
            table has a negative R. NASGRO and a function don't take it: they get the whole cycle.
        R: the stress ratio of constant amplitude, below 1. The case's loads are the peak.
        history: factors on the loads, as a list or a file, or a list for each channel by its name. They repeat.
            A file may also hold a column for each channel, or a table of max, min and cycles, which becomes `blocks`.
            Here and for `table`, `{"file": path, "columns": {2: "max", 3: "min"}}` says what a file's columns hold.
        column: the column of the history's file to use, by its heading or its number from 1. Default: the only one.
        blocks: a list of `Block`, which apply in order and repeat.
        equivalent: the equivalent K of mixed mode: "tanaka" (the default), "energy" or "tangential-stress".
        overloads: a list of `Overload`: single cycles at given crack sizes. Default: none.
        interaction: an `Interaction`. Default: a cycle's growth doesn't depend on the cycles before it.

    Example:
        >>> import crackfront as cf
        >>> paris = cf.Fatigue(law="paris", C=1e-10, m=3, rate_unit="m/cycle", k_unit="MPa*m^0.5", R=0.2)
        >>> case = cf.Case(
        ...     material=cf.Material(E="73.1 GPa", nu=0.33),
        ...     body=cf.CentreCrack(width=152.4, length=558.8, thickness=2.54),
        ...     cracks=[cf.Crack(a=9)],
        ...     loads=[cf.Load(tension=60)],
        ...     sif=cf.Sif(source="handbook"),
        ...     growth=cf.Growth(final_a=20),
        ...     fatigue=paris,
        ... )
        >>> cf.run(case).stop
        'final-size'
    """

    R: OptionalNumber = declare(number(below=1), default=None)
    history: Parsed[History | ChannelHistory | None, Iterable[Quantity] | Keys | str | Path | None] = declare(
        parse_history, default=None
    )
    blocks: Parsed[tuple[Block, ...], Iterable[Block | Keys] | Block | Keys] = declare(
        Blocks.parse, default=(), key="block"
    )
    column: str | int | None = declare(_name_or_number, default=None)
    equivalent: str = declare(choice("tanaka", "energy", "tangential-stress"), default="tanaka")
    overloads: Parsed[tuple[Overload, ...], Iterable[Overload | Keys] | Overload | Keys] = declare(
        list_of(Overload.parse, at_most=1000), default=(), key="overload"
    )
    interaction: Parsed[Interaction | None, Interaction | Keys | None] = declare(Interaction.parse, default=None)

    def check(self) -> None:
        """Raise an `InputError` if the law's constants don't fit it, or the cycles aren't given in just one way."""
        super().check()
        self._read_history_file()
        if self.R is None and not (self.history or self.blocks):
            raise InputError("R", "is missing: give R, a history or blocks")
        if self.R is not None and (self.history or self.blocks):
            other = "history" if self.history or self.origin else "block"
            raise InputError("R", f"can't be given with a {other}, which sets its own cycles' ratios")
        if self.history and self.blocks:
            raise InputError("block", "can't be given with a history")
        if self.uses_strip_yield and sum(block.cycles for block in self.blocks) > MAX_STRIP_YIELD_CYCLES:
            cause = f"the strip-yield model takes up to {MAX_STRIP_YIELD_CYCLES:,} cycles in all the blocks"
            raise InputError("block", cause)

    @property
    def origin(self) -> Origin | None:
        """The file that the history or the blocks came from, if any, and how it was read."""
        return getattr(self.history or self.blocks, "origin", None)

    def _read_history_file(self) -> None:
        """A copy of these settings holds what was read, so it reads again only for another `column`."""
        given: Any = self.history
        if given is not None and isinstance(self.blocks, Blocks):  # they came from the history that this one replaces
            object.__setattr__(self, "blocks", ())
        if isinstance(given, TableFile):
            file = given
        elif self.origin and self.origin.column != self.column:
            file = self.origin.file
        elif self.column is not None and not self.origin:
            raise InputError("column", "applies only to a history from a file")
        else:
            return
        if self.blocks and not isinstance(self.blocks, Blocks):
            raise InputError("block", "can't be given with a history")
        with under_key("history"):
            self._hold(read_before_channels(file, self.column))

    def _hold(self, cycles: History | ChannelHistory | Blocks) -> None:
        object.__setattr__(self, "history", None if isinstance(cycles, Blocks) else cycles)
        object.__setattr__(self, "blocks", cycles if isinstance(cycles, Blocks) else ())

    def for_part(self, case: Part) -> "Fatigue":
        """The same settings, with the columns of the history's file that the part's channels name."""
        channels = _named_channels(case)
        origin, history = self.origin, self.history
        if origin is None or self.column is not None:
            return self
        if origin.channels == channels and not isinstance(history, UnchosenColumns):
            return self
        # A header that wasn't made out may be, once the channels' names are known.
        table = history.table if isinstance(history, UnchosenColumns) and history.table.has_header else None
        settings = copy(self)
        with under_key("fatigue.history"):
            settings._hold(read_cycles(origin._replace(channels=channels), table))
        return settings

    def check_part(self, case: Part) -> None:
        """Raise an `InputError` if the case lacks what these settings need."""
        if self.interaction:
            if case.material.yield_stress is None:
                raise InputError("material.yield_stress", f"is missing: the {self.interaction.model} model needs it")
            with under_key("fatigue.interaction"):
                self.interaction.check_part(case, self.R)
        loads_are_steady = all(load.is_steady for load in case.loads)
        supports_move = any(support.moves for support in case.supports)
        if loads_are_steady and not supports_move:
            raise InputError("load", "every load is steady, so nothing cycles")
        self._check_channels(case, _named_channels(case))
        per_point_keys = [key for key in PER_POINT_KEYS if getattr(self, key) is not None]
        if per_point_keys and not isinstance(case.body, SurfaceCrackBody):
            raise InputError(f"fatigue.{min(per_point_keys)}", "applies only to a surface crack")
        for index, overload in enumerate(self.overloads, 1):
            first_a = case.cracks[0].a if case.cracks else None
            if first_a is not None and overload.at_a < first_a:
                cause = f"{overload.at_a:g} mm is below the first size, a = {first_a:g} mm"
                raise InputError(f"fatigue.overload[{index}].at_a", cause)

    def _check_channels(self, case: Part, channels: tuple[str, ...]) -> None:
        """Whatever cycles must have a history, and it must be clear which."""
        names = list(self.history) if isinstance(self.history, ChannelHistory) else channels
        for key, channel in _cycling_channels(case).items():
            if names and channel is None:
                to_hold = "make it steady" if key.startswith("load") else "give it a channel that stays at 1"
                raise InputError(f"{key}.channel", f"is missing: choose from {', '.join(names)}, or {to_hold}")
            if channel is not None:
                with under_key(f"{key}.channel"):
                    match_name(channel, names, "history")
        if len(channels) > 1 and not isinstance(self.history, ChannelHistory):
            cause = f"needs factors for each of the channels {', '.join(channels)}: lists by name, or named columns"
            raise InputError("fatigue.history", cause)

    @property
    def uses_cyclic_zone(self) -> bool:
        """Whether Wheeler's model applies, in the form that measures a cycle by its cyclic plastic zone."""
        interaction = self.interaction
        is_wheeler = interaction is not None and interaction.model == "wheeler" and interaction.zone != "peak"
        return is_wheeler and self.R is not None

    @property
    def uses_strip_yield(self) -> bool:
        """Whether the strip-yield model applies."""
        return self.interaction is not None and self.interaction.model == "strip-yield"

    def with_blocks_as_history(self) -> "Fatigue":
        """The same settings with any blocks as a history."""
        if not self.blocks:
            return self
        levels = block_levels(self.blocks, MAX_STRIP_YIELD_CYCLES)
        return replace(self, blocks=(), history=History(levels.tolist()))

    def laws(self, count: int, points: str = "") -> list[Law]:
        """The law at each of `count` growing points. `points` is "AB" for those of a surface crack."""
        if points:
            return [self.law_at(point) for point in points]
        return [self.law_at()] * count
