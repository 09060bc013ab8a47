"""Reading and setting ParaView's bare proxies."""

import json
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, TypedDict

from paraview.modules.vtkRemotingCore import vtkProcessModule
from paraview.modules.vtkRemotingServerManager import vtkSMProxyIterator

from ...filters import FILTERS
from ...filters.base.algorithm import Algorithm, JobTable
from ...filters.base.display_info import DisplayInfo

_KINDS = {kind.__name__: kind for kind in FILTERS}
_LOOK = "pvfatigue_look"  # an annotation: what a proxy's look was made for


class Execution(TypedDict):
    """The last one of a filter, as its server tells of it."""

    done: bool  # False before the first
    error: str
    notes: list[str]  # every message, those of doubts too
    tables: list[JobTable]
    files: list[str]  # that it has read, besides those that its options name


def program() -> str:
    """Such as paraview or pvpython."""
    return Path(vtkProcessModule.GetProcessModule().GetProgramPath() or "").name.lower()


def in_gui() -> bool:
    return program().startswith("paraview")


def kind_of(source: Any) -> type[Algorithm[Any]] | None:
    """None for a source or a filter that is not ours."""
    return _KINDS.get(source.GetXMLName())


def refresh(source: Any) -> None:
    """Ask the server about the last execution. That must not be done while a view is drawn."""
    for name in ("Shown", "Execution", "Verdict"):
        if information := source.GetProperty(name):
            source.UpdatePropertyInformation(information)


def shown_by(source: Any) -> DisplayInfo:
    """What `Algorithm.display_info` said; nothing for other filters."""
    info: DisplayInfo = (
        _parsed(source.GetProperty("Shown").GetElement(0)) if kind_of(source) else {}
    )
    return info


def execution_of(source: Any) -> Execution:
    """Of one of our filters."""
    never = Execution(done=False, error="", notes=[], tables=[], files=[])
    execution: Execution = _parsed(source.GetProperty("Execution").GetElement(0)) or never
    return execution


@lru_cache(maxsize=64)
def _parsed(text: str | None) -> Any:
    return json.loads(text or "{}")


def registered(session: Any, group: str) -> list[Any]:
    found, item = [], vtkSMProxyIterator()
    item.SetSessionProxyManager(session)
    item.SetModeToOneGroup()
    item.Begin(group)
    while not item.IsAtEnd():
        found.append(item.GetProxy())
        item.Next()
    return found


def name_of(source: Any) -> str:
    """As the pipeline browser has it."""
    return str(source.GetSessionProxyManager().GetProxyName("sources", source) or "")


def linked(proxy: Any, name: str) -> list[Any]:
    link = proxy.GetProperty(name)
    found = [link.GetProxy(k) for k in range(link.GetNumberOfProxies())] if link else []
    return [other for other in found if other]


def upstream(source: Any) -> list[Any]:
    """The sources and filters that lead to it, in their order, and then itself."""
    found: list[Any] = []
    for k in range(source.GetNumberOfProducers()):
        producer = source.GetProducerProxy(k)
        if producer and producer.IsA("vtkSMSourceProxy") and name_of(producer):
            found += [other for other in upstream(producer) if other not in found]
    return [*found, source]


def nearest_of_ours(source: Any) -> Any:
    """The source itself, or the last of our filters before it; or None."""
    return next((other for other in reversed(upstream(source)) if kind_of(other)), None)


def port_of(display: Any) -> int:
    return int(display.GetProperty("Input").GetOutputPortForConnection(0))


def visible_in(view: Any) -> list[Any]:
    displays = linked(view, "Representations")
    return [display for display in displays if value_of(display, "Visibility")]


def value_of(proxy: Any, name: str) -> Any:
    """Of a property with one element; None if the proxy has no such property."""
    found = proxy.GetProperty(name)
    return found.GetElement(0) if found else None


def elements(target: Any, pending: bool = False) -> list[Any]:
    """Of a property. `pending`: as the panel has them before Apply."""
    if pending:
        return [target.GetUncheckedElement(k) for k in range(target.GetNumberOfUncheckedElements())]
    return [target.GetElement(k) for k in range(target.GetNumberOfElements())]


def set_elements(target: Any, items: Sequence[Any], pending: bool = False) -> None:
    if elements(target, pending) == list(items):
        return
    if target.IsA("vtkSMStringVectorProperty"):  # at once, so that no widget sees half a table
        (target.SetUncheckedElements if pending else target.SetElements)([*map(str, items)])
    elif pending:
        for index, item in enumerate(items):
            target.SetUncheckedElement(index, item)
    else:
        target.SetNumberOfElements(len(items))
        for index, item in enumerate(items):
            target.SetElement(index, item)


def put(proxy: Any, **values: Any) -> None:
    for name, value in values.items():
        set_elements(proxy.GetProperty(name), value if isinstance(value, list | tuple) else [value])
    proxy.UpdateVTKObjects()


def has_look(proxy: Any, purpose: Any) -> bool:
    return bool(proxy.GetAnnotation(_LOOK) == json.dumps(purpose))


def set_look(proxy: Any, purpose: Any) -> None:
    proxy.SetAnnotation(_LOOK, json.dumps(purpose))


def is_new(proxy: Any, purpose: Any) -> bool:
    """Whether its look has yet to be made for this. What a state file or the user has set is left
    alone until the purpose changes."""
    new = not has_look(proxy, purpose)
    if new:
        set_look(proxy, purpose)
    return new


def is_first_sight(proxy: Any) -> bool:
    """True once for each proxy."""
    is_first = not hasattr(proxy, "pvfatigue_seen")
    proxy.pvfatigue_seen = True
    return is_first
