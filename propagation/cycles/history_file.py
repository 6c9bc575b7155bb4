"""Load cycles from a file: one column of factors, a column for each channel, or a table of blocks."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from ...model import units
from ...model.errors import InputError
from ...model.fields import short_repr
from ...model.tables.headings import TIME_UNITS, Meaning, normalised
from ...model.tables.reader import TableFile, TableKind, read_table
from ...model.tables.table import HOW_TO_NAME, Column, Table, listed
from .spectra import MAX_BLOCKS, Block, Blocks, ChannelHistory, History, Origin

MAX_WRITTEN_OUT_CYCLES = 2_000_000
"""Rows that no `Block` can hold are written out as a history. This bounds its memory."""

_LOAD = "(s|p|f|σ|sig(ma)?|load|stress|force|factor|level)"
_MAX = Meaning("max", f"{_LOAD}?(max(imum)?|peak|upper|high)s?{_LOAD}?")
_MIN = Meaning("min", f"{_LOAD}?(min(imum)?|valley|trough|lower|low)s?{_LOAD}?")
_RATIO = Meaning("R", "r (stress|load|r)?ratior?")
_MEAN = Meaning("mean", f"{_LOAD}?mean{_LOAD}? [sσ]m")
_RANGE = Meaning("range", f"{_LOAD}?range{_LOAD}? d{_LOAD}")
_AMPLITUDE = Meaning("amplitude", f"{_LOAD}?amp(l|litude)?{_LOAD}? [sσ]a")
_COUNT = Meaning(
    "cycles",
    "(n|no|num|number)?(of)?cycles(n|perblock)? (cycle)?counts? ni? repeats|repetitions|occurrences",
    "cycles",
)
_LEVEL = Meaning("factors", f"(load|stress)?{_LOAD}s?", ambiguous=".*")
_TIME = Meaning("time", "t secs?|seconds|date .*(time|zeit|temps|tiempo).*")
_ROW_NUMBER = Meaning("row", "cycle|block|step|row|index|no")
_KIND = TableKind(
    (_MAX, _MIN, _RATIO, _MEAN, _RANGE, _AMPLITUDE, _COUNT, _LEVEL, _TIME, _ROW_NUMBER),
    one_column=True,
    free_names=True,
)
_PAIRS = [(_MAX, _MIN), (_MAX, _RATIO), (_MEAN, _RANGE), (_MEAN, _AMPLITUDE)]
_PAIRS += [(first, _RATIO) for first in (_RANGE, _AMPLITUDE, _MEAN)]
"""The columns that together give a cycle, the most direct first."""
_WEIGHTS = {_MAX: (1, 0), _MIN: (0, 1), _MEAN: (0.5, 0.5), _RANGE: (1, -1), _AMPLITUDE: (0.5, -0.5), _LEVEL: (1, 0)}
"""Each as so much of the max, plus so much of the min."""


class UnchosenColumns(ChannelHistory):
    """A file of several named columns, which only the channels of a case can give a meaning."""

    table: Table


def read_cycles(origin: Origin, table: Table | None = None) -> History | ChannelHistory | Blocks:
    """What `origin` asks of its file. `table` saves reading that again."""
    names = [*origin.channels, *([] if origin.column is None else [str(origin.column)])]
    table = table or read_table(origin.file, _KIND, names)
    table = replace(table, uses={}, kinds={}, warnings=[])
    cycles = _cycles_in(table, origin)
    cycles.origin = origin._replace(reading=table.reading())
    return cycles


def read_before_channels(file: TableFile, column: str | int | None) -> History | ChannelHistory | Blocks:
    """`read_cycles`, for settings that don't know their case yet. What channels might explain isn't refused."""
    origin = Origin(file, column)
    table = read_table(file, _KIND, [] if column is None else [str(column)])
    try:
        return read_cycles(origin, table)
    except InputError:
        named = [own for own in table.columns if (own.text or own.named) and not _is_named_as_time(own)]
        has_hidden_header = table.titles and len(table.columns) > 1
        if column is not None or not (len(named) > 1 or has_hidden_header or any(map(_is_bare_t, table.columns))):
            raise
    unchosen = UnchosenColumns({str(own): () for own in table.columns})
    unchosen.origin, unchosen.table = origin, table
    return unchosen


def _cycles_in(table: Table, origin: Origin) -> History | ChannelHistory | Blocks:
    if origin.column is not None:
        return _history(table, table.called(origin.column))
    if len(origin.channels) > 1 or (origin.channels and _has_column(table, origin.channels[0])):
        return _channel_history(table, origin.channels)
    if len(table.lines) == 1 and not table.has_header:  # written along a row
        with _in_file(table):
            return History.parse([table.as_written(column, "factors")[0] for column in table.columns])
    loads = _without_times(table)
    named = [column for column in loads if column.named]
    if named and all(column.heading.meaning in (None, _LEVEL) for column in named):
        loads = named
    if len(loads) > 1:
        return _blocks(table, loads)
    if _is_named_as_time(loads[0]) and normalised(loads[0].heading.name) in ("t", "time"):
        raise table.error("has times, but no column of numbers for the loads")
    if loads[0].heading.meaning in (_MAX, _MIN, _MEAN, _RANGE, _AMPLITUDE, _RATIO):
        table.warn(f"{loads[0]} is taken as the load at one instant after another; blocks need max and min")
    return _history(table, loads[0])


@contextmanager
def _in_file(table: Table) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.key, error.cause, table.file) from None


def _has_column(table: Table, name: str) -> bool:
    try:
        return bool(table.called(name, by_number=False))
    except InputError:
        return False


def _history(table: Table, column: Column) -> History:
    _check_times(table, besides=[column])
    first, rest = column.values[0], column.values[1:]
    if len(rest) > 2 and len(rest) in (first, 2 * first) and first > np.abs(rest).max():
        table.warn(f"the first value, {first:g}, is taken as a load; if it counts the points or cycles, remove it")
    with _in_file(table):
        return History.parse(_factors(table, column, "factors"))


def _channel_history(table: Table, channels: Sequence[str]) -> ChannelHistory:
    try:
        columns = {channel: table.called(channel, by_number=False) for channel in channels}
    except InputError as error:
        raise table.error(f"{error.cause}. Each channel needs a column of its name; or {HOW_TO_NAME}") from None
    _check_times(table, besides=list(columns.values()))
    with _in_file(table):
        return ChannelHistory.parse({name: _factors(table, own, f"channel {name}") for name, own in columns.items()})


def _factors(table: Table, column: Column, use: str) -> np.ndarray:
    """Only per cent changes the values: the case's loads have the unit, and these multiply them."""
    heading = column.heading
    table.kinds[column] = "load"
    if heading.unit == "%":
        return table.as_written(column, f"{use} in %") / 100
    unit = heading.unit if column.has_unit else ""
    if len(heading.name) > 1 and not heading.meaning and units.kind_of(heading.name):
        unit = unit or heading.name
    if unit or heading.scale != 1:
        ignored = f"the unit {short_repr(unit)}" if unit else "the scale"
        table.warn(
            f"{ignored} of {column} is not applied: the values multiply the case's loads as they stand. "
            "Check that those loads are what a value of 1 stands for"
        )
    return table.as_written(column, use)


def _is_named_as_time(column: Column) -> bool:
    heading = column.heading
    has_time_unit = heading.unit.lower() in TIME_UNITS and heading.meaning != _MIN
    return heading.meaning == _TIME or has_time_unit


def _is_bare_t(column: Column) -> bool:
    """It may be a time, or a tension, a torque or a temperature."""
    return normalised(column.heading.name) == "t" and column.heading.unit.lower() not in TIME_UNITS


def _check_times(table: Table, besides: Sequence[Column]) -> None:
    """Rows are taken in the file's order, so that must be the order of time."""
    times = [column for column in table.columns if column not in besides and _is_named_as_time(column)]
    for column in [column for column in times if not _is_bare_t(column)] or times:
        _take_as_time(table, column)


def _take_as_time(table: Table, column: Column) -> None:
    falls = np.diff(table.as_written(column, "time", gaps=True)) < 0
    if falls.any():
        raise table.error(f"the time in column {column.number} goes backwards", int(falls.argmax()) + 1)


def _without_times(table: Table) -> list[Column]:
    """The columns that are left when those that only order the rows are set aside. One is always left."""
    left = list(table.columns)
    has_named_time = any(map(_is_named_as_time, left))
    for column in table.columns:
        meaning, steps = column.heading.meaning, np.diff(column.values)
        is_nameless = not (column.text or column.named)
        if len(left) == 1:
            break
        if _is_named_as_time(column) or (not has_named_time and _is_seconds(table, column)):
            _take_as_time(table, column)
        elif is_nameless and column is table.columns[0] and (steps > 0).all():
            table.as_written(column, "time")
        elif column.counts_up and _may_number_rows(table, column):
            table.as_written(column, "row numbers")
        else:
            continue
        left.remove(column)
        if (is_nameless or meaning in (_COUNT, _LEVEL)) and not has_named_time and len(left) == 1:
            taken = f"{column} always rises, so it is taken as {table.uses[column]}, and {left[0]} as the loads"
            table.warn(f"{taken}. If they are levels and counts, or max and min, {HOW_TO_NAME}")
    return left


def _is_seconds(table: Table, column: Column) -> bool:
    """A bare s is a time, but in "S,n" it is a stress. "s,N" are seconds and newtons."""
    if normalised(column.heading.name) != "s" or column.has_unit or column.named:
        return False
    counts = [own for own in table.meaning(_COUNT) if (column.text, own.text) != ("s", "N")]
    return not any(((own.values >= 0) & (own.values % 1 == 0)).all() for own in counts)


def _may_number_rows(table: Table, column: Column) -> bool:
    """Counts of 1, 2, 3 are counts if the user says so, or if the other columns make blocks."""
    if column.is_ambiguous and normalised(column.heading.name).endswith("level"):  # if another could hold the loads
        return any(own is not column and own.heading.meaning in (None, *_WEIGHTS) and own.text for own in table.columns)
    if column.heading.meaning != _COUNT:
        return column.heading.meaning in (None, _ROW_NUMBER)
    has_blocks = len(table.meaning(_MAX, _MIN, _RATIO, _MEAN, _RANGE, _AMPLITUDE, _LEVEL)) > 1
    return not column.named and (column.values[0] == 0 or not has_blocks)


def _blocks(table: Table, columns: list[Column]) -> Blocks | History:
    def having(*meanings: Meaning) -> list[Column]:
        return [column for column in table.meaning(*meanings) if column in columns]

    count = table.choose(having(_COUNT))
    for column in table.without_numbers:
        if column.heading.meaning == _COUNT and not count:
            raise table.error(f"{column} holds no numbers; give each row's count of cycles, or remove the column")
    pairs = list(_PAIRS)
    if count and not having(_MEAN, _RANGE, _AMPLITUDE):  # a plain load is the max only if nothing says more
        pairs += [(_LEVEL, _MIN), (_LEVEL, _RATIO)]
    pair = next((pair for pair in pairs if all(map(having, pair))), None)
    could_hide_count = any(column.heading.meaning in (None, _ROW_NUMBER) for column in columns)
    if pair and (count or not could_hide_count):
        first, second = (table.choose(having(meaning)) for meaning in pair)
        assert first and second
        peaks, valleys = _peaks_and_valleys(table, first, second)
    elif count and len(columns) == 2 and (level := table.choose(having(_MAX, _LEVEL, _RANGE))):
        peaks = _factors(table, level, "max")
        valleys = np.zeros_like(peaks)
        table.warn(f"each level in {level} is taken as the peak of {count} cycles from zero; if not, give max and min")
    else:
        raise table.error(
            f"could be read with any of {listed(columns)} as the loads; choose one with `column`. Blocks need the "
            f"columns max, min and cycles: change the header, or {HOW_TO_NAME}"
        )
    counts = table.take(count) if count else np.ones_like(peaks)
    if count and not count.named and _is_running_total(counts):
        taken = f"{count} is taken as each row's count of cycles"
        table.warn(f"{taken}; if it only numbers the rows, call it 'row', and if it is a running total, give its steps")
    return _checked_blocks(table, peaks, valleys, counts)


def _is_running_total(counts: np.ndarray) -> bool:
    """A test's log rises by equal steps. The counts of a spectrum may rise too, but not evenly."""
    steps = np.diff(counts)
    return len(steps) > 2 and steps[0] > 0 and bool((steps == steps[0]).all())


def _peaks_and_valleys(table: Table, first: Column, second: Column) -> tuple[np.ndarray, np.ndarray]:
    """From the columns of one of the pairs."""
    meaning, other = first.heading.meaning, second.heading.meaning
    assert meaning and other
    values = _factors(table, first, "max" if meaning == _LEVEL else meaning.label)
    of_max, of_min = _WEIGHTS[meaning]
    if other == _RATIO:
        R = table.take(second)
        of_peak = of_max + of_min * R
        if not of_peak.all():
            raise table.error(
                f"{first} and {second} don't settle the max; give max and min", int(abs(of_peak).argmin())
            )
        return values / of_peak, R * values / of_peak
    terms = {(own.has_unit and units.canonical_name(own.heading.unit), own.heading.scale) for own in (first, second)}
    if len(terms) > 1:
        raise table.error(f"{first} and {second} must have the same unit; change the header, or {HOW_TO_NAME}")
    inverse = np.linalg.inv([_WEIGHTS[meaning], _WEIGHTS[other]])
    peaks, valleys = inverse @ [values, _factors(table, second, other.label)]
    return peaks, valleys


def _checked_blocks(table: Table, peaks: np.ndarray, valleys: np.ndarray, counts: np.ndarray) -> Blocks | History:
    """A `Block` can't hold a steady level or a cycle wholly in compression, so such a table becomes a history."""
    is_whole = np.isclose(counts, counts.round(), rtol=1e-12, atol=0)  # a scale may have left a last bit
    for is_bad, cause in (
        (
            ~is_whole | (counts < 0),
            "a count of cycles must be a whole number; for half cycles, give the history itself",
        ),
        (valleys > peaks, "the min is above the max"),
    ):
        if is_bad.any():
            raise table.error(cause, int(is_bad.argmax()))
    peaks, valleys, counts = (values[counts > 0] for values in (peaks, valleys, counts.round()))
    with _in_file(table):
        if 0 < len(counts) <= MAX_BLOCKS and ((peaks > 0) & (valleys < peaks)).all():
            rows = zip(counts.tolist(), peaks.tolist(), valleys.tolist())
            return Blocks(Block(cycles=count, peak=peak, R=valley / peak) for count, peak, valley in rows)
        if counts.sum() > MAX_WRITTEN_OUT_CYCLES:
            cause = f"with over {MAX_BLOCKS:,} rows, or a max that isn't above both zero and its min"
            raise table.error(f"{cause}, the limit is {MAX_WRITTEN_OUT_CYCLES:,} cycles in all")
        return History.parse(np.repeat(np.column_stack([valleys, peaks]), counts.astype(int), axis=0).ravel())
