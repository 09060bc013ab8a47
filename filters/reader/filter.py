"""FatigueResultsReader."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from ...inputs.components import component_order
from ...inputs.errors import InputError
from ...inputs.results.model import STATE, Array
from ...inputs.results.registry import LISTINGS
from ...inputs.units import MM_PER, MPA_PER
from ..base.algorithm import Algorithm
from ..base.display_info import DisplayInfo
from ..base.doubts import carry_from_file
from ..base.options import Options, option, required
from ..mesh import partition, ranks
from ..mesh.datasets import add_array, array_of, as_record
from ..mesh.sets import MOST_SETS
from . import vtk_files
from .model_info import ModelInfo
from .series import Series, open_listings, open_series, with_sets
from .solver_steps import SOLVER_STEPS, SolverSteps


@dataclass(frozen=True)
class ReaderOptions(Options):
    file: str = required("The result file.", picks="file", alias="FileName")
    stress_unit: str = option(
        "MPa",
        "The unit of the file's stresses. Fatigue Loading converts them to MPa.",
        choices=tuple(MPA_PER),
    )
    length_unit: str = option(
        "mm",
        "The unit of the file's coordinates, which are converted to mm.",
        choices=tuple(MM_PER),
    )
    listings: Sequence[str] = option(
        (),
        "Stress listings to join to the file's mesh by node id, one for each step. A pattern"
        " such as run_*.rpt takes its files in natural order.",
        picks="files",
    )
    component_order: str = option(
        "",
        "The columns of a listing whose header does not name them, as in xx yy zz xy xz yz.",
        advanced=True,
    )
    sets: Sequence[str] = option(
        (),
        "The sets, parts and materials of the file that become arrays, as names or patterns such"
        f" as weld_*. If none is given, all do, up to {MOST_SETS}.",
        advanced=True,
    )


class _Numbering(NamedTuple):
    """The numbers that a rank's own nodes and cells have in the whole model."""

    made_for: tuple[int, ...]
    nodes: Array
    cells: Array


class FatigueResultsReader(Algorithm[ReaderOptions]):
    """Reads finite-element results, with the solver's node numbers and every step."""

    JOB_TABLE = "model"
    MANUAL = "formats"
    INPUTS = 0

    series: Series | None = None
    _fault: Exception = InputError("No file has been opened.")
    times: tuple[float, ...] = ()
    _share: partition.Share | None = None
    _solver_steps: Array | None = None
    _numbers: _Numbering | None = None

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        information = outputs.GetInformationObject(0)
        information.Remove(Pipeline.TIME_STEPS())
        information.Remove(Pipeline.TIME_RANGE())
        information.Set(self.CAN_HANDLE_PIECE_REQUEST(), 1)
        self.series = self._share = self._numbers = None
        try:
            self.series = self._open()
        except Exception as error:
            self._fault = error  # for `execute`, where it empties the output
            return 1
        times = self.series.times
        # Load cases and modes often share one time; then their numbers serve instead.
        self.times = tuple(times if (np.diff(times) > 0).all() else range(1, len(times) + 1))
        names = self.series.solver_steps
        self._solver_steps = as_record({"times": self.times, "names": names}) if names else None
        if len(times) > 1:
            for time in self.times:
                information.Append(Pipeline.TIME_STEPS(), time)
            information.Set(Pipeline.TIME_RANGE(), (self.times[0], self.times[-1]), 2)
        return 1

    def files_read(self) -> list[Path]:
        return self.series.files if self.series else []

    def display_info(self, output: Any) -> DisplayInfo:
        info = super().display_info(output)
        if self.series:
            info["steps"] = SolverSteps(self.series.solver_steps).as_sources(len(self.times))
        return info

    def _open(self) -> Series:
        options = self.options()
        if not options.file:
            raise InputError("No file is chosen. Set FileName, or file under [model].")
        path, order = Path(options.file), component_order(options.component_order)
        if options.listings or path.suffix.lower() in LISTINGS:
            series = open_listings(path, list(options.listings), order, options.stress_unit)
        elif order:
            raise InputError("component_order here is for listings. Set it on Fatigue Loading.")
        else:
            series = open_series(path)
        return with_sets(series, options.sets)

    def _piece(self, series: Series, step: int) -> Any:
        """This rank's part of a step: its own partitions, or else its share of the whole."""
        if self.sees_whole_model():
            return series.grid(step)
        asked = self.GetOutputInformation(0)
        piece = asked.Get(Pipeline.UPDATE_PIECE_NUMBER())
        pieces = asked.Get(Pipeline.UPDATE_NUMBER_OF_PIECES())
        if series.partitions:
            grid = vtk_files.read_partitions(series.partitions[step], piece, pieces)
            if grid.GetNumberOfPoints():
                self._number(grid, piece, pieces)
            return grid
        whole = series.grid(step)
        made_for = piece, pieces, whole.GetNumberOfPoints(), whole.GetNumberOfCells()
        if not self._share or self._share.made_for != made_for:
            self._share = partition.Share(whole, piece, pieces)
        return self._share.of(whole)

    def _number(self, grid: Any, piece: int, pieces: int) -> None:
        made_for = piece, pieces, grid.GetNumberOfPoints(), grid.GetNumberOfCells()
        outdated = not self._numbers or self._numbers.made_for != made_for
        if any(ranks.gather(outdated)):
            self._numbers = _Numbering(made_for, *partition.numbering(grid))
        assert self._numbers
        add_array(grid.GetPointData(), partition.NODE_INDEX, self._numbers.nodes)
        add_array(grid.GetCellData(), partition.CELL_INDEX, self._numbers.cells)

    def execute(self, request: Any, source: Any, output: Any) -> None:
        if self.series is None:
            raise self._fault
        options, series = self.options(), self.series
        information, step = self.GetOutputInformation(0), 0
        if information.Has(Pipeline.UPDATE_TIME_STEP()):
            wanted = information.Get(Pipeline.UPDATE_TIME_STEP())
            step = max(int(np.searchsorted(self.times, wanted, "right")) - 1, 0)
        output.ShallowCopy(self._piece(series, step))
        if not output.GetNumberOfPoints() and not self.sees_whole_model():
            return
        if not output.GetPointData().HasArray("node_id"):
            numbers = array_of(output.GetPointData(), partition.NODE_INDEX)
            if numbers is None:
                numbers = np.arange(output.GetNumberOfPoints(), dtype=np.int64)
            add_array(output.GetPointData(), "node_id", numbers + 1)
        if options.length_unit != "mm":
            scaled = vtk_to_numpy(output.GetPoints().GetData()) * MM_PER[options.length_unit]
            output.SetPoints(vtkPoints())
            output.GetPoints().SetData(numpy_to_vtk(scaled))
        if len(self.times) > 1:
            output.GetInformation().Set(output.DATA_TIME_STEP(), self.times[step])
        ModelInfo(
            file=Path(options.file).name,
            stress_unit=options.stress_unit,
            length_unit=options.length_unit,
            stress=series.stress,
            kind=series.kinds[step] if series.kinds else STATE,
            time=float(series.times[step]),
            frequency=series.frequencies[step] if series.frequencies else None,
        ).attach(output)
        output.GetFieldData().RemoveArray(SOLVER_STEPS)
        if self._solver_steps is not None:
            add_array(output.GetFieldData(), SOLVER_STEPS, self._solver_steps)
        for warning in series.warnings:
            self.warn(warning)
        for doubt in series.doubts:
            self.warn(doubt)
        carry_from_file(output, self.doubts)
