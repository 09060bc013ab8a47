"""The rows of a table of events, or of load cases.

A load table has rules for footers and summaries, which would take "Max gust" for a statistic. Here
every row that names a source is an event, whatever it is called.
"""

import re
import warnings
from collections.abc import Collection
from itertools import islice
from pathlib import Path

from ..errors import InputError, listing, reading
from ..tables import Table, key_of, workbook
from ..tables.headers import heading, names_and_units
from ..tables.layouts import Layout, SeparatedText, Sheet, of_text
from ..tables.notes import Note
from ..tables.rows import Row, is_figure
from ..text import MAX_BYTES

_HEADER_WITHIN = 200  # rows
_COMMENT = re.compile(r"(#+|%|//|!)(\s|$)")  # "#3 landing" is a name
TOTAL = re.compile(r"(grand )?(total|sum)s?:?", re.IGNORECASE)
_NO_SOURCE = ("", "-", "[-]", "(-)")
_NEEDED = {
    "event": "source, and one of repeats, hours and share",
    "case": "load, source and reference",
}


def read_rows(
    path: Path, sources: Collection[str], others: Collection[str], noun: str = "event"
) -> Table:
    """`sources` are the names that the column of sources may have, and `others` those of the rest.
    `noun` is what a row stands for."""
    keys = {*map(key_of, sources), *map(key_of, others)}
    with reading(path):
        layout, header = _header(path, keys, noun)
        rows = list(layout.rows())
        names = [key_of(heading(cell, keys).name) for cell in header.cells]
        source = next((names.index(key) for key in map(key_of, sources) if key in names), None)
        if source is None:
            raise InputError(f'has no column "source". Add one, with the source of each {noun}.')
        below = rows[rows.index(header) + 1 :]
        below = [row for row in below if not _is_comment_or_total(row, source)]
        remarks = [row for row in below if _is_remark(row, source)]
        unit_rows = [row for row in below[:1] if row in remarks and any(row.cells[1:])]
        events = [row for row in below if not _is_remark(row, source)]
        if not events:
            raise InputError(f"has a header and no {noun}s. Add a row for each.")
        names, units = names_and_units(header, unit_rows, keys)
    if lines := [row.line for row in remarks if row not in unit_rows]:
        warnings.warn(f"{path}: row {listing(lines)} has no source and is no {noun}.", stacklevel=1)
    named = [index for index, name in enumerate(names) if name]
    for row in events:
        if any(cell != "" for k, cell in enumerate(row.cells) if k and k not in named):
            raise InputError(
                f"{path}, row {row.line} has a cell under no heading. Name every column, and check"
                " for commas inside names and numbers."
            )
    lines = [row.line for row in events]
    unread = {row.line for row in rows} - {header.line, *lines, *(row.line for row in unit_rows)}
    return Table(
        path,
        [names[index] for index in named],
        [units[index] for index in named],
        lines,
        [[row.cell(index) for row in events] for index in named],
        continental=isinstance(layout, SeparatedText) and layout.separator == ";",
        notes=[Note(row.line, row.text[:500]) for row in rows if row.line in unread],
    )


def _header(path: Path, keys: set[str], noun: str) -> tuple[Layout, Row]:
    """The first row with the most known names, in any way of reading the file."""
    if path.suffix.lower() in (".xlsx", ".xlsm", ".xls"):
        layouts = workbook.sheets(path)
    else:
        layouts = of_text(path, MAX_BYTES, keys)
    found = [
        (len(keys & {key_of(heading(cell, keys).name) for cell in row.cells}), layout, row)
        for layout in layouts
        for row in islice(layout.rows(), _HEADER_WITHIN)
    ]
    headers = [(matches, layout, row) for matches, layout, row in found if matches > 1]
    if not headers:
        raise InputError(f"has no header of a table of {noun}s. That needs {_NEEDED[noun]}.")
    sheets = {each.title: 0 for _, each, _ in headers if isinstance(each, Sheet)}
    if len(sheets) > 1:
        raise InputError(f"has {noun}s on {' and '.join(sheets)}. Put them all on one.")
    _, layout, row = max(headers, key=lambda header: header[0])
    return layout, row


def _is_comment_or_total(row: Row, source: int) -> bool:
    label, file = str(next(iter(row.filled), "")), row.cell(source)
    is_total = TOTAL.fullmatch(label) and file in (*_NO_SOURCE, label)
    return bool(is_total or _COMMENT.match(str(row.cell(0))))


def _is_remark(row: Row, source: int) -> bool:
    return row.cell(source) in _NO_SOURCE and not any(map(is_figure, row.filled))
