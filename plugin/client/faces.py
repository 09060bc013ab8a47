"""Tie each face in the panel to the property that it stands for. `panel.py` says why.

An edit goes to the property at once as a pending value, which other widgets depend on, and with
Apply as its value. Whatever sets the property, such as a script or Undo, sets the face.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...filters.base.option import Option
from ...filters.loading.history import ABOUT
from ...inputs.materials import built_in_path
from .. import labels
from ..panel import FACE, FROM_FILE, IS_LOADED, NO_MATERIAL, face_of, has_face
from . import tables
from .access import elements, execution_of, kind_of, linked, set_elements

_FOR_SCRIPTS = "scripts"  # a visibility that no panel shows; with "never", a trace would not either
_passing: list[None] = []  # not empty while a value is being passed on


def adopt(source: Any) -> None:
    for option in _options(source):
        face, own = source.GetProperty(face_of(option)), source.GetProperty(option.property_name)
        face.SetIsInternal(0)
        face.SetPanelVisibility(own.GetPanelVisibility())
        if option.name != "material":  # whose file is chosen on the property itself
            own.SetPanelVisibility(_FOR_SCRIPTS)
        face.AddObserver("UncheckedPropertyModifiedEvent", _edited)
        face.AddObserver("ModifiedEvent", _applied)
        own.AddObserver("ModifiedEvent", _set_elsewhere)
    if table := source.GetProperty(tables.LOAD_TABLE) if tables.has_cases(source) else None:
        table.AddObserver("UncheckedPropertyModifiedEvent", _table_chosen)
    source.AddObserver("UpdateEvent", _sent)
    _sent(source, "")
    hide_idle_options(source)


def hide_idle_options(source: Any) -> None:
    """Those that the input's own loading replaces. After an error they show, to be set back."""
    if flag := source.GetProperty(IS_LOADED):
        inputs = [other.GetDataInformation(0) for other in linked(source, "Input")]
        is_loaded = any(
            each.GetFieldDataInformation().GetArrayInformation(ABOUT) for each in inputs
        )
        set_elements(flag, [int(is_loaded and not execution_of(source)["error"])])


def _options(source: Any) -> list[Option]:
    kind = kind_of(source)
    return [option for option in kind.OPTIONS if has_face(option)] if kind else []


def _option_of(target: Any) -> Option:
    name = target.GetXMLName().removeprefix(FACE)
    return next(option for option in _options(target.GetParent()) if option.property_name == name)


@contextmanager
def _passing_on() -> Iterator[None]:
    _passing.append(None)
    try:
        yield
    finally:
        _passing.pop()


def _edited(face: Any, _: str) -> None:
    _pass_on(face, pending=True)


def _applied(face: Any, _: str) -> None:
    _pass_on(face, pending=False)


def _pass_on(face: Any, pending: bool) -> None:
    if _passing:
        return
    source, option = face.GetParent(), _option_of(face)
    value = _meant(option, elements(face, pending))
    with _passing_on():
        if value is not None:
            set_elements(source.GetProperty(option.property_name), value, pending)
        if pending and option.name == tables.CASES:
            tables.offer_loads(source)


def _set_elsewhere(own: Any, _: str) -> None:
    if not _passing:
        _show(own.GetParent(), _option_of(own))


def _table_chosen(table: Any, _: str) -> None:
    if not _passing and elements(table, pending=True) != elements(table):
        tables.name_cases_by_header(table.GetParent())


def _sent(source: Any, _: str) -> None:
    """The filter has got its values. Each face shows those, unless it is being edited."""
    if _passing:
        return
    for option in _options(source):
        face = source.GetProperty(face_of(option))
        if elements(face, pending=True) == elements(face):
            _show(source, option)


def _show(source: Any, option: Option) -> None:
    value = elements(source.GetProperty(option.property_name))
    with _passing_on():
        set_elements(source.GetProperty(face_of(option)), _in_words(source, option, value))


def _in_words(source: Any, option: Option, value: list[Any]) -> list[Any]:
    if option.columns:
        return tables.shown_cells(source, option, value)
    if option.name == "material":
        name = "".join(value).strip()
        path = built_in_path(name)
        return [path.stem if path else FROM_FILE if name else NO_MATERIAL]
    if option.choices:
        chosen = [each for each in option.choices if each.lower() == "".join(value).strip().lower()]
        return [labels.choice_text(option, (chosen or [option.default])[0])]
    return value


def _meant(option: Option, shown: list[Any]) -> list[Any] | None:
    """None if the face leaves it open."""
    if option.columns:
        return tables.meant_cells(option, shown)
    if option.name == "material":
        return None if shown == [FROM_FILE] else [""] if shown == [NO_MATERIAL] else shown
    if option.choices:
        return [
            each for each in option.choices if [labels.choice_text(option, each)] == shown
        ] or None
    return shown
