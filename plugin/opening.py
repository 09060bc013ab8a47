"""A job as a live pipeline in ParaView, where its options can be changed."""

from pathlib import Path
from typing import Any

from paraview import simple

from ..filters.base.option import Option
from ..inputs.errors import InputError
from ..inputs.text import read_toml
from ..job.file import Stage, read_job, title_block_of
from . import lay_out, load
from .client.access import put
from .panel import TITLE_BLOCK


def build(job: Path) -> list[Any]:
    """The job's proxies, in order."""
    if "known_crack" in read_toml(job):
        raise InputError(f"{job} has no model to show. Run it with pvfatigue run.")
    stages, lines = read_job(job), title_block_of(job).as_json()
    proxies = _proxies(stages)
    put(proxies[-1].SMProxy, **{name: lines[option.name] for name, option in TITLE_BLOCK.items()})
    return proxies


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
    last = build(job)[-1]
    last.UpdatePipeline()
    lay_out(last)
