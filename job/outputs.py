"""The five files that a run leaves."""

import csv
import json
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..filters.base.outputs import as_text_cell, writing
from ..filters.base.records import HotSpots
from ..filters.base.verdict import headline
from ..filters.inspection.zones import COLUMNS
from ..filters.mesh.vtu_writer import write_grid
from ..inputs.results.companions import companions
from .summary import Origin, Summary, summarise

RESULT, SUMMARY, TABLE, REPORT, STATE = OUTPUTS = (
    "result.vtu", "summary.json", "hot_spots.csv", "report.html", "result.pvsm",
)  # fmt: skip


def with_companions(files: Iterable[Path]) -> list[Path]:
    """Each once, with those that a reader takes from beside it."""
    return list(dict.fromkeys(file for path in files for file in (path, *companions(path))))


def write_outputs(result: Any, origin: Origin, out: Path) -> Summary:
    """`result` is one unstructured grid, with its hot spots."""
    with warnings.catch_warnings(), writing(out, OUTPUTS, origin.inputs) as scratch:
        warnings.simplefilter("ignore", UserWarning)  # the filters have said all that already
        summary = summarise(result, origin)
        write_grid(result, scratch / RESULT)
        text = json.dumps(summary, indent=2, allow_nan=False, ensure_ascii=False)
        (scratch / SUMMARY).write_text(text + "\n", "utf-8", "backslashreplace")
        _write_table(summary["hot_spots"], scratch / TABLE)
        _write_views(summary, result, origin, out, scratch)
    return summary


def _write_table(spots: HotSpots, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = [[*row.values(), spots["array"]] for row in spots["spots"]]
        csv.writer(file).writerows([[*COLUMNS, "array"], *(map(as_text_cell, row) for row in rows)])


def _write_views(summary: Summary, result: Any, origin: Origin, out: Path, scratch: Path) -> None:
    from .report.fields import fields_of
    from .report.page import page
    from .report.pictures import Pictures
    from .report.state import state

    spots, labels = summary["hot_spots"], summary["stages"][-1]["options"]["labels"]
    fields = fields_of(result, spots)
    pictures = Pictures(result, fields, spots["spots"])
    text = page(summary, result, pictures, origin)
    (scratch / REPORT).write_text(text, "utf-8", "backslashreplace")
    (scratch / STATE).write_bytes(
        state(
            out.absolute() / RESULT,
            result.GetBounds(),
            fields,
            spots,
            labels=labels,
            verdict=headline(summary["verdict"], summary["doubts"]),
            towards=pictures.towards,
        )
    )
