"""The flaw and its threshold, as FatigueNoGrowth and FatigueCrackGrowth both take them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ... import kernels
from ...inputs.errors import InputError
from ...inputs.loads.crack_tables import read_geometry
from ...kernels.cracks.choices import CURVED, FLAWS
from ...kernels.runtime.arguments import ArgumentError
from ..assessment.material_values import MaterialLookup
from ..assessment.options import override
from ..base.options import Options, option

GROUP = "Flaw"
THRESHOLD = (
    "threshold_dk1",
    "threshold_cth_positive",
    "threshold_cth_negative",
    "intrinsic_crack_size",
    "constraint_factor",
)
CURVE_NEEDS = ("bending_limit", "yield_strength", *THRESHOLD)  # for a derived no-growth curve


@dataclass(frozen=True)
class FlawOptions(Options):
    flaw: str = option(
        "surface",
        "A half ellipse on a face, a quarter ellipse on an edge, or a buried circle or ellipse;"
        " a through crack at an edge, in the centre, or on both sides of a hole that the mesh"
        " lacks; or your own table of Y.",
        choices=tuple(FLAWS),
        group=GROUP,
    )
    depth: float = option(
        0.0,
        "The flaw's size at the start: its depth, half a centre crack, or a crack from the edge of"
        " the hole. With 0: 2.54 for edge and hole, 1.27 for centre, a table's first row, or else"
        " 0.25.",
        slider=(0, 3),
        unit="mm",
        minimum=0,
        group=GROUP,
    )
    aspect_ratio: float = option(
        0.0,
        "Depth over half length, from 0.2 to 2. With 0 it is 1, or 0.5 for an elliptical flaw.",
        minimum=0,
        maximum=2,
        when=("flaw", *CURVED),
        group=GROUP,
    )
    hole_radius: float = option(
        0.0, "The radius of the hole.", unit="mm", minimum=0, when=("flaw", "hole"), group=GROUP
    )
    geometry_table: str = option(
        "",
        "A table with columns a, in mm unless the header gives a unit, and Y = K / (stress"
        " sqrt(pi a)).",
        picks="file",
        when=("flaw", "table"),
        group=GROUP,
    )
    thickness: float = option(
        0.0,
        "The wall at the flaw. With 0, far thicker than the flaw.",
        unit="mm",
        minimum=0,
        group=GROUP,
    )
    width: float = option(
        0.0,
        "The whole width at the flaw. With 0, far wider than the flaw.",
        unit="mm",
        minimum=0,
        group=GROUP,
    )


def _constant(key: str) -> float:
    return override(key, group="Threshold (0: from the material)")


@dataclass(frozen=True)
class ThresholdOptions(Options):
    threshold_dk1: float = _constant("threshold_dk1")
    threshold_cth_positive: float = _constant("threshold_cth_positive")
    threshold_cth_negative: float = _constant("threshold_cth_negative")
    intrinsic_crack_size: float = _constant("intrinsic_crack_size")
    constraint_factor: float = _constant("constraint_factor")


def threshold_of(material: MaterialLookup) -> "kernels.Threshold":
    return kernels.Threshold(
        dk1=material("threshold_dk1"),
        cth_positive=material("threshold_cth_positive"),
        cth_negative=material("threshold_cth_negative"),
        intrinsic_size=material("intrinsic_crack_size"),
        constraint=material("constraint_factor"),
    )


def flaw_of(options: FlawOptions, final_size: float = 0.0) -> "kernels.Flaw":
    if (options.flaw == "table") != bool(options.geometry_table):
        raise InputError('flaw = "table" and geometry_table go together. Set both, or neither.')
    flaw = partial(
        kernels.Flaw,
        kind=options.flaw,
        depth=options.depth,
        aspect_ratio=options.aspect_ratio,
        thickness=options.thickness,
        width=options.width,
        hole_radius=options.hole_radius,
        final_size=final_size,
    )
    if not options.geometry_table:
        return flaw()
    sizes, factors = read_geometry(Path(options.geometry_table))
    try:
        return flaw(sizes=sizes, factors=factors)
    except ArgumentError as error:
        raise InputError(f"{options.geometry_table}: {error}") from None


def mean_curve(
    material: MaterialLookup, flaw: "kernels.Flaw", goodman_cap: bool
) -> "kernels.NoGrowthCurve":
    """The no-growth curve at the worst point of the flaw's front."""
    factor = max(flaw.geometry_factors())
    curve = kernels.derived_curve(threshold_of(material), flaw.kind, flaw.size, factor)
    return curve.capped(*goodman_line(material)) if goodman_cap else curve


def stress_at(flaw: "kernels.Flaw", intensity: float) -> float:
    """The stress that gives the worst point of the flaw's front that K."""
    return float(intensity / (max(flaw.geometry_factors()) * math.sqrt(math.pi * flaw.size)))


def toughness_keys(flaw: str, own: bool, material: MaterialLookup) -> tuple[str, ...]:
    """The material's values that make up the toughness for a flaw. `own`: the filter has one."""
    if not own and flaw in ("surface", "corner") and material.has("part_through_toughness"):
        return ("part_through_toughness",)
    sheet = "yield_strength", "toughness_ak", "toughness_bk"
    through = flaw in ("edge", "centre", "hole", "known")
    if not own and through and material.has(sheet[1]) and material.has(sheet[2]):
        return ("fracture_toughness", *sheet)
    return ("fracture_toughness",)


def toughness_of(look_up: Callable[[str], float], keys: tuple[str, ...], thickness: float) -> float:
    if len(keys) == 1 or not thickness:
        return look_up(keys[0])
    plane_strain, strength, ak, bk = map(look_up, keys)
    return kernels.sheet_toughness(plane_strain, strength, thickness, ak, bk)


def goodman_line(material: MaterialLookup) -> tuple[float, float]:
    return material("bending_limit"), material("yield_strength", "strength")
