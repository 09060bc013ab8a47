"""The box in each panel: what the filters up to this one have found, and have to say."""

import textwrap
from typing import Any

from ...filters.base.verdict import doubt_text
from ..panel import RESULT
from .access import execution_of, kind_of, name_of, registered, set_elements, shown_by, upstream

WIDTH = 34  # characters: the box does not wrap its lines


def adopt(source: Any) -> None:
    box = source.GetProperty(RESULT)
    box.SetIsInternal(0)
    box.SetPanelVisibility("default")
    if verdict := source.GetProperty("Verdict"):
        verdict.SetPanelVisibility("scripts")
    # A box that ParaView itself keeps from being edited cannot be scrolled either.
    box.AddObserver("UncheckedPropertyModifiedEvent", _restore)
    source.AddObserver("UpdateEvent", _undo_typing)
    update(source)


def update(source: Any, news: str = "") -> None:
    """`news` stands first, until there is another result."""
    text = text_of(source)
    if news or text != getattr(source, "pvfatigue_text", None):
        source.pvfatigue_text, source.pvfatigue_news = text, news
    _show(source, "\n\n".join(filter(None, [source.pvfatigue_news, text])))


def outdate(changed: Any) -> None:
    """ParaView runs only the filters that are shown, and the others must not keep their verdict."""
    for source in registered(changed.GetSessionProxyManager(), "sources"):
        if getattr(source, "pvfatigue_text", "") and changed in upstream(source):
            _show(source, "Out of date. Show this filter to run it again.")


def _show(source: Any, text: str) -> None:
    source.pvfatigue_result = wrapped(text)
    _restore(source.GetProperty(RESULT), "")


def _restore(box: Any, _: str) -> None:
    """As a pending value, which does not make the filter's views out of date."""
    set_elements(box, [getattr(box.GetParent(), "pvfatigue_result", "")], pending=True)


def _undo_typing(source: Any, _: str) -> None:
    """At Apply. The widget passes over `_restore` while it is being typed in, and reads the text
    again only if that changes."""
    if text := getattr(source, "pvfatigue_result", ""):
        for shown in (f"{text} ", text):
            source.pvfatigue_result = shown
            _restore(source.GetProperty(RESULT), "")


def text_of(source: Any) -> str:
    ours = [other for other in upstream(source) if kind_of(other)]
    if execution_of(source)["error"]:
        failed = next(other for other in ours if execution_of(other)["error"])
        where = "" if failed is source else f" in {name_of(failed)}"
        return f"No result. Error{where}:\n{execution_of(failed)['error']}"
    if not execution_of(source)["done"]:
        return ""
    shown = shown_by(source)
    doubts = shown.get("doubts", [])
    told = {doubt["message"] for doubt in doubts}
    messages = dict.fromkeys(note for other in ours for note in execution_of(other)["notes"])
    notes = [f"Note: {message}" for message in messages if message not in told]
    verdict, _, analyses = shown.get("result", "").partition("\n\n")
    if verdict and notes:
        verdict += f"\nNotes below: {len(notes)}"
    return "\n\n".join(filter(None, [verdict, analyses, *map(doubt_text, doubts), *notes]))


def wrapped(text: str) -> str:
    lines = []
    for line in text.splitlines():
        indent = " " * (len(line) - len(line.lstrip()))
        lines.append(textwrap.fill(line, WIDTH, subsequent_indent=indent))
    return "\n".join(lines)
