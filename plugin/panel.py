"""ParaView's XML for the properties panel, written from the option declarations.

ParaView makes a property's Python name from its label, and shows a choice as it is stored. So most
options have two properties. One is what scripts, states and the filter use. The other, its face, is
what the panel shows in plain words. A face is hidden until `client/faces.py` ties the two together,
so where that does not run the panel still sets what it shows.
"""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from ..filters import FILTERS, FatigueHotSpots
from ..filters.assessment.base import Analysis
from ..filters.base.algorithm import Algorithm
from ..filters.base.option import Option
from ..filters.loading.history import MARK_COMPONENTS
from ..inputs.materials import built_in
from ..job.title_block import TitleBlock
from . import labels

FACE = "Panel"  # how the name of a face begins
RESULT, IS_LOADED = f"{FACE}Result", f"{FACE}IsLoaded"
NO_MATERIAL, FROM_FILE = "Choose one", "From file"
WRITE_REPORT, SAVE_JOB, LAY_OUT, MANUAL = "WriteReport", "SaveJob", "LayOut", "OpenManual"
REPORT_FOLDER, JOB_FILE = "ReportFolder", "JobFile"
TITLE_BLOCK = {f"Report{option.property_name}": option for option in TitleBlock.declarations()}

_TAGS = {
    float: "DoubleVectorProperty",
    tuple: "DoubleVectorProperty",
    int: "IntVectorProperty",
    bool: "IntVectorProperty",
}
_BUTTONS = {
    WRITE_REPORT: "Write this pipeline's report, with the other outputs of a run, and open it.",
    SAVE_JOB: "Save this pipeline as a job, which runs without ParaView.",
    LAY_OUT: "Show the model, its hot spots and the charts in a new tab.",
}
# Sorts after every letter, and takes no room. Python names and the pipeline's leave it out.
_ZERO_WIDTH = "\u200b"
_MOST_STORED_CASES = 100  # of a stored result that lacks the loading's mark


def label(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", " ", name)


def menu_label(kind: type[Algorithm[Any]]) -> str:
    """ParaView sorts a plugin's menu by label. These sort in the order of work."""
    in_menu = [other for other in FILTERS if other.INPUTS]
    place = in_menu.index(kind) if kind in in_menu else 0
    return label(kind.__name__).replace(" ", " " + _ZERO_WIDTH * place, 1)


def has_face(option: Option) -> bool:
    """Files, arrays and points have widgets that need the property itself."""
    if option.name == "material" or option.columns:
        return True
    return not option.picks and option.kind not in (list, tuple)


def face_of(option: Option) -> str:
    return FACE + option.property_name


def material_choices() -> list[str]:
    return [NO_MATERIAL, *built_in(), FROM_FILE]


def properties_xml(kind: type[Algorithm[Any]], with_faces: bool) -> str:
    """A program that serves no panel starts sooner without the faces."""
    about = Element("Documentation", short_help=kind.__doc__ or "", long_help=kind.__doc__ or "")
    about.text = kind.__doc__
    elements = [about]
    if kind.INPUTS:
        elements.append(_input(kind))
    groups = [(title, [*members]) for title, members in groupby(kind.OPTIONS, lambda o: o.group)]
    # The few options that lead a panel stay in view above the result.
    leading = groups.pop(0)[1] if not groups[0][0] else []
    elements += _group(kind, "", leading)
    elements += _result(kind)
    for title, members in groups:
        elements += _group(kind, title, members)
    if kind.INPUTS:
        elements += _report_settings([] if gives_results(kind) else _buttons())
    if kind.UNLESS_LOADED:
        elements.append(_hidden("IntVectorProperty", IS_LOADED, "Has a loading"))
        elements[-1].attrib.update(number_of_elements="1", default_values="0")
    elements.append(_button(MANUAL, "Open this filter's page of the manual in a browser."))
    if len(kind.OUTPUTS) > 1:
        elements += [
            Element("OutputPort", name=n, index=str(k)) for k, n in enumerate(kind.OUTPUTS)
        ]
    elements += [_information(name, "never") for name in ("Shown", "Execution")]
    proxy = Element("SourceProxy")
    proxy.extend(elements)
    if not with_faces:
        _remove_faces(proxy)
    return "\n".join(tostring(element, "unicode") for element in proxy)


def _remove_faces(parent: Element) -> None:
    """With all that refers to one."""
    for child in list(parent):
        if child.get("name", child.get("property", "")).startswith(FACE):
            parent.remove(child)
        else:
            _remove_faces(child)


def hints_xml(kind: type[Algorithm[Any]]) -> str:
    hints = [Element("ShowInMenu", category="Fatigue")]
    if "Labels" in kind.OUTPUTS:
        hints.append(
            Element("Representation", view="RenderView", type="DataLabelRepresentation", port="2")
        )
    if "Verdict" in kind.OUTPUTS:
        port = str([*kind.OUTPUTS].index("Verdict"))
        hints.append(Element("OutputPort", index=port, name="Verdict", type="text"))
    if kind is FatigueHotSpots:  # beside a port of text, ParaView opens no view for a table itself
        hints.append(Element("View", type="SpreadSheetView", port="1"))
    if "Chart" in kind.OUTPUTS:
        hints.append(Element("View", type="XYChartView"))
    return "\n".join(tostring(hint, "unicode") for hint in hints)


def _input(kind: type[Algorithm[Any]]) -> Element:
    element = Element("InputProperty", name="Input", command="SetInputConnection")
    groups = SubElement(element, "ProxyGroupDomain", name="groups")
    for name in ("sources", "filters"):
        SubElement(groups, "Group", name=name)
    types = SubElement(element, "DataTypeDomain", name="input_type")
    for name in ("vtkDataSet", "vtkCompositeDataSet"):
        SubElement(types, "DataType", value=name)
    for name, counts in (("tensor", "3,4,6,9,10"), ("scalar", "1")):
        attributes = {"attribute_type": "any", "number_of_components": counts, "optional": "1"}
        SubElement(element, "InputArrayDomain", attributes, name=name)
    if issubclass(kind, Analysis) and kind.NEEDS_LOADING:  # the menu offers it only after one
        sizes = dict.fromkeys([MARK_COMPONENTS, *range(12, 6 * _MOST_STORED_CASES + 1, 6)])
        attributes = {"attribute_type": "any", "number_of_components": ",".join(map(str, sizes))}
        SubElement(element, "InputArrayDomain", attributes, name="loading")
    return element


def _group(kind: type[Algorithm[Any]], title: str, options: list[Option]) -> list[Element]:
    by_name = {option.name: option for option in kind.OPTIONS}
    members, handles = [], []
    for option in options:
        own = [_face(option)] if has_face(option) else []
        own.append(_property(option))
        if option.when:
            for element in own:
                _show_if(option.when, by_name, _hints(element))
        if option.name in kind.UNLESS_LOADED:
            for element in own:
                _decorate(_hints(element), property=IS_LOADED, value="0")
        if option.name == "material":
            _decorate(_hints(own[-1]), property=face_of(option), value=FROM_FILE)
            own.append(_estimates())
        if option.picks == "point":  # a handle in the view, which the key P puts on the model
            name = option.property_name
            handle = Element("PropertyGroup", label=label(name), panel_widget="InteractiveHandle")
            SubElement(handle, "Property", function="WorldPosition", name=name)
            _show_if(option.when, by_name, _hints(handle))
            handles.append(handle)
        members += own
    return [*members, *handles, *_heading(title, members)]


def _heading(title: str, members: list[Element]) -> Iterator[Element]:
    if title:
        group = Element("PropertyGroup", label=title)
        for member in members:
            SubElement(group, "Property", name=member.attrib["name"])
        yield group


def _result(kind: type[Algorithm[Any]]) -> list[Element]:
    """The box and the buttons below it, which appear once there is something to say."""
    box = _hidden("StringVectorProperty", RESULT, "Result")
    box.attrib.update(number_of_elements="1", default_values="")
    _document(box, "The verdict, each analysis at its worst node, the doubts and the notes.")
    SubElement(_hints(box), "Widget", type="multi_line")
    _decorate(_hints(box), property=RESULT, value="", inverse="1")
    elements = [box]
    if gives_results(kind):
        verdict = _information("Verdict", "default")
        _document(verdict, "The verdict on the analyses up to this filter, and their doubts.")
        SubElement(_hints(verdict), "Widget", type="multi_line")
        buttons = _buttons()
        for button in buttons:
            _decorate(_hints(button), property=RESULT, value="", inverse="1")
        elements += [verdict, *buttons]
    return elements


def gives_results(kind: type[Algorithm[Any]]) -> bool:
    return issubclass(kind, Analysis) or "Verdict" in kind.OUTPUTS


def _buttons() -> list[Element]:
    return [_button(name, text) for name, text in _BUTTONS.items()]


def _report_settings(buttons: list[Element]) -> list[Element]:
    """The filter does not get these, so a change to them computes nothing."""
    elements = []
    for name, option in TITLE_BLOCK.items():
        elements.append(_text(name, option.help, option.advanced))
    folder = _text(REPORT_FOLDER, "For Write Report. If empty, a new folder beside the model.")
    job = _text(JOB_FILE, "For Save Job. If empty, a new file beside the model.")
    for element in (folder, job):
        SubElement(element, "FileListDomain", name="files")
        SubElement(_hints(element), "BrowseLocalFileSystem")
        element.set("no_custom_default", "1")
    SubElement(_hints(folder), "UseDirectoryName")
    SubElement(_hints(job), "AcceptAnyFile")
    SubElement(_hints(job), "FileChooser", extensions="toml", file_description="Fatigue jobs")
    elements += [folder, job, *buttons]
    return [*elements, *_heading("Report and job", elements)]


def _text(name: str, help: str, advanced: bool = False) -> Element:
    element = Element(
        "StringVectorProperty",
        name=name,
        label=label(name),
        number_of_elements="1",
        default_values="",
        panel_visibility="advanced" if advanced else "default",
    )
    _document(element, help)
    return element


def _button(name: str, help: str) -> Element:
    """The client acts on it, and the command only makes ParaView send the press. The widget
    command_button is not used, since in ParaView 5.11 it fails while a trace is recorded."""
    element = Element("Property", name=name, label=label(name), command="Press")
    _document(element, help)
    return element


def _information(name: str, visibility: str) -> Element:
    attributes = {
        "information_only": "1",
        "number_of_elements": "1",
        "panel_visibility": visibility,
    }
    return Element("StringVectorProperty", attributes, name=name, command=f"Get{name}")


def _estimates() -> Element:
    element = _information("Estimates", "advanced")
    _document(element, "The material's values that are estimates, not measurements.")
    return element


def _property(option: Option) -> Element:
    name = option.property_name
    element = Element(
        _TAGS.get(option.kind, "StringVectorProperty"),
        name=name,
        label=label(name),
        command=f"Set{name}",
        panel_visibility="advanced" if option.advanced else "default",
    )
    _document(element, option.description)
    if option.kind is list:
        element.attrib.update(_repeated(option), command=f"Add{name}", clean_command=f"Clear{name}")
    elif option.kind is tuple:
        element.set("number_of_elements", "3")
        element.set("default_values", " ".join(map(str, option.default)))
    else:
        element.attrib.update(_single(option))
    if not option.columns:
        _domain(option, element)
    return element


def _face(option: Option) -> Element:
    tag = _TAGS.get(option.kind, "StringVectorProperty")
    # A trace finds a property by its label. Markup that shows nothing keeps it from finding the
    # one that a face stands for, and so from setting that twice. A check box takes no markup.
    text = labels.title_of(option) + ("" if option.kind is bool else "<span></span>")
    element = _hidden(tag, face_of(option), text)
    _document(element, f"{option.description} In a job: {option.name}.")
    if option.columns:
        element.attrib.update(_repeated(option))
        return element
    element.attrib.update(_single(option))
    if option.name == "material":
        element.set("default_values", FROM_FILE)  # which shows the property itself
        _choices(element, material_choices())
    elif option.choices:
        _choices(element, [labels.choice_text(option, choice) for choice in option.choices])
    elif option.kind is bool:
        SubElement(element, "BooleanDomain", name="bool")
    elif option.slider:
        low, high = option.slider
        steps = str(round((high - low) / 0.01))
        attributes = {"min": str(low), "max": str(high), "resolution": steps}
        SubElement(element, "DoubleRangeDomain", attributes, name="range")
    return element


def _hidden(tag: str, name: str, text: str) -> Element:
    """A property that scripts, saved defaults, Undo and traces know nothing of. A state does hold
    it, but what it holds is never used."""
    element = Element(
        tag,
        name=name,
        label=text,
        is_internal="1",
        state_ignored="1",
        no_custom_default="1",
        animateable="0",
        panel_visibility="never",
    )
    SubElement(_hints(element), "NoDefault")
    # A trace leaves out what is linked to a setting. There is no such setting.
    SubElement(_hints(element), "PropertyLink", group="settings", proxy="none", property="none")
    return element


def _single(option: Option) -> dict[str, str]:
    default = int(option.default) if option.kind is bool else option.default
    return {"number_of_elements": "1", "default_values": "" if default is None else str(default)}


def _repeated(option: Option) -> dict[str, str]:
    width = str(len(option.columns) or 1)
    return {
        "repeat_command": "1",
        "number_of_elements": "0",
        "number_of_elements_per_command": width,
    }


def _domain(option: Option, element: Element) -> None:
    if option.choices:
        _choices(element, list(option.choices))
    elif option.kind is bool:
        SubElement(element, "BooleanDomain", name="bool")
    elif option.picks in ("file", "files"):
        SubElement(element, "FileListDomain", name="files")
    elif option.picks in ("tensor", "scalar"):
        attributes = {"input_domain_name": option.picks, "none_string": option.default}
        arrays = SubElement(element, "ArrayListDomain", attributes, name="array_list")
        SubElement(
            SubElement(arrays, "RequiredProperties"), "Property", name="Input", function="Input"
        )


def _choices(element: Element, texts: list[str]) -> None:
    domain = SubElement(element, "StringListDomain", name="choices")
    for text in texts:
        SubElement(domain, "String", value=text)


def _show_if(when: tuple[str, ...], by_name: dict[str, Option], hints: Element) -> None:
    other, values = by_name[when[0]], when[1:]
    if other.kind is list:  # "null" matches a table with no rows
        _decorate(hints, property=other.property_name, value="null", inverse="1")
    elif len(values) > 1:
        _decorate(hints, property=other.property_name, values=" ".join(values))
    else:
        _decorate(hints, property=other.property_name, value=values[0])


def _decorate(hints: Element, **condition: str) -> None:
    attributes = {"type": "GenericDecorator", "mode": "visibility", **condition}
    SubElement(hints, "PropertyWidgetDecorator", attributes)


def _hints(element: Element) -> Element:
    found = element.find("Hints")
    return SubElement(element, "Hints") if found is None else found


def _document(element: Element, text: str) -> None:
    SubElement(element, "Documentation").text = text
