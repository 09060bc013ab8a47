"""Runs in pvpython, for the release and for today's code: in_paraview.py FUNCTION [ARGUMENT...]

It prints one fact a line.
"""

import os
import site
import sys
from pathlib import Path
from unittest import mock

from paraview import servermanager, simple

from pvfatigue import filters, plugin
from pvfatigue.cli import show


def proxies():
    """Each proxy with its output ports, and its properties with their types and defaults."""
    manager = servermanager.ProxyManager()
    for name in filters.__all__:
        for group in ("sources", "filters"):
            if not manager.GetProxyDefinitionManager().HasDefinition(group, name):
                continue
            proxy = manager.NewProxy(group, name)
            label = proxy.GetXMLLabel().replace("\u200b", "")  # it only orders the menu
            print(f"{name} is in {group}, with the label {label}")
            for port in range(proxy.GetNumberOfOutputPorts()):
                print(f"{name} has {proxy.GetOutputPortName(port)} as port {port}")
            for key in servermanager.PropertyIterator(proxy):
                _property(name, key)


def _property(owner, entry):
    if entry.GetInformationOnly() and entry.GetPanelVisibility() == "never":
        return  # between our own client and server
    if entry.GetIsInternal():
        return  # only the panel has it
    kind = entry.GetClassName().removeprefix("vtkSM")
    # A script names a property by its label, and a state by its name.
    fact = f"{owner}.{entry.GetXMLName()}: {kind}, labelled {entry.GetXMLLabel()}"
    if kind.endswith("VectorProperty"):
        fact += f", default {[entry.GetElement(k) for k in range(entry.GetNumberOfElements())]}"
    print(fact)


def laid_out(*results):
    """What `lay_out` makes of each stored result."""
    for result in results:
        simple.ResetSession()
        model = simple.XMLUnstructuredGridReader(FileName=result)
        has_direction = any(name.endswith("direction") for name in model.PointArrayStatus)
        layout = plugin.lay_out(simple.FatigueHotSpots(Input=model), directions=has_direction)
        _views(Path(result).parent.name, layout)


def shown(job):
    """As the script that the demo writes."""
    show.show(Path(job))
    _views(f"show({job})", simple.GetLayoutByName("Fatigue"))


def _views(title, layout):
    for view in simple.GetViewsInLayout(layout):
        for display in view.Representations:
            source = getattr(display, "Input", None)
            if source is None or not display.Visibility:
                continue
            kind = source.GetXMLName()
            fact = f"{title}: a {view.GetXMLName()} shows port {source.Port} of {kind}"
            if kind == "FatigueProbe":
                table = servermanager.Fetch(source)
                columns = map(table.GetColumnName, range(table.GetNumberOfColumns()))
                fact += f", with the columns {', '.join(columns)}"
            elif kind == "Glyph":
                fact += f", along {source.Input.Function}"
            elif view.GetXMLName() == "RenderView" and source.Port == 0:
                fact += f", coloured by {display.ColorArrayName[1]}"
            print(fact)


def save_pipelines(state, *jobs):
    """One state with the live pipeline of each job. Its last filter has the job's name."""
    with mock.patch.object(Path, "absolute", lambda path: path):  # no folder of this machine
        for job in jobs:
            last = show.build(Path(f"{job}.toml"))[-1]
            simple.RenameSource(job, last)
            simple.FatigueProbe(registrationName=f"{job} probe", Input=last, At="worst")
    simple.SaveState(state)


def about():
    """What `pvfatigue install` writes into its files, as name=value."""
    manager = servermanager.vtkSMProxyManager
    version = manager.GetVersionMajor(), manager.GetVersionMinor(), manager.GetVersionPatch()
    print("PARAVIEW={}.{}.{}".format(*version))
    print("PYTHON_VERSION={}.{}".format(*sys.version_info))
    print(f"HOST_PYTHON={Path(sys.executable).parent}")
    print(f"USER_SITE={Path(site.getusersitepackages()).relative_to(Path.home())}")
    print(f"LIBRARIES={os.environ['PVFATIGUE_LIBRARIES']}")


if __name__ == "__main__":
    plugin.load()
    globals()[sys.argv[1]](*sys.argv[2:])
