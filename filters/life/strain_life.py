"""FatigueStrainLife."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ... import kernels
from ...inputs.errors import InputError
from ...inputs.results.model import Array
from ...kernels.runtime.arguments import SIGNALS
from ..assessment import endurance
from ..assessment.life import per_repeat
from ..assessment.material_values import MaterialLookup
from ..assessment.trials.examination import Trial
from ..assessment.trials.judge import EvaluateAt
from ..assessment.trials.static import StaticCheck, static_check_of
from ..loading.history import History
from .counted import CountedLife
from .method import Method
from .options import StrainLifeOptions
from .solved import SolvedStrain
from .solver_checks import solver_trials
from .torsion import strain_torsion

if TYPE_CHECKING:
    from ...kernels.life.result import Life

_BRITTLE = 0.8  # a torsion limit over the bending limit

# The material's keys, which are also the fields of `StrainCurve`.
STRAIN_LIFE = (
    "elastic_modulus",
    "cyclic_strength_coefficient",
    "cyclic_hardening_exponent",
    "fatigue_strength_coefficient",
    "fatigue_strength_exponent",
    "fatigue_ductility_coefficient",
    "fatigue_ductility_exponent",
)


class FatigueStrainLife(CountedLife[StrainLifeOptions]):
    """Life to a small crack at every node, from the local strain by Neuber's rule or the solver."""

    JOB_TABLE = "strain_life"
    MANUAL = "life"
    MATERIAL_NEEDS = {"strain-life": ("ultimate_strength", *STRAIN_LIFE)}

    def static_check(self, options: StrainLifeOptions, material: MaterialLookup) -> StaticCheck:
        check = static_check_of(material, kf=endurance.stress_factor(options))
        return replace(check, follows_yielding=True)

    def answered_doubts(self, history: History) -> tuple[str, ...]:
        return ("plastic_results", "yielding") if history.strains else ()

    def method(
        self, options: StrainLifeOptions, material: MaterialLookup, history: History
    ) -> Method:
        from ...kernels.life.safe_life import POISSON_RATIO, strain_model  # it imports numba

        curve = kernels.StrainCurve(**{key: material(key) for key in STRAIN_LIFE}).checked()
        torsion, sensitivity, solved = None, None, None
        is_multiaxial = options.reduction not in SIGNALS
        poisson_ratio = _poisson_ratio(material, POISSON_RATIO) if is_multiaxial else POISSON_RATIO
        if options.reduction == "auto":
            torsion = strain_torsion(options, material, curve, poisson_ratio)
        elif options.reduction == "fatemi_socie":
            torsion = strain_torsion(options, material, curve, poisson_ratio)
            sensitivity = _fatemi_socie_sensitivity(material, curve, torsion, poisson_ratio)
        if history.strains:
            solved = SolvedStrain(history, curve.elastic_modulus, poisson_ratio)

        def arrays(found: Life) -> dict[str, Array]:
            stress = found.peak if solved else curve.neuber(found.peak)
            return {
                "local_stress": stress,
                "local_strain": found.peak_strain if solved else curve.strain(stress),
                "strain_amplitude": found.amplitude,
                "transition_life": 0 * stress + curve.transition_life,
            }

        model = strain_model(
            curve,
            mean_stress=options.mean_stress,
            cutoff_cycles=options.cutoff_cycles,
            ultimate_strength=material("ultimate_strength"),
            poisson_ratio=poisson_ratio,
            torsion_curve=torsion,
            normal_sensitivity=sensitivity,
            is_solved=solved is not None,
        )
        return Method(model, arrays, solved)

    def cross_checks(
        self, options: StrainLifeOptions, material: MaterialLookup, history: History, limit: float
    ) -> list[Trial]:
        trials = super().cross_checks(options, material, history, limit)
        count, quiet = self.count(options, material, history), material.for_checks()
        solved, curve = count.method.solved, count.method.model.law.strain_curve
        if solved is None:
            return trials
        if note := solved.check(_nodes_of(material, history)):
            self.warn(note)
        if solved.lacks_thickness_strain():
            self.warn(
                "The strain has no zz, which is worked out as if there were no thermal expansion."
                " If the temperature changes, export zz too, or the strain without that expansion."
            )
        without_mean = replace(options, reduction="auto", mean_stress="none")
        return trials + solver_trials(
            count,
            solved,
            by_neuber=self.method(options, quiet, replace(history, strains=[])),
            by_strain_alone=self.method(without_mean, quiet, history),
            yield_strengths=[
                _cyclic_yield(curve),
                material.for_check("yield_strength") or _cyclic_yield(curve),
            ],
            repeat=per_repeat(options.life_unit, count.duty),
            limit=limit,
        )

    def evaluator_at(
        self, options: StrainLifeOptions, material: MaterialLookup, history: History
    ) -> EvaluateAt:
        if history.strains:
            _refuse_scaling(options)
        if options.reduction in ("brown_miller", "fatemi_socie"):
            self._warn_if_brittle(options.reduction, material.for_checks())
        return super().evaluator_at(options, material, history)

    def _warn_if_brittle(self, reduction: str, material: MaterialLookup) -> None:
        if not (material.is_measured("torsion_limit") and material.has("bending_limit")):
            return
        if (ratio := material("torsion_limit") / material("bending_limit")) > _BRITTLE:
            self.warn(
                f"{material.name} is {ratio:.2f} times as strong in torsion as in bending, so it"
                f' cracks by normal stress, and "{reduction}" is for metals that crack by shear.'
                ' Set reduction = "auto" or "swt".'
            )


def _refuse_scaling(options: StrainLifeOptions) -> None:
    why = "strain_array is set on Fatigue Loading, and an elastic-plastic result cannot be scaled"
    if options.cycles != "history":
        raise InputError(f'{why}. Solve the cycle itself, and set cycles = "history".')
    if endurance.stress_factor(options) != 1:
        raise InputError(f"{why}. Mesh the notch, and leave out its kt or its sizes.")


def _nodes_of(material: MaterialLookup, history: History) -> list[Array]:
    own = [k for k, each in enumerate(history.materials) if material.is_of(each)]
    return [np.asarray(history.members(k)[:, own].any(axis=1)) for k in range(len(history.cases))]


def _poisson_ratio(material: MaterialLookup, usual: float) -> float:
    if material.has("poisson_ratio"):
        return material("poisson_ratio")
    return material.estimate("poisson_ratio", usual, "a usual value for metals")


def _cyclic_yield(curve: kernels.StrainCurve) -> float:
    return float(curve.cyclic_strength_coefficient * 0.002**curve.cyclic_hardening_exponent)


def _fatemi_socie_sensitivity(
    material: MaterialLookup,
    curve: kernels.StrainCurve,
    torsion: kernels.ShearCurve,
    poisson_ratio: float,
) -> float:
    """k over the yield strength."""
    from ...kernels.life.multiaxial.criteria import FATEMI_SOCIE_LIFE, fatemi_socie_sensitivity

    if material.has("fatemi_socie_k"):
        return material("fatemi_socie_k") / material("yield_strength")
    found = fatemi_socie_sensitivity(curve, torsion, poisson_ratio)
    if not found:
        raise InputError(
            f"{material.name} bears less shear strain in torsion than under axial load, so no"
            " fatemi_socie_k above zero meets both curves. Check the torsion constants, set"
            ' fatemi_socie_k, or set reduction = "auto".'
        )
    yield_strength = (
        material("yield_strength") if material.has("yield_strength") else _cyclic_yield(curve)
    )
    source = f"it meets the axial and the torsion curve at {FATEMI_SOCIE_LIFE:,.0f} cycles"
    material.estimate("fatemi_socie_k", found * yield_strength, source)
    return found
