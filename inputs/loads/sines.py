"""A table of sines: a row for each load."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import InputError, listing
from ..results.model import Array
from ..tables import Table, key_of, read_table
from ..tables.cells import Cell
from ..tables.headers import heading, one_unit
from ..tables.quantities import ANGLE, FREQUENCY, Quantity, is_unit
from ..tables.rows import is_number
from ..units import spelt, split_multiplier
from .columns import UNIT
from .units import conversion, of_loads

# The second names are those of Table 5.1 in Casagrande 2020.
SINE_COLUMNS = {
    "load": ("load", "name", "channel", "#"),
    "mean": ("mean", "F_stat", "static"),
    "amplitude": ("amplitude", "F_dyn", "dynamic"),
    "range": ("range", "peak to peak", "peak-to-peak"),
    "maximum": ("max", "F_max", "maximum"),
    "minimum": ("min", "F_min", "minimum"),
    "frequency": ("frequency", "freq"),
    "phase": ("phase", "fase", "phase angle"),
    "unit": UNIT,
}
SINE_HEADINGS = [name for names in SINE_COLUMNS.values() for name in names]
_LEVELS = ("mean", "amplitude", "range", "maximum", "minimum")
_ROUNDING = 0.05  # of a row's greatest level: how far two columns may differ and still agree
_ORDERS = ("1/rev", "/rev")  # of a rotor, whose turn is then the unit of time
_FREQUENCY = Quantity(
    FREQUENCY.units, lambda unit: 1.0 if spelt(unit) in _ORDERS else FREQUENCY.factor(unit)
)
_BLANKS = ("", "nd", "-", "n/a")  # a constant load needs no frequency or phase


class Sine(NamedTuple):
    load: str
    unit: str  # of the mean and the amplitude
    mean: float
    amplitude: float
    frequency: float  # Hz
    phase: float  # deg
    hints: Sequence[str] = ()  # without a unit, those that titles and footers name


def read_sines(path: Path, loads: list[str]) -> list[Sine]:
    return sines_in(read_table(path, [*loads, *SINE_HEADINGS]), loads)


def sines_in(table: Table, loads: list[str]) -> list[Sine]:
    path = table.path
    found = {key: name for key, names in SINE_COLUMNS.items() if (name := table.find(*names))}
    for name in table.names:
        if name not in found.values() and any(map(_may_matter, table.cells(name))):
            known = listing(SINE_COLUMNS)
            raise InputError(f'{path} has the unknown column "{name}". Use {known}.')
    levels = [key for key in _LEVELS if key in found]
    by_mean = "mean" in levels and ("amplitude" in levels or "range" in levels)
    if "load" not in found or not (by_mean or {"maximum", "minimum"} <= {*levels}):
        raise InputError(
            f"{path} has the columns {listing(table.names)}. A table of sines needs load, and"
            " either mean and amplitude or max and min."
        )
    leading = table.measured(found["mean" if by_mean else "maximum"])
    mean, amplitude = _mean_and_amplitude(table, {key: found[key] for key in levels}, leading.unit)
    names, multipliers, units = _rows(table, found, leading.unit, loads)
    frequency, phase = np.ones(len(table)), np.zeros(len(table))
    if "frequency" in found:
        frequency = _timing(table, found["frequency"], "frequency", _FREQUENCY, amplitude)
    if "phase" in found:
        phase = _timing(table, found["phase"], "phase", ANGLE, amplitude)
    return [
        Sine(
            load=load,
            unit=units[row],
            mean=float(multipliers[row] * mean[row]),
            amplitude=float(multipliers[row] * amplitude[row]),
            frequency=float(frequency[row]),
            phase=float(phase[row]),
            hints=leading.hints,
        )
        for row, load in enumerate(names)
    ]


def _may_matter(cell: Cell) -> bool:
    """Whether it is a number or the unit of a load, rather than a remark."""
    return is_number(cell) or bool(of_loads([str(cell)]))


def _mean_and_amplitude(table: Table, columns: dict[str, str], unit: str) -> tuple[Array, Array]:
    """In that unit. Two columns fix them, and any others must say the same."""
    keys = [key for key in ("mean", "amplitude", "range") if key in columns]
    fixing = keys[:2] if "mean" in keys[:-1] else ["maximum", "minimum"]
    levels = {}
    for key, name in columns.items():
        given = table.unit(name)
        factor = conversion(given, unit) if given or key in fixing else 1.0
        if factor is None:
            raise InputError(
                f'{table.path} gives {fixing[0]} in "{unit}" and {key} in "{given}". Use one.'
            )
        levels[key] = factor * table.numbers(name, () if key in fixing else _BLANKS)
    first, second = (levels[key] for key in fixing)
    if fixing[0] == "maximum":
        mean, amplitude = (first + second) / 2, (first - second) / 2
    else:
        mean, amplitude = first, second / 2 if fixing[1] == "range" else second
    size = abs(amplitude)
    implied = {"mean": mean, "amplitude": size, "range": 2 * size}
    implied |= {"maximum": mean + size, "minimum": mean - size}
    for key in (key for key in levels if key not in fixing):
        differs = abs(levels[key] - implied[key]) > _ROUNDING * (abs(mean) + size)
        if key == "maximum":  # some give the greatest size, whatever its sign
            differs &= abs(abs(levels[key]) - abs(mean) - size) > _ROUNDING * (abs(mean) + size)
        cure = f"{' and '.join(fixing)} say otherwise. Correct it, or remove the column."
        table.refuse(differs, columns[key], cure)
    return mean, amplitude


def _rows(
    table: Table, found: dict[str, str], common: str, loads: list[str]
) -> tuple[list[str], list[float], list[str]]:
    """The load, the multiplier and the unit of each row. A unit may stand in a column of units,
    after the load's name or over the names; `common` is that of the levels' headers."""
    column, keys = found.get("unit", found["load"]), {*map(key_of, loads)}
    over_names = table.units[table.names.index(found["load"])]
    names, multipliers, units = [], [], []
    for row, cell in enumerate(table.cells(found["load"])):
        name, stated = heading(cell, keys)
        if "unit" in found:
            stated.append(str(table.cells(column)[row]).strip("[] "))
        if is_unit(over_names):
            stated.append(over_names)
        multiplier, unit = split_multiplier(one_unit(stated))
        if unit and common and conversion(unit, common) != 1:
            raise table.fault(row, column, f'the header says "{common}". Keep one of them.')
        names.append(name)
        multipliers.append(multiplier)
        units.append(unit or common)
    return names, multipliers, units


def _timing(table: Table, column: str, what: str, quantity: Quantity, amplitude: Array) -> Array:
    """The "frequency" in Hz, or the "phase" in degrees; 0 where a constant load has none."""
    values = table.converted(column, quantity, _BLANKS)
    lacking = np.isnan(values)
    if what == "frequency":
        lacking |= values <= 0
    message = f"this load alternates and has no {what}. Give one."
    table.refuse(lacking & (amplitude != 0), column, message)
    return np.nan_to_num(values)
