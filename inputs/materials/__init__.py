"""Materials: TOML files in which every value names its source. The built-in ones lie here."""

import math
from itertools import pairwise
from pathlib import Path

from ..errors import InputError, listing, suggestion
from ..text import key_of, read_toml
from ..units import length_unit_factor, stress_unit_factor
from .crack_constants import CRACK_PROPERTIES, in_our_units, intensity_factor
from .inheritance import extended
from .material import Constant, Material, Property

_FOLDER = Path(__file__).parent

PROPERTIES = {
    "yield_strength": Property("MPa", "Yield strength, where Goodman's line ends"),
    "ultimate_strength": Property("MPa", "Ultimate tensile strength"),
    "bending_limit": Property("MPa", "Fatigue limit in fully reversed bending, as an amplitude"),
    "torsion_limit": Property("MPa", "Fatigue limit in fully reversed torsion, as an amplitude"),
    "fatigue_strength_coefficient": Property(
        "MPa", "Basquin's coefficient, where Morrow's line ends"
    ),
    "fatigue_strength_exponent": Property(
        "", "Basquin's b, the negative exponent of the reversals"
    ),
    "handbook_a": Property("", "A of MIL-HDBK-5J's log N = A - B log(Smax (1 - R)^P - C), for ksi"),
    "handbook_b": Property("", "B of that curve"),
    "handbook_c": Property("ksi", "C of that curve"),
    "handbook_p": Property("", "P of that curve"),
    "handbook_scatter": Property("", "The standard deviation of log10 life about that curve"),
    "life_scatter": Property("", "The standard deviation of log10 life about any other S-N curve"),
    "elastic_modulus": Property("MPa", "Young's modulus"),
    "poisson_ratio": Property("", "Poisson's ratio"),
    "cyclic_strength_coefficient": Property("MPa", "K' of the cyclic Ramberg-Osgood curve"),
    "cyclic_hardening_exponent": Property("", "n' of that curve"),
    "fatigue_ductility_coefficient": Property(
        "", "Coffin and Manson's coefficient of plastic strain"
    ),
    "fatigue_ductility_exponent": Property("", "Their c, the negative exponent of the reversals"),
    "shear_fatigue_strength_coefficient": Property(
        "MPa", "Basquin's coefficient of the shear stress in fully reversed torsion"
    ),
    "shear_fatigue_strength_exponent": Property("", "Basquin's b in torsion"),
    "shear_fatigue_ductility_coefficient": Property(
        "", "Coffin and Manson's coefficient of the plastic engineering shear strain in torsion"
    ),
    "shear_fatigue_ductility_exponent": Property("", "Their c in torsion"),
    "findley_k": Property("", "Findley's factor on the greatest normal stress"),
    "fatemi_socie_k": Property("", "Fatemi and Socie's factor on the normal stress over yield"),
    "walker_exponent": Property("", "Walker's gamma, the exponent of the amplitude"),
    "critical_distance": Property("mm", "L of the theory of critical distances"),
    "threshold_dk1": Property("MPa sqrt(mm)", "NASGRO dK1, the threshold range as R tends to 1"),
    "threshold_cth_positive": Property("", "NASGRO Cth for R >= 0"),
    "threshold_cth_negative": Property("", "NASGRO Cth for R < 0"),
    "intrinsic_crack_size": Property("mm", "NASGRO a0"),
    "constraint_factor": Property("", "Newman's alpha, from 1 (plane stress) to 3 (plane strain)"),
    **CRACK_PROPERTIES,
}
NEGATIVE = {
    "fatigue_strength_exponent",
    "fatigue_ductility_exponent",
    "shear_fatigue_strength_exponent",
    "shear_fatigue_ductility_exponent",
}
_SIGNED = {"threshold_cth_positive", "threshold_cth_negative", "handbook_c"}
_RISING = (  # in each of these, no value may be above the next
    ("torsion_limit", "bending_limit", "ultimate_strength"),
    ("yield_strength", "ultimate_strength"),
)
_ENTRY_KEYS = ("value", "unit", "source", "estimate")


def built_in() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("*.toml"))}


def built_in_path(name: str) -> Path | None:
    """An alloy's name alone will do, where only one temper of it is built in."""
    paths = {key.lower(): path for key, path in built_in().items()}
    tempers = [
        path for key, path in paths.items() if name and key.rpartition("-")[0] == name.lower()
    ]
    return paths.get(name.lower()) or (tempers[0] if len(tempers) == 1 else None)


def load_material(name: str) -> Material:
    """A built-in material by its name, or a TOML file by its path."""
    path = built_in_path(name) or Path(name)
    if not path.exists() and path.suffix.lower() != ".toml":
        raise InputError(
            f'There is no material "{name}". Give a built-in one ({listing(built_in())}) or the'
            " path of a .toml file."
        )
    tables = in_our_units(path, read_toml(path))
    title, note = str(tables.pop("name", path.stem)), str(tables.pop("description", ""))
    parent = _inherited(path, str(tables.pop("extends"))) if "extends" in tables else {}
    own = {key: _constant(path, key, entry) for key, entry in tables.items()}
    material = Material(title, own, note)
    if parent:
        material = extended(material, parent)
    constants = material.constants
    for order in _RISING:
        keys = [key for key in order if key in constants]
        for low, high in pairwise(keys):
            if constants[low].value > constants[high].value:
                raise InputError(f"{path}: {low} is above {high}. Check both, and their units.")
    return material


def _inherited(path: Path, name: str) -> dict[str, Constant]:
    if not built_in_path(name):
        raise InputError(f'{path} extends "{name}". Give a built-in: {listing(built_in())}.')
    return load_material(name).constants


def _is_same_unit(given: str, ours: str) -> bool:
    """However it is spelt."""
    for size_of in (stress_unit_factor, length_unit_factor, intensity_factor):
        if size := size_of(ours):
            return math.isclose(size_of(given) or 0, size)
    return key_of(given) == key_of(ours) or (not ours and given.strip() in ("-", "1"))


def _constant(path: Path, key: str, entry: object) -> Constant:
    if key not in PROPERTIES:
        raise InputError(f'{path}: unknown property "{key}". {suggestion(key, PROPERTIES)}')
    place, unit = f"{path}, [{key}]", PROPERTIES[key].unit
    if not isinstance(entry, dict) or not str(entry.get("source", "")).strip():
        raise InputError(
            f'{place} has no source. Write {key} = {{ value = ..., source = "where it is from" }}.'
        )
    for name in entry:
        if name not in _ENTRY_KEYS:
            raise InputError(f'{place}: unknown key "{name}". {suggestion(name, _ENTRY_KEYS)}')
    value = entry.get("value", math.nan)
    if type(value) not in (int, float) or not math.isfinite(value):
        raise InputError(f"{place} has no numeric value. Write value = a number, without quotes.")
    wrong_sign = value >= 0 if key in NEGATIVE else value <= 0
    if wrong_sign and key not in _SIGNED:
        side = "below" if key in NEGATIVE else "above"
        raise InputError(f"{place}: the value is {value:g}. Give one {side} zero.")
    if not _is_same_unit(str(entry.get("unit", unit)), unit):
        raise InputError(f'{place} is in "{entry["unit"]}". Convert it to "{unit}".')
    if not isinstance(entry.get("estimate", False), bool):
        raise InputError(f"{place}: write estimate = true or false, without quotes.")
    return Constant(float(value), unit, str(entry["source"]), entry.get("estimate", False))
