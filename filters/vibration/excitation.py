"""The inputs that the options describe, as one matrix of auto- and cross-spectra."""

import warnings
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np

from ...inputs.doubts import raise_doubt
from ...inputs.errors import InputError, listing
from ...inputs.loads.psd import G_PER, PsdTable, read_psd
from ...inputs.results.model import Array
from ...inputs.tables import key_of
from ...kernels.runtime.arguments import ArgumentError
from ...kernels.vibration.spectrum import checked_psd, density_at, quadrature
from ..assessment.charts import Chart, Loads
from .options import ExcitationRow, VibrationOptions


@dataclass(frozen=True)
class Excitation:
    title: str
    columns: list[str]
    sources: list[str]  # as given
    units: list[str]  # of acceleration, as in `G_PER`, or "load"
    frequency: Array
    matrix: Array  # (points, inputs, inputs), per square of the reference
    interpolation: str
    densities: list[Array]  # of each input, in the unit of its table, with `decibels` added

    @property
    def span(self) -> tuple[float, float]:
        """Outside it the PSD is zero."""
        live = np.flatnonzero(self.matrix.any(axis=(1, 2)))
        first, last = max(live[0] - 1, 0), min(live[-1] + 1, len(self.frequency) - 1)
        return float(self.frequency[first]), float(self.frequency[last])

    def shares(self, low: float, high: float) -> Array:
        """The part of each input's mean square that lies between two frequencies. Those that are
        zero throughout are left out."""
        ends = np.clip([low, high], self.frequency[0], self.frequency[-1])
        at, weight = quadrature(np.union1d(self.frequency, ends))
        autos = [g for g in np.einsum("kii->ik", self.matrix).real if g.any()]
        power = weight * [
            density_at(checked_psd(self.frequency, g), at, self.interpolation) for g in autos
        ]
        return np.asarray(power[:, (low < at) & (at < high)].sum(axis=1) / power.sum(axis=1))


def excitation_of(options: VibrationOptions) -> Excitation:
    table, rows = _table(options), options.excitation
    if rows and (options.psd_column or options.direction or options.reference != 1):
        raise InputError(
            "psd_column, direction and reference are for one input. With rows of excitation, give"
            " each its column, source and reference there."
        )
    if not rows:
        rows = [
            ExcitationRow(
                column=options.psd_column, source=options.direction, reference=options.reference
            )
        ]
    key = "each excitation's column" if options.excitation else "psd_column"
    names = [table.column(row.column, key) for row in rows]
    if len({*names}) < len(names):
        raise InputError(
            "Two excitations have the same column. Give each its own, and a row of correlation to"
            " say how they are related."
        )
    units = [_unit(table, name, options.psd_unit) for name in names]
    if options.psd_unit == "load" and "load" not in units:
        raise InputError(
            f'psd_unit is "load", and the header of {table.source} gives an acceleration. Correct'
            " the one that is wrong."
        )
    scale = np.array([1 / row.reference for row in rows])
    if options.reference_unit in G_PER:
        if "load" in units:
            raise InputError(
                'The PSD is of a load, not an acceleration. Set reference_unit = "psd".'
            )
        scale *= [G_PER[unit] / G_PER[options.reference_unit] for unit in units]
    matrix = _matrix(table, names, options) * np.outer(scale, scale) * 10 ** (options.decibels / 10)
    if not matrix.any():
        raise InputError(f"The PSD of {table.source} is zero everywhere. Check the column.")
    if options.excitation and (unused := [n for n in table.densities if n not in names]):
        _warn(f"The columns {listing(unused)} of {table.source} have no excitation and are unused.")
    return Excitation(
        title=table.source,
        columns=names,
        sources=[row.source for row in rows],
        units=units,
        frequency=table.frequency,
        matrix=matrix,
        interpolation=options.interpolation,
        densities=[table.densities[name] * 10 ** (options.decibels / 10) for name in names],
    )


def psd_loads(excitation: Excitation) -> Loads:
    """For the report."""
    frequency, rows, columns = excitation.frequency, [], {"Frequency (Hz)": excitation.frequency}
    at, weight = quadrature(frequency)
    inputs = zip(excitation.columns, excitation.units, excitation.densities, strict=True)
    for name, unit, density in inputs:
        square = 0.0
        if density.any():
            psd = checked_psd(frequency, density)
            square = float(weight @ density_at(psd, at, excitation.interpolation))
        span = "{:g} to {:g}".format(*excitation.span)
        rows.append([name, unit, span, f"{density.max():.4g}", f"{np.sqrt(square):.4g}"])
        columns[name] = density
    headings = ["Input", "Unit", "Frequency (Hz)", "Greatest PSD (unit^2/Hz)", "RMS (unit)"]
    chart = Chart("Input PSD", "PSD (unit^2/Hz)", log_y=True, log_x=True)
    return Loads("Random vibration", headings, rows, chart, columns)


def _table(options: VibrationOptions) -> PsdTable:
    if bool(options.psd) == bool(options.breakpoint):
        raise InputError("Give the PSD either as a table, with psd, or as rows of breakpoint.")
    if options.psd:
        return read_psd(Path(options.psd))
    try:
        frequency, density = checked_psd(
            [row.frequency for row in options.breakpoint], [row.psd for row in options.breakpoint]
        )
    except ArgumentError as error:
        raise InputError(f"breakpoint: {error}") from None
    return PsdTable("the breakpoints", frequency, {"psd": density}, {"psd": ""}, {})


def _unit(table: PsdTable, name: str, wanted: str) -> str:
    found, written = table.acceleration_unit(name), table.units[name]
    stated = table.stated_acceleration(name)
    if stated and wanted not in ("auto", "load", stated):
        raise InputError(
            f'psd_unit is "{wanted}", and the header of {table.source} says {stated} for "{name}".'
            " Correct the one that is wrong."
        )
    if not found and wanted == "auto" and (written or "/" in name):
        raise InputError(
            f'{table.source} gives "{name}" in no known unit of acceleration squared per Hz.'
            f' Set psd_unit to one of {listing(G_PER)}, or to "load" for a force or the like.'
        )
    return found or ("g" if wanted == "auto" else wanted)


def _matrix(table: PsdTable, names: list[str], options: VibrationOptions) -> Array:
    autos = np.column_stack([table.densities[name] for name in names])
    matrix = (autos[:, :, None] * np.eye(len(names))).astype(complex)
    crosses, keys = dict(table.crosses), [*map(key_of, names)]
    for row in options.correlation:
        if len({key_of(row.first), key_of(row.second)} & {*keys}) != 2:
            raise InputError(
                f'correlation names "{row.first}" and "{row.second}". Give the columns of two'
                f" excitations: {listing(names)}."
            )
        a, b = (names[keys.index(key_of(name))] for name in (row.first, row.second))
        if {(a, b), (b, a)} & crosses.keys():
            raise InputError(f'The cross-spectrum of "{a}" and "{b}" is given twice. Keep one.')
        size = np.sqrt(row.coherence * table.densities[a] * table.densities[b])
        crosses[a, b] = size * np.exp(1j * np.radians(row.phase))
    for (i, a), (j, b) in combinations(enumerate(names), 2):
        if not {(a, b), (b, a)} & crosses.keys():
            raise_doubt(
                "unrelated_inputs",
                f'"{a}" and "{b}" have no cross-spectrum and are taken as unrelated; related inputs'
                " can do more damage.",
                "Add a row of correlation, with coherence = 0 if they are so.",
                reach=len(names) ** 0.5,
            )
        matrix[:, i, j] = crosses.get((a, b), np.conj(crosses.get((b, a), 0)))
        matrix[:, j, i] = matrix[:, i, j].conj()
    sizes = np.sqrt(np.maximum(autos, 1e-100))
    least = np.linalg.eigvalsh(matrix / sizes[:, :, None] / sizes[:, None, :])[:, 0]
    impossible = np.flatnonzero(least < -0.01)  # allows for rounding to three digits
    if len(impossible):
        k = impossible[0]
        raise InputError(
            f"The cross-spectra of {table.source} are impossible at {table.frequency[k]:g} Hz: a"
            " coherence is above 1, or the coherences contradict each other. Check their units."
        )
    return matrix


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=1)
