"""What stress-life and strain-life share: from the loading to counted cycles, and on to life."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ...inputs.results.model import Array
from ...kernels.runtime.arguments import Progress
from ..assessment.base import Findings
from ..assessment.charts import Tables
from ..assessment.duty import Duty, duty_of
from ..assessment.life import LifeStatus, life_arrays, per_repeat
from ..assessment.material_values import MaterialLookup
from ..assessment.on_duty import LifeAnalysis
from ..assessment.trials.examination import Nodes, Rate, Trial
from ..assessment.trials.judge import EvaluateAt
from ..loading.history import History, history_of
from ..mesh.datasets import array_of, blocks, joined
from . import tables
from .blind_spots import BlindSpots
from .method import Method, life_of
from .options import OWN_MEAN, StrainLifeOptions, StressLifeOptions
from .rare_events import MOST_SHARES, DutyCount

if TYPE_CHECKING:
    from ...kernels.life.result import Life

OptionsT = TypeVar("OptionsT", StressLifeOptions, StrainLifeOptions)
_LISTED = 20  # of very many events, those that the summary names


class CountedLife(LifeAnalysis[OptionsT]):
    """Subclasses give `method`."""

    RATED_ARRAY = "life"
    DIRECTION_ARRAY = "life_direction"
    OPTIONAL_ARRAYS = (
        "stress_factor",
        "event_share",
        "governing_event",
        "governing_block",
        "equivalent_amplitude",
        "local_stress",
        "local_strain",
        "strain_amplitude",
        "transition_life",
    )
    LEAST = ("stress_factor",)
    LOW_IS_BAD = ("stress_factor",)
    UNEVALUATED = {"life_status": LifeStatus.NOT_EVALUATED}
    METHOD_OPTION = "reduction"
    CHARTS = tables.CHARTS

    def method(self, options: OptionsT, material: MaterialLookup, history: History) -> Method:
        raise NotImplementedError

    def count(self, options: OptionsT, material: MaterialLookup, history: History) -> DutyCount:
        return DutyCount.of(options, history, self.method(options, material, history))

    def examiners_rule(self, options: OptionsT, material: MaterialLookup) -> str:
        """The user's rule, or else Smith, Watson and Topper's, which needs no constant."""
        return "swt" if options.mean_stress == "none" else options.mean_stress

    def rater(self, options: OptionsT, material: MaterialLookup, history: History) -> Rate:
        count = self.count(options, material, history)
        repeat = per_repeat(options.life_unit, count.duty)
        return lambda sample: life_of(count.at(sample), repeat)

    def cross_checks(
        self, options: OptionsT, material: MaterialLookup, history: History, limit: float
    ) -> list[Trial]:
        examined = replace(
            options, reduction="auto", mean_stress=self.examiners_rule(options, material)
        )
        examiner = self.method(examined, material.for_checks(), history)
        return BlindSpots(options, self.count(options, material, history), examiner).trials(limit)

    def evaluator_at(
        self, options: OptionsT, material: MaterialLookup, history: History
    ) -> EvaluateAt:
        count = self.count(options, material, history)
        repeat = per_repeat(options.life_unit, count.duty)
        in_cycles = np.isnan(repeat)
        target = 0.0 if count.method.solved else options.target_life  # yielding does not scale
        if options.reduction in OWN_MEAN and options.mean_stress != type(options).mean_stress:
            self.warn(
                f'reduction = "{options.reduction}" holds its own term for the mean stress, and'
                f' does not use mean_stress = "{options.mean_stress}".'
            )
        self._severities: list[Array] = []

        def evaluate(nodes: Nodes, progress: Progress) -> dict[str, Array]:
            found = count.at(
                nodes,
                target_repeats=0.0 if in_cycles else target / repeat,
                target_cycles=target if in_cycles else 0.0,
                progress=progress,
                by_event=True,
            )
            self._severities.append(np.array([found.severity, found.plane_severity]))
            arrays = life_arrays(found.damage, found.cycles if in_cycles else repeat)
            arrays |= {"counted_cycles": found.cycles, "life_direction": found.normal}
            if target:
                arrays["stress_factor"] = found.stress_factor
            return arrays | _event_arrays(found, count.given) | count.method.own_arrays(found)

        return evaluate

    def warn_about_results(self, options: OptionsT, parts: list[Any]) -> None:
        status = joined(parts, options.prefix + "life_status")
        if failed := np.count_nonzero(status == LifeStatus.STATIC_FAILURE):
            self.warn(
                f"{failed:,} nodes fail statically, and have life 0: the peak or the mean of their"
                " stress reaches the strength, or one reversal uses up their life."
            )
        if options.reduction not in ("principal", "signed_von_mises"):
            return
        seen, on_planes = np.hstack(self._severities)
        near = on_planes >= 0.7 * np.nanmax(seen, initial=0)
        missed = np.count_nonzero(near & (on_planes > 1.1 * seen))
        if missed:
            self.warn(
                f'At {missed:,} highly stressed nodes, reduction = "{options.reduction}" hides a'
                " larger cycle or its tension, as it can under shear, and their life reads too"
                ' long. Set reduction = "auto".'
            )

    def tables(self, data: Any, block: int, index: int) -> Tables:
        node = self.node(data, block, index)
        count = self.count(node.options, node.material, node.history)
        counted = count.details(Nodes(block, node.face, np.array([index]), node.cases[None]))
        return tables.tables_of(counted, with_signal=not count.duty.blocks)

    def findings(self, options: OptionsT, data: Any, worst: int) -> Findings:
        def read(name: str) -> Any:
            return array_of(blocks(data)[0].GetPointData(), options.prefix + name)

        found: Findings = {"max_damage": float(np.nanmax(read("damage")))}
        found["static_failure_nodes"] = int(
            (read("life_status") == LifeStatus.STATIC_FAILURE).sum()
        )
        if read("stress_factor") is not None:
            found["min_stress_factor"] = float(np.nanmin(read("stress_factor")))
        if read("transition_life") is not None:
            found["transition_life"] = float(read("transition_life")[worst])
        if read("governing_event") is None:
            return found
        names = duty_of(options, history_of(data)).names
        if len(names) <= MOST_SHARES:
            shares, listed = read("event_share")[worst], np.arange(len(names))
        else:
            node = self.node(data, 0, worst)
            count = self.count(node.options, node.material, node.history)
            life = count.at(Nodes(0, node.face, np.array([worst]), node.cases[None]), by_event=True)
            shares = _shares(life)[0]
            listed = np.argsort(-shares, kind="stable")[:_LISTED]
            found["other_events_share"] = float(np.delete(shares, listed).sum())
        found["event_shares"] = [{"event": names[k], "share": float(shares[k])} for k in listed]
        return found

    def details(self, options: OptionsT, data: Any, block: int, index: int) -> list[str]:
        points = blocks(data)[block].GetPointData()
        texts = self.material_text(data, block, index)
        for array in ("governing_event", "governing_block"):
            numbers = array_of(points, options.prefix + array)
            if numbers is not None and numbers[index]:
                names = duty_of(options, history_of(data)).names
                texts.append(f"most damage from {names[numbers[index] - 1]}")
        return texts

    @staticmethod
    def findings_text(findings: Mapping[str, Any]) -> list[str]:
        most = max(findings.get("event_shares", []), key=lambda entry: entry["share"], default=None)
        if most is None or not most["share"]:
            return []
        return [f"{100 * most['share']:.3g}% of the damage from {most['event']}"]


def _event_arrays(found: Life, duty: Duty) -> dict[str, Array]:
    if len(duty.names) == 1:
        return {}
    governing = np.where(found.damage > 0, found.event + 1, 0).astype(np.int32)
    if duty.blocks:
        return {"governing_block": governing}
    if len(duty.names) > MOST_SHARES:
        return {"governing_event": governing}
    return {"governing_event": governing, "event_share": _shares(found).astype(np.float32)}


def _shares(found: Life) -> Array:
    """(nodes, events)"""
    failed = np.isinf(found.event_damage)
    parts = np.where(failed.any(axis=1, keepdims=True), failed, found.event_damage)
    return np.asarray(parts / np.maximum(parts.sum(axis=1, keepdims=True), 1e-300))
