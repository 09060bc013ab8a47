"""The options that take a specimen's fatigue limit to the part's."""

import math
from dataclasses import dataclass

from ...inputs.errors import InputError
from ...kernels.strength import modifiers
from ..base.options import Options, option
from .material_values import MaterialLookup

_PART, _NOTCH = "From specimen to part", "Notch the mesh lacks"
_SIZED = ("notch", *modifiers.NOTCHES)


@dataclass(frozen=True)
class NotchOptions(Options):
    notch: str = option(
        "kt",
        "A notch that the mesh does not resolve: given by kt, or a hole in a plate, an elliptical"
        " hole or an edge notch. Every stress is multiplied by its Kf.",
        choices=("kt", *modifiers.NOTCHES),
        group=_NOTCH,
        advanced=True,
    )
    kt: float = option(
        1.0,
        "The stress concentration factor.",
        minimum=1,
        when=("notch", "kt"),
        group=_NOTCH,
        advanced=True,
    )
    notch_size: float = option(
        0.0,
        "The hole's diameter, the ellipse's half axis across the load, or the edge notch's depth.",
        unit="mm",
        minimum=0,
        when=_SIZED,
        group=_NOTCH,
        advanced=True,
    )
    notch_extent: float = option(
        0.0,
        "The plate's width, the ellipse's half axis along the load, or the root radius. Kt of the"
        " hole is for the stress on the net section.",
        unit="mm",
        minimum=0,
        when=_SIZED,
        group=_NOTCH,
        advanced=True,
    )
    notch_sensitivity: float = option(
        1.0, "q in Kf = 1 + q (Kt - 1).", minimum=0, maximum=1, group=_NOTCH, advanced=True
    )


@dataclass(frozen=True)
class PartOptions(NotchOptions):
    surface: str = option(
        "polished",
        "The finish, for Marin's surface factor.",
        choices=tuple(modifiers.SURFACES),
        group=_PART,
        advanced=True,
    )
    diameter: float = option(
        0.0,
        "For Marin's size factor; 0 for none.",
        unit="mm",
        minimum=0,
        maximum=254,
        group=_PART,
        advanced=True,
    )
    load_type: str = option(
        "bending",
        "Axial load lowers a bending limit by 15%.",
        choices=tuple(modifiers.LOAD_FACTORS),
        group=_PART,
        advanced=True,
    )
    steel_temperature: float = option(
        20.0,
        "For the temperature factor of steels.",
        unit="deg C",
        maximum=537,
        group=_PART,
        advanced=True,
    )
    temperature_factor: float = option(
        1.0,
        "The same for other metals, from your own data.",
        positive=True,
        maximum=1,
        group=_PART,
        advanced=True,
    )
    reliability: float = option(
        0.5,
        "The probability of survival, for a limit that scatters by 8%.",
        minimum=0.5,
        maximum=0.999999,
        group=_PART,
        advanced=True,
    )


def limit_factor(options: PartOptions, material: MaterialLookup) -> float:
    """Marin's factors, together."""
    factors = [
        modifiers.LOAD_FACTORS[options.load_type],
        modifiers.temperature_factor(options.steel_temperature),
        options.temperature_factor,
        modifiers.reliability_factor(options.reliability),
    ]
    if options.surface != "polished":
        factors.append(modifiers.surface_factor(options.surface, material("ultimate_strength")))
    if options.diameter:
        factors.append(modifiers.size_factor(options.diameter))
    return float(math.prod(factors))


def stress_factor(options: NotchOptions) -> float:
    """Kf."""
    has_sizes = options.notch_size or options.notch_extent
    if (options.notch == "kt" and has_sizes) or (options.notch != "kt" and options.kt != 1):
        raise InputError(
            'Give kt, or notch = "hole", "ellipse" or "edge" with its sizes; not both.'
        )
    kt = options.kt
    if options.notch != "kt":
        kt = modifiers.stress_concentration(options.notch, options.notch_size, options.notch_extent)
    return modifiers.notch_factor(kt, options.notch_sensitivity)
