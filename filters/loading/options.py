"""The options of FatigueLoading."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...inputs.errors import listing
from ...inputs.materials import built_in
from ...inputs.units import MPA_PER
from ...kernels.runtime.arguments import MAX_STEPS
from ..base.options import Options, option, required

_CASES, _SINES = "Unit load cases", "Loads as sines"
_PLASTIC = "Elastic-plastic results"
_LOAD = "The name of the load."


@dataclass(frozen=True)
class CaseRow(Options):
    load: str = required(_LOAD)
    source: str = required(
        'A step number from 1; the end of a step of the solver, such as "step 2" or'
        ' "subcase 20"; or the name of a stress array.'
    )
    reference: float | str = required(
        'The load in that run; its sign is the side served. With a unit, as in "10 kN",'
        " tables are converted to it.",
        takes_unit=True,
    )


@dataclass(frozen=True)
class SineRow(Options):
    load: str = required(_LOAD)
    mean: float = option(0.0, "In the unit of the load's reference.")
    amplitude: float = option(0.0, "Half the range, in the same unit.")
    frequency: float = option(1.0, "Cycles per second.", unit="Hz", minimum=0)
    phase: float = option(0.0, "The angle at time zero.", unit="deg")


@dataclass(frozen=True)
class PulseRow(Options):
    load: str = required(_LOAD)
    static: float = option(0.0, "The load that is always there.")
    peak: float = option(0.0, "What the pulse adds to it, from zero and back.")


@dataclass(frozen=True)
class AdjustRow(Options):
    load: str = required(_LOAD)
    scale: float = option(1.0, "A factor on the load.")
    flip: bool = option(False, "Reverse the load's sign.")


@dataclass(frozen=True)
class EventRow(Options):
    name: str = required("The name of the event.")
    source: str = required(
        "Its load table; a pattern such as wind_*.outb, which makes an event of each file; or a"
        " range of steps or rows such as 1-35.",
        picks="file",
    )
    repeats: float | str = option(
        1.0,
        "How many times it comes in a row: 0.001 is once in a thousand duty cycles. Or its time,"
        ' as in "350 h", or its share of duty_hours, as in "12 %".',
        positive=True,
        takes_unit=True,
    )


@dataclass(frozen=True)
class RegionRow(Options):
    array: str = required("A point or cell array, or one of the words set and block.")
    value: str = required("Its value there; or a set's name; or a block's name or number from 1.")
    material: str = required("A built-in material or a TOML file.")


@dataclass(frozen=True)
class LoadingOptions(Options):
    material: str = option(
        "",
        f"A built-in material ({listing(built_in(), 99)}) or a TOML file. The filters downstream"
        " take their limits from it.",
        picks="file",
    )
    stress_array: str = option(
        "auto",
        "The array that holds the stress tensor. With auto there must be only one candidate.",
        picks="tensor",
    )
    stress_unit: str = option(
        "auto",
        "The unit of the input's stress. With auto it is the unit set on Fatigue Results Reader,"
        " and MPa after any other source.",
        choices=("auto", *MPA_PER),
    )
    component_order: str = option(
        "",
        "The order of components that carry no names, if it is not xx yy zz xy yz xz.",
        advanced=True,
    )
    check_units: bool = option(
        True,
        "Refuse a history whose greatest stress is above 50,000 MPa or below 0.01 MPa.",
        advanced=True,
    )
    load_scale: float = option(
        1.0,
        "A factor on all loads or time steps. Residual stress stays as it is.",
        positive=True,
        slider=(0.1, 3),
    )
    include_unloaded: bool = option(
        False, "Add the state at rest as a last step, for the start-stop cycle."
    )
    residual: str = option(
        "",
        "A residual stress present in every step: a step or an array, given like a case's source."
        " It must not be contained in the other runs.",
        advanced=True,
    )
    strain_array: str = option(
        "",
        "For an elastic-plastic run: the array of the total strain tensor. Fatigue Strain Life then"
        " takes the stress and the strain as they are, with no Neuber step.",
        group=_PLASTIC,
        advanced=True,
    )
    shear_strain: str = option(
        "tensor",
        "Whether that array holds the shears of the tensor, or the engineering ones, which are"
        " twice as great.",
        choices=("tensor", "engineering"),
        group=_PLASTIC,
        advanced=True,
    )
    case_table: str = option(
        "",
        "Unit load cases from a file, before any that are typed: a table with the columns load,"
        " source and reference. Further columns may give each load's sine, as in sine_table, and"
        " mark the baseline with yes.",
        picks="file",
        group=_CASES,
    )
    case: Sequence[CaseRow] = option(
        (),
        "The unit load cases. Without any, the input's time steps are the history. A load with one"
        " case uses it for both signs.",
        group=_CASES,
    )
    baseline: str = option(
        "",
        "The load whose case is contained in every other run, and is subtracted from them.",
        group=_CASES,
    )
    table: str = option(
        "",
        "A table (text, .xlsx, .rsp or .outb) with a column for each load and a row for each step."
        " A column without a unit is in that of its reference.",
        picks="file",
        group="Loads from a table",
    )
    ignore_columns: str = option(
        "",
        "Columns of the table, besides Time and Step, that are not loads: names or patterns"
        " such as Wind*, separated by commas; or * for all that have no case.",
        group="Loads from a table",
        advanced=True,
    )
    start_time: float = option(
        0.0,
        "Leave out the rows of each load table before this time, such as the start-up of a"
        " simulation. With 0 nothing is left out.",
        unit="s",
        minimum=0,
        group="Loads from a table",
        advanced=True,
    )
    racetrack: float = option(
        0.0,
        "Shorten a long table by dropping reversals of up to this part of each load's range. The"
        " small cycles go with them, and a peak can fall by as much.",
        minimum=0,
        maximum=0.5,
        group="Loads from a table",
        advanced=True,
    )
    sine_table: str = option(
        "",
        "A table with a row for each sine, and columns load, mean, amplitude, frequency, phase.",
        picks="file",
        group=_SINES,
    )
    sine: Sequence[SineRow] = option(
        (),
        "Loads given as mean + amplitude sin(2 pi frequency t + phase).",
        group=_SINES,
    )
    steps: int = option(
        35,
        "How many steps sample the sines, when there is no table.",
        minimum=2,
        maximum=MAX_STEPS,
        group=_SINES,
    )
    duration: float = option(
        0.0,
        "The time those steps cover. With 0 it is one period common to all sines.",
        unit="s",
        minimum=0,
        group=_SINES,
        advanced=True,
    )
    pulse: Sequence[PulseRow] = option(
        (),
        "In place of a table or sines: static loads, and pulses that come one at a time.",
        group="Pulses",
        advanced=True,
    )
    adjust: Sequence[AdjustRow] = option(
        (),
        "Changes to single loads, made before the case for their sign is chosen.",
        group="Changes to single loads",
        advanced=True,
    )
    event: Sequence[EventRow] = option(
        (),
        "A duty cycle: events in order, each so many times. Life counts the cycles between them"
        " too; the other analyses see all their steps as one history.",
        group="Events",
        advanced=True,
    )
    event_table: str = option(
        "",
        "More events, after those: a table with the columns name, source, and one of repeats,"
        " hours and share.",
        picks="file",
        group="Duty cycle",
        advanced=True,
    )
    duty_hours: float = option(
        0.0,
        "The time that one duty cycle stands for, such as 8766 for a year. Shares of time need it,"
        " and must fill it. With 0 it is the sum of the events' times.",
        unit="h",
        minimum=0,
        group="Duty cycle",
        advanced=True,
    )
    region: Sequence[RegionRow] = option(
        (),
        "Parts of the model that are of another material. A node of two gets the worse result.",
        group="Regions",
        advanced=True,
    )
