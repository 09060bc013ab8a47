"""The curves of a strength analysis at one node."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ... import kernels
from ...inputs.results.faces import MATRIX
from ...inputs.results.model import Array
from ..assessment import endurance
from ..assessment.charts import ALLOWABLE, Chart, Table
from ..assessment.on_history import ProbedNode
from .auto import AutoConstants
from .criteria import CRITERIA, mean_rule
from .options import StrengthOptions

CHARTS = {
    "shear_path": Chart("Shear path on the critical plane", "Shear across (MPa)", equal_axes=True),
    "limit_line": Chart("Haigh diagram", "Dynamic stress (MPa)"),
}
_LOADS = np.array([[1.0, 0, 0, 0, 0, 0], [1, 1, 1, 0, 0, 0]])  # tension, and hydrostatic tension


def shear_path(node: ProbedNode[StrengthOptions]) -> Table:
    """On the critical plane, along and across the path's greatest extent. A criterion that has no
    plane of shear gets Matake's."""
    stress = node.history.expanded(node.cases) * endurance.stress_factor(node.options)
    normal = node.direction
    if not CRITERIA[node.options.criterion].has_shear_plane:
        normal = kernels.matake(stress[None], bending_limit=1, torsion_limit=0.6).normal[0]
    traction = stress[:, MATRIX] @ normal
    shear = traction - np.outer(traction @ normal, normal)
    along = np.linalg.svd(shear - shear.mean(axis=0), full_matrices=False)[2][0]
    closed = np.r_[0 : len(stress), 0]
    columns = {"Shear along (MPa)": along, "Shear across (MPa)": np.cross(normal, along)}
    return {name: shear[closed] @ axis for name, axis in columns.items()}


def allowable_stress(node: ProbedNode[StrengthOptions]) -> float:
    """What the equivalent stress is compared with, after all factors."""
    options, material = node.options, node.material.for_checks()
    marin_factor = endurance.limit_factor(options, material)
    run = CRITERIA[options.criterion].prepare(options, material, marin_factor)
    return float(run(node.cases[None], node.history.weights).limit / options.reduction_factor)


def limit_line(node: ProbedNode[StrengthOptions]) -> Table:
    """The dynamic stress at which the margin is zero, against the static stress."""
    options, material = node.options, node.material
    criterion = CRITERIA[options.criterion]
    run = criterion.prepare(options, material, endurance.limit_factor(options, material))
    # A criterion without a mean-stress rule is dynamic + slope * static; this finds the slope.
    probe = run(np.array([[[1.0, 1], [-1, 1]] @ _LOADS]))
    limit = probe.limit / options.reduction_factor
    if options.criterion == "auto":
        static = np.linspace(0, material.for_check("ultimate_strength") or 3 * limit, 121)
        dynamic = _allowable(AutoConstants.of(material, marin_factor=1).equivalent, static, limit)
    elif "mean_stress" in criterion.uses:
        rule = replace(mean_rule(options, material), compression=options.compression)
        lowest = -0.5 if "compression" in criterion.uses else 0.0
        static = rule.strength * np.linspace(lowest, 1, 121)
        dynamic = _allowable(rule.reversed_amplitude, static, limit)
    else:
        slope = float((probe.equivalent - probe.dynamic)[0] / probe.static[0])
        static = np.array([-limit, min(limit / max(slope, 1e-9), 5 * limit)])
        dynamic = limit - slope * static
    return {"Static stress (MPa)": static, f"{ALLOWABLE} dynamic stress (MPa)": dynamic}


def _allowable(rule: Callable[[Array, Array], Array], mean: Array, limit: float) -> Array:
    """The amplitude at each mean that a mean-stress rule takes to the limit."""
    low, high = np.zeros_like(mean), np.full_like(mean, 2 * limit + mean.max())
    for _ in range(50):
        middle = (low + high) / 2
        safe = rule(middle, mean) <= limit
        low, high = np.where(safe, middle, low), np.where(safe, high, middle)
    return low
