"""A table of unit load cases: a row for each, which may also give the sine of its load."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, listing
from ..tables import Table, key_of
from ..tables.cells import Cell
from ..units import split_multiplier
from .columns import UNIT
from .event_rows import TOTAL, read_rows
from .sines import SINE_COLUMNS, SINE_HEADINGS, Sine, sines_in
from .units import conversion

_SOURCES = ("source", "step")
_REFERENCES = ("reference", "reference load")
_BASELINE = "baseline"
_REMARKS = ("note", "notes", "remark", "remarks", "comment", "description")
_YES, _NO = ("yes", "y", "x", "true", "1"), ("no", "n", "false", "0", "-", "")


class Case(NamedTuple):
    load: str
    source: str
    reference: float
    unit: str  # of the reference, or ""


class CaseTable(NamedTuple):
    cases: list[Case]
    baseline: str  # the load whose case is contained in every other run, or ""
    sines: list[Sine]


def read_case_table(path: Path) -> CaseTable:
    table = read_rows(path, _SOURCES, (*_REFERENCES, _BASELINE, *SINE_HEADINGS), noun="case")
    load, source = table.find(*SINE_COLUMNS["load"]), table.find(*_SOURCES)
    reference, baseline = table.find(*_REFERENCES), table.find(_BASELINE)
    if not (load and source and reference):
        raise InputError(
            f"{path} has the columns {listing(table.names)}. A table of cases needs load, source"
            " and reference."
        )
    loads = _loads(table, load)
    sources = [_whole(cell) for cell in table.cells(source)]
    _refuse_totals(table, load, loads, sources)
    columns = zip(loads, sources, *_references(table, reference), strict=True)
    cases = [Case(*cells) for cells in columns]
    not_of_sines = {source, reference, baseline, *map(table.find, _REMARKS)}
    others = [name for name in table.names if name not in not_of_sines]
    return CaseTable(cases, _baseline(table, baseline, loads), _sines(table, others, load, loads))


def _text(cell: Cell) -> str:
    """A spreadsheet holds the step 2 as 2.0."""
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def _whole(cell: Cell) -> str:
    """As `_text`, for a column whose numbers are whole, though a program may write 2.0 or 2,00."""
    return re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", _text(cell))


def _refuse_totals(table: Table, column: str, loads: list[str], sources: list[str]) -> None:
    """The sum of the steps may be a step too, and would make a load of that row."""
    for row, name in enumerate(loads):
        above = [int(source) for source in sources[:row] if source.isdecimal()]
        if above and TOTAL.fullmatch(name) and sources[row] == str(sum(above)):
            raise table.fault(row, column, "this may be a row of totals. Remove it, or rename it.")


def _loads(table: Table, column: str) -> list[str]:
    """A row that names no load is for that of the row above."""
    loads: list[str] = []
    for cell in table.cells(column):
        if not (_text(cell) or loads):
            raise table.fault(0, column, "the cell is empty. Name the load.")
        loads.append(_text(cell) or loads[-1])
    return loads


def _references(table: Table, column: str) -> tuple[list[float], list[str]]:
    """The number and the unit of each. The unit is in the header, or in a column of units."""
    numbers, common = table.numbers(column).tolist(), table.unit(column)
    unit_column = table.find(*UNIT)
    if not unit_column:
        return numbers, [common] * len(table)
    units = []
    for row, cell in enumerate(table.cells(unit_column)):
        multiplier, unit = split_multiplier(_text(cell).strip("[] "))
        if unit and common and conversion(unit, common) != 1:
            raise table.fault(row, unit_column, f'the header says "{common}". Keep one of them.')
        numbers[row] *= multiplier
        units.append(unit or common)
    return numbers, units


def _baseline(table: Table, column: str | None, loads: list[str]) -> str:
    if not column:
        return ""
    found = ""
    for row, cell in enumerate(table.cells(column)):
        mark = _whole(cell).lower()
        if mark not in _YES + _NO:
            raise table.fault(row, column, f'found "{cell}". Write yes, or leave it empty.')
        if mark in _YES and found:
            raise table.fault(row, column, f'"{found}" is the baseline already. Mark one case.')
        if mark in _YES:
            found = loads[row]
    return found


def _sines(table: Table, names: list[str], load: str, loads: list[str]) -> list[Sine]:
    """Of the two cases of a load, one row gives its sine, or both give the same."""
    values = [name for name in names if name not in (load, table.find(*UNIT))]
    rows: dict[str, int] = {}
    for row, name in enumerate(loads):
        given = [_text(table.cells(column)[row]) for column in values]
        if not any(given):
            continue
        first = rows.setdefault(key_of(name), row)
        for column, cell in zip(values, given, strict=True):
            if cell != _text(table.cells(column)[first]):
                message = f'row {table.lines[first]} gives "{name}" another sine. Keep one.'
                raise table.fault(row, column, message)
    if not rows:
        return []

    def kept(cells: Sequence[Cell]) -> list[Cell]:
        return [cells[row] for row in rows.values()]

    of_sines = replace(
        table,
        names=names,
        units=[table.units[table.names.index(name)] for name in names],
        lines=[table.lines[row] for row in rows.values()],
        columns=[kept(loads if name == load else [*table.cells(name)]) for name in names],
    )
    return sines_in(of_sines, loads)
