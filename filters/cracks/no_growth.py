"""FatigueNoGrowth."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ... import kernels
from ...inputs.doubts import Doubt
from ...inputs.errors import InputError
from ...inputs.loads.curves import read_limit_points
from ...inputs.results.model import Array
from ...inputs.text import number_text
from ...kernels.runtime.arguments import ArgumentError, Progress
from ..assessment.base import Findings
from ..assessment.charts import ALLOWABLE, Chart, Cloud, Tables
from ..assessment.material_values import MaterialLookup
from ..assessment.on_history import HistoryAnalysis
from ..assessment.rating import MARGIN_CAP, RATIO_CAP
from ..assessment.trials.examination import Sample, Trial
from ..assessment.trials.judge import Evaluate
from ..assessment.trials.static import StaticCheck, static_check_of
from ..loading.history import History
from ..mesh.datasets import blocks, joined
from .flaws import CURVE_NEEDS, flaw_of, mean_curve, stress_at, toughness_keys, toughness_of
from .no_growth_options import NoGrowthOptions

_MISSING = 5  # `NoGrowthStatus.MISSING`, whose module imports numba
_LEAST_TOUGHNESS = 5  # times the threshold: what is taken for granted where none is known
_ONE_DIRECTION = Doubt(
    "other_direction",
    "Casagrande's check looks only along a cycle's greatest amplitude, and by default leaves out"
    " R < -2. It passes nodes where a flaw would grow.",
    'Set directions = "all", with method = "dynamic" and pairs = "all".',
)
_NO_TOUGHNESS = Doubt(
    "no_strength",
    f"The flaw's greatest K is over {_LEAST_TOUGHNESS} times the threshold, and there is no"
    " toughness to check it against.",
    "Give fracture_toughness, in the material or on the filter.",
)


class FatigueNoGrowth(HistoryAnalysis[NoGrowthOptions]):
    """Marks the nodes where a flaw of a given size would grow."""

    JOB_TABLE = "no_growth"
    MANUAL = "methods#no-growth"
    RATED_ARRAY = "no_growth_margin"
    DIRECTION_ARRAY = "no_growth_direction"
    FLAG_ARRAY = "no_growth_critical"
    UNEVALUATED = {"no_growth_status": _MISSING}
    METHOD_OPTION = "flaw"
    CHARTS = {"no_growth_curve": Chart("No-growth diagram", "Amplitude (MPa)", x_range=(-2, 1))}
    CLOUD = Cloud("no_growth_curve", x="no_growth_ratio", y="no_growth_amplitude")
    MATERIAL_NEEDS = {"no-growth": CURVE_NEEDS}
    IF_MATERIAL_LACKS = "no-growth only with your own curve"

    def evaluator(
        self, options: NoGrowthOptions, material: MaterialLookup, history: History
    ) -> Evaluate:
        curve, fracture = _curve(options, material), _fracture_stress(options, material)
        strength = material("yield_strength", "strength") if options.pairs == "governing" else None

        def evaluate(cases: Array, progress: Progress) -> dict[str, Array]:
            from ...kernels.peaks import peaks  # it imports numba

            found = kernels.no_growth(
                cases,
                curve,
                directions=options.directions,
                method=options.method,
                pairs=options.pairs,
                strength=strength,
                keep_low_ratio=options.keep_low_ratio,
                weights=history.weights,
                progress=progress,
            )
            tension = peaks(cases, weights=history.weights).tension
            breaks = tension > fracture
            margin = np.minimum(found.margin, MARGIN_CAP)
            margin[breaks] = np.minimum(margin[breaks], fracture / tension[breaks] - 1)
            status = np.where(breaks, kernels.NoGrowthStatus.GROWS, found.status)
            return {
                "no_growth_critical": np.where(breaks, 1, found.critical).astype(np.float32),
                "no_growth_margin": margin,
                "no_growth_status": status.astype(np.int32),
                "no_growth_amplitude": found.amplitude,
                "no_growth_ratio": np.clip(found.ratio, -RATIO_CAP, RATIO_CAP),
                "no_growth_direction": found.direction,
                "no_growth_steps": history.step_numbers(found.steps),
            }

        return evaluate

    def static_check(self, options: NoGrowthOptions, material: MaterialLookup) -> StaticCheck:
        return replace(
            static_check_of(material, rule_end="yield_strength"),
            fracture_stress=_fracture_stress(options, material),
            surely_elastic=float(_curve(options, material)(-1)),
        )

    def cross_checks(
        self, options: NoGrowthOptions, material: MaterialLookup, history: History, limit: float
    ) -> list[Trial]:
        trials = []
        if (options.directions, options.method, options.pairs) != ("all", "dynamic", "all"):
            curve = _curve(options, material)

            def every_direction(sample: Sample) -> Array:
                return kernels.no_growth(sample.stress, curve, weights=history.weights).margin

            trials.append(Trial(_ONE_DIRECTION, every_direction, limit, "every direction"))
        if not options.curve_table and _fracture_stress(options, material) == math.inf:
            least = _LEAST_TOUGHNESS * material("threshold_dk1")
            stress = stress_at(flaw_of(options), least)
            trials.append(Trial(_NO_TOUGHNESS, lambda sample: stress - sample.peaks.tension, 0.0))
        return trials

    def details(self, options: NoGrowthOptions, data: Any, block: int, index: int) -> list[str]:
        part, material = blocks(data)[block], self.node(data, block, index).material.for_checks()
        amplitude = joined([part], options.prefix + "no_growth_amplitude")[index]
        ratio = joined([part], options.prefix + "no_growth_ratio")[index]
        texts = self.material_text(data, block, index)
        if not amplitude > 0:
            return texts
        allowable = float(_curve(options, material)(ratio))
        return [
            *texts,
            f"amplitude {number_text(amplitude)} MPa at R {round(ratio, 2) + 0:g}",
            f"allowable {number_text(allowable)} MPa",
        ]

    def findings(self, options: NoGrowthOptions, data: Any, worst: int) -> Findings:
        critical = joined([data], options.prefix + "no_growth_critical")
        return {"growing_nodes": int(np.count_nonzero(critical == 1))}

    @staticmethod
    def findings_text(findings: Mapping[str, Any]) -> list[str]:
        return [f"no_growth_critical at {findings['growing_nodes']:,} nodes"]

    def tables(self, data: Any, block: int, index: int) -> Tables:
        node, ratio = self.node(data, block, index), np.linspace(-2, 0.98, 150)
        allowed = _curve(node.options, node.material)(ratio)
        table = {"Stress ratio R": ratio, f"{ALLOWABLE} amplitude (MPa)": allowed}
        return {"no_growth_curve": table}


def _fracture_stress(options: NoGrowthOptions, material: MaterialLookup) -> float:
    """The tension at which the flaw's K reaches the toughness; infinite if either is not known."""
    if options.curve_table:
        return math.inf
    keys = toughness_keys(options.flaw, bool(options.fracture_toughness), material)
    if not material.has(keys[0]):
        return math.inf
    return stress_at(flaw_of(options), toughness_of(material.for_check, keys, options.thickness))


def _curve(options: NoGrowthOptions, material: MaterialLookup) -> kernels.NoGrowthCurve:
    if options.curve_table:
        curve = _user_curve(Path(options.curve_table))
    else:
        curve = mean_curve(material, flaw_of(options), options.goodman_cap)
    return curve.reduced() if options.curve == "reduced" else curve


def _user_curve(path: Path) -> kernels.NoGrowthCurve:
    points = read_limit_points(path)
    try:
        return kernels.table_curve(*points)
    except ArgumentError as error:
        raise InputError(f"{path}: {error}") from None
