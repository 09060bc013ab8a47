"""`pvfatigue init`: a commented job for a result file."""

from pathlib import Path
from typing import Any

from ...filters import FatigueNoGrowth
from ...filters.base.outputs import writing
from ...inputs.errors import InputError, listing
from ...inputs.materials import built_in, built_in_path, load_material
from ...inputs.results.model import STATE
from ...inputs.text import FORMAT_VERSION
from ...job.writer import relative_name, toml_text
from ..info import describe
from ..materials import supported

_PASCALS = 50_000  # a greater stress is not in MPa
_CASES = """
# If the steps are unit load cases, say which load each is, and give the loads over time:
# table = "loads.csv"
# [[loading.case]]
# load = "Beam"          # a column of the table
# source = 1             # its step; or the end of a step of the solver, as "step 1"
# reference = "10 kN"    # the load in that step
"""
_ANALYSES = """
[[strength]]
criterion = "auto"           # see the validation page; or principal, matake, findley...

{no_growth}
# [stress_life]              # how long until it cracks? Or [strain_life], or [crack_growth].
# reduction = "auto"         # for any loading; see the validation of lives
# target_life = 1e6          # repeats of the history
"""
_NO_GROWTH = """\
[no_growth]                  # where would a flaw grow?
flaw = "surface"
depth = 0.25                 # CHECK: in mm, the greatest flaw that inspection can miss
"""
_NO_THRESHOLD = """\
# [no_growth]                # where would a flaw grow? This material has no threshold: add
# flaw = "surface"           # one to it, or give your own curve as curve_table.
# depth = 0.25
"""
_VIBRATION = """
[vibration]
psd = "psd.csv"        # CHANGE: a table of frequency and PSD; see the page on vibration
# reference = 1        # the amplitude that a harmonic run was solved for, in the PSD's unit
# target_life = 1000
"""
_HOT_SPOTS = """
# [[hot_spots.sphere]]       # leave a support or a load point out of the hot spots
# x = 0
# y = 0
# z = 0
# radius = 5

# [verdict]                  # a doubt that you have looked into, by its code
# accept = { cell_stress = "A finer mesh gives the same stress." }
"""


def write_job(file: Path, job: Path, material: str) -> None:
    if job.exists():
        raise InputError(f"{job} exists already. Move it, or give --out another name.")
    has_threshold = bool(supported(load_material(material), [FatigueNoGrowth]))
    found = describe(file, [], "")
    if not found["stress_arrays"]:
        raise InputError(found["warnings"][-1])
    named = toml_text(material) if built_in_path(material) else _relative(Path(material), job)
    with writing(job.parent, [job.name], []) as scratch:
        (scratch / job.name).write_text(
            _text(found, _relative(file, job), named, has_threshold), "utf-8"
        )


def _relative(file: Path, job: Path) -> str:
    return toml_text(relative_name(file, job.parent))


def _text(found: dict[str, Any], file: str, material: str, has_threshold: bool) -> str:
    peak, arrays = found["max_von_mises"] or 0, found["stress_arrays"]
    unit, states = "Pa" if peak > _PASCALS else "MPa", set(found["step_kinds"]) == {STATE}
    lines = [
        f"# {found['nodes']:,} nodes, {found['steps']:,} step(s). See to each CHECK, then:",
        "#     pvfatigue run THIS_FILE --out results",
        f"format_version = {FORMAT_VERSION}",
        "\n[model]",
        f"file = {file}",
        f'stress_unit = "{unit}"   # CHECK: its greatest von Mises stress is {peak:.4g}',
        f'length_unit = "{"m" if unit == "Pa" else "mm"}"    # CHECK',
        "\n[loading]",
        f"material = {material}  # CHECK: a TOML file, or {listing(built_in())}",
    ]
    if len(arrays) > 1 and states:
        others = listing(map(toml_text, arrays[1:]))
        lines.append(f"stress_array = {toml_text(arrays[0])}  # CHECK: there is also {others}")
    if states and found["steps"] == 1:
        lines.append("include_unloaded = true   # the cycle runs from rest to the one step")
    elif states and found["solver_steps"] and found["solver_steps"][0]["last_step"] > 1:
        lines.append("include_unloaded = true   # CHECK: the increments rise from rest")
    elif states:
        lines.append("# include_unloaded = true  # add the state at rest to the steps")
    analyses = _ANALYSES.format(no_growth=_NO_GROWTH if has_threshold else _NO_THRESHOLD)
    return "\n".join(lines) + "\n" + (_CASES + analyses if states else _VIBRATION) + _HOT_SPOTS
