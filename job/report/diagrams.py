"""The charts of the report."""

import io
from itertools import cycle, product
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...filters.assessment.charts import Chart, Loads, Table
from ...filters.base.records import AnalysisRecord
from ...filters.inspection.charts import CHARTS, PALETTE
from ...filters.inspection.probe import history_table
from ...filters.mesh.datasets import joined
from ...filters.registry import analysis_of
from ...inputs.results.model import Array

_MOST_POINTS = 20_000
_FEW = 12  # points, which are then marked
_DASHES = ("-", "--", ":")


class Diagram(NamedTuple):
    png: bytes
    caption: str


def diagrams(result: Any, analyses: list[AnalysisRecord], governing: str) -> list[Diagram]:
    """For each analysis, every node against its limit; and for the one that governs, and any that
    has no such chart, the tables of its worst node."""
    found = []
    for record in analyses:
        values = joined([result], record.array)
        if np.isnan(values).all():
            continue
        index, analysis = int(np.nanargmin(values)), analysis_of(record)
        tables = analysis.tables(result, 0, index)
        if cloud := analysis.CLOUD:
            chart = CHARTS[cloud.table]
            x, y = (joined([result], record.prefix + array) for array in (cloud.x, cloud.y))
            axes = _cloud(chart, tables.pop(cloud.table), x, y, values)
            found.append(_diagram(axes, f"{chart.title} of {record.array}: every node"))
        if record.array == governing:
            for name, table in history_table(result, 0, index).items():
                if len(table["Step"]) != 2:  # from rest to one load is no history to draw
                    tables[name] = table
        elif cloud:
            continue
        node = f"node {joined([result], 'node_id')[index]}, the worst by {record.array}"
        for name, table in tables.items():
            found.append(_diagram(_lines(CHARTS[name], table), f"{CHARTS[name].title} at {node}"))
    return found


class LoadSection(NamedTuple):
    loads: Loads
    diagram: Diagram | None


def load_sections(result: Any, analyses: list[AnalysisRecord]) -> list[LoadSection]:
    """Those that several analyses share come once."""
    found: list[LoadSection] = []
    for analysis in map(analysis_of, analyses):
        for loads in analysis.loads(analysis.options(), result):
            if any((loads.title, loads.rows) == (old.title, old.rows) for old, _ in found):
                continue
            diagram = None
            if loads.chart:
                diagram = _diagram(_lines(loads.chart, loads.columns), loads.title)
            found.append(LoadSection(loads, diagram))
    return found


def _axes(chart: Chart, columns: Table) -> Axes:
    figure = Figure((4.4, 3.2), dpi=130)
    axes = figure.add_axes((0.17, 0.16, 0.79, 0.79))
    axes.set(xlabel=next(iter(columns)), ylabel=chart.y_title.replace("$", r"\$"), axisbelow=True)
    axes.tick_params(labelsize=9)
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def _cloud(chart: Chart, line: Table, x: Array, y: Array, margins: Array) -> Axes:
    axes, order = _axes(chart, line), np.argsort(margins)[: np.isfinite(margins).sum()]
    worst, rest = np.split(order, [_MOST_POINTS // 2])  # all of the worst, and some of the others
    shown = np.r_[worst, rest[:: 1 + 2 * len(rest) // _MOST_POINTS]]
    for nodes, tint, label in (
        (shown[margins[shown] >= 0], PALETTE[0], "passes"),
        (shown[margins[shown] < 0], PALETTE[1], "critical"),
    ):
        axes.plot(x[nodes], y[nodes], ".", color=tint, markersize=2.5, label=label)
    axes.plot(*line.values(), color="black", linewidth=1.3, label="limit")
    axes.set_ylim(bottom=0)
    if chart.x_range:
        axes.set_xlim(*chart.x_range)
    axes.legend(loc="upper right", fontsize=8, markerscale=3)
    return axes


def _lines(chart: Chart, columns: Table) -> Axes:
    axes, x = _axes(chart, columns), next(iter(columns.values()))
    series = chart.series(list(columns))
    if chart.markers_by:
        shades = np.maximum(columns[chart.markers_by], 1e-9)
        axes.set_position((0.17, 0.16, 0.70, 0.79))
        if len(x):
            dots = axes.scatter(x, columns[series[0]], s=36, c=shades, marker="s", norm="log")
            axes.figure.colorbar(dots, label=chart.markers_by, fraction=0.08, pad=0.03)
        return axes
    lines = []
    for label, (dashes, tint) in zip(series, cycle(product(_DASHES, PALETTE))):
        lines += axes.plot(
            *_envelope(x, columns[label]),
            color=tint,
            linestyle=dashes,
            linewidth=1.3,
            marker="o" if len(x) <= _FEW else "",
            markersize=4,
        )
    if len(x) <= _FEW and (x % 1 == 0).all() and not chart.log_x:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    values = np.concatenate([columns[label] for label in series])
    if chart.log_y and (top := values.max()) > 0:
        axes.set(yscale="log", ylim=(max(1e-7 * top, values[values > 0].min() / 2), 2 * top))
    if chart.log_x:
        axes.set_xscale("log")
    if chart.equal_axes:
        axes.set_aspect("equal", "datalim")
    if 1 < len(series) <= len(_DASHES) * len(PALETTE):
        names = [label.replace("$", r"\$") for label in series]  # users' text is no formula
        axes.legend(lines, names, fontsize=8, loc="best", ncols=1 + len(series) // 5)
    return axes


def _envelope(x: Array, y: Array) -> tuple[Array, Array]:
    """A long curve by the least and the greatest value of each short stretch."""
    if len(x) <= _MOST_POINTS:
        return x, y
    size = len(x) // 2000
    stretches = np.pad(y, (0, -len(y) % size), "edge").reshape(-1, size)
    within = np.sort([stretches.argmin(axis=1), stretches.argmax(axis=1)], axis=0)
    kept = within + np.arange(0, len(y), size)
    return x[kept.T.ravel()], y[kept.T.ravel()]


def _diagram(axes: Axes, caption: str) -> Diagram:
    file = io.BytesIO()
    assert isinstance(axes.figure, Figure)
    axes.figure.savefig(file, format="png", metadata={"Software": None})
    return Diagram(file.getvalue(), caption)
