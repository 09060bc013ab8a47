"""FatigueCrackGrowth."""

from dataclasses import replace
from typing import Any

import numpy as np

from ... import kernels
from ...inputs.results.model import Array
from ...kernels.cracks.choices import CURVED, GrowthStatus
from ...kernels.runtime.arguments import Progress
from ..assessment.base import Findings
from ..assessment.charts import Chart, Tables
from ..assessment.life_text import LIFE_CAP
from ..assessment.material_values import MaterialLookup
from ..assessment.on_duty import LifeAnalysis
from ..assessment.progress import part_of
from ..assessment.trials.examination import Rate, Trial
from ..assessment.trials.judge import Evaluate
from ..assessment.trials.static import StaticCheck, static_check_of
from ..loading.history import History, history_of
from ..mesh.datasets import blocks, joined
from . import laws
from .blind_spots import blind_spots, unknown_sizes
from .curves import growth_table
from .flaws import CURVE_NEEDS, flaw_of, stress_at
from .growth_options import GrowthOptions
from .model import GrowthModel


class FatigueCrackGrowth(LifeAnalysis[GrowthOptions]):
    """How long a flaw lasts at every node. It takes the stress of the uncracked part at that node
    to act over the whole crack."""

    JOB_TABLE = "crack_growth"
    MANUAL = "crack-growth"
    RATED_ARRAY = "growth_life"
    DIRECTION_ARRAY = "growth_direction"
    OPTIONAL_ARRAYS = ("inspection_interval",)
    LEAST = ("inspection_interval",)
    LOW_IS_BAD = ("crack_size", "interval")
    UNEVALUATED = {"growth_status": GrowthStatus.MISSING}
    METHOD_OPTION = "flaw"
    CHARTS = {"crack_growth": Chart("Crack growth", "Size (mm)", ("(mm)",))}
    MATERIAL_NEEDS = {
        "crack growth (nasgro)": (
            *CURVE_NEEDS,
            "fracture_toughness",
            "nasgro_c",
            "nasgro_p",
            "nasgro_q",
        ),
        "crack growth (paris)": ("yield_strength", "paris_c", "fracture_toughness"),
        "crack growth (forman)": ("yield_strength", "forman_c", "forman_toughness"),
    }

    def options(self) -> GrowthOptions:
        options = super().options()
        if not self.stated("law"):
            options = replace(options, law="auto")
        return laws.in_our_units(options)

    def evaluator(
        self, options: GrowthOptions, material: MaterialLookup, history: History
    ) -> Evaluate:
        model = GrowthModel(options, material, history)

        def evaluate(cases: Array, progress: Progress) -> dict[str, Array]:
            share = 0.5 if model.detectable else 1.0
            found = model.growth(cases, part_of(progress, 0, share))
            arrays = {
                "growth_life": np.minimum(model.in_unit(found.life, found.cycles), LIFE_CAP),
                "critical_crack_size": found.critical_size,
                "growth_status": found.status,
                "growth_direction": found.normal,
            }
            if model.detectable:
                life = model.detectable_life(cases, found, part_of(progress, share, share))
                arrays["inspection_interval"] = np.minimum(life / options.safety_factor, LIFE_CAP)
            return arrays

        return evaluate

    def rater(self, options: GrowthOptions, material: MaterialLookup, history: History) -> Rate:
        model = GrowthModel(options, material, history)
        return lambda sample: model.life(sample.stress)

    def static_check(self, options: GrowthOptions, material: MaterialLookup) -> StaticCheck:
        options = laws.with_law_chosen(options, material)
        law = laws.law_of(options, material, options.flaw, options.thickness)
        fracture = stress_at(flaw_of(options, options.final_size), law.toughness)
        check = static_check_of(material, rule_end="yield_strength")
        return replace(check, fracture_stress=fracture, surely_elastic=fracture)

    def cross_checks(
        self, options: GrowthOptions, material: MaterialLookup, history: History, limit: float
    ) -> list[Trial]:
        return blind_spots(options, material, history, limit)

    def warn_about_results(self, options: GrowthOptions, parts: list[Any]) -> None:
        life = joined(parts, options.prefix + self.RATED_ARRAY)
        status = joined(parts, options.prefix + "growth_status")
        for reason, text in (
            (GrowthStatus.TOUGHNESS, "the flaw is past its critical size from the start"),
            (GrowthStatus.YIELD, "the section yields from the start"),
        ):
            if count := np.count_nonzero((life == 0) & (status == reason)):
                self.warn(f"At {count:,} nodes {text}, and the life is 0.")
        if count := np.count_nonzero(status == GrowthStatus.UNRESOLVED):
            self.warn(f"At {count:,} nodes the integration gave up; the life so far is given.")
        grown = (life > 0) & (life < LIFE_CAP)
        if grown.any():
            self.warn(
                "Crack growth takes the stress of the uncracked part at each node to act over the"
                " whole crack. Confirm the places that matter with an FE study of the crack."
            )
        if grown.any() and (unknown := unknown_sizes(options)):
            size = joined(parts, options.prefix + "critical_crack_size")[grown]
            self.warn(
                f"Cracks grow to sizes of up to {size.max():.3g} mm, as if the part were far larger"
                f" than that. If it is not, the life reads too long: set {unknown}, or final_size."
            )
        if options.detectable_size:
            interval = joined(parts, options.prefix + "inspection_interval")
            if count := np.count_nonzero(interval == 0):
                self.warn(
                    f"At {count:,} nodes the part fails before a crack can be detected, and the"
                    " inspection interval is 0."
                )

    def recorded(self, options: GrowthOptions, data: Any) -> GrowthOptions:
        """The record names the law that was used, if all materials had the same."""
        materials = [MaterialLookup(self, options, each) for each in history_of(data).materials]
        chosen = {laws.with_law_chosen(options, material).law for material in materials}
        return replace(options, law=chosen.pop() if len(chosen) == 1 else "auto")

    def findings(self, options: GrowthOptions, data: Any, worst: int) -> Findings:
        def read(name: str) -> Array:
            return joined(blocks(data), options.prefix + name)

        status = read("growth_status")
        found = {
            "stress": "that of the uncracked part at each node, over the whole crack",
            "ended_by": GrowthStatus(status[worst]).name.lower(),
            "critical_crack_size": float(read("critical_crack_size")[worst]),
            "nodes_by_end": {end.name.lower(): int((status == end).sum()) for end in GrowthStatus},
        }
        if options.detectable_size:
            found["min_inspection_interval"] = float(np.nanmin(read("inspection_interval")))
        return found

    def tables(self, data: Any, block: int, index: int) -> Tables:
        node = self.node(data, block, index)
        options, cases = node.options, node.cases
        model = GrowthModel(options, node.material, node.history)
        found = model.growth(cases[None], None)
        if np.isnan(found.life[0]):
            return {}
        low, high, count = kernels.plane_cycles(
            cases, model.duty.weights, model.counting, found.normal[0]
        )
        law = model.law
        if found.status[0] == GrowthStatus.NO_GROWTH:  # whatever the reason
            law = law.with_threshold(1e100)._replace(fatigue_limit=np.inf, goodman_strength=np.inf)
        growth = kernels.grow_crack(
            model.flaw,
            law,
            low,
            high,
            count,
            overload=options.overload,
            overload_after=options.overload_after,
        )
        if options.flaw in CURVED:
            table = growth_table(growth, ("Depth", "Half length"), ("at depth", "at length"))
        else:
            table = growth_table(growth, ("Length",), ("",))
        if not np.isnan(model.repeat):
            table[options.life_unit.capitalize()] = growth.cycles / count.sum() * model.repeat
        return {"crack_growth": table}
