"""A job as a live pipeline in ParaView, where its options can be changed."""

from pathlib import Path
from typing import Any

from paraview import simple

from ...filters.base.option import Option
from ...job.file import Stage, read_job
from ...plugin import lay_out, load


def build(job: Path) -> list[Any]:
    """The job's proxies, in order."""
    return _proxies(read_job(job))


def _proxies(stages: list[Stage]) -> list[Any]:
    load()
    proxies: list[Any] = []
    for stage in stages:
        given = stage.kind.for_proxy(stage.options)
        checked = stage.kind.OPTIONS_CLASS.checked(given).as_json()
        properties: dict[str, Any] = {}
        for option in stage.kind.OPTIONS:
            if option.name in given and option.columns:
                properties[option.property_name] = _cells(option, given[option.name])
            elif option.name in given:
                properties[option.property_name] = checked[option.name]
        if proxies:
            properties["Input"] = proxies[-1]
        name = stage.kind.name_in_pipeline(given).replace("_", " ").capitalize()
        proxies.append(getattr(simple, stage.kind.__name__)(registrationName=name, **properties))
    return proxies


def _cells(option: Option, rows: list[dict[str, Any]]) -> list[str]:
    """ParaView takes a table as text, row after row."""
    cells = [row.get(column.name, "") for row in rows for column in option.columns]
    return [
        str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell) for cell in cells
    ]


def show(job: Path) -> None:
    """Build the job, and lay out its result."""
    proxies = build(job)
    # The command has just printed the warnings, and their window would cover the model.
    for muted in (True, False):
        for proxy in proxies:
            proxy.GetClientSideObject().muted = muted
        proxies[-1].UpdatePipeline()
    lay_out(proxies[-1])
