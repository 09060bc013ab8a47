"""VTK algorithms: a dataset in, the same dataset with new arrays out. They need no ParaView.

Options are keyword arguments with the names they have in a job file. `run()` updates a filter and
raises `InputError` if it, or a filter before it, has failed.

Example:
    The notched plate of the samples, under a load that goes from zero to its one solved step.

    >>> from pathlib import Path
    >>> from vtkmodules.util.numpy_support import vtk_to_numpy
    >>> from pvfatigue import filters, sample_models
    >>> file = Path(sample_models.__file__).with_name("notch") / "notch.vtu"
    >>> model = filters.FatigueResultsReader(file=str(file))
    >>> loading = filters.FatigueLoading(model, material="2024-T4", include_unloaded=True)
    >>> result = filters.FatigueStrength(loading, criterion="auto").run()
    >>> margin = vtk_to_numpy(result.GetPointData().GetArray("safety_margin"))
    >>> round(float(margin.min()), 2)
    0.39
"""

from typing import Any

from .all_in_one.filter import FatigueAssessment
from .analyses import *  # noqa: F403
from .base.algorithm import Algorithm
from .inspection.hot_spots import FatigueHotSpots
from .inspection.probe import FatigueProbe
from .loading.filter import FatigueLoading
from .reader.filter import FatigueResultsReader
from .registry import ANALYSES

# In the order of a pipeline. The menu, the job and the reference read this.
FILTERS: tuple[type[Algorithm[Any]], ...] = (
    FatigueResultsReader,
    FatigueAssessment,
    FatigueLoading,
    *ANALYSES,
    FatigueHotSpots,
    FatigueProbe,
)

__all__ = sorted(kind.__name__ for kind in FILTERS)
