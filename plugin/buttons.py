"""What the buttons of a panel do, and File > Open for a job."""

import subprocess
from itertools import count
from pathlib import Path
from typing import Any

from vtkmodules.vtkCommonCore import vtkOutputWindow

from ..filters import FatigueHotSpots
from ..inputs.errors import InputError, listing
from ..inputs.results.child import interpreter
from ..job.failures import message_of
from ..job.outputs import REPORT
from .client import result_box
from .client.access import (
    elements,
    execution_of,
    in_gui,
    kind_of,
    linked,
    name_of,
    put,
    registered,
    shown_by,
    upstream,
)
from .client.tracing import traced_name, untraced
from .panel import (
    JOB_FILE,
    LAY_OUT,
    MANUAL,
    REPORT_FOLDER,
    SAVE_JOB,
    WRITE_REPORT,
    gives_results,
    label,
)


def press(source: Any, button: str) -> None:
    actions = {WRITE_REPORT: _write_report, SAVE_JOB: _save_job, LAY_OUT: _lay_out, MANUAL: _manual}
    try:
        news = actions[button](source)
    except Exception as error:
        news = f"{label(button)} failed. {message_of(error)}"
        vtkOutputWindow.GetInstance().DisplayErrorText(f"Error: {news}\n")
    if in_gui():
        result_box.update(source, news)
        for view in registered(source.GetSessionProxyManager(), "views"):
            if view.GetNeedsUpdate():
                view.StillRender()


def _write_report(source: Any) -> str:
    from .saving import write_report

    last = _last_filter(source)
    out = _place(source, REPORT_FOLDER, "-report", "")
    summary = write_report(last, out)
    put(source, **{REPORT_FOLDER: str(out)})
    if in_gui():
        _start("webbrowser", (out / REPORT).absolute().as_uri())
    arrays = listing(analysis["array"] for analysis in summary["analyses"])
    return f"Wrote {out / REPORT}, on {arrays}: {summary['verdict']}."


def _save_job(source: Any) -> str:
    from .saving import save_job

    last = _last_filter(source)
    path = _place(source, JOB_FILE, "-job", ".toml")
    save_job(last, path)
    put(source, **{JOB_FILE: str(path)})
    return f"Saved {path}, with the filters up to {name_of(last)}."


def _lay_out(source: Any) -> str:
    from paraview import servermanager

    from .display import lay_out

    lay_out(servermanager._getPyProxy(_last_filter(source)), directions=False)
    return ""


def _manual(source: Any) -> str:
    kind = kind_of(source)
    _start("pvfatigue", "manual", kind.MANUAL if kind else "usage")
    return ""


def _start(module: str, *arguments: str) -> None:
    """In our own Python, and without waiting: a browser may stay open."""
    python, environment = interpreter("")
    try:
        subprocess.Popen(
            [python, "-m", module, *arguments], env=environment, stdin=subprocess.DEVNULL
        )
    except OSError as error:
        raise InputError(f"{python} does not start ({error}). Run pvfatigue doctor.") from None


def _last_filter(source: Any) -> Any:
    """A button is about the whole pipeline, lest a report leave out a later, critical analysis."""
    if "table" in shown_by(source):  # a probe
        [source] = linked(source, "Input")
    analyses = [other for other in _results_from(source) if kind_of(other) is not FatigueHotSpots]
    ends = _ends(analyses) or [source]
    if len(ends) > 1:
        raise InputError(
            f"The pipeline branches into {listing(map(name_of, ends))}. Press this on one of them."
        )
    with_spots = _ends(_results_from(ends[0]))
    last = with_spots[0] if len(with_spots) == 1 else ends[0]
    for other in upstream(last):
        if _awaits_apply(other):
            raise InputError(f"{name_of(other)} has changes that are not applied. Press Apply.")
    return last


def _results_from(source: Any) -> list[Any]:
    """Our filters that give a result, from this one on. One that has failed counts too."""
    sources = registered(source.GetSessionProxyManager(), "sources")
    kinds = [(other, kind_of(other)) for other in sources if source in upstream(other)]
    return [other for other, kind in kinds if kind and gives_results(kind)]


def _ends(filters: list[Any]) -> list[Any]:
    """Those that lead to none of the others."""
    before = [earlier for other in filters for earlier in upstream(other)[:-1]]
    return [other for other in filters if other not in before]


def _awaits_apply(source: Any) -> bool:
    kind = kind_of(source)
    if not (kind and in_gui()):
        return False
    properties = [source.GetProperty(option.property_name) for option in kind.OPTIONS]
    edited = any(elements(each, pending=True) != elements(each) for each in properties)
    return edited or not execution_of(source)["done"]


def _place(source: Any, name: str, ending: str, suffix: str) -> Path:
    """The one on the panel, or else a new one beside the model, which replaces nothing."""
    from .chain import files_of

    if chosen := source.GetProperty(name).GetUncheckedElement(0).strip():
        path = Path(chosen).expanduser()
        if not path.is_absolute():
            path = _beside(files_of(upstream(source)[0])) / path
        return path if path.suffix.lower() == suffix or not suffix else Path(f"{path}{suffix}")
    files = files_of(upstream(source)[0])
    stem = f"{files[0].stem if files else 'fatigue'}{ending}"
    names = (f"{stem}-{number}{suffix}" if number > 1 else stem + suffix for number in count(1))
    return next(path for path in map(_beside(files).joinpath, names) if not path.exists())


def _beside(files: list[Path]) -> Path:
    return files[0].parent if files else Path.cwd()


def open_later(reader: Any) -> None:
    """File > Open has made a reader of a job, and is still using it. Once the GUI is idle, the
    job's filters take its place. A 3D view has the only timer that Python can reach."""
    views = registered(reader.GetSessionProxyManager(), "views")
    timers = [view.GetInteractor() for view in views if view.IsA("vtkSMRenderViewProxy")]
    timer = next(filter(None, timers), None)
    if not timer:
        return  # Apply then says what to do

    def replace(*_: Any) -> None:
        timer.RemoveObserver(observer)
        _replace_by_job(reader)

    observer = timer.AddObserver("TimerEvent", replace)
    timer.CreateOneShotTimer(50)


def _replace_by_job(reader: Any) -> None:
    from paraview import servermanager, simple

    from .opening import show

    if not name_of(reader):  # it has been deleted
        return
    job, proxy = reader.GetProperty("FileName").GetElement(0), servermanager._getPyProxy(reader)
    lines = ["from pvfatigue.plugin import lay_out, open_job", f"lay_out(open_job({job!r}))"]
    if name := traced_name(reader):
        lines.insert(0, f"Delete({name})")
    try:
        with untraced(*lines):
            simple.Delete(proxy)
            show(Path(job))
    except Exception as error:
        vtkOutputWindow.GetInstance().DisplayErrorText(f"Error: {message_of(error)}\n")
