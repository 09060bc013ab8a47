"""The verdict, and the acceptance of doubts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...inputs.doubts import CODES
from ...inputs.errors import InputError
from ..mesh.datasets import array_of, blocks, record, set_record
from .options import Options, option, required
from .records import ACCEPTED, AnalysisRecord, StoredDoubt, analyses_in

SAFE, CRITICAL, INCOMPLETE, UNRATED = "safe", "critical", "incomplete", "unrated"


class ListedDoubt(StoredDoubt):
    """As summary.json has it."""

    accepted: str | None  # the reason


@dataclass(frozen=True)
class Acceptance(Options):
    code: str = required("The doubt's code.", choices=CODES)
    reason: str = required("Why it does not apply. The report prints this.")


@dataclass(frozen=True)
class AcceptOptions(Options):
    accept: Sequence[Acceptance] = option(
        (),
        "Doubts that you have looked into, here and in the filters after this one. In a job, accept"
        " under [verdict] serves every analysis.",
        group="Accept doubts",
    )


def verdict_of(*, critical: bool, unjudged: bool, doubts: list[ListedDoubt], rated: bool) -> str:
    """`unjudged`: some of what was asked for has no result. `rated`: every life has a target."""
    if critical:
        return CRITICAL
    if unjudged or open_doubts(doubts):
        return INCOMPLETE
    return SAFE if rated else UNRATED


def open_doubts(doubts: list[ListedDoubt]) -> list[ListedDoubt]:
    return [doubt for doubt in doubts if doubt["accepted"] is None]


def reasons_of(rows: Sequence[Acceptance]) -> dict[str, str]:
    """From the rows of the option `accept`."""
    for row in rows:
        if not row.reason:
            raise InputError(f'The doubt "{row.code}" is accepted with no reason. Give one.')
    return {row.code: row.reason for row in rows}


def accept(data: Any, rows: Sequence[Acceptance]) -> dict[str, str]:
    """Add those rows to the reasons that the data carries, and return them all."""
    reasons: dict[str, str] = (record(data, ACCEPTED) or {}) | reasons_of(rows)
    set_record(data, ACCEPTED, reasons)
    return reasons


def listed_doubts(analyses: list[AnalysisRecord], reasons: dict[str, str]) -> list[ListedDoubt]:
    """The doubts of these analyses. One that several of them share has its greatest count."""
    nodes: dict[tuple[str, str], int] = {}
    for analysis in analyses:
        for doubt in analysis.doubts or []:
            key = doubt["code"], doubt["message"]
            nodes[key] = max(nodes.get(key, 0), doubt["nodes"])
    return [
        ListedDoubt(code=code, message=message, nodes=count, accepted=reasons.get(code))
        for (code, message), count in nodes.items()
    ]


def judged(data: Any) -> tuple[str, list[ListedDoubt]]:
    """The verdict on the analyses that the data carries, and their doubts."""
    analyses = analyses_in(data)
    doubts = listed_doubts(analyses, record(data, ACCEPTED) or {})
    verdict = verdict_of(
        critical=any(_is_critical(data, analysis) for analysis in analyses),
        unjudged=any(analysis.doubts is None or analysis.missing for analysis in analyses),
        doubts=doubts,
        rated=all(analysis.rated for analysis in analyses),
    )
    return verdict, doubts


def _is_critical(data: Any, analysis: AnalysisRecord) -> bool:
    if analysis.critical is not None:
        return analysis.critical > 0
    fields = [array_of(part.GetPointData(), analysis.array) for part in blocks(data)]
    return any(values is not None and (values < analysis.limit).any() for values in fields)


def headline(verdict: str, doubts: list[ListedDoubt]) -> str:
    """The verdict and the codes of its doubts, short enough to stand over the model."""
    lines = [f"Verdict: {verdict}"]
    accepted = [doubt for doubt in doubts if doubt["accepted"] is not None]
    for title, group in (("Doubts", open_doubts(doubts)), ("Accepted", accepted)):
        codes = dict.fromkeys(doubt["code"] for doubt in group)
        if codes:
            lines.append(f"{title}: {', '.join(codes)}")
    return "\n".join(lines)


def doubt_text(doubt: ListedDoubt) -> str:
    title = "Doubt" if doubt["accepted"] is None else "Accepted doubt"
    text = f"{title} {doubt['code']}"
    if doubt["nodes"]:
        text += f", at {doubt['nodes']:,} node(s)"
    text += f": {doubt['message']}"
    if doubt["accepted"] is not None:
        text += f" Reason: {doubt['accepted']}"
    return text
