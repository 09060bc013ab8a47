"""The job file. Each table is a filter, and the job is their pipeline."""

from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

from ..filters import FILTERS
from ..filters.assessment.base import Analysis
from ..filters.base.algorithm import Algorithm
from ..filters.base.option import Option
from ..filters.base.options import Options
from ..filters.base.verdict import AcceptOptions, reasons_of
from ..filters.loading.events import STEP_RANGE
from ..inputs.errors import InputError, listing, suggestion
from ..inputs.materials import built_in_path
from ..inputs.text import read_toml, resolved
from .title_block import TitleBlock

TABLES = {kind.JOB_TABLE: kind for kind in FILTERS if kind.JOB_TABLE}
VERDICT, REPORT = "verdict", "report"  # the two tables that are no filters


@dataclass(frozen=True)
class Stage:
    table: str
    title: str  # as messages name it
    options: dict[str, Any]  # those the file gives, with paths made absolute
    files: list[Path]

    @property
    def kind(self) -> type[Algorithm[Any]]:
        return TABLES[self.table]

    @property
    def analysis(self) -> type[Analysis[Any]] | None:
        """Its `kind`, if that is an analysis."""
        kind = self.kind
        return kind if issubclass(kind, Analysis) else None

    def all_options(self) -> Options:
        return self.kind.OPTIONS_CLASS.checked(self.options)


def title_block_of(path: Path) -> TitleBlock:
    table = read_toml(path).get(REPORT, {})
    if not isinstance(table, dict):
        raise InputError(f"{path}: write {REPORT} as one table, under the heading [{REPORT}].")
    try:
        return TitleBlock.checked(table)
    except InputError as error:
        raise InputError(f"{path}, [{REPORT}]: {error}") from None


def read_job(path: Path) -> list[Stage]:
    tables = read_toml(path)
    tables.pop(REPORT, None)  # for `title_block_of`
    accepted = accepted_in(path, tables.pop(VERDICT, {}))
    tables = {"loading": {}, "hot_spots": {}} | tables
    unknown = [name for name in tables if name not in TABLES]
    if unknown:
        raise InputError(
            f'{path}: unknown table or key "{unknown[0]}".'
            f" {suggestion(unknown[0], [*TABLES, VERDICT, REPORT])}"
        )
    if "model" not in tables:
        raise InputError(f'{path} has no [model]. Add one, with file = "your result file".')
    stages = [
        stage for name in TABLES for stage in _stages(path, name, tables.get(name, []), accepted)
    ]
    if not any(stage.analysis for stage in stages):
        raise InputError(
            f"{path} asks for no analysis. Add [[strength]], [stress_life] or another."
        )
    _refuse_overwriting(path, stages)
    if all(stage.analysis.NEEDS_LOADING for stage in stages if stage.analysis):
        return stages
    return _without_loading(path, stages)


def _stages(path: Path, name: str, given: Any, accepted: list[dict[str, str]]) -> list[Stage]:
    """Of the tables with one name. Only an analysis may come several times."""
    entries = given if isinstance(given, list) else [given]
    is_analysis = issubclass(TABLES[name], Analysis)
    if not all(isinstance(entry, dict) for entry in entries) or not (
        is_analysis or len(entries) == 1
    ):
        raise InputError(f"{path}: write {name} as one table, under the heading [{name}].")
    stages = []
    for number, entry in enumerate(entries, 1):
        title = f"[[{name}]] {number}" if len(entries) > 1 else f"[{name}]"
        if is_analysis:
            entry = with_accepted(entry, accepted)
        try:
            stages.append(stage_of(name, title, entry, path.absolute().parent))
        except InputError as error:
            raise InputError(f"{path}, {title}: {error}") from None
    return stages


def _refuse_overwriting(path: Path, stages: list[Stage]) -> None:
    arrays = set()
    for stage in stages:
        if not stage.analysis:
            continue
        array = str(stage.options.get("prefix", "")).strip() + stage.analysis.RATED_ARRAY
        if array in arrays:
            raise InputError(
                f"{path}, {stage.title} would overwrite the arrays of an earlier one. Give it a"
                ' prefix, such as prefix = "second_".'
            )
        arrays.add(array)


def _without_loading(path: Path, stages: list[Stage]) -> list[Stage]:
    """For an analysis that reads the model itself. What [loading] says serves it as a default."""
    model, loading, *analyses, hot_spots = stages
    own = next(s.analysis for s in analyses if s.analysis and not s.analysis.NEEDS_LOADING)
    for stage in analyses:
        if stage.analysis and stage.analysis.INPUT_TEXT != own.INPUT_TEXT:
            raise InputError(
                f"{path}: {stage.title} needs {stage.analysis.INPUT_TEXT}, and [{own.JOB_TABLE}]"
                f" needs {own.INPUT_TEXT}. Give each a job of its own."
            )
    unused = [key for key in loading.options if key not in own.TAKES_FROM_LOADING]
    if unused:
        raise InputError(
            f"{path}, [loading]: {listing(unused)} would have no effect on [{own.JOB_TABLE}], which"
            f" takes only {listing(own.TAKES_FROM_LOADING)} from there. Remove it."
        )
    served = [
        replace(stage, options=loading.options | stage.options, files=loading.files + stage.files)
        for stage in analyses
    ]
    return [model, *served, hot_spots]


def accepted_in(path: Path, table: Any) -> list[dict[str, str]]:
    """The job's [verdict], as rows of the option `accept`."""
    form = 'accept = { the_code = "your reason" }'
    reasons = table.get("accept", {}) if isinstance(table, dict) else None
    if not isinstance(reasons, dict) or table.keys() - {"accept"}:
        raise InputError(f"{path}: write [{VERDICT}] once, with only {form}.")
    rows = [{"code": code, "reason": reason} for code, reason in reasons.items()]
    try:
        reasons_of(AcceptOptions.checked({"accept": rows}).accept)
    except InputError as error:
        raise InputError(f"{path}, [{VERDICT}]: {error}") from None
    return rows


def with_accepted(entry: dict[str, Any], accepted: list[dict[str, str]]) -> dict[str, Any]:
    own = entry.get("accept", [])
    if not accepted or not isinstance(own, list):  # the filter refuses what is no list
        return entry
    return entry | {"accept": [*accepted, *own]}


def stage_of(table: str, title: str, entry: dict[str, Any], folder: Path) -> Stage:
    values = TABLES[table].OPTIONS_CLASS.checked(entry).as_json()
    options, files = dict(entry), []
    for option in TABLES[table].OPTIONS:
        value = values[option.name]
        if option.columns and value:
            options[option.name] = rows = [*map(_given_cells, value, entry[option.name])]
            for row, column in product(rows, option.columns):
                if column.name in row and is_path(column, row[column.name]):
                    files.append(resolved(folder, row[column.name]))
                    row[column.name] = str(files[-1])
        elif value and is_path(option, value):
            paths = [resolved(folder, text) for text in (value if option.kind is list else [value])]
            options[option.name] = list(map(str, paths)) if option.kind is list else str(paths[0])
            files += paths
    return Stage(table, title, options, files)


def _given_cells(checked: dict[str, Any], given: dict[str, Any] | list[Any]) -> dict[str, Any]:
    """A row without its defaults, so that the filter can tell what the user has stated."""
    names = given if isinstance(given, dict) else list(checked)[: len(given)]
    return {name: checked[name] for name in names}


def is_path(option: Option, value: Any) -> bool:
    if option.name == "material":
        return not built_in_path(value)
    if option.name == "source" and STEP_RANGE.fullmatch(value):
        return False
    return option.picks in ("file", "files")
