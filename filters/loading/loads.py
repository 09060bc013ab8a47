"""Loads over time, from a table and from sines, and the weights they give the load cases."""

import math
import warnings
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np

from ...inputs.doubts import DoubtWarning, raise_doubt
from ...inputs.errors import InputError, listing
from ...inputs.loads.case_table import read_case_table
from ...inputs.loads.channels import is_ignored
from ...inputs.loads.sines import Sine, read_sines
from ...inputs.loads.units import (
    SolverUnits,
    conversion,
    excess_over_solver,
    of_loads,
    quantity,
    speed_doubt,
    unit_doubt,
    unit_in_name,
)
from ...inputs.results.model import Array
from ...inputs.tables import Table, key_of, read_table
from ...inputs.tables.headers import heading
from ...inputs.tables.quantities import TIME
from .options import CaseRow, LoadingOptions, SineRow

_CLOCKS = ("time", "t", "seconds", "s")
_COUNTERS = ("step", "index", "sample", "n", "no", "#")
_STEPS_PER_PERIOD = 20  # fewer can miss a sine's peak by over 1.2%


class _References:
    """The reference of each case, in the unit of the first that states one for its load."""

    def __init__(self, cases: Sequence[CaseRow], solver: SolverUnits) -> None:
        self._solver, self._units = solver, dict[str, str]()
        self.values: list[float] = []
        for case in cases:
            number, unit = quantity(case.reference) or (0.0, "")
            first = self._units.setdefault(key_of(case.load), unit)
            factor = conversion(unit, first)
            if factor is None:
                raise InputError(
                    f'The cases of load "{case.load}" have their references in "{first}" and in'
                    f' "{unit}". Give both the same unit.'
                )
            self.values.append(number * factor)
            if doubt := speed_doubt("A case", case.load, first):
                warnings.warn(DoubtWarning(doubt), stacklevel=1)

    def factor(self, file: str, load: str, unit: str, hints: Sequence[str] = ()) -> float:
        """From the unit of a table's column to that of the load's reference. Without a unit, one in
        the load's name or among the `hints` of the file's titles can raise a doubt."""
        wanted = self._units.get(key_of(load), "")
        named = "" if unit else unit_in_name(load) or self._hint(hints, wanted)
        if not wanted:
            cure = f'State the unit of its reference, as in reference = "1 {unit or named}".'
            unstated = unit_doubt(file, load, unit or named, self._solver, cure)
            if doubt := speed_doubt(file, load, unit or named) or unstated:
                warnings.warn(DoubtWarning(doubt), stacklevel=1)
            return 1.0
        if named and (excess := conversion(named, wanted) or 0) > 1.001:  # a name is only a hint
            cause = f'{file} states no unit for "{load}", which is taken to be in {wanted}.'
            cure = f'State it in the header, as in "{load} [{named}]".'
            raise_doubt("load_unit", cause, cure, excess)
        factor = conversion(unit, wanted) if unit.strip("-") else 1.0
        if factor is None:
            cause = f'{file} gives "{load}" in {unit}, which cannot be converted to {wanted}.'
            raise_doubt("load_unit", cause, "Give the column and its reference in one unit.")
        return factor or 1.0

    def _hint(self, hints: Sequence[str], wanted: str) -> str:
        """The unit among the `hints` that would raise the load most."""
        if wanted:
            return max(of_loads(hints), key=lambda hint: conversion(hint, wanted) or 0, default="")
        return max(
            of_loads(hints), key=lambda hint: excess_over_solver(hint, self._solver), default=""
        )


def case_weights(options: LoadingOptions, table: str, solver: SolverUnits) -> tuple[Array, Array]:
    """(steps, cases): each load over its case's reference, on the side of zero the case serves.
    Then the time of each step in s, or zeros."""
    names = {key_of(case.load): case.load for case in options.case}
    given = _References(options.case, solver)
    sines = _all_sines(options, names, given)
    if options.pulse and (table or sines):
        raise InputError("Pulses are a history of their own. Remove them, or the table and sines.")
    times = None
    if options.pulse:
        loads = _pulses(options, names)
    else:
        loads, times = _loads(options, table, sines, names, given)
    for row in options.adjust:
        _require_case(row.load, names, "adjust")
        factor = -row.scale if row.flip else row.scale
        loads[key_of(row.load)] = factor * loads[key_of(row.load)]
    columns = []
    cases = list(zip(options.case, given.values, strict=True))
    for case, reference in cases:
        load = loads[key_of(case.load)]
        references = [value for other, value in cases if key_of(other.load) == key_of(case.load)]
        if 0 in references or len({value > 0 for value in references}) < len(references):
            raise InputError(
                f'The cases of load "{case.load}" have references {listing(references)}. Give it'
                " one case, or one with a positive reference and one with a negative."
            )
        weight = load / reference
        columns.append(np.maximum(weight, 0) if len(references) > 1 else weight)
    return np.column_stack(columns), np.zeros(len(load)) if times is None else times


def preload(options: LoadingOptions, weights: Array) -> Array:
    """The weight of each case that is held: of constant loads, and under the pulses."""
    loads = np.array([key_of(case.load) for case in options.case])
    held = np.array([not np.ptp(weights[:, loads == load], axis=0).any() for load in loads])
    if options.pulse:
        return np.asarray(weights[0])
    if held.all():  # with only the cycle from rest, the constant loads are that cycle
        return np.zeros(len(held))
    return np.where(held, weights[0], 0.0)


def _pulses(options: LoadingOptions, names: dict[str, str]) -> dict[str, Array]:
    """The static loads; then the same with one pulse after another on top (Cova et al. 2015)."""
    for row in options.pulse:
        _require_case(row.load, names, "the pulses")
    given = {key_of(row.load) for row in options.pulse}
    lacking = [name for key, name in names.items() if key not in given]
    if lacking:
        raise InputError(f'Load "{lacking[0]}" has a case and no history. Add it to the pulses.')
    pulses = [row for row in options.pulse if row.peak]
    loads = {key: np.zeros(1 + len(pulses)) for key in names}
    for row in options.pulse:
        loads[key_of(row.load)] += row.static
    for step, row in enumerate(pulses, 1):
        loads[key_of(row.load)][step] += row.peak
    return loads


def _require_case(load: str, names: dict[str, str], where: str, cure: str = "") -> None:
    if key_of(load) not in names:
        raise InputError(
            f'Load "{load}" in {where} has no case. The cases are for {listing(names.values())}.'
            f" Add a case for it{cure}, or correct the name."
        )


def _all_sines(
    options: LoadingOptions, names: dict[str, str], references: _References
) -> list[SineRow]:
    rows = []
    if path := options.case_table:
        rows += _converted(path, read_case_table(Path(path)).sines, references)
    if path := options.sine_table:
        rows += _converted(path, read_sines(Path(path), [*names]), references)
    return [*rows, *options.sine]


def _converted(path: str, sines: list[Sine], references: _References) -> list[SineRow]:
    """To the units of the references."""
    rows = []
    for sine in sines:
        factor = references.factor(path, sine.load, sine.unit, sine.hints)
        rows.append(
            SineRow(
                load=sine.load,
                mean=factor * sine.mean,
                amplitude=factor * sine.amplitude,
                frequency=sine.frequency,
                phase=sine.phase,
            )
        )
    return rows


def _loads(
    options: LoadingOptions,
    path: str,
    rows: list[SineRow],
    names: dict[str, str],
    references: _References,
) -> tuple[dict[str, Array], Array]:
    sines = {key_of(sine.load): sine for sine in rows}
    for sine in rows:
        _require_case(sine.load, names, "the sines")
        if sines[key_of(sine.load)] is not sine:
            raise InputError(f'Load "{sine.load}" has two sines. Keep one, or use a load table.')
    tabled = {key: name for key, name in names.items() if key not in sines}
    if path:
        table = read_table(Path(path), [*tabled, _CLOCKS[0]])
        loads = _columns(table, tabled, sines, options.ignore_columns, references)
        times = _table_times(table, rows)
    elif tabled:
        name = next(iter(tabled.values()))
        raise InputError(f'Load "{name}" has a case and no history. Give a table or a sine.')
    else:
        loads, times = {}, _sine_times(rows, options.steps, options.duration)
    for key, sine in sines.items():
        angle = 2 * np.pi * sine.frequency * times + math.radians(sine.phase)
        loads[key] = sine.mean + sine.amplitude * np.sin(angle)
    return loads, times


def _columns(
    table: Table,
    tabled: dict[str, str],
    sines: dict[str, SineRow],
    ignored: str,
    references: _References,
) -> dict[str, Array]:
    listed = [name.strip() for name in ignored.split(",")]  # with or without their brackets
    if ignored != "*" and ("*" in ignored or "?" in ignored):
        listed = [name for name in table.names if is_ignored(name, ignored)]
    known = {*tabled, *map(key_of, listed), *(key_of(heading(name, ()).name) for name in listed)}
    spare = [n for n in table.names if key_of(n) not in known and not _counts_steps(table, n)]
    loads = {}
    for key, name in tabled.items():
        column = table.find(name)
        if column is None:
            cure = f'set load = "{spare[0]}"' if len(spare) == 1 else "the load"
            raise InputError(
                f'{table.path} has no column for load "{name}". Its columns are'
                f" {listing(table.names, 30)}. Rename the column, or {cure}."
            )
        values, unit, hints = table.measured(column)
        loads[key] = values * references.factor(str(table.path), name, unit, hints)
    for name in spare:
        if key_of(name) in sines:
            raise InputError(f'Load "{name}" is in {table.path} and has a sine. Remove one.')
        if ignored != "*":
            _require_case(
                name, tabled, str(table.path), ', list it in ignore_columns ("*" for all)'
            )
    return loads


def load_columns(path: Path) -> list[str]:
    """The names of a load table's columns, without its times and its counters."""
    table = read_table(path, [_CLOCKS[0]])
    return [name for name in table.names if not _counts_steps(table, name)]


def _counts_steps(table: Table, name: str) -> bool:
    """T may be a torque and N a force: one letter passes only for a first column that rises."""
    if key_of(name) not in (*_CLOCKS, *_COUNTERS):
        return False
    if len(name) > 1:
        return True
    if name != table.names[0] or of_loads([table.unit(name)]):
        return False
    return all(np.diff(table.measured(name).values) > 0)


def _fastest(sines: list[SineRow]) -> float:
    return max((sine.frequency for sine in sines if sine.amplitude), default=0.0)


def _table_times(table: Table, sines: list[SineRow]) -> Array:
    try:
        return _clock(table, sines)
    except InputError:
        if _fastest(sines):
            raise
        return np.zeros(len(table))  # only a life in hours needs them, and will ask


def _clock(table: Table, sines: list[SineRow]) -> Array:
    clocks = (name for name in table.names if key_of(name) in _CLOCKS)
    clock = next((name for name in clocks if _counts_steps(table, name)), None)
    if clock is None:
        raise InputError(f'{table.path} has no "Time" column to place the sines on. Add one, in s.')
    times = table.converted(clock, TIME)
    _check_resolution(_fastest(sines) * np.max(abs(np.diff(times)), initial=0), len(times))
    return times


def _sine_times(sines: list[SineRow], steps: int, duration: float) -> Array:
    """`steps` equal steps through the duration, by default one period common to all sines."""
    frequencies = {sine.frequency for sine in sines if sine.amplitude and sine.frequency}
    if frequencies and not duration:
        slowest = min(frequencies)
        ratios = {f: Fraction(f / slowest).limit_denominator(100) for f in frequencies}
        if any(abs(ratio * slowest / f - 1) > 1e-4 for f, ratio in ratios.items()):
            raise InputError(
                f"The sines at {listing(sorted(frequencies))} Hz have no short common period."
                " Set duration to the time that the history should cover."
            )
        duration = math.lcm(*(ratio.denominator for ratio in ratios.values())) / slowest
    elif frequencies and duration * min(frequencies) < 0.999:
        raise_doubt(
            "sampling",
            f"The duration, {duration:g} s, is less than a period of the {min(frequencies):g} Hz"
            " sine, so its peaks may be missed.",
            "Lengthen it, or set it to 0.",
            reach=2 / (1 - math.cos(math.pi * duration * min(frequencies))),  # about a peak
        )
    _check_resolution(_fastest(sines) * duration / steps, steps)
    return np.arange(steps) * duration / steps


def _check_resolution(periods_per_step: float, steps: int) -> None:
    if periods_per_step * _STEPS_PER_PERIOD <= 1 + 1e-9:
        return
    cure = f"Use {math.ceil(steps * periods_per_step * _STEPS_PER_PERIOD - 1e-9)} steps or more."
    found = f"Too few steps: {1 / periods_per_step:.3g} to a period of the fastest sine"
    if periods_per_step >= 0.5:
        raise InputError(f"{found}, which cannot show it at all. {cure}")
    loss = 1 - math.cos(math.pi * periods_per_step)
    cause = f"{found}, so its peaks may be missed by {loss:.1%}."
    raise_doubt("sampling", cause, cure, reach=1 / (1 - loss))
