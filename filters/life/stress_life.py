"""FatigueStressLife."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import kernels
from ...inputs.doubts import Doubt
from ...inputs.materials.inheritance import BASQUIN, HANDBOOK
from ...inputs.results.model import Array
from ..assessment import endurance, sn_curves
from ..assessment.life_text import LIFE_CAP
from ..assessment.material_values import MaterialLookup
from ..assessment.mean_stress import NO_END, MeanRule
from ..assessment.rating import STRESS_CAP
from ..assessment.trials.examination import LIFE_SCATTER, Sample, Trial, rate_where
from ..assessment.trials.static import StaticCheck, static_check_of
from ..loading.history import History
from .counted import CountedLife
from .method import Method
from .options import StressLifeOptions
from .torsion import sn_torsion

if TYPE_CHECKING:
    from ...kernels.life.result import Life

_LOW_CYCLE = 1e3
_LOW_CYCLE_TEXT = (
    f"cycles that last under {_LOW_CYCLE:,.0f} times, where an S-N curve does not hold"
)
_COMPARE = "Compare with Fatigue Strain Life."
_LOW_CYCLE_ERROR = 10.0  # in life: a node with more room than this is not doubted for it
_SMALL_CYCLES = Doubt(
    "small_cycles",
    "Cycles below the knee are taken to do no damage, though larger ones have started a crack.",
    "Set knee_slope.",
)


class FatigueStressLife(CountedLife[StressLifeOptions]):
    """Damage and life on an S-N curve, by cycle counting and Miner's rule, at every node."""

    JOB_TABLE = "stress_life"
    MANUAL = "life"
    MATERIAL_NEEDS = {
        "stress-life (basquin)": ("yield_strength", "ultimate_strength", *BASQUIN),
        "stress-life (handbook)": ("ultimate_strength", *HANDBOOK),
    }

    def method(
        self, options: StressLifeOptions, material: MaterialLookup, history: History
    ) -> Method:
        from ...kernels.life.safe_life import stress_model  # so late, since it imports numba

        curve = sn_curves.curve_of(options, material)
        is_findley, torsion, k = options.reduction == "findley", None, None
        if is_findley:
            rule, k = MeanRule("goodman", NO_END), _findley_k(options, material, curve)
        else:
            rule = sn_curves.mean_rule(options, material, curve)
        if options.reduction == "auto":
            torsion = sn_torsion(options, material)
        model = stress_model(
            curve,
            strength=rule.strength,
            mean_stress=rule.name,
            compression=rule.compression,
            walker_exponent=rule.walker_exponent,
            ultimate_strength=material("ultimate_strength"),
            torsion_curve=torsion,
            normal_sensitivity=k,
        )
        self._low_cycle = 0

        def arrays(found: Life) -> dict[str, Array]:
            high = found.amplitude > curve.amplitude(_LOW_CYCLE)
            self._low_cycle += int((high & (found.damage < np.inf)).sum())
            return {"equivalent_amplitude": np.minimum(found.amplitude, STRESS_CAP)}

        return Method(model, arrays)

    def examiners_rule(self, options: StressLifeOptions, material: MaterialLookup) -> str:
        if options.reduction != "findley":
            return super().examiners_rule(options, material)
        return "auto" if sn_curves.specimen_curve(options, material).walker_exponent else "swt"

    def static_check(self, options: StressLifeOptions, material: MaterialLookup) -> StaticCheck:
        rule_end = sn_curves.rule_end(options, material)
        return static_check_of(material, rule_end, kf=endurance.stress_factor(options))

    def cross_checks(
        self, options: StressLifeOptions, material: MaterialLookup, history: History, limit: float
    ) -> list[Trial]:
        trials = super().cross_checks(options, material, history, limit)
        trials.append(self._low_cycle_trial(options, material, history, limit))
        unbroken = sn_curves.curve_of(replace(options, knee_cycles=0, knee_slope=0), material)
        if options.knee_cycles and not options.knee_slope and not unbroken.cutoff:
            slope = 2 * unbroken.slopes[0] - 1  # Haibach's
            rate = self.rater(replace(options, knee_slope=slope), material, history)

            def where_damaged(sample: Sample) -> Array:
                return rate_where(sample.rated < LIFE_CAP, sample, rate)

            name = f"knee_slope = {slope:.3g}"
            trials.append(Trial(_SMALL_CYCLES, where_damaged, limit / LIFE_SCATTER, name))
        return trials

    def _low_cycle_trial(
        self, options: StressLifeOptions, material: MaterialLookup, history: History, limit: float
    ) -> Trial:
        count = self.count(options, material, history)
        highest = sn_curves.curve_of(options, material).amplitude(_LOW_CYCLE)

        def room(near: Sample) -> Array:
            return np.asarray(highest - count.at(near).amplitude)

        def rate(sample: Sample) -> Array:
            return rate_where(sample.rated < _LOW_CYCLE_ERROR * limit, sample, room)

        return Trial(Doubt("low_cycle", f"Nodes pass with {_LOW_CYCLE_TEXT}.", _COMPARE), rate, 0.0)

    def warn_about_results(self, options: StressLifeOptions, parts: list[Any]) -> None:
        super().warn_about_results(options, parts)
        if self._low_cycle:
            self.warn(f"{self._low_cycle:,} nodes have {_LOW_CYCLE_TEXT}. {_COMPARE}")


def _findley_k(
    options: StressLifeOptions, material: MaterialLookup, curve: kernels.SNCurve
) -> float:
    from ...kernels.life.multiaxial.criteria import FINDLEY_LIFE, findley_sensitivity

    if material.has("findley_k"):
        return material("findley_k")
    k = findley_sensitivity(curve, sn_torsion(options, material))
    source = f"it meets the axial and the torsion strength at {FINDLEY_LIFE:,.0f} cycles"
    return material.estimate("findley_k", k, source)
