"""What ParaView's client needs in order to show an output, which it may not hold itself."""

from typing import Any, TypedDict

from ...inputs.text import number_text
from .colours import ColouredField
from .records import AnalysisRecord, analyses_in
from .verdict import ListedDoubt, doubt_text, headline, judged


class ShownAnalysis(TypedDict):
    filter: str
    array: str
    prefix: str
    arrays: list[str]


class Place(TypedDict):
    position: list[float]
    normal: list[float]  # of the surface; zero inside the part


class DisplayInfo(TypedDict, total=False):
    # Of a model with results
    fields: list[ColouredField]
    analyses: list[ShownAnalysis]
    verdict: str
    result: str  # for the panel: the verdict, and each analysis at its worst node
    doubts: list[ListedDoubt]
    # Of our reader
    steps: list[str]  # as the sources of load cases
    # Of hot spots
    array: str
    spots: int
    places: list[Place]  # of the rows of the table
    size: float  # the model's diagonal
    # Of a probe
    table: str
    columns: list[str]
    ranges: dict[str, list[float]]  # the least and the greatest of each column


def results_info(data: Any) -> DisplayInfo:
    analyses = analyses_in(data)
    if not analyses:
        return {}
    verdict, doubts = judged(data)
    worst_first = sorted(analyses, key=_urgency)
    return DisplayInfo(
        fields=[analysis.coloured for analysis in analyses],
        analyses=[
            ShownAnalysis(filter=a.filter, array=a.array, prefix=a.prefix, arrays=a.arrays)
            for a in analyses
        ],
        verdict="\n\n".join([headline(verdict, []), *map(doubt_text, doubts)]),
        result="\n\n".join([headline(verdict, doubts), *map(_result_text, worst_first)]),
        doubts=doubts,
    )


def _urgency(analysis: AnalysisRecord) -> tuple[bool, bool, float]:
    """The critical ones first; a margin before a life; then the lower."""
    least = analysis.worst["value"] if analysis.worst else 0.0
    return not analysis.critical, bool(analysis.unit), least / (analysis.limit or 1)


def _result_text(analysis: AnalysisRecord) -> str:
    lines, worst = [], analysis.worst
    if worst:
        lines += [f"{analysis.array}: {worst['text']}", f"at node {worst['node_id']}"]
        lines += worst["details"]
    else:
        lines.append(f"{analysis.array}:")
    if analysis.unit:
        target = f"{number_text(analysis.limit)} {analysis.unit}" if analysis.rated else "not set"
        lines.append(f"target {target}")
    if analysis.critical is not None:
        lines.append(f"{analysis.critical:,} of {analysis.selected:,} nodes critical")
    if analysis.broken:
        lines.append(f"{analysis.broken:,} break on their first loading")
    if analysis.missing:
        lines.append(f"{analysis.missing:,} have no result")
    return "\n  ".join(lines)
