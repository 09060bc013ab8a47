"""The tools of `pvfatigue psd`. Each returns the lines to print."""

import math
import re
import warnings
from argparse import Namespace
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from ... import kernels
from ...inputs.errors import InputError, error_of, listing
from ...inputs.loads.psd import PsdTable, read_spectra
from ...inputs.loads.records import read_record
from ...inputs.results.model import Array
from ...inputs.tables import key_of
from ...inputs.tables.table import number
from ...kernels.runtime.arguments import ArgumentError, require_positive
from .files import in_one_unit, psd_unit, read_columns, rms_unit, write_columns, write_psd

HOUR = 3600.0
_LINES_PER_OCTAVE = 24  # of a fatigue damage spectrum


def welch(given: Namespace) -> list[str]:
    record = read_record(given.files[0], given.column, given.rate)
    channels = record.channels
    densities, crosses = {}, {}
    for name, samples in channels.items():
        with warnings.catch_warnings(record=True) as caught:
            frequency, densities[name] = kernels.welch_psd(samples, record.rate, given.resolution)
        for warning in caught:
            warnings.warn(f"{name}: {warning.message}", stacklevel=1)
    if given.cross:
        for first, second in combinations(channels, 2):
            crosses[first, second] = kernels.welch_psd(
                channels[first], record.rate, given.resolution, other=channels[second]
            ).density
    units = {name: psd_unit(unit) for name, unit in record.units.items()}
    table = PsdTable("", frequency, densities, units, crosses)
    lines = f"{len(frequency):,} lines, {frequency[1]:.4g} Hz apart"
    return [lines, *_levels(table, "linear"), write_psd(given.out, table, given.files)]


def mission(given: Namespace) -> list[str]:
    files = [Path(file) for file, _ in given.phase]
    hours = [number(text) for _, text in given.phase]
    for (file, text), time in zip(given.phase, hours, strict=True):
        if not 0 < time < math.inf:
            raise InputError(f'The time of the phase {file} is "{text}". Give hours, above zero.')
    tables = [read_columns(file, given.column) for file in files]
    _require_same_names(tables)
    units, found = {}, {}
    for name in tables[0].densities:
        wanted = name if len(tables[0].densities) > 1 else ""
        columns = [(table, table.column(wanted, "--column")) for table in tables]
        phases, units[name] = in_one_unit(columns)
        found[name] = kernels.mission_psd(phases, hours, given.exponent, given.interpolation)
    frequency = np.unique(np.concatenate([psd.frequency for psd in found.values()]))
    densities = {name: np.interp(frequency, *psd) for name, psd in found.items()}
    table = PsdTable("", frequency, densities, units, {})
    about = f"{len(files)} phases, {sum(hours):g} hours, m = {given.exponent:g}"
    return [about, *_levels(table, given.interpolation), write_psd(given.out, table, files)]


def _require_same_names(tables: list[PsdTable]) -> None:
    """Tables of one PSD each may name it as they like."""
    first = tables[0]
    expected = set(map(key_of, first.densities))
    for table in tables:
        names = set(map(key_of, table.densities))
        if names != expected and (len(names) > 1 or len(expected) > 1):
            raise InputError(
                f"{table.source} has the PSDs {listing(table.densities)}, and {first.source}"
                f" {listing(first.densities)}. Name them alike, or choose with --column."
            )


def envelope(given: Namespace) -> list[str]:
    tables = [read_columns(file, given.column) for file in given.files]
    axes, unit = in_one_unit([(table, name) for table in tables for name in table.densities])
    frequency, density = kernels.envelope_psd(axes, given.interpolation)
    table = PsdTable("", frequency, {"envelope": density}, {"envelope": unit}, {})
    return [*_levels(table, given.interpolation), write_psd(given.out, table, given.files)]


def grms(given: Namespace) -> list[str]:
    return _levels(read_columns(given.files[0], given.column), given.interpolation)


def fds(given: Namespace) -> list[str]:
    require_positive(hours=given.hours)
    table = read_columns(given.files[0], given.column)
    low, high = table.frequency[table.frequency > 0][[0, -1]]
    natural = np.geomspace(low, high, int(_LINES_PER_OCTAVE * math.log2(high / low)) + 2)
    lines, columns = [], {}
    for name, density in table.densities.items():
        damage = kernels.fatigue_damage_spectrum(
            table.frequency,
            density,
            natural,
            given.hours * HOUR,
            slope=given.slope,
            intercept=given.intercept,
            damping=given.damping,
            stiffness=given.stiffness,
            response=given.response,
            interpolation=given.interpolation,
        )
        columns[f"{name} damage"] = damage
        lines.append(f"{name}: at most {damage.max():.4g}, at {natural[damage.argmax()]:.4g} Hz")
    return [*lines, write_columns(given.out, natural, columns, given.files)]


def accelerate(given: Namespace) -> list[str]:
    require_positive(hours=given.hours, test_hours=given.test_hours)
    table = read_columns(given.files[0], given.column)
    first = next(iter(table.densities.values()))
    factor = kernels.accelerated_psd(
        table.frequency, first, given.hours, given.test_hours, given.exponent
    ).exaggeration
    test = replace(
        table,
        densities={name: factor * values for name, values in table.densities.items()},
        crosses={pair: factor * values for pair, values in table.crosses.items()},
    )
    about = f"Exaggeration factor {factor:.4g} ({10 * math.log10(factor):+.2f} dB)"
    return [about, *_levels(test, given.interpolation), write_psd(given.out, test, given.files)]


def bands(given: Namespace) -> list[str]:
    table = read_columns(given.files[0], given.column)
    densities: dict[str, Array] = {}
    units: dict[str, str] = {}
    for name, density in table.densities.items():
        own = {name: density}
        for level in given.db:
            _, lower, upper = kernels.tolerance_bands(table.frequency, density, level)
            own |= {f"{name} -{level:g}dB": lower, f"{name} +{level:g}dB": upper}
        densities |= own
        units |= dict.fromkeys(own, table.units[name] or psd_unit(table.acceleration_unit(name)))
    table = PsdTable("", table.frequency, densities, units, {})
    return [*_levels(table, given.interpolation), write_psd(given.out, table, given.files)]


def damping(given: Namespace) -> list[str]:
    path = given.files[0]
    table, frequency, headers = read_spectra(path)
    by_key = {key_of(name): header for name, header in headers.items()}
    responses = [name for name in headers if not re.search("phase|coher", name.lower())]
    lines = []
    for name in given.column or responses:
        if key_of(name) not in by_key:
            raise InputError(f'{path} has no column "{name}". Choose from {listing(headers)}.')
        column, unit = by_key[key_of(name)]
        kind = _kind_of_response(unit or name) if given.kind == "auto" else given.kind
        values = table.measured(column).values
        if kind == "db":
            values = 10 ** ((values - values.max()) / 20)
        table.refuse(values < 0, column, "this is negative. Give a magnitude, or --kind db.")
        if kind == "psd":
            values = np.sqrt(values)
        try:
            peaks = kernels.half_power_damping(frequency, values, given.floor)
        except ArgumentError as error:
            raise InputError(f'{path}, column "{column}": {error}') from None
        lines.append(f"{name}, read as {kind}:")
        for hertz, ratio in zip(*peaks, strict=True):
            lines.append(f"  {hertz:.5g} Hz, damping {ratio:.4g}")
    return lines


def _kind_of_response(header: str) -> str:
    text = key_of(header)
    if text.startswith("db"):
        return "db"
    return "psd" if re.search("/hz|psd", text) else "magnitude"


def exponent(given: Namespace) -> list[str]:
    from ...job.file import read_job
    from ...kernels.vibration.acceleration import warn_of_exaggeration

    require_positive(test_hours=given.test_hours)
    job, lines = given.files[0], []
    stages = [stage for stage in read_job(job) if stage.table in ("model", "vibration")]
    if len(stages) == 1:
        raise InputError(f"{job} has no [vibration]. Add one, with the PSD of service.")
    last: Any = stages[0].kind(**stages[0].options)
    for stage in stages[1:]:
        last = stage.kind(last, **stage.options)
        try:
            if not (last.options().duration or last.options().target_life):
                raise InputError("Set duration or target_life to the time in service.")
            node = last.critical_node()
            m, service = node.exponent(given.test_hours * HOUR), node.setup.duration
        except (InputError, ArgumentError) as error:
            raise error_of(f"{job}, {stage.title}: {error}") from None
        factor = (service / (given.test_hours * HOUR)) ** (2 / m)
        for text in last.warnings:
            warnings.warn(text, stacklevel=1)
        warn_of_exaggeration(factor)
        if last.options().region:
            warnings.warn(
                f"m is for the material at node {node.number}, and the test may do too little"
                " damage to the others. Find theirs with a mask, and take the least m.",
                stacklevel=1,
            )
        rms, strength = float(node.moments.rms[0]), last.yield_strength(node.material)
        reach = 3 * rms * math.sqrt(factor) + node.static
        if 0 < strength < reach:
            warnings.warn(
                f"In the test 3 sigma passes the yield strength ({strength:g} MPa); it reaches"
                f" {reach:,.0f} MPa. Lengthen the test.",
                stacklevel=1,
            )
        lines += [
            f"{stage.title}: m = {m:.4f} gives the damage of {service / HOUR:g} hours,"
            f" {node.rate * service:.4g}, in {given.test_hours:g} hours at node {node.number}",
            f"  exaggeration factor {factor:.4g} ({10 * math.log10(factor):+.2f} dB); RMS stress"
            f" {rms:.4g} MPa in service, {rms * math.sqrt(factor):.4g} MPa in the test",
        ]
    return lines


def _levels(table: PsdTable, interpolation: str) -> list[str]:
    lines = []
    for name, density in table.densities.items():
        unit = table.acceleration_unit(name) or rms_unit(table.units[name])
        level = kernels.grms(table.frequency, density, interpolation)
        label = "gRMS" if unit == "g" else f"{unit} RMS".strip()
        lines.append(f"{name}: {level:.5g} {label}")
    return lines
