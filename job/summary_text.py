"""A summary in words, for the terminal and the report."""

import sys
from typing import Any

from ..filters.assessment.base import Analysis
from ..filters.assessment.rating import Rating
from ..filters.base.verdict import INCOMPLETE, UNRATED, ListedDoubt, doubt_text, open_doubts
from ..filters.registry import ANALYSES
from .summary import AnalysisSummary, Summary


def as_text(summary: Summary) -> str:
    lines = [f"{summary['nodes']:,} nodes, {summary['steps']:,} steps"]
    width = max(len(analysis["array"]) for analysis in summary["analyses"])
    for analysis in summary["analyses"]:
        found = "no node has a result"
        if worst := analysis["worst_node"]:
            place = ", ".join(f"{value:.4g}" for value in worst["position"])
            found = (
                f"least {least_text(analysis)} at node {worst['node_id']} ({place});"
                f" {analysis['critical_nodes']:,} of {analysis['evaluated_nodes']:,} nodes critical"
            )
        lines.append(f"{analysis['array']:{width}}  {found}")
        if details := details_of(analysis):
            lines.append(f"{'':{width}}  {'; '.join(details)}")
    return "\n".join([*lines, *verdict_lines(summary["verdict"], summary["doubts"])])


def kind_of(analysis: AnalysisSummary) -> type[Analysis[Any]]:
    return next(kind for kind in ANALYSES if analysis["table"] == kind.JOB_TABLE)


def details_of(analysis: AnalysisSummary) -> list[str]:
    found = []
    if analysis.get("cut_away"):
        found.append("the worst node is in a part that is not shown")
    elif analysis["worst_node"]:
        found += kind_of(analysis).findings_text(analysis)
    if analysis["min_static_margin"] is not None:
        found.append(f"static margin {analysis['min_static_margin']:+.3f}")
    if analysis["broken_nodes"]:
        found.append(f"{analysis['broken_nodes']:,} nodes break on their first loading")
    return found


def verdict_lines(verdict: str, doubts: list[ListedDoubt]) -> list[str]:
    last = f"Verdict: {verdict}"
    if verdict == UNRATED:
        last += ". Set target_life to have the life judged."
    elif verdict == INCOMPLETE and open_doubts(doubts):
        code = open_doubts(doubts)[0]["code"]
        last += f'. Cure each doubt, or accept it under [verdict]: accept = {{ {code} = "why" }}'
    return [*map(doubt_text, doubts), last]


def notes_of(warnings: list[str], doubts: list[ListedDoubt]) -> list[str]:
    """The messages that are not those of a doubt that stands."""
    return [text for text in warnings if not any(text == doubt["message"] for doubt in doubts)]


def print_notes(warnings: list[str], doubts: list[ListedDoubt]) -> None:
    for note in notes_of(warnings, doubts):
        print(f"Warning: {note}", file=sys.stderr)


def least_text(analysis: AnalysisSummary) -> str:
    least = analysis["min_life"] if analysis["unit"] else analysis["min_margin"]
    return "none" if least is None else Rating(unit=analysis["unit"]).text(least)
