"""The options of FatigueVibration."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...inputs.errors import listing
from ...inputs.loads.psd import G_PER
from ...inputs.materials import built_in
from ...inputs.units import MM_PER
from ...kernels.vibration import COMBINATIONS, INTERPOLATIONS, METHODS
from ..assessment.life import SECONDS, LifeOptions
from ..assessment.options import CommonOptions
from ..assessment.sn_curves import CurveOptions
from ..base.options import Options, like, option, required
from ..loading.options import LoadingOptions, RegionRow

_PSD, _MODES, _STATIC, _ARRAYS = "PSD", "Modes", "Static stress", "Input arrays"
_MODAL, _HARMONIC = ("route", "auto", "modal"), ("route", "auto", "harmonic")


@dataclass(frozen=True)
class BreakpointRow(Options):
    frequency: float = required("Rising from row to row.", unit="Hz", minimum=0)
    psd: float = required("In g^2/Hz, unless psd_unit says otherwise.")


@dataclass(frozen=True)
class ExcitationRow(Options):
    column: str = required("Its column in the PSD table.")
    source: str = option(
        "",
        "Its column of participation factors; or its harmonic run, as a number from 1 or"
        " the name of the real array. By default, the one named like its column, or else"
        " the runs in order.",
    )
    reference: float = option(
        1.0,
        "The amplitude that the harmonic run was solved for, in the unit that the PSD is the square"
        " of: 1 for a run at 1 g and a PSD in g^2/Hz. On the modal route it divides the"
        " participation.",
        positive=True,
    )


@dataclass(frozen=True)
class CorrelationRow(Options):
    first: str = required("The column of one.")
    second: str = required("The column of the other.")
    coherence: float = option(1.0, "|G12|^2 / (G1 G2).", minimum=0, maximum=1)
    phase: float = option(0.0, "By which the second leads the first.", unit="deg")


@dataclass(frozen=True)
class ModeRow(Options):
    number: int = required("Counted from 1.", minimum=1)
    damping: float = option(0.0, "With 0, unchanged.", minimum=0, maximum=0.99)
    frequency: float = option(0.0, "With 0, unchanged.", unit="Hz", minimum=0)
    participation: float = option(0.0, "For one excitation. With 0, unchanged.")
    array: str = option("", "Its stress, where the modes are arrays of one step.")


@dataclass(frozen=True)
class LineRow(Options):
    frequency: float = required("Rising from row to row.", unit="Hz", minimum=0)
    real: str = required("The array of the real part.")
    imaginary: str = required("The array of the imaginary part.")


@dataclass(frozen=True)
class _Input(Options):
    stress_array: str = like(
        LoadingOptions,
        "stress_array",
        "The modal stress, or the real part of the harmonic stress.",
        group=_ARRAYS,
    )
    imaginary_array: str = option(
        "auto",
        "The imaginary part. auto pairs names such as STRESS and STRESSI, or s_re and s_im.",
        picks="tensor",
        when=_HARMONIC,
        group=_ARRAYS,
        advanced=True,
    )
    stress_unit: str = like(LoadingOptions, "stress_unit", group=_ARRAYS)
    component_order: str = like(LoadingOptions, "component_order", group=_ARRAYS)
    check_units: bool = like(
        LoadingOptions,
        "check_units",
        "Refuse a greatest RMS stress above 50,000 MPa, or below 0.01 MPa but not zero.",
        group=_ARRAYS,
    )
    line: Sequence[LineRow] = option(
        (),
        "A harmonic response that is given as arrays of one step.",
        when=_HARMONIC,
        group="Frequency lines",
        advanced=True,
    )
    region: Sequence[RegionRow] = like(LoadingOptions, "region")


@dataclass(frozen=True)
class VibrationOptions(CurveOptions, _Input, CommonOptions):
    material: str = option(
        "",
        f"A built-in material ({listing(built_in(), 99)}) or a TOML file. In a job, that of"
        " [loading] serves too.",
        picks="file",
    )
    route: str = option(
        "auto",
        "Whether the response comes from a harmonic run or from modes. auto is modal if modes or"
        " mode is given.",
        choices=("auto", "harmonic", "modal"),
    )
    combination: str = option(
        COMBINATIONS[0],
        "The equivalent stress: the absolute maximum principal stress at each frequency, the von"
        " Mises stress for spectra, or the normal stress on the most damaged plane.",
        choices=COMBINATIONS,
    )
    method: str = option(
        METHODS[0],
        "How cycles are counted. narrow_band counts one for each zero crossing, and"
        " narrow_band_peak one for each peak.",
        choices=METHODS,
    )
    cutoff: float = option(
        0.0,
        "Leave out amplitudes, not ranges, above so many times the RMS stress. With 0, none.",
        minimum=0,
        advanced=True,
    )
    psd: str = option(
        "",
        "A table with a column of frequencies in Hz, and a one-sided PSD for each input.",
        picks="file",
        group=_PSD,
    )
    psd_column: str = option("", "The column to use, if there are several.", group=_PSD)
    psd_unit: str = option(
        "auto",
        "What the PSD is the square of, per Hz. auto reads the header, and is g without a unit"
        " there. load is a force or the like, in the unit of the model.",
        choices=("auto", *G_PER, "load"),
        group=_PSD,
    )
    reference: float = like(ExcitationRow, "reference", group=_PSD)
    reference_unit: str = option(
        "unstated",
        "The unit of reference: that of the PSD, or another, which is converted. A harmonic run"
        " for which neither is set is a doubt.",
        choices=("unstated", "psd", *G_PER),
        group=_PSD,
    )
    decibels: float = option(
        0.0,
        "Raises the PSD, as to the edge of a tolerance band.",
        unit="dB",
        minimum=-100,
        maximum=100,
        group=_PSD,
    )
    interpolation: str = option(
        INTERPOLATIONS[0],
        "auto joins breakpoints on log-log axes, and on linear axes the lines of a spectrum: 16 or"
        " more evenly spaced, or any less than 2% apart.",
        choices=INTERPOLATIONS,
        group=_PSD,
        advanced=True,
    )
    breakpoint: Sequence[BreakpointRow] = option(
        (), "The PSD of one input, in place of a table.", group="Breakpoints", advanced=True
    )
    excitation: Sequence[ExcitationRow] = option(
        (), "Several inputs that act at once.", group="Excitations", advanced=True
    )
    correlation: Sequence[CorrelationRow] = option(
        (),
        "For two excitations whose cross-spectrum is not in the table.",
        when=("excitation",),
        group="Correlations",
    )
    modes: str = option(
        "",
        "The .dat file of a CalculiX frequency step; or a table with the columns mode, frequency,"
        " damping, and participation factors for each direction or load.",
        picks="file",
        when=_MODAL,
        group=_MODES,
    )
    direction: str = option(
        "", "The column of participation factors, such as z.", when=_MODAL, group=_MODES
    )
    damping: float = option(
        0.0,
        "The ratio to critical damping of each mode that has none of its own: 0.02 for 2%.",
        minimum=0,
        maximum=0.99,
        when=_MODAL,
        group=_MODES,
    )
    length_unit: str = option(
        "auto",
        "The solver's unit of length, in which participation factors take an acceleration. auto is"
        " the unit set on Fatigue Results Reader, and mm after any other source.",
        choices=("auto", *MM_PER),
        when=_MODAL,
        group=_MODES,
        advanced=True,
    )
    mode: Sequence[ModeRow] = option(
        (),
        "Values for single modes, which replace those of the files.",
        when=_MODAL,
        group="Single modes",
        advanced=True,
    )
    duration: float = option(
        0.0,
        "The exposure that damage is given for. With 0, target_life, or else one hour.",
        unit="s",
        minimum=0,
        group="Life",
    )
    life_unit: str = option(
        "hours", "The unit of life and of target_life.", choices=tuple(SECONDS), group="Life"
    )
    target_life: float = like(LifeOptions, "target_life")
    bands: str = option(
        "",
        "Frequencies that part the bands for dominant_band, as in 50, 100, 150. Without any, thirds"
        " of an octave.",
        unit="Hz",
        group="Life",
        advanced=True,
    )
    static_source: str = option(
        "",
        "A static stress, such as a preload: a step or an array, given like a case's source."
        " Its greatest principal stress is the mean of every cycle.",
        group=_STATIC,
        advanced=True,
    )
    static_stress: float = option(
        0.0, "A mean stress added at every node.", unit="MPa", group=_STATIC, advanced=True
    )

    @property
    def exposure(self) -> float:
        """The time that the damage is given for, in s."""
        return self.duration or self.target_life * SECONDS[self.life_unit] or 3600.0

    @property
    def has_mean(self) -> bool:
        return bool(self.static_source or self.static_stress)
