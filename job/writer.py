"""The text of a job, from the options of its filters."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..filters.assessment.base import Analysis
from ..filters.base.algorithm import JobTable
from ..filters.base.option import Option
from ..inputs.text import FORMAT_VERSION
from .file import REPORT, TABLES, VERDICT, is_path
from .title_block import TitleBlock


def job_text(tables: Sequence[JobTable], title_block: TitleBlock, folder: Path) -> str:
    """Files are named from `folder`, where the job is to lie."""
    lines = [f"format_version = {FORMAT_VERSION}"]
    accepted: dict[str, str] = {}
    for name, given in tables:
        kind = TABLES[name]
        entry = entry_of(kind.OPTIONS, given, folder)
        accepted |= {row["code"]: row["reason"] for row in entry.pop("accept", [])}
        if entry or issubclass(kind, Analysis):
            lines += ["", f"[[{name}]]" if issubclass(kind, Analysis) else f"[{name}]"]
            lines += _assignments(entry)
    if accepted:
        lines += ["", f"[{VERDICT}.accept]", *_assignments(accepted)]
    if filled := {key: text for key, text in title_block.as_json().items() if text}:
        lines += ["", f"[{REPORT}]", *_assignments(filled)]
    return "\n".join(lines) + "\n"


def entry_of(
    options: Sequence[Option], given: Mapping[str, Any], folder: Path | None
) -> dict[str, Any]:
    """What is given, in its proper types: ParaView has a table's cells as text. Without a `folder`,
    files are named as they were."""
    entry: dict[str, Any] = {}
    for option in options:
        if option.name not in given:
            continue
        if option.columns:
            rows = [_named_cells(option, row) for row in given[option.name]]
            value = [entry_of(option.columns, row, folder) for row in rows]
        else:
            value = _from_folder(option, option.checked(given[option.name]), folder)
        if value != []:
            entry[option.name] = value
    return entry


def _named_cells(option: Option, row: Mapping[str, Any] | Sequence[Any]) -> Mapping[str, Any]:
    if isinstance(row, Mapping):
        return row
    cells = zip(option.columns, row, strict=False)
    return {column.name: cell for column, cell in cells if cell != ""}


def _from_folder(option: Option, value: Any, folder: Path | None) -> Any:
    if isinstance(value, list):
        return [_from_folder(option, item, folder) for item in value]
    if folder and isinstance(value, str) and value and is_path(option, value):
        return relative_name(Path(value), folder)
    return value


def relative_name(file: Path, folder: Path) -> str:
    """A link keeps its name, since the files beside it may belong to it."""
    file = file.parent.resolve() / file.name
    try:
        return Path(os.path.relpath(file, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return file.as_posix()


def _assignments(entry: Mapping[str, Any]) -> list[str]:
    return [f"{key} = {toml_text(value)}" for key, value in entry.items()]


def toml_text(value: Any) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        return (
            json.dumps(value, ensure_ascii=False)
            .replace("\x7f", "\\u007f")
            .replace("\xa0", "\\u00a0")
        )
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_assignments(value))} }}"
    if isinstance(value, list | tuple):
        if any(isinstance(item, Mapping) for item in value):
            return "[\n" + "".join(f"    {toml_text(row)},\n" for row in value) + "]"
        return f"[{', '.join(map(toml_text, value))}]"
    return repr(value).removesuffix(".0")
