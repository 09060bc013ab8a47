"""From a live pipeline to a job, and to the outputs of a run."""

import time
import warnings
from pathlib import Path
from typing import Any

from paraview import servermanager
from vtkmodules.vtkCommonDataModel import vtkMultiBlockDataSet

from ..filters import FatigueHotSpots, FatigueProbe
from ..filters.base.outputs import writing
from ..filters.mesh import partition
from ..filters.mesh.datasets import blocks
from ..filters.mesh.grids import as_one_grid
from ..inputs.errors import InputError
from ..job.outputs import REPORT, write_outputs
from ..job.summary import Origin, Summary
from ..job.writer import job_text
from .chain import chain_to, files_of
from .client.access import kind_of, linked, refresh, upstream


def save_job(last: Any, path: Path) -> None:
    chain = chain_to(_up_to_date(last))
    if chain.outside_steps:
        raise InputError(
            f"A job cannot express {'; '.join(chain.outside_steps)}. Do without that, or save"
            " ParaView's state instead. Write Report works all the same."
        )
    path = path.absolute()
    with writing(path.parent, [path.name], chain.files) as scratch:
        text = job_text(chain.tables, chain.title_block, path.parent)
        (scratch / path.name).write_text(text, "utf-8")


def write_report(last: Any, out: Path) -> Summary:
    last = _up_to_date(last)
    chain, data = chain_to(last), _fetched(last)
    kind = kind_of(last)
    if not kind or kind.OUTPUTS != FatigueHotSpots.OUTPUTS:
        spots = FatigueHotSpots(**chain.tables[-1].options)
        spots.SetInputDataObject(data)
        spots.report = lambda warnings, error: chain.notes.extend(warnings)  # type: ignore[method-assign]
        data = spots.run()
    origin = Origin(
        model=chain.model,
        stages=chain.stages(),
        warnings=chain.notes,
        inputs=chain.files,
        job_text="" if chain.outside_steps else job_text(chain.tables, chain.title_block, out),
        title_block=chain.title_block,
        outside_steps=chain.outside_steps,
    )
    try:
        return write_outputs(_as_result(data), origin, out)
    except ModuleNotFoundError as error:
        raise InputError(
            f"{out / REPORT} needs {error.name}, which ParaView's Python lacks. Run pvfatigue"
            " install, or save the job and run it with pvfatigue run."
        ) from None


def _up_to_date(last: Any) -> Any:
    """The last filter that has the model. A report gives the checksums of the files as they are
    now, so a file that has changed since it was opened is read again."""
    if kind_of(last) is FatigueProbe:
        [last] = linked(last, "Input")
    last.UpdatePipeline()
    for source in upstream(last):
        refresh(source)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            files = [file for file in _files_or_none(source) if file.is_file()]
        if any(file.stat().st_mtime > getattr(source, "pvfatigue_read_at", 0) for file in files):
            source.pvfatigue_read_at = time.time()
            source.RecreateVTKObjects()
            source.UpdatePipelineInformation()
    last.UpdatePipeline()
    return last


def _files_or_none(source: Any) -> list[Path]:
    try:
        return files_of(source)
    except InputError:  # its options are bad, which its own error says better
        return []


def _fetched(source: Any) -> Any:
    connection = servermanager.ActiveConnection
    ranks = connection.GetNumberOfDataPartitions()
    if ranks == 1 and not connection.IsRemote():
        return source.GetClientSideObject().GetOutputDataObject(0)
    proxy = servermanager._getPyProxy(source)
    if ranks == 1:
        return servermanager.Fetch(proxy)
    pieces = [part for rank in range(ranks) for part in blocks(servermanager.Fetch(proxy, rank))]
    if all(piece.GetPointData().HasArray(partition.NODE_INDEX) for piece in pieces):
        return partition.rejoined(pieces)
    whole = vtkMultiBlockDataSet()
    for index, piece in enumerate(pieces):
        whole.SetBlock(index, piece)
    return whole


def _as_result(data: Any) -> Any:
    return data if data.IsA("vtkUnstructuredGrid") else as_one_grid(data)
