"""How the tables of a node are drawn, in ParaView and in the report."""

from typing import NamedTuple

from ...inputs.results.model import Array

Table = dict[str, Array]  # by the name of the column, with its unit
Tables = dict[str, Table]

ALLOWABLE = "Allowable"  # how the name of a limit's column begins, in the table of a `Cloud`


class Chart(NamedTuple):
    """The table's first column goes along x."""

    title: str
    y_title: str
    shown: tuple[str, ...] = ("",)  # the columns that go up y have one of these in their name
    log_y: bool = False
    log_x: bool = False
    x_range: tuple[float, float] | None = None  # where the values have no bounds
    equal_axes: bool = False
    markers_by: str = ""  # draw markers in place of a line, coloured by this column

    def series(self, columns: list[str]) -> list[str]:
        return [name for name in columns[1:] if any(part in name for part in self.shown)]


class Cloud(NamedTuple):
    """A chart of every node against the limit, for an analysis that gives a margin."""

    table: str  # that of the limit: a column along x, and one up y
    x: str  # point arrays
    y: str


class Loads(NamedTuple):
    """Loads as the report gives them: a table in words, and a chart of `columns`."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    chart: Chart | None = None
    columns: Table = {}
