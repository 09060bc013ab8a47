"""What a run found: summary.json."""

import hashlib
import platform
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timezone
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypedDict, cast

import numpy as np

from .. import __version__
from ..filters.base.records import (
    AnalysisRecord,
    HotSpots,
    StoredConstant,
    StoredWorst,
    analyses_in,
    hot_spots_in,
)
from ..filters.base.verdict import ListedDoubt, judged
from ..filters.mesh.datasets import joined
from ..filters.mesh.node_ids import NODE_ID
from ..filters.registry import analysis_of
from ..inputs.text import FORMAT_VERSION
from .file import Stage
from .title_block import TitleBlock


class WorstNode(TypedDict):
    node_id: int
    position: list[float]


class AnalysisSummary(TypedDict, total=False):
    """Where a node has a result, the analysis's own `findings` follow."""

    table: str
    array: str
    options: dict[str, Any]
    limit: float
    unit: str
    rated: bool
    constants: dict[str, StoredConstant]
    evaluated_nodes: int
    missing_nodes: int
    critical_nodes: int
    broken_nodes: int
    min_static_margin: float | None
    check_constants: dict[str, StoredConstant]
    min_margin: float | None  # it has this, or with a unit the next
    min_life: float | None
    worst_node: WorstNode | None
    cut_away: bool  # a later step in ParaView has removed the worst node, so no findings follow


class InputFile(TypedDict):
    path: str
    sha256: str


class StageSummary(TypedDict):
    title: str
    options: dict[str, Any]


class Summary(TypedDict):
    format_version: int
    pvfatigue: str
    verdict: str
    model: str
    nodes: int
    steps: int
    material: str | None
    materials: list[str | None]
    loads: list[str]
    analyses: list[AnalysisSummary]
    hot_spots: HotSpots
    doubts: list[ListedDoubt]
    warnings: list[str]
    date: str
    inputs: list[InputFile]
    stages: list[StageSummary]
    versions: dict[str, str]
    report: dict[str, str]  # the title block
    outside_steps: list[str]


@dataclass(frozen=True)
class Origin:
    """How a result came about."""

    model: str  # its file, or else the name of its source
    stages: list[Stage]
    warnings: list[str]
    inputs: list[Path]
    job_text: str = ""  # empty if no job can repeat it
    job_file: Path | None = None  # None if it was made in ParaView
    title_block: TitleBlock = field(default_factory=TitleBlock)
    outside_steps: Sequence[str] = ()  # what was done in ParaView that a job cannot do


def summarise(result: Any, origin: Origin) -> Summary:
    from vtkmodules.vtkCommonCore import vtkVersion

    records, spots = analyses_in(result), hot_spots_in(result)
    assert spots, "every report ends with the hot spots"
    outline = analysis_of(records[0]).outline(result)
    names = [material.name if material else None for material in outline.materials]
    verdict, doubts = judged(result)
    versions = {"pvfatigue": __version__, "Python": platform.python_version()}
    versions |= {name: version(name) for name in ("numpy", "scipy", "numba", "meshio")}
    return Summary(
        format_version=FORMAT_VERSION,
        pvfatigue=__version__,
        verdict=verdict,
        model=origin.model,
        nodes=result.GetNumberOfPoints(),
        steps=outline.steps,
        material=names[0],
        materials=names,
        loads=outline.loads,
        analyses=[_analysis(record, result) for record in records],
        hot_spots=spots,
        doubts=doubts,
        warnings=list(dict.fromkeys([*origin.warnings, *(doubt["message"] for doubt in doubts)])),
        date=datetime.now(timezone.utc).strftime("%Y-%m-%d %H:%M UTC"),
        inputs=[
            InputFile(path=str(path), sha256=_checksum(path))
            for path in origin.inputs
            if path.is_file()
        ],
        stages=[
            StageSummary(title=stage.title, options=stage.all_options().as_json())
            for stage in origin.stages
        ],
        versions=versions | {"VTK": vtkVersion.GetVTKVersion(), "system": platform.system()},
        report=origin.title_block.as_json(),
        outside_steps=list(origin.outside_steps),
    )


def _checksum(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(2**22):
            digest.update(block)
    return digest.hexdigest()


def _completed(record: AnalysisRecord, result: Any) -> AnalysisRecord:
    """With what the record of a result from an earlier release may lack."""
    values = joined([result], record.array)
    if record.critical is None:
        evaluated = int(np.isfinite(values).sum())
        critical = int((values < record.limit).sum())
        record = replace(record, critical=critical, missing=record.selected - evaluated)
    if record.worst or np.isnan(values).all():
        return record
    index = int(np.nanargmin(values))
    worst = StoredWorst(
        value=float(values[index]),
        node_id=int(joined([result], NODE_ID)[index]),
        position=list(result.GetPoint(index)),
        text="",
        details=[],
    )
    return replace(record, worst=worst)


def _analysis(record: AnalysisRecord, result: Any) -> AnalysisSummary:
    """The counts and the least value are those of all that was analysed, whatever is left of it."""
    analysis, record = analysis_of(record), _completed(record, result)
    worst = record.worst
    found = AnalysisSummary(
        table=analysis.JOB_TABLE,
        array=record.array,
        options=record.options,
        limit=record.limit,
        unit=record.unit,
        rated=record.rated,
        constants=record.constants,
        evaluated_nodes=record.selected - record.missing,
        missing_nodes=record.missing,
        critical_nodes=record.critical or 0,
        broken_nodes=record.broken,
        min_static_margin=record.min_static_margin,
        check_constants=record.check_constants,
    )
    least = worst["value"] if worst else None
    if record.unit:
        found["min_life"] = least
    else:
        found["min_margin"] = least
    found["worst_node"] = None
    if not worst:
        return found
    found["worst_node"] = WorstNode(node_id=worst["node_id"], position=worst["position"])
    is_worst = joined([result], record.array) == least
    if not is_worst.any():
        found["cut_away"] = True
        return found
    named = is_worst & (joined([result], NODE_ID) == worst["node_id"])
    index = int((named if named.any() else is_worst).argmax())
    return cast(AnalysisSummary, {**found, **analysis.findings(analysis.options(), result, index)})
