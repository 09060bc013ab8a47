"""FatigueLoading."""

import warnings
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...inputs.doubts import Doubt
from ...inputs.errors import InputError
from ...inputs.loads.units import SolverUnits, quantity
from ...inputs.materials import Material
from ...inputs.results.model import Array
from ...inputs.tables import key_of
from ..base.doubts import carry_from_loading
from ..base.records import forget_analyses
from ..base.stepping import Stepping
from ..mesh import ranks, seams
from ..mesh.datasets import add_array, blocks, copy_into
from ..mesh.node_ids import number_nodes
from ..reader.model_info import model_info
from ..reader.solver_steps import SolverSteps, may_name_a_step, solver_steps_of
from . import plausibility
from .case_collector import CaseCollector, stress_unit
from .checks.ramp import ramp_doubts
from .events import event_files
from .history import PEAK, History
from .options import LoadingOptions
from .plan import plan_of, residual_step, solved_steps, weights_of
from .regions import load_materials, memberships
from .tabled_cases import with_tabled_cases

if TYPE_CHECKING:
    from ...kernels.proportionality import Survey


_SOLVE_THE_REST = "If the part is ever unloaded, solve that too."


class FatigueLoading(Stepping[LoadingOptions]):
    """Builds the stress history of every node, from time steps or from unit load cases."""

    JOB_TABLE = "loading"
    MANUAL = "inputs"

    _collector: CaseCollector | None = None  # kept, so that new loads need no new reading
    _named_steps: tuple[object, SolverSteps | None] = (None, None)  # by the input's stamp

    def options(self) -> LoadingOptions:
        return with_tabled_cases(super().options())

    def own_materials(self) -> list[Material | None]:
        options = self.options()
        return load_materials(options.material, options.region)

    def files_read(self) -> list[Path]:
        with warnings.catch_warnings(), suppress(InputError):
            warnings.simplefilter("ignore", UserWarning)  # an execution tells of both
            return event_files(self.options())
        return []

    def next_step(self) -> int:
        if self._lacks_named_steps():
            return 0
        collector = self._current()
        return (collector.pending or collector.plan.steps[-1:])[0]

    def execute(self, request: Any, source: Any, output: Any) -> None:
        if self._lacks_named_steps():  # one more visit, to learn at which steps those end
            own = solver_steps_of(source, self.times)
            self._named_steps = self.stamp(), max(ranks.gather(own), key=lambda s: len(s.names))
            self.come_again(request)
            return
        if not self.under_way:  # all that can be refused before a step is read
            self._options = options = self.options()
            self._materials = self.own_materials()
            with warnings.catch_warnings(record=True) as self._cautions:  # told after the last step
                self._weights = weights_of(options, self._current().plan, _units(options, source))
            self.under_way = True
        collector = self._current()
        if collector.pending:
            if blocks(source):
                collector.take(source)
            else:
                self.refuse_empty_input()
                collector.pending.pop(0)  # an empty piece still takes part in every step
        self.request_next_step(request, bool(collector.pending))
        if collector.pending:
            self.UpdateProgress(collector.progress)
        elif collector.first is not None:
            self._finish(collector, output)

    def _finish(self, collector: CaseCollector, output: Any) -> None:
        """Every step has been read."""
        options = self._options
        for note in (*collector.notes, *(caution.message for caution in self._cautions)):
            self.warn(note)
        history = self._history(collector)
        surveys = [self._survey(faces, history.weights) for faces in history.cases]
        plausibility.check(
            history,
            surveys,
            owned=np.concatenate(seams.owned(collector.first)),
            unit=collector.unit,
            file=model_info(collector.first).file,
            check_units=options.check_units,
            whole=self.sees_whole_model() or ranks.several(),
        )
        history.attach(copy_into(output, collector.first))
        forget_analyses(output)
        number_nodes(output)
        masked = collector.watch.doubts(
            history.cases, modulus=_least_modulus(history), as_solved=not options.baseline
        )
        for doubt in (*self._step_doubts(collector), *(carried.doubt for carried in masked)):
            if not (options.strain_array and doubt.code == "plastic_results"):  # that is intended
                self.warn(doubt)
        carry_from_loading(output, collector.watch.file_doubts, self.doubts, masked)
        for part, survey in zip(blocks(output), surveys, strict=True):
            points = part.GetPointData()
            add_array(points, "biaxiality", survey.biaxiality)
            add_array(points, "non_proportionality", survey.non_proportionality)
            add_array(points, PEAK, survey.peak_von_mises.astype(np.float32))
        output.GetInformation().Remove(output.DATA_TIME_STEP())

    def _history(self, collector: CaseCollector) -> History:
        options, weights = self._options, self._weights
        names = [source.label for source in collector.plan.sources]
        spelling = {key_of(case.load): case.load for case in options.case}
        loads = [spelling[key_of(case.load)] for case in options.case]
        return History(
            cases=collector.cases,
            weights=weights.table,
            fixed=weights.fixed,
            names=names,
            loads=loads + [""] * (len(names) - len(loads)),
            faces=collector.faces,
            materials=self._materials,
            regions=memberships(options.region, collector.first) if options.region else [],
            events=weights.events,
            duration=3600 * options.duty_hours,
            residual_step=residual_step(options, collector.plan),
            pulses=len([row for row in options.pulse if row.peak]),
            solver_steps=[] if options.case else solver_steps_of(collector.first, self.times).names,
            unshortened=weights.unshortened,
            strains=collector.strains,
            references=[quantity(case.reference) or (0.0, "") for case in options.case],
        )

    def _lacks_named_steps(self) -> bool:
        if self.under_way or self._named_steps[0] == self.stamp():
            return False
        options = self.options()
        return any(map(may_name_a_step, [options.residual, *(c.source for c in options.case)]))

    def _step_doubts(self, collector: CaseCollector) -> list[Doubt]:
        options, solver = self._options, solver_steps_of(collector.first, self.times)
        sources = [case.source for case in options.case]
        found = solver.doubts([int(text) - 1 for text in sources if text.isdecimal()], "source")
        if options.residual.isdecimal():
            found += solver.doubts([int(options.residual) - 1], "residual")
        if not options.case and not options.include_unloaded:
            steps = solved_steps(options, collector.plan)
            ramps = ramp_doubts(collector.cases, steps, solver.starts_with_increments())
            if options.strain_array:
                ramps = [replace(doubt, cure=_SOLVE_THE_REST) for doubt in ramps]
            found += ramps
        return found

    def _survey(self, faces: list[Array], weights: Array | None) -> "Survey":
        """Of one block. A shell gets the greater peaks, and the rest from the face that is the
        less proportional."""
        from ...kernels.proportionality import Survey, survey  # it imports numba

        each = [survey(cases, weights, self.UpdateProgress) for cases in faces]
        face = np.argmax([found.non_proportionality for found in each], axis=0)
        return Survey(
            biaxiality=np.choose(face, [found.biaxiality for found in each]),
            non_proportionality=np.choose(face, [found.non_proportionality for found in each]),
            peak_von_mises=np.max([found.peak_von_mises for found in each], axis=0),
            peak_component=np.max([found.peak_component for found in each], axis=0),
            peak_change=np.max([found.peak_change for found in each], axis=0),
        )

    def abandon(self, request: Any) -> None:
        # After an error, all ranks must start alike.
        if not (self._collector and self._collector.complete and self.sees_whole_model()):
            self._collector = None
        self.request_next_step(request, False)

    def _current(self) -> CaseCollector:
        if self.under_way and self._collector:
            return self._collector
        plan = plan_of(self.options(), max(len(self.times), 1), self._named_steps[1])
        stamp = self.stamp()
        kept = self._collector
        if not (kept and kept.complete and (kept.plan, kept.stamp) == (plan, stamp)):
            kept = self._collector = CaseCollector(plan, stamp)
        return kept


def _least_modulus(history: History) -> float:
    """0 if it is not known."""
    found = [m.constants.get("elastic_modulus") if m else None for m in history.materials]
    if not all(found):
        return 0.0
    return min(constant.value for constant in found if constant)


def _units(options: LoadingOptions, source: Any) -> SolverUnits:
    model = model_info(source)
    return SolverUnits(stress_unit(options.stress_unit, model), model.length_unit)
