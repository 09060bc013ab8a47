"""An analysis of the loading: each face in each material, and the worst of them at each node."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Generic

import numpy as np

from ...inputs.results.model import Array
from ..base.doubts import carried_by
from ..loading.history import PEAK, History, history_of
from ..mesh.datasets import array_of, blocks, copy_into
from .applied_loads import loads_of
from .base import Analysis, OptionsT, Outline
from .charts import Loads
from .material_values import MaterialLookup
from .progress import Meter
from .rating import MARGIN_CAP
from .trials.examination import Examination, Nodes, Rate, Sample, Trial
from .trials.judge import Evaluate, EvaluateAt, Judge, other_loadings
from .trials.material_ids import loaded_nodes, several_materials
from .trials.static import STATIC_MARGIN, Static, StaticCheck
from .trials.what_if import WhatIf
from .worst import FACE, MATERIAL, SIDE, Layer, Worst, governing_face, least_in, side_number

_BATCH = 2**16  # nodes at a time, so that what is only needed on the way stays small
_BROKEN = "broken"  # beside STATIC_MARGIN among a layer's arrays, until the layers are joined


@dataclass(frozen=True)
class ProbedNode(Generic[OptionsT]):
    """One node of a result, on the face and in the material that govern there."""

    options: OptionsT
    material: MaterialLookup
    history: History
    face: int
    cases: Array  # (cases, 6)
    direction: Array  # the analysis's `DIRECTION_ARRAY` there; zero without one


class HistoryAnalysis(Analysis[OptionsT]):
    """A subclass gives `evaluator` and `static_check`. Each method that takes a `material` is
    called once for each of the model's materials."""

    STRESS_ARRAY = PEAK
    UNEVALUATED: ClassVar[Mapping[str, int]] = {}  # in integer arrays; 0 unless it is named here
    LEAST: ClassVar[tuple[str, ...]] = ()  # arrays that keep their least over faces and materials

    def evaluator(self, options: OptionsT, material: MaterialLookup, history: History) -> Evaluate:
        """A function from the cases of some nodes, (nodes, cases, 6), to their arrays."""
        raise NotImplementedError

    def evaluator_at(
        self, options: OptionsT, material: MaterialLookup, history: History
    ) -> EvaluateAt:
        """In place of `evaluator`, for an analysis that needs more of the nodes than their stress.
        It gives `rater` too."""
        evaluate = self.evaluator(options, material, history)
        return lambda nodes, progress: evaluate(nodes.stress, progress)

    def static_check(self, options: OptionsT, material: MaterialLookup) -> StaticCheck:
        raise NotImplementedError

    def rater(self, options: OptionsT, material: MaterialLookup, history: History) -> Rate:
        """The margin or the life alone, for a stress or a loading that may be the true one."""
        evaluate = self.evaluator(options, material, history)
        return lambda sample: evaluate(sample.stress, None)[self.RATED_ARRAY]

    def cross_checks(
        self, options: OptionsT, material: MaterialLookup, history: History, limit: float
    ) -> list[Trial]:
        """Trials of the method's own blind spots. A node below `limit` is critical."""
        return []

    def answered_doubts(self, history: History) -> tuple[str, ...]:
        """The codes of those that do not bear on this analysis of this history."""
        return ()

    def applied_weights(self, options: OptionsT, history: History) -> Array | None:
        """The weights of the steps that the part goes through."""
        return history.weights

    def counts_events(self, options: OptionsT) -> bool:
        """Whether it counts the cycles of the history's events."""
        return False

    def scales_a_step(self, options: OptionsT) -> bool:
        """Whether it takes multiples of one step in place of the history."""
        return False

    def sampled(
        self, part: Any, cases: Array, options: OptionsT, material: MaterialLookup
    ) -> Array:
        """The stress that counts for each node of a block."""
        return cases

    def warn_about_results(self, options: OptionsT, parts: list[Any]) -> None:
        """Called with the blocks of the output, once they have their arrays."""

    def outline(self, data: Any) -> Outline:
        history = history_of(data)
        return Outline(history.steps, history.materials, history.load_names)

    def details(self, options: OptionsT, data: Any, block: int, index: int) -> list[str]:
        return self.material_text(data, block, index)

    def material_text(self, data: Any, block: int, index: int) -> list[str]:
        material = self.node(data, block, index).material
        return [] if material.is_of(None) else [f"material {material.name}"]

    def loads(self, options: OptionsT, data: Any) -> list[Loads]:
        return loads_of(history_of(data))

    def node(self, data: Any, block: int, index: int) -> ProbedNode[OptionsT]:
        """For `tables`."""
        options, history = self.options(), history_of(data)
        points = blocks(data)[block].GetPointData()

        def read(name: str, absent: Any) -> Any:
            values = array_of(points, options.prefix + name)
            return absent if values is None else values[index]

        sign, side = read(self.RATED_ARRAY + FACE, 0), read(self.RATED_ARRAY + SIDE, 1)
        face = governing_face(history.faces, sign, side)
        material = history.materials[read(self.RATED_ARRAY + MATERIAL, 0)]
        return ProbedNode(
            options=options,
            material=MaterialLookup(self, options, material),
            history=history,
            face=face,
            cases=history.cases[block][face][index],
            direction=read(self.DIRECTION_ARRAY, np.zeros(3)),
        )

    def execute(self, request: Any, source: Any, output: Any) -> None:
        options, parts = self.options(), blocks(source)
        if not parts:
            self.refuse_empty_input()
            return
        history = history_of(source)
        selections = self.select(options, source)
        if not self.selected:
            return

        # For each block, (nodes, materials): which nodes to evaluate with which material.
        chosen = [history.members(k) & selection[:, None] for k, selection in enumerate(selections)]
        judges = self._judges(options, source, history, chosen)
        examination = Examination(source)
        total = sum(int(nodes.sum()) for nodes in chosen) * len(history.faces)
        meter = Meter(self.UpdateProgress, total)
        targets, statics, missing = blocks(copy_into(output, source)), [], 0
        for block, (part, target) in enumerate(zip(parts, targets, strict=True)):
            layers = []
            for face, cases in enumerate(history.cases[block]):
                for k, judge in judges.items():
                    stress = self.sampled(part, cases, options, judge.material)
                    nodes = chosen[block][:, k]
                    if stress is cases:
                        nodes = nodes & _is_new(history, block, face)
                        meter.batch(int(chosen[block][:, k].sum() - nodes.sum()))
                    results = self._evaluate(
                        judge, examination, meter, stress, nodes, block=block, face=face
                    )
                    layers.append(Layer(history.faces[face], k, nodes, results))
            statics.append(_take_static(layers))
            arrays = self._worst(layers, history)
            missing += int((np.isnan(arrays[self.RATED_ARRAY]) & chosen[block].any(axis=1)).sum())
            self.write_arrays(options, target, arrays)
        if missing:
            self.warn(
                f"{missing:,} of {self.selected:,} nodes have no stress, and no result (NaN)."
            )
        self.warn_about_results(options, targets)
        self.write_record(options, output, statics, examination)

    def _judges(
        self, options: OptionsT, source: Any, history: History, chosen: list[Array]
    ) -> dict[int, Judge]:
        """For each material that is in use."""
        materials = self.materials_in_use(options, history.materials, chosen)
        members = [history.members(block) for block in range(len(chosen))]
        selections = [np.asarray(nodes.any(axis=1)) for nodes in chosen]
        loaded = loaded_nodes(source, selections, scaled=self.scales_a_step(options))
        what_if, judges = WhatIf(source, history.cases, carried_by(source)), {}
        for k, material in materials.items():
            with self.doubts_apart() as own_doubts:
                evaluate = self.evaluator_at(options, material, history)
                limit = self.rating(options, source).limit
            own_doubts += several_materials(
                source, loaded, members, index=k, name=material.name, mask=options.selecting_mask
            )
            judge = Judge(
                material=material,
                evaluate=evaluate,
                static=self.static_check(options, material),
                weights=self.applied_weights(options, history),
                limit=limit,
            )
            rater = partial(self.rater, options, material)
            others = other_loadings(rater, history, limit, counts=self.counts_events(options))
            trials = [
                *judge.static.trials(lambda sample: sample.peaks.von_mises),
                *what_if.trials(judge.with_static(rater(history)), limit, own_doubts, others),
                *self.cross_checks(options, material, history, limit),
            ]
            answered = self.answered_doubts(history)
            judges[k] = replace(judge, trials=[t for t in trials if t.doubt.code not in answered])
        return judges

    def _evaluate(
        self,
        judge: Judge,
        examination: Examination,
        meter: Meter,
        cases: Array,
        nodes: Array,
        *,
        block: int,
        face: int,
    ) -> dict[str, Array]:
        """The arrays of one layer, with room for the nodes that are left out."""
        rows, whole = np.flatnonzero(nodes), nodes.all()
        arrays: dict[str, Array] = {}
        for start in range(0, max(len(rows), 1), _BATCH):
            part = rows[start : start + _BATCH]
            batch = slice(start, start + _BATCH) if whole else part
            stress = cases[batch]
            found = judge.evaluate(Nodes(block, face, part, stress), meter.batch(len(part)))
            sample = judge.sample(block, face, part, stress, found[self.RATED_ARRAY])
            found |= _examine(judge, examination, sample)
            for name, values in found.items():
                if name not in arrays:
                    arrays[name] = np.empty((len(cases), *values.shape[1:]), values.dtype)
                    if not whole:
                        floating = values.dtype.kind == "f"
                        arrays[name].fill(np.nan if floating else self.UNEVALUATED.get(name, 0))
                arrays[name][batch] = values
        return arrays

    def _worst(self, layers: list[Layer], history: History) -> dict[str, Array]:
        worst = Worst(layers, least_in(self.RATED_ARRAY))
        arrays = worst.arrays()
        for name in self.LEAST:
            if name in arrays:
                arrays[name] = Worst(layers, least_in(name)).array(name)
        return arrays | worst.origins(self.RATED_ARRAY, len(history.faces), len(history.materials))


def _is_new(history: History, block: int, face: int) -> Array:
    """At which nodes. Away from folds and borders, a further side only repeats a first one."""
    stress = history.cases[block]
    new = np.ones(len(stress[face]), bool)
    if side_number(history.faces[face]) > 1 and not history.strains:
        for first, name in zip(stress, history.faces, strict=True):
            if side_number(name) == 1:
                new &= (stress[face] != first).any(axis=(1, 2))
    return new


def _examine(judge: Judge, examination: Examination, sample: Sample) -> dict[str, Array]:
    """The static check of every node, and the trials of those that pass."""
    peaks = sample.peaks
    broken = judge.static.breaks(peaks.von_mises, peaks.tension)
    examination.run(judge.trials, sample.at((sample.rated >= judge.limit) & ~broken))
    margin = np.minimum(judge.static.margin(peaks.von_mises, peaks.tension), MARGIN_CAP)
    return {STATIC_MARGIN: margin.astype(np.float32), _BROKEN: broken}


def _take_static(layers: list[Layer]) -> Static:
    """Out of the arrays of the layers, the worst of all."""
    return Static(
        margin=np.fmin.reduce([layer.arrays.pop(STATIC_MARGIN) for layer in layers]),
        broken=np.any([layer.arrays.pop(_BROKEN) for layer in layers], axis=0),
    )
