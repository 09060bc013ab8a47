"""The words of the panel. Jobs, scripts and states use the names that these stand for."""

import re

from ..filters.base.option import Option

# Any other option is labelled by its own name, and any other choice by its value.
TITLES = {
    "analysis": "Of the analysis",
    "aspect_ratio": "Depth over half length",
    "at": "At",
    "bands": "Edges of the bands",
    "baseline": "Baseline load",
    "bending_limit": "Fatigue limit, bending",
    "check_units": "Refuse unlikely units",
    "coefficient": "Coefficient C",
    "combination": "Stress measure",
    "compression": "Compressive mean",
    "constant_units": "Units of the constants",
    "count": "Zones to list",
    "counting": "Counting method",
    "cutoff": "Cut-off (times RMS)",
    "cutoff_cycles": "Cut-off (cycles)",
    "cycle": "Load cycle",
    "cycles": "Repeat",
    "cyclic_hardening_exponent": "Cyclic exponent n'",
    "cyclic_strength_coefficient": "Cyclic coefficient K'",
    "damping": "Damping ratio",
    "decibels": "Gain",
    "depth": "Flaw depth",
    "duty_hours": "Time of a duty cycle",
    "explain": "Load factor and governing load",
    "exponent": "Exponent n",
    "fatemi_socie_k": "Fatemi-Socie k",
    "fatigue_ductility_coefficient": "Coffin-Manson coefficient",
    "fatigue_ductility_exponent": "Coffin-Manson exponent c",
    "fatigue_strength_coefficient": "Basquin coefficient",
    "fatigue_strength_exponent": "Basquin exponent b",
    "flaw": "Flaw shape",
    "gate": "Gate (part of the range)",
    "goodman_cap": "Keep under Goodman's line",
    "handbook_a": "Handbook A",
    "handbook_b": "Handbook B",
    "handbook_c": "Handbook C",
    "handbook_p": "Handbook P",
    "include_unloaded": "Add the state at rest",
    "keep_low_ratio": "Check R below -2 too",
    "knee_cycles": "Knee (cycles)",
    "knee_slope": "Slope past the knee",
    "labels": "Zones to label",
    "life_scatter": "Scatter of log life",
    "mean_stress": "Mean-stress rule",
    "nasgro_p": "NASGRO p",
    "nasgro_q": "NASGRO q",
    "net_yield": "End when the section yields",
    "node_id": "Node number",
    "notch_sensitivity": "Notch sensitivity q",
    "kt": "Kt",
    "prefix": "Prefix of the arrays",
    "psd_column": "Column",
    "psd_unit": "Unit of the PSD",
    "racetrack": "Racetrack (part of the range)",
    "reduction": "Method",
    "reference_unit": "Unit of the reference",
    "repeat_duration": "Time of one repeat",
    "residual": "Residual stress from",
    "residue": "Open cycles",
    "static_source": "Static stress from",
    "steps": "Steps",
    "strength": "End of the mean-stress rule",
    "stress_ratio": "Stress ratio R",
    "surface": "Surface finish",
    "survival": "Probability of survival",
    "threshold_cth_negative": "Cth for R below 0",
    "threshold_cth_positive": "Cth for R from 0",
    "threshold_dk1": "Threshold dK1",
    "torsion_limit": "Fatigue limit, torsion",
    "zones": "Zones are",
}
_UNITS = {"deg C": "°C", "deg": "°", "MPa sqrt(mm)": "MPa √mm"}
_NAMES = {
    "asme": "ASME ellipse",
    "brown_miller": "Brown-Miller",
    "dang_van": "Dang Van",
    "fatemi_socie": "Fatemi-Socie",
    "goodman": "Goodman, to yield",
    "goodman_ultimate": "Goodman, to ultimate",
    "nasgro": "NASGRO",
    "signed_von_mises": "Signed von Mises",
    "swt": "Smith-Watson-Topper",
    "tovo_benasciutti": "Tovo-Benasciutti",
    "twist": "TWIST flights",
    "von_mises": "von Mises",
    "wirsching_light": "Wirsching-Light",
    "principal": "Principal stress",
    "unstated": "Not stated",
}
CHOICES = {
    "at": {"worst": "The worst node", "node_id": "A node number", "position": "A position"},
    "compression": {
        "ignore": "Counts as zero",
        "mirror": "Counts as tension",
        "extend": "Extends the rule",
    },
    "criterion": {"auto": "Auto (recommended)"},
    "curve": {"mean": "Mean", "reduced": "Reduced by 1.15", "handbook": "MIL-HDBK-5J"},
    "cycle": {
        "steps_and_rest": "Steps and rest",
        "steps": "Steps alone",
        "reversed": "Last step, reversed",
    },
    "cycles": {"history": "The history", "constant": "One cycle", "spectrum": "A spectrum"},
    "directions": {"all": "All", "amplitude": "That of the amplitude"},
    "flaw": {
        "surface": "On a face",
        "corner": "On a corner",
        "embedded": "Buried circle",
        "elliptical": "Buried ellipse",
        "edge": "Through, at an edge",
        "centre": "Through, in the centre",
        "hole": "Through, at a hole",
        "table": "From a table",
    },
    "method": {"dynamic": "Mean along the amplitude", "own": "Mean's own principal"},
    "nodes": {"skin": "Outer surface", "mask": "A mask or a set"},
    "notch": {"kt": "Given by Kt"},
    "notch_support": {"point": "Point method"},
    "pairs": {"all": "All pairs of steps", "governing": "The governing pair"},
    "plane": {"worst": "The worst", "no_growth": "That of no-growth"},
    "reduction": {"auto": "Auto (recommended)"},
    "reference_unit": {"psd": "That of the PSD"},
    "residue": {"half": "Count as halves", "repeat": "Closed by the next repeat"},
    "shear_measure": {"chord": "Longest chord", "circle": "Smallest circle"},
    "zones": {"auto": "Critical or worst nodes", "threshold": "Beyond a threshold"},
}
_SYMBOLS = ("mm", "m", "in", "g", "psi", "ksi")  # units that look like words


def title_of(option: Option) -> str:
    """With its unit."""
    title = TITLES.get(option.name) or _in_words(option.name)
    return f"{title} ({_UNITS.get(option.unit, option.unit)})" if option.unit else title


def choice_text(option: Option, choice: str) -> str:
    own = CHOICES.get(option.name, {}).get(choice) or _NAMES.get(choice)
    if own:
        return own
    is_word = choice.replace("_", "").isalpha() and choice.islower() and choice not in _SYMBOLS
    return _in_words(choice) if is_word else choice


def heading_of(column: Option) -> str:
    """The brackets tell it from anything that a user would write in the cell."""
    return f"[{column.name.replace('_', ' ')}{f', {column.unit}' if column.unit else ''}]"


def number_format(version: tuple[int, int]) -> str:
    """From ParaView 6.1, formats are those of std::format, and no longer those of printf."""
    return "{:.3g}" if version >= (6, 1) else "%.3g"


def _in_words(name: str) -> str:
    return re.sub(r"\b[Pp]sd\b", "PSD", name.replace("_", " ").capitalize())
