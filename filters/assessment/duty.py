"""What is repeated until the part fails: the history, one cycle, or a spectrum of blocks."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...inputs.doubts import raise_doubt
from ...inputs.errors import InputError
from ...inputs.loads.spectra import TWIST, Spectrum, read_spectrum, twist
from ...inputs.loads.units import SolverUnits, excess_over_solver
from ...inputs.results.model import Array
from ..base.options import Options, option
from ..loading.history import Event, History, rows_of
from ..reader.solver_steps import SolverSteps

_GROUP = "What repeats"
_SCALED = ("cycles", "constant", "spectrum", TWIST)


@dataclass(frozen=True)
class DutyOptions(Options):
    cycles: str = option(
        "history",
        "What is repeated: the loading's history with its events; one cycle of constant amplitude;"
        " the blocks of a spectrum table; or TWIST's 4,000 flights. The last three scale the"
        " reference step, which for TWIST is level flight. Preload and residual stress are held.",
        choices=("history", *_SCALED[1:]),
        group=_GROUP,
    )
    stress_ratio: float = option(
        -1.0,
        "R of the constant cycle, which runs from the reference step to R times it.",
        when=("cycles", "constant"),
        group=_GROUP,
    )
    spectrum: str = option(
        "",
        "A table of blocks: cycles, and mean and amplitude, or max and min, as multiples of the"
        " reference step.",
        picks="file",
        when=("cycles", "spectrum"),
        group=_GROUP,
    )
    reference_step: int = option(
        0,
        "The step that is scaled: its number in the file, or its row of the load table. With 0, the"
        " only one that is loaded.",
        minimum=0,
        when=_SCALED,
        group=_GROUP,
    )
    repeat_duration: float = option(
        0.0,
        "The time that one repeat stands for. With 0, the loading's duty_hours, or else the time of"
        " its load tables or sines.",
        unit="s",
        minimum=0,
        group=_GROUP,
    )


@dataclass(frozen=True)
class Duty:
    """One repeat: event k is the rows `bounds[k]` to `bounds[k + 1]`, `repeats[k]` times over."""

    weights: Array | None  # (rows, cases), held stress included; None for the identity
    bounds: Array
    repeats: Array
    names: list[str]
    blocks: bool  # each event is one cycle, high then low, and nothing is counted between events
    duration: float  # s; 0 if unknown
    flights: float = 0.0  # 0 if unknown

    @property
    def has_rare_events(self) -> bool:
        """Whether some event comes less than once in a repeat."""
        return not self.blocks and bool(self.repeats.min() < 1)

    @property
    def events(self) -> tuple[tuple[int, float], ...]:
        """The steps and the repeats of each, as `kernels.Counting` takes them."""
        if self.has_rare_events:
            rarest = int(self.repeats.argmin())
            raise InputError(
                f'Event "{self.names[rarest]}" comes {self.repeats[rarest]:.3g} times in a duty'
                " cycle, and this analysis follows the events in their order, so each must come at"
                " least once. Raise the repeats that are below 1 to 1, and allow no retardation. Or"
                " list, one after another, as many duty cycles as hold every event."
            )
        return tuple(zip(np.diff(self.bounds), self.repeats, strict=True))


def duty_of(options: DutyOptions, history: History) -> Duty:
    _refuse_unused(options)
    if options.cycles == "history":
        stated = options.repeat_duration, history.duration
        if all(stated) and not math.isclose(*stated, rel_tol=1e-6):
            raise InputError(
                f"repeat_duration is {options.repeat_duration:g} s, and the loading's duty_hours"
                f" make a repeat {history.duration:g} s long. Set repeat_duration to 0."
            )
        return _events(history, options.repeat_duration or history.duration)
    spectrum = spectrum_of(options)
    levels = np.column_stack([spectrum.high, spectrum.low]).reshape(-1, 1)
    scaled, held = _reference(history, options.reference_step, reverses=bool(levels.min() < 0))
    return Duty(
        weights=levels * scaled + held,
        bounds=np.arange(0, len(levels) + 1, 2),
        repeats=spectrum.cycles,
        names=[f"block {number}" for number in range(1, len(spectrum.cycles) + 1)],
        blocks=True,
        duration=options.repeat_duration,
        flights=spectrum.flights,
    )


def _refuse_unused(options: DutyOptions) -> None:
    def unused(name: str, default: object, user: str) -> InputError:
        return InputError(
            f'{name} is set, and cycles = "{options.cycles}" does not use it. Set cycles ='
            f' "{user}", or set {name} back to {default!r}.'
        )

    if options.stress_ratio != -1 and options.cycles != "constant":
        raise unused("stress_ratio", -1, "constant")
    if options.spectrum and options.cycles != "spectrum":
        raise unused("spectrum", "", "spectrum")
    if options.reference_step and options.cycles == "history":
        raise unused("reference_step", 0, "constant")


def _events(history: History, duration: float) -> Duty:
    events = history.events or (Event("history", 0, history.steps),)
    passes = [_rows(event, history.pulses) for event in events]
    rows, weights = np.concatenate(passes), history.weights
    if not np.array_equal(rows, np.arange(history.steps)):
        weights = (np.eye(history.steps) if weights is None else weights)[rows]
    if not duration and all(event.duration or event.stop - event.start == 1 for event in events):
        duration = math.fsum(event.duration * event.repeats for event in events)
    bounds = np.cumsum([0, *map(len, passes)])
    repeats = np.array([event.repeats for event in events], float)
    names = [event.name for event in events]
    return Duty(weights, bounds, repeats, names, blocks=False, duration=duration)


def _rows(event: Event, pulses: int) -> Array:
    """The steps of one pass. Each pulse starts from the static state, step 0, and returns to it."""
    rows = np.arange(event.start, event.stop)
    if not pulses:
        return rows
    steps: list[int] = []
    for row in rows.tolist():
        steps += [0, row, 0] if 0 < row <= pulses else [row]
    return np.array(steps)


def spectrum_of(options: DutyOptions) -> Spectrum:
    if options.cycles == TWIST:
        return twist()
    if options.cycles == "constant":
        if options.stress_ratio == 1:
            raise InputError("stress_ratio is 1, which is no cycle. Give least over greatest load.")
        high, low = max(1, options.stress_ratio), min(1, options.stress_ratio)
        return Spectrum(cycles=np.ones(1), high=np.array([high], float), low=np.array([low], float))
    if not options.spectrum:
        raise InputError('cycles is "spectrum". Set spectrum to the table of its blocks.')
    spectrum = read_spectrum(Path(options.spectrum))
    if reach := excess_over_solver(spectrum.unit, SolverUnits()):
        raise_doubt(
            "load_unit",
            f"{options.spectrum} gives its levels in {spectrum.unit}, and they are taken as"
            " multiples of the reference step.",
            f"If that step is for 1 {spectrum.unit}, take the unit out of the header; if not,"
            " divide the levels by its load.",
            reach,
        )
    return spectrum


def _reference(history: History, step: int, reverses: bool) -> tuple[Array, Array]:
    """The weights of the reference step that are scaled, and those that are held."""
    weights = np.eye(history.steps) if history.weights is None else history.weights
    held = np.zeros_like(weights) if history.fixed is None else history.fixed
    loaded = np.flatnonzero((weights != held).any(axis=1))
    if not step and len(loaded) != 1:
        raise InputError(
            f"The history has {len(loaded):,} loaded steps. Set reference_step to the one that is"
            ' to be scaled, or count them all with cycles = "history".'
        )
    row = rows_of([step], history.residual_step, "reference_step")[0] if step else loaded[0]
    if row not in loaded:
        raise InputError(
            f"reference_step is {step}, which is no loaded step of the {history.steps:,} in the"
            " history. Give one that carries the load."
        )
    if step and history.solver_steps and row < len(history.names):
        taken = int(history.step_numbers(np.array(row))) - 1
        solver = SolverSteps(history.solver_steps)
        for doubt in solver.doubts([taken], "reference_step", takes_names=False):
            raise_doubt(doubt.code, doubt.cause, doubt.cure)
    scaled = weights[row] - held[row]
    for load in dict.fromkeys(history.loads[case] for case in np.flatnonzero(scaled)):
        if load and reverses and history.loads.count(load) > 1:
            raise_doubt(
                "one_sided_case",
                f'Load "{load}" has a case for each sign, and negative levels only reverse the'
                " reference step's.",
                "To use both cases, give the cycles as a load table.",
                reach=2.0,
            )
    return scaled, held[row]
