"""A live pipeline, read as the tables of a job."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from paraview import servermanager

from ..filters import FatigueHotSpots, FatigueLoading, FatigueResultsReader
from ..filters.assessment.base import Analysis
from ..filters.base.algorithm import JobTable
from ..inputs.errors import InputError, error_of
from ..job.file import TABLES, Stage, stage_of
from ..job.outputs import with_companions
from ..job.title_block import TitleBlock
from ..job.writer import entry_of
from .client.access import (
    elements,
    execution_of,
    kind_of,
    name_of,
    nearest_of_ours,
    refresh,
    shown_by,
    upstream,
)
from .panel import TITLE_BLOCK

_MODEL, _LOADING, _SPOTS = (
    kind.JOB_TABLE for kind in (FatigueResultsReader, FatigueLoading, FatigueHotSpots)
)
# ParaView's readers of the files that ours reads with the same code of VTK.
_LIKE_OURS = (
    "XMLUnstructuredGridReader",
    "XMLPartitionedUnstructuredGridReader",
    "PVDReader",
    "LegacyVTKFileReader",
)


@dataclass
class Chain:
    """The filters up to a last one, as they were last executed."""

    model: str  # its file, or else the name of its source
    tables: list[JobTable] = field(default_factory=list)  # the last is of the hot spots
    notes: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    outside_steps: list[str] = field(default_factory=list)  # each that a job cannot express
    title_block: TitleBlock = field(default_factory=TitleBlock)

    def stages(self) -> list[Stage]:
        return [_stage(table) for table in self.tables]


def chain_to(last: Any) -> Chain:
    """`last` is up to date."""
    sources = upstream(last)
    for source in filter(kind_of, sources):
        refresh(source)
        if error := execution_of(source)["error"]:
            raise error_of(f"{name_of(source)} has no result. {error}")
    ours = nearest_of_ours(last)
    analysed = (
        [analysis["array"] for analysis in shown_by(ours).get("analyses", [])] if ours else []
    )
    if not analysed:
        raise InputError(
            f"{name_of(last)} has no fatigue result. Apply Fatigue Assessment or another analysis."
        )
    chain, spots = Chain(model=_model_of(sources[0])), JobTable(_SPOTS, {})
    for source in sources:
        chain.files += files_of(source)
        if not kind_of(source):
            _add_other(chain, source)
            continue
        chain.notes += execution_of(source)["notes"]
        for table in map(JobTable._make, execution_of(source)["tables"]):
            if table.name == _SPOTS:
                spots = table
                continue
            if obstacle := _obstacle(table, chain.tables):
                chain.outside_steps.append(f"{name_of(source)}, {obstacle}")
            chain.tables.append(table)
    if len(analysed) > sum(issubclass(TABLES[table.name], Analysis) for table in chain.tables):
        chain.outside_steps.append(f"{name_of(sources[0])}, which holds earlier results")
    chain.tables.append(spots)
    chain.files, chain.title_block = with_companions(chain.files), _title_block(sources)
    return chain


def files_of(source: Any) -> list[Path]:
    """Those that a source or a filter has read."""
    if not kind_of(source):
        files = _named_files(source)
        if source.GetXMLName() in _LIKE_OURS and len(files) == 1:  # with its steps or its pieces
            reader = FatigueResultsReader(file=str(files[0]))
            reader.UpdateInformation()
            return reader.files_read() or files
        return files
    execution = execution_of(source)
    stages = [_stage(JobTable._make(table)) for table in execution["tables"]]
    return [*(file for stage in stages for file in stage.files), *map(Path, execution["files"])]


def _stage(table: JobTable) -> Stage:
    entry = entry_of(TABLES[table.name].OPTIONS, table.options, folder=None)
    return stage_of(table.name, f"[{table.name}]", entry, Path.cwd())


def _named_files(source: Any) -> list[Path]:
    name = servermanager.vtkSMCoreUtilities.GetFileNameProperty(source)
    texts = elements(source.GetProperty(name)) if name else []
    return [Path(text).absolute() for text in texts if text]


def _model_of(source: Any) -> str:
    files = _named_files(source)
    return str(files[0]) if files else name_of(source)


def _add_other(chain: Chain, source: Any) -> None:
    files, step = _named_files(source), f"{name_of(source)} ({source.GetXMLLabel()})"
    if not files:
        chain.outside_steps.append(step)
    elif source.GetXMLName() not in _LIKE_OURS or len(files) > 1 or chain.tables:
        chain.outside_steps.append(
            f"{step}, in place of Fatigue Results Reader, which File > Open offers under All Files"
        )
    elif _leaves_out_arrays(source):
        chain.outside_steps.append(f"{step}, which leaves out some of the file's arrays")
    else:
        chain.tables.append(JobTable(_MODEL, {"file": str(files[0])}))


def _leaves_out_arrays(reader: Any) -> bool:
    names = ("PointArrayStatus", "CellArrayStatus")
    lists = [elements(status) for status in map(reader.GetProperty, names) if status]
    return any("0" in names_and_flags[1::2] for names_and_flags in lists)


def _obstacle(table: JobTable, before: list[JobTable]) -> str:
    """Why a job, which has one order of its tables, would not do the same."""
    kind, names = TABLES[table.name], [other.name for other in before]
    if not issubclass(kind, Analysis):
        return "a second of its kind" if table.name in names else ""
    if kind.NEEDS_LOADING and _LOADING not in names:
        return "which takes a loading that was stored with its input"
    if _LOADING in names and not kind.NEEDS_LOADING:
        return "which comes after a loading that it does not use"
    array = _prefix(table) + kind.RATED_ARRAY
    analyses = [(other, TABLES[other.name]) for other in before]
    for other, other_kind in analyses:
        if issubclass(other_kind, Analysis) and _prefix(other) + other_kind.RATED_ARRAY == array:
            return f"which replaces {array} for lack of a prefix"
    if table.options.get("nodes") == "mask":
        order = [*TABLES]
        is_in_order = all(order.index(name) <= order.index(table.name) for name in names)
        if not is_in_order or str(table.options.get("mask")).endswith("hot_spot"):
            return "whose mask may come from a filter that a job runs later"
    return ""


def _prefix(table: JobTable) -> str:
    return str(table.options.get("prefix", "")).strip()


def _title_block(sources: list[Any]) -> TitleBlock:
    """Each line from the last filter that has it. None needs Apply."""
    given = {}
    for source in filter(kind_of, sources):
        for name, option in TITLE_BLOCK.items():
            if (line := source.GetProperty(name)) and line.GetUncheckedElement(0):
                given[option.name] = line.GetUncheckedElement(0)
    return TitleBlock.checked(given)
