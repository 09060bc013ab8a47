"""The S-N curve and the mean-stress rule that a filter's options and a material give."""

from dataclasses import dataclass
from pathlib import Path

from ... import kernels
from ...inputs.errors import InputError, listing
from ...inputs.loads.curves import read_sn_points
from ...inputs.materials.inheritance import BASQUIN, HANDBOOK
from ...kernels.runtime.arguments import COMPRESSIONS, MEAN_RULES, ArgumentError
from ..base.options import option
from . import endurance
from .material_values import MaterialLookup
from .mean_stress import NO_END, RULE_STRENGTHS, MeanRule
from .options import override, rule_strength

_CURVE, _MEAN = "S-N curve (0: from the material)", "Mean stress (0: from the material)"
_FOR_BASQUIN, _FOR_HANDBOOK = ("curve", "auto", "basquin"), ("curve", "handbook")


@dataclass(frozen=True)
class CurveOptions(endurance.PartOptions):
    curve: str = option(
        "auto",
        "The form of the S-N curve. auto takes the one that is set on this filter, or else the"
        " material's: the file's own before an inherited one, and then its Basquin curve,"
        " or else its MIL-HDBK-5J curve.",
        choices=("auto", "basquin", "handbook", "table"),
        group=_CURVE,
    )
    curve_table: str = option(
        "",
        "S-N points for R = -1: a column of cycles or reversals, and one of amplitude or range, in"
        " MPa unless the header gives a unit.",
        picks="file",
        when=("curve", "auto", "table"),
        group=_CURVE,
    )
    fatigue_strength_coefficient: float = override(
        "fatigue_strength_coefficient", when=_FOR_BASQUIN, group=_CURVE
    )
    fatigue_strength_exponent: float = override(
        "fatigue_strength_exponent", when=_FOR_BASQUIN, group=_CURVE
    )
    handbook_a: float = override("handbook_a", when=_FOR_HANDBOOK, group=_CURVE)
    handbook_b: float = override("handbook_b", when=_FOR_HANDBOOK, group=_CURVE)
    handbook_c: float = override("handbook_c", when=_FOR_HANDBOOK, group=_CURVE)
    handbook_p: float = override("handbook_p", when=_FOR_HANDBOOK, group=_CURVE)
    knee_cycles: float = option(
        0.0,
        "The cycles, not reversals, past which the curve has its second slope. With 0, no knee.",
        minimum=0,
        group=_CURVE,
        advanced=True,
    )
    knee_slope: float = option(
        0.0,
        "k of N ~ amplitude^-k past the knee. With 0, smaller cycles do no damage.",
        minimum=0,
        group=_CURVE,
        advanced=True,
    )
    survival: float = option(
        0.5,
        "The probability of survival, from the curve's scatter in life.",
        minimum=0.5,
        maximum=0.999999,
        group=_CURVE,
    )
    life_scatter: float = override("life_scatter", group=_CURVE)
    mean_stress: str = option(
        "auto",
        "The mean-stress rule, as in Fatigue Strength. auto is goodman, except that a handbook"
        " curve has its own term and takes no other.",
        choices=("auto", *MEAN_RULES, "none"),
        group=_MEAN,
    )
    compression: str = option(
        COMPRESSIONS[0],
        "A negative mean stress counts as zero (ignore), as tension (mirror), or as the rule's"
        " formula has it (extend). A handbook curve always extends.",
        choices=COMPRESSIONS,
        group=_MEAN,
        advanced=True,
    )
    strength: float = rule_strength(group=_MEAN)
    walker_exponent: float = override(
        "walker_exponent", when=("mean_stress", "walker"), group=_MEAN
    )
    ultimate_strength: float = override("ultimate_strength", group=_MEAN)

    @property
    def handbook_constants(self) -> tuple[float, float, float, float]:
        return self.handbook_a, self.handbook_b, self.handbook_c, self.handbook_p


def curve_of(options: CurveOptions, material: MaterialLookup) -> "kernels.SNCurve":
    """The `SNCurve` of the part. Kf is not in it: see `endurance.stress_factor`."""
    return of_the_part(specimen_curve(options, material), options, material)


def specimen_curve(options: CurveOptions, material: MaterialLookup) -> "kernels.SNCurve":
    form = _form(options, material)
    if form == "table":
        return _tabulated(Path(options.curve_table))
    if form == "basquin":
        return kernels.basquin_curve(*map(material, BASQUIN))
    if options.handbook_a:  # a curve of the user's own, whose C may be 0
        return kernels.handbook_curve(*options.handbook_constants)
    return kernels.handbook_curve(*map(material, HANDBOOK))


def is_on_the_filter(options: CurveOptions) -> bool:
    """Whether the options replace the material's curve."""
    basquin = options.fatigue_strength_coefficient, options.fatigue_strength_exponent
    return bool(options.curve_table) or any((*basquin, *options.handbook_constants))


def of_the_part(
    curve: "kernels.SNCurve", options: CurveOptions, material: MaterialLookup
) -> "kernels.SNCurve":
    """A specimen's curve with the survival, the knee and Marin's factors."""
    if options.survival > 0.5:
        if options.reliability > 0.5:
            raise InputError("survival and reliability both allow for scatter. Set only one.")
        own = _form(options, material) == "handbook" and not options.handbook_a
        scatter = material("handbook_scatter" if own else "life_scatter", "life_scatter")
        curve = curve.at_survival(options.survival, scatter)
    if options.knee_cycles:
        curve = curve.with_knee(options.knee_cycles, options.knee_slope)
    elif options.knee_slope:
        raise InputError("knee_slope is set. Set knee_cycles to say where it starts.")
    return curve.scaled(endurance.limit_factor(options, material))


def mean_rule(
    options: CurveOptions, material: MaterialLookup, curve: "kernels.SNCurve"
) -> MeanRule:
    """The one that goes with the curve."""
    name, exponent, compression = options.mean_stress, 0.5, options.compression
    if curve.walker_exponent:
        if name != "auto":
            raise InputError(
                f'mean_stress is "{name}", and a handbook curve holds its own mean-stress term.'
                ' Set mean_stress = "auto", or choose another curve.'
            )
        name, exponent, compression = "walker", curve.walker_exponent, "extend"
    elif name == "walker":
        exponent = material("walker_exponent")
    elif name == "auto":
        name = "goodman"
    elif name == "none":
        return MeanRule("goodman", NO_END)
    key = RULE_STRENGTHS[name]
    strength = material(key, "strength" if options.strength or key == "yield_strength" else key)
    return MeanRule(name, strength, compression, exponent)


def rule_end(options: CurveOptions, material: MaterialLookup) -> str:
    """The material's key that the option `strength` stands for."""
    if _form(options, material) == "handbook":
        return RULE_STRENGTHS["walker"]
    return RULE_STRENGTHS.get(options.mean_stress, RULE_STRENGTHS["goodman"])


def _form(options: CurveOptions, material: MaterialLookup) -> str:
    given = {
        "table": options.curve_table,
        "basquin": options.fatigue_strength_exponent
        or (options.fatigue_strength_coefficient and options.mean_stress != "morrow"),
        "handbook": any(options.handbook_constants),
    }
    forms = {form for form, used in given.items() if used} | {options.curve} - {"auto"}
    if len(forms) > 1:
        raise InputError(f"The options give S-N curves of {listing(sorted(forms))}. Keep one.")
    if forms == {"table"} and not options.curve_table:
        raise InputError('curve is "table". Set curve_table to the file of S-N points.')
    if forms:
        return forms.pop()
    own_handbook = any(map(material.is_own, HANDBOOK)) and not material.is_own(BASQUIN[1])
    if material.has(BASQUIN[1]) and not own_handbook:
        return "basquin"
    if material.has(HANDBOOK[0]):
        return "handbook"
    raise InputError(
        "There is no S-N curve. Choose a material that has one (see pvfatigue materials), or set"
        f" curve_table, or {' and '.join(BASQUIN)}."
    )


def _tabulated(path: Path) -> "kernels.SNCurve":
    points = read_sn_points(path)
    try:
        return kernels.tabulated_curve(points.amplitudes, points.cycles)
    except ArgumentError as error:
        raise InputError(f"{path}: {error}") from None
