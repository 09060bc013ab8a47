"""FatigueStrength."""

import math
from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np

from ...inputs.errors import InputError
from ...inputs.results.model import Array
from ...inputs.text import number_text
from ...kernels.runtime.arguments import Progress
from ..assessment import endurance
from ..assessment.base import Findings
from ..assessment.charts import Cloud, Tables
from ..assessment.material_values import MaterialLookup
from ..assessment.mean_stress import RULE_STRENGTHS
from ..assessment.on_history import HistoryAnalysis
from ..assessment.progress import part_of
from ..assessment.rating import MARGIN_CAP, STRESS_CAP
from ..assessment.trials.examination import Rate, Sample, Trial
from ..assessment.trials.judge import Evaluate
from ..assessment.trials.static import StaticCheck, static_check_of
from ..loading.history import History, history_of
from ..mesh import ranks
from ..mesh.datasets import array_of, blocks, joined
from ..mesh.topology import mesh_stamp
from . import diagrams, explanation, notch_support
from .blind_spots import BlindSpots
from .criteria import CRITERIA, CriterionResult
from .options import StrengthOptions

_NON_PROPORTIONAL = 0.25


class FatigueStrength(HistoryAnalysis[StrengthOptions]):
    """Equivalent stress and safety margin against the fatigue limit, at every node."""

    JOB_TABLE = "strength"
    MANUAL = "methods"
    RATED_ARRAY = "safety_margin"
    DIRECTION_ARRAY = "critical_direction"
    OPTIONAL_ARRAYS = (
        "load_factor",
        "governing_load",
        "governing_share",
        "method_gap",
        "wake_up",
        "safety_factor",
    )
    LEAST = ("load_factor",)
    LOW_IS_BAD = ("safety_factor", "load_factor")
    METHOD_OPTION = "criterion"
    CHARTS = diagrams.CHARTS
    CLOUD = Cloud("limit_line", x="static_stress", y="dynamic_stress")
    MATERIAL_NEEDS = {name: criterion.needs for name, criterion in CRITERIA.items()}

    _supports: Mapping[Any, Any] = MappingProxyType({})  # by block; finding the points is slow

    @classmethod
    def name_in_pipeline(cls, given: Mapping[str, Any]) -> str:
        return StrengthOptions.checked(given).criterion

    def evaluator(
        self, options: StrengthOptions, material: MaterialLookup, history: History
    ) -> Evaluate:
        criterion, kf = CRITERIA[options.criterion], endurance.stress_factor(options)
        if options.notch_support == "none" and options.critical_distance:
            raise InputError('critical_distance is set. Set notch_support = "point" to use it.')
        if options.notch_support == "point" and kf != 1:
            raise InputError("Notch support is for notches in the mesh, kt for others. Use one.")
        if options.notch_support == "point" and ranks.several():
            raise InputError("Notch support needs the whole mesh. Run it on one process.")
        run = criterion.prepare(options, material, endurance.limit_factor(options, material))

        def usage(found: CriterionResult) -> Array:
            # Compression can push an equivalent stress below zero, which is safer than zero.
            return np.maximum(found.equivalent * options.reduction_factor / found.limit, 1e-300)

        def evaluate(cases: Array, progress: Progress) -> dict[str, Array]:
            cases = cases if kf == 1 else cases * kf
            share = 0.2 if options.explain else 1  # of the time
            found = run(cases, history.weights, part_of(progress, 0, share))
            margin = np.minimum(1 / usage(found) - 1, MARGIN_CAP)
            arrays = {
                "equivalent_stress": np.minimum(found.equivalent, STRESS_CAP),
                "safety_margin": margin,
                "static_stress": found.static,
                "dynamic_stress": found.dynamic,
                "stress_ratio": found.ratio,
                "critical_direction": found.direction,
                "critical_steps": history.step_numbers(found.steps),
            }
            if options.criterion == "cova":
                arrays["safety_factor"] = margin + 1
            if options.explain:
                arrays["load_factor"] = explanation.load_factor(
                    lambda some, weights: usage(run(some, weights)),
                    cases,
                    history,
                    now=usage(found),
                    progress=part_of(progress, share, 1 - share),
                )
                arrays |= explanation.governing_load(cases, history, found, criterion.acts_by)
            if options.explain and options.criterion == "principal":
                arrays |= explanation.wake_up(cases, history, found)
            return arrays

        return evaluate

    def rater(self, options: StrengthOptions, material: MaterialLookup, history: History) -> Rate:
        return super().rater(replace(options, explain=False), material, history)

    def static_check(self, options: StrengthOptions, material: MaterialLookup) -> StaticCheck:
        rule_end = CRITERIA[options.criterion].strength_key or RULE_STRENGTHS[options.mean_stress]
        check = static_check_of(material, rule_end, kf=endurance.stress_factor(options))
        return replace(check, surely_elastic=material("bending_limit"))

    def cross_checks(
        self, options: StrengthOptions, material: MaterialLookup, history: History, limit: float
    ) -> list[Trial]:
        trials = BlindSpots(options, material, history.weights).trials()
        if options.notch_support == "none":
            return trials
        doubt = notch_support.scale_doubt(
            self.GetInputDataObject(0, 0), material("critical_distance")
        )
        rate = self.rater(options, material, history)

        def without_support(sample: Sample) -> Array:
            at_nodes = history.cases[sample.block][sample.face][sample.rows]
            return rate(replace(sample, stress=at_nodes))

        if doubt:
            trials.append(Trial(doubt, without_support, limit, "the stress at the surface"))
        return trials

    def sampled(
        self, part: Any, cases: Array, options: StrengthOptions, material: MaterialLookup
    ) -> Array:
        if options.notch_support == "none":
            return cases
        depth = material("critical_distance") / 2
        planes = notch_support.symmetry_planes(options.symmetry_planes)
        key = mesh_stamp(part), depth, planes
        if key not in self._supports:
            stamps = {mesh_stamp(block) for block in blocks(self.GetInputDataObject(0, 0))}
            kept = {old: found for old, found in self._supports.items() if old[0] in stamps}
            self._supports = kept | {key: notch_support.below_surface(part, depth, planes)}
        matrix, stranded = self._supports[key]
        if stranded:
            self.warn(
                f"{stranded:,} nodes have no point {depth:g} mm below every surface near them, and"
                " get no notch support."
            )
        return np.reshape(matrix @ cases.reshape(len(cases), -1), cases.shape)

    def tables(self, data: Any, block: int, index: int) -> Tables:
        node = self.node(data, block, index)
        return {"shear_path": diagrams.shear_path(node), "limit_line": diagrams.limit_line(node)}

    def details(self, options: StrengthOptions, data: Any, block: int, index: int) -> list[str]:
        points, node = blocks(data)[block].GetPointData(), self.node(data, block, index)

        def at_node(name: str) -> Any:
            values = array_of(points, options.prefix + name)
            return None if values is None else values[index]

        texts = [
            *self.material_text(data, block, index),
            f"equivalent stress {number_text(at_node('equivalent_stress'))} MPa",
            f"allowable stress {number_text(diagrams.allowable_stress(node))} MPa",
        ]
        if load := at_node("governing_load"):
            texts.append(f"governed by {node.history.load_names[load - 1]}")
        if options.explain:
            texts.append(f"load factor {at_node('load_factor'):.3f}")
        return texts

    def findings(self, options: StrengthOptions, data: Any, worst: int) -> Findings:
        equivalent = joined([data], options.prefix + "equivalent_stress")
        factor = array_of(data.GetPointData(), options.prefix + "load_factor")
        load = array_of(data.GetPointData(), options.prefix + "governing_load")
        found: Findings = {"equivalent_stress": float(equivalent[worst])}
        if options.explain and factor is not None:
            names = [None, *history_of(data).load_names]
            found["min_load_factor"] = float(np.nanmin(factor))
            found["governing_load"] = None if load is None else names[load[worst]]
        return found

    @staticmethod
    def findings_text(findings: Mapping[str, Any]) -> list[str]:
        texts = [f"equivalent stress {number_text(findings['equivalent_stress'])} MPa"]
        if "min_load_factor" in findings:
            texts.append(f"load factor {findings['min_load_factor']:.3f}")
        if findings.get("governing_load"):
            texts.append(f"governed by {findings['governing_load']}")
        return texts

    def warn_about_results(self, options: StrengthOptions, parts: list[Any]) -> None:
        surveyed = [part for part in parts if part.GetPointData().HasArray("non_proportionality")]
        if not CRITERIA[options.criterion].proportional or not surveyed:
            return
        margin = joined(surveyed, options.prefix + self.RATED_ARRAY)
        spread = joined(surveyed, "non_proportionality")
        near = margin + 1 <= 1.5 * (np.nanmin(margin, initial=math.inf) + 1)
        if count := np.count_nonzero(near & (spread > _NON_PROPORTIONAL)):
            self.warn(
                f"The {options.criterion} criterion is for proportional loading, and {count:,} of"
                f" the {near.sum():,} most stressed nodes have non_proportionality above"
                f" {_NON_PROPORTIONAL}. Compare with auto."
            )
