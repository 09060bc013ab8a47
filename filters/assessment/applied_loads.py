"""The loads of a history or a spectrum, as the report gives them."""

import numpy as np

from ...inputs.loads.spectra import Spectrum
from ...inputs.loads.units import conversion
from ...inputs.results.faces import von_mises
from ...inputs.results.model import Array
from ...inputs.text import number_text
from ..loading.history import RESIDUAL, History
from .charts import Chart, Loads, Table


def loads_of(history: History) -> list[Loads]:
    found = _of_cases(history) if history.references else [_of_steps(history)]
    if any(event.name not in ("history", "at rest") for event in history.events):
        rows = [
            [event.name, f"{event.start + 1:,} to {event.stop:,}", f"{event.repeats:,.10g}"]
            for event in history.events
        ]
        found.append(Loads("Events", ["Event", "Steps", "Repeats"], rows))
    return found


def _of_cases(history: History) -> list[Loads]:
    """The loads of one unit share a table and a chart."""
    assert history.weights is not None
    by_unit: dict[str, Table] = {}
    for load in history.load_names:
        values, unit = _values(history, history.weights, load)
        by_unit.setdefault(unit, {})[load] = values
    found = []
    for unit, loads in by_unit.items():
        in_unit = f" ({unit})" if unit else ""
        rows = [
            [load, _solved_for(history, load), _exact(values.min()), _exact(values.max())]
            for load, values in loads.items()
        ]
        headings = ["Load", "Solved for", f"Least{in_unit}", f"Greatest{in_unit}"]
        chart = Chart("Loads", f"Load ({unit or 'unit of its reference'})")
        columns = {"Step of the history": np.arange(1.0, history.steps + 1), **loads}
        found.append(Loads(f"Loads over {history.steps:,} steps", headings, rows, chart, columns))
    return found


def _values(history: History, weights: Array, load: str) -> tuple[Array, str]:
    """At each step, in the unit of the load's first case."""
    values, units = np.zeros(history.steps), []
    for case, (number, unit) in enumerate(history.references):
        if history.loads[case] == load:
            units.append(unit)
            values += weights[:, case] * number * (conversion(unit, units[0]) or 1.0)
    return values, units[0]


def _solved_for(history: History, load: str) -> str:
    named = zip(history.loads, history.references, strict=False)
    parts = [reference for name, reference in named if name == load]
    return " and ".join(f"{_exact(number)} {unit}".strip() for number, unit in parts)


def _exact(value: float) -> str:
    return f"{value + 0.0:,.6g}" if abs(value) < 1e6 else f"{value:,.0f}"


def _of_steps(history: History) -> Loads:
    """A solved step does not say what its load is, so its greatest stress stands for that."""
    rows, peaks = [], []
    for step in range(history.steps):
        case, factor = _solved_step(history, step)
        peaks.append(factor * _greatest_stress(history, case))
        name = history.names[case] if factor else "at rest"
        rows.append([str(step + 1), name, f"{factor:g}", number_text(peaks[-1])])
    if RESIDUAL in history.names:
        peak = _greatest_stress(history, history.names.index(RESIDUAL))
        rows.append(["all", "residual stress, added", "1", number_text(peak)])
    stress = "Greatest von Mises stress (MPa)"
    columns = {"Step of the history": np.arange(1.0, history.steps + 1), stress: np.array(peaks)}
    headings = ["Step", "From the model", "Factor", stress]
    return Loads("Solved steps", headings, rows, Chart("Solved steps", stress), columns)


def _solved_step(history: History, step: int) -> tuple[int, float]:
    """The case that makes a step, and its factor, which at rest is 0."""
    if history.weights is None:
        return step, 1.0
    for case in np.flatnonzero(history.weights[step]).tolist():
        if history.names[case] != RESIDUAL:
            return case, float(history.weights[step, case])
    return 0, 0.0


def _greatest_stress(history: History, case: int) -> float:
    sizes = [von_mises(cases[:, case]) for faces in history.cases for cases in faces]
    return max(float(np.fmax.reduce(size, initial=0)) for size in sizes)


def spectrum_loads(title: str, spectrum: Spectrum) -> Loads:
    blocks = zip(spectrum.cycles, spectrum.high, spectrum.low, strict=True)
    rows = [
        [str(number), f"{cycles:,.10g}", _exact(high), _exact(low)]
        for number, (cycles, high, low) in enumerate(blocks, 1)
    ]
    headings = ["Block", "Cycles", "Greatest (times the step)", "Least (times the step)"]
    order = np.argsort(spectrum.low - spectrum.high, kind="stable")
    ends = np.cumsum(spectrum.cycles[order])
    columns = {
        "Cycles of this range or more": np.column_stack([[ends[0] / 2, *ends[:-1]], ends]).ravel(),
        "Greatest": np.repeat(spectrum.high[order], 2),
        "Least": np.repeat(spectrum.low[order], 2),
    }
    chart = Chart(title, "Times the reference step", log_x=True)
    return Loads(title, headings, rows, chart if len(rows) > 1 else None, columns)
