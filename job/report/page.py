"""report.html: one file that needs no network, with the verdict first. Its words and its layout are
in `templates/`."""

import base64
import json
from pathlib import Path
from typing import Any, cast

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...filters.base import colours
from ...filters.base.records import StoredConstant, analyses_in
from ...filters.base.verdict import open_doubts
from ...inputs.text import number_text
from ..summary import AnalysisSummary, Origin, Summary
from ..summary_text import details_of, kind_of, least_text, notes_of
from .diagrams import diagrams, load_sections
from .pictures import Pictures

_IN_COLUMNS = ("min_load_factor", "governing_load")


def page(summary: Summary, result: Any, pictures: Pictures, origin: Origin) -> str:
    spots, analyses = summary["hot_spots"], summary["analyses"]
    estimates = {
        key
        for analysis in analyses
        for key, constant in analysis["constants"].items()
        if constant["estimate"]
    }
    template = _environment().get_template("report.html")
    return template.render(
        summary=summary,
        model_name=Path(summary["model"]).name,
        open_doubts=open_doubts(summary["doubts"]),
        notes=notes_of(summary["warnings"], summary["doubts"]),
        estimates=estimates,
        constants=_constants(analyses),
        spots_title=colours.title(spots["array"], spots["unit"]),
        pictures=pictures,
        load_sections=load_sections(result, analyses_in(result)),
        diagrams=diagrams(result, analyses_in(result), governing=spots["array"]),
        job_text=origin.job_text,
        has_job_file=origin.job_file is not None,
    )


def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,  # users' text stays text
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "number": number_text,
        "thousands": "{:,}".format,
        "percent": "{:.2%}".format,
        "rgb": lambda colour: "rgb({:.0%},{:.0%},{:.0%})".format(*colour),
        "png_address": lambda png: "data:image/png;base64," + base64.b64encode(png).decode(),
        "json_text": lambda value: json.dumps(value, ensure_ascii=False),
        "method": _method,
        "least": least_text,
        "details": _other_details,
    }
    return environment


def _method(analysis: AnalysisSummary) -> str:
    words, option = [analysis["table"]], kind_of(analysis).METHOD_OPTION
    if option:
        words.append(str(analysis["options"][option]))
    return ", ".join(words).replace("_", " ")


def _other_details(analysis: AnalysisSummary) -> list[str]:
    """Without those that have a column of their own."""
    others = {key: value for key, value in analysis.items() if key not in _IN_COLUMNS}
    return details_of(cast(AnalysisSummary, others))


def _constants(analyses: list[AnalysisSummary]) -> list[tuple[str, StoredConstant]]:
    """Each value that was used, once, by its name."""
    used = []
    for analysis in analyses:
        for named in (analysis["check_constants"] | analysis["constants"]).items():
            if named not in used:
                used.append(named)
    return sorted(used, key=lambda named: (named[0], named[1]["value"], named[1]["source"]))
