"""FatigueVibration."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...inputs.doubts import Doubt
from ...inputs.materials import Material
from ...inputs.materials.inheritance import BASQUIN, HANDBOOK
from ...inputs.results.model import Array
from ...inputs.text import number_text
from ..assessment.base import Findings, Outline
from ..assessment.charts import Chart, Loads, Tables
from ..assessment.life import SECONDS
from ..assessment.material_values import MaterialLookup
from ..assessment.progress import Meter
from ..assessment.rating import Rating
from ..assessment.trials.examination import Examination
from ..assessment.trials.material_ids import several_materials
from ..assessment.trials.what_if import WhatIf
from ..base.doubts import carried_by
from ..loading.regions import load_materials, memberships
from ..mesh import ranks
from ..mesh.datasets import array_of, blocks, copy_into, joined
from .basis import Basis, basis_of
from .excitation import excitation_of, psd_loads
from .harmonic import harmonic_drive
from .modal import modal_drive
from .options import VibrationOptions
from .response_analysis import ResponseAnalysis

if TYPE_CHECKING:
    from ...kernels.vibration.drive import Drive
    from .fields import Fields
    from .node_spectrum import NodeSpectrum

_REPORTED = (
    "rms_stress",
    "zero_crossing_rate",
    "peak_rate",
    "irregularity",
    "dominant_band",
    "dominant_share",
    "dominant_mode",
)
_UNSTATED = Doubt(
    "harmonic_reference",
    "The amplitude that the harmonic run was solved for is not stated, and is taken as 1 in the"
    " unit of the PSD.",
    'Set reference, and reference_unit: "psd" for that unit, or one such as "mm/s2".',
)


class FatigueVibration(ResponseAnalysis):
    """Damage and life under random vibration, from a harmonic response or from modes."""

    JOB_TABLE = "vibration"
    MANUAL = "vibration"
    RATED_ARRAY = "life"
    DIRECTION_ARRAY = "critical_direction"
    STRESS_ARRAY = "rms_stress"
    OPTIONAL_ARRAYS = ("dominant_mode", "critical_direction")
    CHARTS = {
        "stress_psd": Chart("Stress PSD", "PSD (MPa^2/Hz)", log_y=True),
        "range_distribution": Chart("Distribution of ranges", "Density (1/MPa)", ("density",)),
        "damage_histogram": Chart("Damage by range", "Damage"),
        "damage_over_frequency": Chart(
            "Damage up to each frequency", "Share of damage", ("Share",)
        ),
    }
    MATERIAL_NEEDS = {"vibration (basquin)": BASQUIN, "vibration (handbook)": HANDBOOK}
    NEEDS_LOADING = False
    INPUT_TEXT = "modes or a harmonic response"
    TAKES_FROM_LOADING = (
        "material",
        "stress_array",
        "stress_unit",
        "component_order",
        "check_units",
        "region",
    )

    @classmethod
    def for_proxy(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        if "reference" in given:  # even if it is 1
            return {"reference_unit": "psd", **given}
        return given

    def own_materials(self) -> list[Material | None]:
        options = self.options()
        return load_materials(options.material, options.region)

    def prepare(self, options: VibrationOptions) -> None:
        self._materials = self.own_materials()
        with warnings.catch_warnings(record=True) as self._cautions:  # told after the last step
            self._excitation = excitation_of(options)

    def assess(self, options: VibrationOptions, basis: Basis, source: Any, output: Any) -> None:
        from . import cautions, examination  # these import numba
        from .fields import block_fields
        from .model import new_model

        selections = self.select(options, source)
        if not self.selected:
            return
        drive, members = self._drive(options, basis), memberships(options.region, source)
        # For each block, (nodes, materials): which nodes to evaluate with which material.
        chosen = [own & wanted[:, None] for own, wanted in zip(members, selections, strict=True)]
        materials = self.materials_in_use(options, self._materials, chosen)
        models, own_doubts = {}, {}
        for k, material in materials.items():
            with self.doubts_apart() as raised:
                models[k], own_doubts[k] = new_model(options, material, drive), raised

        total = sum(int(nodes.sum()) for nodes in chosen) * len(basis.faces)
        meter = Meter(self.UpdateProgress, total)
        fields = [
            block_fields(options, models, basis, block, chosen=nodes, meter=meter)
            for block, nodes in enumerate(chosen)
        ]
        self._check_stress(options, materials, fields, np.vstack(chosen))
        for target, found in zip(blocks(copy_into(output, source)), fields, strict=True):
            self.write_arrays(options, target, found.arrays)
        basis.attach(output)
        for k, model in models.items():
            model.attach(output, options.prefix, k)

        limit, examined = self.rating(options, output).limit, Examination(output)
        lives = [found.arrays[self.RATED_ARRAY] for found in fields]
        peaks, judged = [found.peak for found in fields], [~np.isnan(life) for life in lives]
        what_if, checks = WhatIf(output, basis.stress, carried_by(output)), {}
        for k, material in materials.items():
            checks[k] = examination.static_check(options, material, models[k])
            mixed = several_materials(
                output, judged, members, index=k, name=material.name, mask=options.selecting_mask
            )
            rate = examination.rater(options, models[k], basis)
            trials = [
                *checks[k].trials(lambda sample: peaks[sample.block][sample.rows]),
                *what_if.trials(rate, limit, [*self.doubts, *own_doubts[k], *mixed], {}),
                *examination.cross_checks(options, material, models[k], basis, limit),
            ]
            for block, life in enumerate(lives):
                passing = chosen[block][:, k] & (life >= limit)
                examination.examine(examined, trials, basis, block, nodes=passing, life=life)
        statics = [
            examination.worst_static(checks, peak, nodes)
            for peak, nodes in zip(peaks, chosen, strict=True)
        ]
        self.write_record(options, output, statics, examined)
        if any(np.isfinite(found.rms).any() for found in fields):
            cautions.check_method(options, _worst_node(output, options))

    def _drive(self, options: VibrationOptions, basis: Basis) -> Drive:
        for caution in self._cautions:
            self.warn(caution.message)
        if basis.modal:
            return modal_drive(options, basis, self._excitation)
        if not self._reference_is_stated(options):
            self.warn(_UNSTATED)
        return harmonic_drive(options, basis, self._excitation)

    def _reference_is_stated(self, options: VibrationOptions) -> bool:
        if options.reference_unit != "unstated":
            return True
        if not options.excitation:
            return self.stated("reference")
        return all(map(_states_reference, self.given["excitation"]))

    def _check_stress(
        self,
        options: VibrationOptions,
        materials: dict[int, MaterialLookup],
        fields: list[Fields],
        chosen: Array,
    ) -> None:
        """`chosen` is (nodes, materials), for all blocks together."""
        from . import cautions

        rms = np.concatenate([found.rms for found in fields])
        static = np.concatenate([found.static for found in fields])
        whole = self.sees_whole_model() or ranks.several()
        cautions.check_stress(rms[chosen.any(axis=1)], units=options.check_units, whole=whole)
        for k, material in materials.items():
            strength = material.for_check("yield_strength") or options.strength
            cautions.check_yielding(rms[chosen[:, k]], static[chosen[:, k]], strength)

    def rating(self, options: VibrationOptions, data: Any) -> Rating:
        exposure = options.duration / SECONDS[options.life_unit]
        limit = max(options.target_life, exposure) or 3600 / SECONDS[options.life_unit]
        return Rating(limit, options.life_unit, rated=options.target_life > 0)

    def outline(self, data: Any) -> Outline:
        """The steps are the modes, or the lines."""
        loads = [row.column for row in self.options().excitation]
        return Outline(len(basis_of(data).frequency), self.own_materials(), loads)

    def findings(self, options: VibrationOptions, data: Any, worst: int) -> Findings:
        damage = joined([data], options.prefix + "damage")
        found: Findings = {"max_damage": float(damage[worst]), "duration": options.exposure}
        for name in _REPORTED:
            values = array_of(data.GetPointData(), options.prefix + name)
            if values is not None:
                found[name] = values[worst].tolist()
        return found

    def details(self, options: VibrationOptions, data: Any, block: int, index: int) -> list[str]:
        points = blocks(data)[block].GetPointData()
        rms = joined(blocks(data)[block : block + 1], options.prefix + "rms_stress")
        texts = [f"RMS stress {number_text(rms[index])} MPa"]
        modes = array_of(points, options.prefix + "dominant_mode")
        if modes is not None and modes[index]:
            texts.append(f"governed by mode {modes[index]}")
        return texts

    def loads(self, options: VibrationOptions, data: Any) -> list[Loads]:
        return [psd_loads(excitation_of(options))]

    def tables(self, data: Any, block: int, index: int) -> Tables:
        from .node_spectrum import NodeSpectrum

        return NodeSpectrum(data, self.options(), block, index).tables()

    def yield_strength(self, material: int = 0) -> float:
        """The filter's or the material's, or else the option `strength`.

        Args:
            material: 0 for the main one, or the number of a region.

        Returns:
            The strength in MPa; 0 if there is none.
        """
        options = self.options()
        values = MaterialLookup(self, options, self.own_materials()[material])
        return values.for_check("yield_strength") or options.strength

    def equal_damage_exponent(self, test_duration: float) -> float:
        """Run, and find the test that does the damage of `duration` at the node of least life.

        Args:
            test_duration: in s.

        Returns:
            The exponent m for `kernels.accelerated_psd`.
        """
        return self.critical_node().exponent(test_duration)

    def critical_node(self) -> NodeSpectrum:
        """Run, and look at the node of least life.

        Returns:
            That node's spectrum, with its `number`, and its `rate` of damage per second.
        """
        return _worst_node(self.run(), self.options())


def _states_reference(row: dict[str, Any] | list[Any]) -> bool:
    """A row of excitation as it was given: by a job, or as the cells of a table."""
    if isinstance(row, dict):
        return "reference" in row
    return len(row) > 2 and row[2] != ""


def _worst_node(data: Any, options: VibrationOptions) -> NodeSpectrum:
    """That of the greatest damage, or among equals of the greatest stress."""
    from .node_spectrum import NodeSpectrum

    worst_of_blocks = []
    for block, part in enumerate(blocks(data)):
        damage = np.nan_to_num(joined([part], options.prefix + "damage"), nan=-1)
        rms = np.nan_to_num(joined([part], options.prefix + "rms_stress"), nan=-1)
        index = int(np.lexsort([rms, damage])[-1])
        worst_of_blocks.append((damage[index], rms[index], block, index))
    _, _, block, index = max(worst_of_blocks)
    return NodeSpectrum(data, options, block, index)
