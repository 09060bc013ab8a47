"""The option reference, written from the declarations: `make docs`."""

import sys
from pathlib import Path

from ...filters import FILTERS
from ...filters.base.option import Option
from ...plugin import labels, panel

_INTRODUCTION = """# Options

Written by `make docs` from the declarations in `filters/`.

The column ParaView gives the name in pvpython. Where the panel has other words, they follow in
italics.

In a job, an option that takes rows is a list of tables, such as `[[loading.case]]`. In ParaView it
is a table; in pvpython, a flat list of text, row after row: `Case=["Beam", "2", "10000"]`.
"""


def page() -> str:
    parts, homes = [_INTRODUCTION], dict[Option, str]()
    for kind in FILTERS:
        rows, repeated = [], dict[str, list[str]]()
        for option in kind.OPTIONS:
            if homes.setdefault(option, kind.__name__) != kind.__name__:
                repeated.setdefault(homes[option], []).append(f"`{option.name}`")
                continue
            rows.append(_row(option.name, _in_paraview(option), option))
            rows += [_row(f"{option.name}.{c.name}", "", c) for c in option.columns]
        head = "| Job | ParaView | Default | Meaning |\n| --- | --- | --- | --- |\n"
        job = f"`[{kind.JOB_TABLE}]`: " if kind.JOB_TABLE else ""
        about = " ".join((kind.__doc__ or "").split())
        parts.append(f"## {job}{kind.__name__}\n\n{about}\n\n{head}{''.join(rows)}")
        parts += [f"As for {home}: {', '.join(names)}.\n" for home, names in repeated.items()]
    return "\n".join(parts)


def _in_paraview(option: Option) -> str:
    name, title = option.property_name, labels.TITLES.get(option.name)
    return f"`{name}`, *{title}*" if title and panel.has_face(option) else f"`{name}`"


def _default(option: Option) -> str:
    if option.default is None:
        return "required"
    if option.default in ("", ()):
        return ""
    if option.kind is bool:
        return f"`{str(option.default).lower()}`"
    return f"`{list(option.default) if option.kind is tuple else option.default}`"


def _row(key: str, name: str, option: Option) -> str:
    facts = [option.help]
    if option.choices:
        facts.append(f"One of {', '.join(f'`{choice}`' for choice in option.choices)}.")
    if option.range_text:
        facts.append(f"A value {option.range_text}.")
    if option.unit:
        facts.append(f"Unit: {option.unit}.")
    meaning = " ".join(filter(None, facts)).replace("|", "\\|")
    return f"| `{key}` | {name} | {_default(option)} | {meaning} |\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(page(), "utf-8")
