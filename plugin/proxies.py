"""The filters, with the setters and the XML that make them ParaView proxies."""

import json
import os
import signal
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from paraview.util.vtkAlgorithm import smhint, smproperty, smproxy
from vtkmodules.vtkCommonCore import vtkOutputWindow

from ..filters import FILTERS
from ..filters.base.algorithm import Algorithm
from ..filters.base.option import Option
from ..inputs.errors import InputError, listing
from .client.access import Execution, in_gui, program
from .client.result_box import wrapped
from .panel import hints_xml, label, menu_label, properties_xml
from .setup.host import FAILURES
from .watcher import JOB_READER, watch

# File > Open offers our reader only for the types that ParaView has no reader for. For the last
# three it says how to export.
EXTENSIONS = "frd op2 rst fil vmap rpt med rmed msh avs mdpa h5m hmf odb h3d xdb"
_SERVES_A_PANEL = program().startswith(("paraview", "pvserver", "pvdataserver"))


def _report(self: Any, warnings: list[str], error: str) -> None:
    title, window = label(type(self).__name__), vtkOutputWindow.GetInstance()
    for message in warnings:
        # The panel has them. In the GUI a warning would open Output Messages over the view.
        if _SERVES_A_PANEL:
            window.DisplayText(f"Note from {title}: {message}\n")
        else:
            window.DisplayWarningText(f"Warning from {title}: {message}\n")
    self.executed = True
    if error:
        window.DisplayErrorText(f"Error in {title}: {error}\n")
    # A script goes on after a filter fails. The launcher looks here to set the exit code.
    folder = Path(os.environ.get(FAILURES, ""))
    if FAILURES in os.environ and folder.is_dir():
        mark = folder / vars(self).setdefault("_mark", os.urandom(8).hex())
        if error:
            mark.write_text(error, "utf-8")
        else:
            mark.unlink(missing_ok=True)


def _named_progress(self: Any, fraction: float) -> None:
    self.SetProgressText(label(type(self).__name__))
    Algorithm.UpdateProgress(self, fraction)


def _interruptible(kind: type[Algorithm[Any]]) -> Callable[..., None]:
    """The GUI has no button to stop a filter, so Ctrl-C in its terminal does."""

    def execute(self: Algorithm[Any], *arguments: Any) -> None:
        if not in_gui() or threading.current_thread() is not threading.main_thread():
            return kind.execute(self, *arguments)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            return kind.execute(self, *arguments)
        finally:
            signal.signal(signal.SIGINT, signal.SIG_DFL)

    return execute


def _setters(option: Option) -> dict[str, Callable[..., None]]:
    def assign(self: Algorithm[Any], value: Any) -> None:
        self.set(**{option.name: "" if value is None else value})

    def add(self: Algorithm[Any], *cells: Any) -> None:
        row = ["" if cell is None else cell for cell in cells]
        assign(self, [*self.given.get(option.name, ()), row if option.columns else row[0]])

    name = option.property_name
    if option.kind is tuple:
        return {f"Set{name}": lambda self, *values: assign(self, values)}
    if option.kind is list:
        return {f"Add{name}": add, f"Clear{name}": lambda self: assign(self, [])}
    return {f"Set{name}": assign}


def _stated(self: Algorithm[Any], name: str) -> bool:
    """ParaView sets every property, so only one that is off its default was surely stated."""
    default = next(option.default for option in self.OPTIONS if option.name == name)
    value = self.given.get(name, default)
    return bool((tuple(value) if isinstance(value, list) else value) != default)


def _verdict(self: Algorithm[Any]) -> str:
    return wrapped(self.error or self.shown.get("verdict", ""))


def _execution(self: Any) -> str:
    execution = Execution(
        done=self.executed,
        error=self.error,
        notes=self.warnings,
        tables=self.job_tables(),
        files=[str(file.absolute()) for file in self.files_read()] if self.executed else [],
    )
    return json.dumps(execution)


def _times(self: Any) -> list[float] | None:
    return list(self.times) if len(self.times) > 1 else None


def _estimates(self: Algorithm[Any]) -> str:
    try:
        materials = [material for material in self.own_materials() if material]
    except InputError:
        return ""
    keys = [key for each in materials for key, value in each.constants.items() if value.estimate]
    return listing(dict.fromkeys(keys))


def _proxy(kind: type[Algorithm[Any]]) -> Any:
    name, xml = kind.__name__, properties_xml(kind, with_faces=_SERVES_A_PANEL)
    members: dict[str, Any] = {"__module__": __name__, "report": _report, "executed": False}
    members["GetShown"] = lambda self: json.dumps(self.shown)
    members |= {"GetVerdict": _verdict, "GetExecution": _execution, "stated": _stated}
    members["Press"] = lambda self: None
    members |= {"UpdateProgress": _named_progress, "execute": _interruptible(kind)}
    for option in kind.OPTIONS:
        members |= _setters(option)
    if any(option.name == "material" for option in kind.OPTIONS):
        members["GetEstimates"] = _estimates
    names = {"name": name, "label": menu_label(kind), "support_reload": False}
    if kind.INPUTS:
        register = smproxy.filter(**names)
    else:
        members["GetTimestepValues"] = _times
        xml += """<DoubleVectorProperty name="TimestepValues" command="GetTimestepValues"
            information_only="1" repeatable="1">
            <TimeStepsInformationHelper/></DoubleVectorProperty>"""
        register = smproxy.reader("Finite-element results (pvfatigue)", EXTENSIONS, **names)
    made = smproperty.xml(xml)(type(name, (kind,), members))
    return register(smhint.xml(hints_xml(kind))(made))


def _job_reader() -> Any:
    """For File > Open. The client puts the job's filters in its place, so it is never executed."""

    def execute(self: Any, *_: Any) -> None:
        raise InputError(
            "A job is opened by File > Open while a 3D view is open, or in a script by"
            " pvfatigue.plugin.open_job."
        )

    members = {"__module__": __name__, "INPUTS": 0, "execute": execute, "report": _report}
    members["SetFileName"] = lambda self, name: None
    xml = """<StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1">
        <FileListDomain name="files"/></StringVectorProperty>"""
    names = {"name": JOB_READER, "label": label(JOB_READER), "support_reload": False}
    register = smproxy.reader("Fatigue jobs (pvfatigue)", "toml", **names)
    return register(smproperty.xml(xml)(type(JOB_READER, (Algorithm,), members)))


PROXIES = {kind.__name__: _proxy(kind) for kind in FILTERS}
PROXIES[JOB_READER] = _job_reader()
watch()
globals().update(PROXIES)  # where ParaView looks each class up
