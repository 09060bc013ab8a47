"""FatigueAssessment."""

from typing import Any

from ...inputs.errors import InputError, listing
from ...inputs.materials import Material, built_in, load_material
from ..base.algorithm import Algorithm, JobTable
from ..base.display_info import DisplayInfo
from ..base.stepping import Stepping
from ..cracks.flaws import CURVE_NEEDS
from ..cracks.no_growth import FatigueNoGrowth
from ..inspection.hot_spots import FatigueHotSpots
from ..loading.filter import FatigueLoading
from ..loading.history import ABOUT, history_of
from ..mesh import ranks
from ..mesh.datasets import blocks, copy_into, record
from ..strength.filter import FatigueStrength
from .options import REVERSED, STEPS, WITH_REST, AssessmentOptions

_OF_THE_LOADING = ("cycle", "load_scale", "stress_array", "stress_unit")
_STEPS_OF_A_SINE = 20  # the fewest that raise no doubt; with this phase, both peaks are among them


class FatigueAssessment(Stepping[AssessmentOptions]):
    """Safety margin, no-growth and hot spots of any source of stress, from its material alone."""

    MANUAL = "paraview#fatigue-assessment"
    OUTPUTS = FatigueHotSpots.OUTPUTS
    UNLESS_LOADED = ("material", *_OF_THE_LOADING)

    def __init__(self, source: Any = None, **options: Any) -> None:
        super().__init__(source, **options)
        self._loading, self._spots = FatigueLoading(), FatigueHotSpots()
        self._parts: list[Algorithm[Any]] = []  # the filters that the last execution has run
        self._cycle = ""  # in words

    def own_materials(self) -> list[Material | None]:
        name = self.options().material
        return [load_material(name) if name else None]

    def job_tables(self) -> list[JobTable]:
        return [_without_defaults(part) for part in self._parts]

    def display_info(self, output: Any) -> DisplayInfo:
        info = self._spots.display_info(output)
        if info:
            headline, analyses = info["result"].split("\n\n", 1)
            lines = [headline, f"Cycle: {self._cycle}"]
            if not any(isinstance(part, FatigueNoGrowth) for part in self._parts):
                lines.append("No-growth: not checked")
            info["result"] = "\n".join([*lines, "", analyses])
        return info

    def next_step(self) -> int:
        self._prepare_loading()
        return self._loading.next_step()

    def execute(self, request: Any, source: Any, output: Any) -> None:
        options, self._parts = self.options(), []
        if any(ranks.gather(bool(record(source, ABOUT)))):
            self._refuse_another_loading(options, source)
            data, self._cycle = source, "the loading of the input"
        else:
            if not options.material:
                raise InputError(f"Choose a material: {listing(built_in(), 99)}, or a TOML file.")
            self._prepare_loading()
            data = self._run(self._loading, request, source)
            self.under_way, self._cycle = self._loading.under_way, self._cycle_text(options)
        if self.under_way or not blocks(data):  # more steps are to come, or this piece is empty
            return

        shared = {"accept": options.as_json()["accept"]}
        strength = FatigueStrength(
            criterion="auto",
            reduction_factor=options.reduction_factor,
            surface=options.surface,
            **shared,
        )
        data = self._run(strength, request, data)
        if self._has_threshold(data):
            no_growth = FatigueNoGrowth(flaw=options.flaw, depth=options.depth, **shared)
            data = self._run(no_growth, request, data)
        copy_into(output, self._run(self._spots, request, data))
        for port in range(1, len(self.OUTPUTS)):
            self.GetOutputDataObject(port).ShallowCopy(self._spots.GetOutputDataObject(port))

    def abandon(self, request: Any) -> None:
        self._loading.abandon(request)
        self.under_way, self._parts = False, []

    def _run(self, part: Algorithm[Any], request: Any, data: Any) -> Any:
        self._parts.append(part)
        if part is not self._loading:
            part.SetInputDataObject(data)
        return part.execute_within(self, request, data)

    def _prepare_loading(self) -> None:
        """It reads our input, and keeps the steps for as long as that stays the same."""
        options, loading = self.options(), self._loading
        loading.given = {
            "material": options.material,
            "stress_array": options.stress_array,
            "stress_unit": options.stress_unit,
            "load_scale": options.load_scale,
            "include_unloaded": options.cycle == WITH_REST,
        }
        if options.cycle == REVERSED:
            last = str(max(len(self.times), 1))
            loading.given |= {
                "case": [{"load": "Load", "source": last, "reference": 1.0}],
                "sine": [{"load": "Load", "amplitude": 1.0, "phase": 90.0}],
                "steps": _STEPS_OF_A_SINE,
            }
        loading.SetInputConnection(self.GetInputConnection(0, 0))
        loading.times, loading.under_way = self.times, self.under_way
        loading.take_piece_of(self)

    def _cycle_text(self, options: AssessmentOptions) -> str:
        count = max(len(self.times), 1)
        steps = f"the {count} steps, one after another" if count > 1 else "the one step"
        if options.cycle == REVERSED:
            return f"step {count} and its opposite"
        return steps if options.cycle == STEPS else f"rest, and {steps}"

    def _refuse_another_loading(self, options: AssessmentOptions, source: Any) -> None:
        """An option that would be passed over might be taken for one that is in use."""
        usual = AssessmentOptions()
        changed = [key for key in _OF_THE_LOADING if getattr(options, key) != getattr(usual, key)]
        [own] = self.own_materials()
        if own and blocks(source) and own != history_of(source).materials[0]:
            changed.insert(0, "material")
        if changed:
            raise InputError(
                f"The input has its loading and its material already, so {listing(changed)} would"
                " have no effect here. Set that back, and make the change on Fatigue Loading."
            )

    def _has_threshold(self, data: Any) -> bool:
        materials = filter(None, history_of(data).materials)
        lacking = [each.name for each in materials if {*CURVE_NEEDS} - {*each.constants}]
        if lacking:
            self.warn(
                f"No-growth is not checked, since {listing(lacking)} has no threshold of crack"
                " growth. For that check, give one in a material file, or add Fatigue No Growth"
                " with your own curve."
            )
        return not lacking


def _without_defaults(part: Algorithm[Any]) -> JobTable:
    usual = {option.name: option.default for option in part.OPTIONS}
    changed = {name: value for name, value in part.given.items() if value != usual[name]}
    return JobTable(part.JOB_TABLE, changed)
