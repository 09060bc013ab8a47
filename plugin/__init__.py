"""The filters as ParaView proxies. Importing this package does not need ParaView."""

from os import PathLike
from pathlib import Path
from typing import Any

from .bootstrap import prepare

__all__ = ["lay_out", "load", "open_job", "save_job", "write_report"]

ENTRY = Path(__file__).resolve().parent / "entry" / "pvfatigue_plugin.py"


def load(namespace: dict[str, Any] | None = None) -> None:
    """Load the plugin into the ParaView that runs this script, and into its server.

    Args:
        namespace: where the filters are to be added, usually `globals()`. They are in
            `paraview.simple` in any case.

    Example:
        >>> from pvfatigue.plugin import load
        >>> load(globals())
        >>> FatigueStrength.__name__
        'FatigueStrength'
    """
    prepare()
    from paraview import servermanager, simple

    from ..filters import FILTERS

    definitions = servermanager.ProxyManager().GetProxyDefinitionManager()
    if not definitions.HasDefinition("filters", "FatigueLoading"):
        simple.LoadPlugin(str(ENTRY), remote=False, ns=vars(simple))
    if servermanager.ActiveConnection.IsRemote() and not _on_server(servermanager):
        simple.LoadPlugin(str(ENTRY), remote=True, ns=vars(simple))
    if namespace is not None:
        namespace.update({kind.__name__: getattr(simple, kind.__name__) for kind in FILTERS})


def _on_server(servermanager: Any) -> bool:
    manager = servermanager.vtkSMProxyManager.GetProxyManager().GetPluginManager()
    known = manager.GetRemoteInformation(servermanager.ActiveConnection.Session)
    return any(
        known.GetPluginLoaded(k) and known.GetPluginName(k).startswith("pvfatigue")
        for k in range(known.GetNumberOfPlugins())
    )


def lay_out(source: Any = None, directions: bool = False) -> Any:
    """Show an analysis in a new tab: the model with its hot spots, their table, and the charts.

    Args:
        source: an analysis, or a filter after one. By default it is the active source.
        directions: whether to draw the critical direction at the nodes of each hot spot.

    Returns:
        The layout, which `SaveScreenshot` takes.

    Example:
        >>> from pathlib import Path
        >>> from pvfatigue import sample_models
        >>> from pvfatigue.plugin import lay_out, load
        >>> load(globals())
        >>> file = Path(sample_models.__file__).with_name("notch") / "notch.vtu"
        >>> model = FatigueResultsReader(FileName=str(file))
        >>> loading = FatigueLoading(Input=model, Material="2024-T4", IncludeUnloaded=1)
        >>> layout = lay_out(FatigueStrength(Input=loading, Criterion="auto"))
        >>> layout.GetView(3).GetXMLName()
        'RenderView'
    """
    from paraview import simple

    from . import display

    return display.lay_out(source or simple.GetActiveSource(), directions)


def open_job(job: str | PathLike[str]) -> Any:
    """Build a job's pipeline, in which its options can then be changed.

    Args:
        job: the job file.

    Returns:
        The last filter, which is Fatigue Hot Spots. Each filter's `Input` is the one before it.

    Raises:
        InputError: if the job is not valid.

    Example:
        >>> from pathlib import Path
        >>> from pvfatigue import sample_models
        >>> from pvfatigue.plugin import open_job
        >>> last = open_job(Path(sample_models.__file__).with_name("lever") / "job.toml")
        >>> last.Input.Depth
        0.38
    """
    prepare()
    from .opening import build

    return build(Path(job))[-1]


def save_job(last: Any, job: str | PathLike[str]) -> None:
    """Save a pipeline as a job that gives the same numbers.

    Args:
        last: the last filter that the job is to have.
        job: the file to write. One that is there is replaced.

    Raises:
        InputError: if a filter has failed, or if a job cannot express a step, which it names.

    Example:
        >>> from pathlib import Path
        >>> from pvfatigue import sample_models
        >>> from pvfatigue.plugin import load, save_job
        >>> load(globals())
        >>> file = Path(sample_models.__file__).with_name("notch") / "notch.frd"
        >>> model = FatigueResultsReader(FileName=str(file))
        >>> save_job(FatigueAssessment(Input=model, Material="6061-T6"), "strip.toml")
        >>> "[[no_growth]]" in Path("strip.toml").read_text()
        True
    """
    from . import saving

    saving.save_job(last.SMProxy, Path(job))


def write_report(last: Any, out: str | PathLike[str]) -> str:
    """Write the outputs of `pvfatigue run` for a pipeline, whatever steps it has.

    Args:
        last: the last filter that the report is to cover.
        out: the folder for report.html and the other outputs. Those that are there are replaced.

    Returns:
        The verdict: safe, critical, incomplete or unrated.

    Raises:
        InputError: if a filter has failed, or if the outputs cannot be written.

    Example:
        >>> from pathlib import Path
        >>> from pvfatigue import sample_models
        >>> from pvfatigue.plugin import load, write_report
        >>> load(globals())
        >>> file = Path(sample_models.__file__).with_name("notch") / "notch.frd"
        >>> model = FatigueResultsReader(FileName=str(file))
        >>> write_report(FatigueAssessment(Input=model, Material="6061-T6"), "strip")
        'critical'
    """
    from . import saving

    return saving.write_report(last.SMProxy, Path(out))["verdict"]
