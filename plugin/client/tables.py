"""Tables in the panel. ParaView heads no columns of text, so the first row does. Rows that only
wait to be filled in, such as one for each step of the file, do not reach the filter."""

import warnings
from itertools import pairwise
from pathlib import Path
from typing import Any

from ...filters.base.option import Option
from ...filters.loading.loads import load_columns
from ...inputs.errors import InputError
from ...inputs.text import key_of
from .. import labels
from ..panel import face_of
from .access import elements, kind_of, set_elements, shown_by, upstream

CASES, LOAD_TABLE = "case", "Table"
_BY_LOAD = ("sine", "pulse")  # these want a row for each load
_MOST_OFFERED = 60  # more steps than this are a history, not load cases
Row = list[str]


def has_cases(source: Any) -> bool:
    kind = kind_of(source)
    return bool(kind and any(option.name == CASES for option in kind.OPTIONS))


def meant_cells(option: Option, cells: list[str]) -> list[str]:
    """From the panel's cells."""
    rows = _written_rows(option, cells)
    if option.name == CASES:
        rows = [row for row in rows if row[0] or row[2]]
        for above, row in pairwise(rows):
            row[0] = row[0] or above[0]  # the second case of a load need not name it again
    elif option.name in _BY_LOAD:
        rows = [row for row in rows if any(row[1:])]
    return _flat(rows)


def shown_cells(source: Any, option: Option, cells: list[str]) -> list[str]:
    """For the filter's cells."""
    rows = _rows(option, cells)
    if option.name == CASES:
        used = {key_of(row[1]) for row in rows}
        offered = [] if _is_filled_elsewhere(source) else _steps_of(source)
        rows += [["", step, ""] for step in offered if key_of(step) not in used]
    elif option.name in _BY_LOAD:
        for row in rows:
            row[1] = row[1] or ("" if any(row[2:]) else "0")  # lest it be taken for an offer
        rows += _offers(source, option, rows, pending=False)
    return _flat([_headings(option), *rows])


def offer_loads(source: Any) -> None:
    """As the cases are typed, their loads appear in the tables that need them."""
    for option in _options(source, *_BY_LOAD):
        face = source.GetProperty(face_of(option))
        rows = _rows(option, meant_cells(option, elements(face, pending=True)))
        rows += _offers(source, option, rows, pending=True)
        set_elements(face, _flat([_headings(option), *rows]), pending=True)


def name_cases_by_header(source: Any) -> None:
    """If no case has a load yet, offer the columns of the load table, in their order. The user
    has still to give each its reference, and sees them before Apply."""
    [option] = _options(source, CASES)
    face = source.GetProperty(face_of(option))
    rows = _written_rows(option, elements(face, pending=True))
    if any(row[0] or row[2] for row in rows) or _is_filled_elsewhere(source):
        return
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # Apply tells of these, and of any error
            loads = load_columns(Path(source.GetProperty(LOAD_TABLE).GetUncheckedElement(0)))
    except InputError:
        return
    steps = [row[1] for row in rows]
    if len(loads) > _MOST_OFFERED:
        return
    if len(loads) == len(steps):
        rows = [[load, step, ""] for load, step in zip(loads, steps, strict=True)]
    else:  # the order says nothing
        rows = [[load, "", ""] for load in loads]
    set_elements(face, _flat([_headings(option), *rows]), pending=True)


def _offers(source: Any, option: Option, rows: list[Row], pending: bool) -> list[Row]:
    loads = elements(source.GetProperty("Case"), pending)[::3]
    known = {key_of(row[0]) for row in rows}
    wanted = {key_of(load): load for load in loads if load and key_of(load) not in known}
    return [[load] + [""] * (len(option.columns) - 1) for load in wanted.values()]


def _is_filled_elsewhere(source: Any) -> bool:
    return any(elements(source.GetProperty("CaseTable"), pending=True))


def _steps_of(source: Any) -> list[str]:
    """Those of the file, as a case's source names them."""
    first = upstream(source)[0]
    times = first.GetProperty("TimestepValues")
    count = max(times.GetNumberOfElements() if times else 0, 1)
    steps = shown_by(first).get("steps") or [str(step) for step in range(1, count + 1)]
    return steps if len(steps) <= _MOST_OFFERED else []


def _options(source: Any, *names: str) -> list[Option]:
    kind = kind_of(source)
    return [option for option in kind.OPTIONS if option.name in names] if kind else []


def _headings(option: Option) -> Row:
    return [labels.heading_of(column) for column in option.columns]


def _written_rows(option: Option, cells: list[str]) -> list[Row]:
    """Without the headings, which a new row may have copied, and without empty rows."""
    headings = _headings(option)
    rows = [
        ["" if cell in headings else cell.strip() for cell in row] for row in _rows(option, cells)
    ]
    return [row for row in rows if any(row)]


def _rows(option: Option, cells: list[str]) -> list[Row]:
    width = len(option.columns)
    cells = [cell or "" for cell in cells] + [""] * (-len(cells) % width)
    return [cells[start : start + width] for start in range(0, len(cells), width)]


def _flat(rows: list[Row]) -> list[str]:
    return [cell for row in rows for cell in row]
