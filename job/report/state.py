"""A ParaView state that shows result.vtu. It is written without ParaView, and opens in one that
lacks the plugin; whatever it does not set keeps ParaView's default."""

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from ...filters.base import colours
from ...filters.base.colours import ColouredField
from ...filters.base.records import HotSpots, position_of
from ...filters.inspection.hot_spots import label_of
from ...filters.inspection.sight import up_for
from ...inputs.results.model import Array

_BLACK, _BILLBOARD, _UPPER_LEFT = [0, 0, 0], 2, 4


class _State:
    def __init__(self) -> None:
        self.root = Element("ParaView")
        self._state = SubElement(self.root, "ServerManagerState", version="5.11.0")
        self._groups: dict[str, Element] = {}
        self._count = 1000

    def add(
        self, group: str, kind: str, title: str = "", listed: str = "", **values: Any
    ) -> Element:
        """A value is a number, text, a proxy, or a list of one of those."""
        self._count += 1
        proxy = Element("Proxy", group=group, type=kind, id=str(self._count))
        self._state.insert(self._count - 1001, proxy)
        for name, value in values.items():
            items = list(value) if isinstance(value, list | tuple) else [value]
            entry = SubElement(
                proxy,
                "Property",
                name=name,
                id=f"{self._count}.{name}",
                number_of_elements=str(len(items)),
            )
            for index, item in enumerate(items):
                if isinstance(item, Element):
                    SubElement(entry, "Proxy", value=item.attrib["id"], output_port="0")
                else:
                    text = "".join(c if c >= " " else " " for c in str(item))  # XML has no controls
                    SubElement(entry, "Element", index=str(index), value=text)
        if (listed := listed or group) not in self._groups:
            self._groups[listed] = SubElement(self._state, "ProxyCollection", name=listed)
        SubElement(
            self._groups[listed], "Item", id=str(self._count), name=title or f"{kind}{self._count}"
        )
        return proxy


def state(
    file: Path,
    bounds: Any,
    fields: list[ColouredField],
    spots: HotSpots,
    labels: int,
    verdict: str,
    towards: Array,
) -> bytes:
    made, array = _State(), spots["array"]
    reader = made.add("sources", "XMLUnstructuredGridReader", file.name, FileName=str(file))
    tables = {
        name: made.add(
            "lookup_tables", "PVLookupTable", f"{name}.PVLookupTable",
            RGBPoints=colours.points(field["stops"]), ColorSpace=0, Discretize=0,
            UseLogScale=int(bool(field["unit"])), NanColor=colours.NO_RESULT,
            AutomaticRescaleRangeMode=-1, ScalarRangeInitialized=1,
            UseAboveRangeColor=int(name != field["array"]), AboveRangeColor=colours.DOUBTFUL,
            ScalarOpacityFunction=made.add("piecewise_functions", "PiecewiseFunction"),
        )
        for field in fields
        for name in dict.fromkeys([field["array"], field["shown"]])
    }  # fmt: skip
    governing = next(field for field in fields if field["array"] == array)
    coloured, bounds_text = governing["shown"], colours.bounds_text(governing, governing["least"])
    towards = towards / np.linalg.norm(towards)
    title = colours.title(array, spots["unit"], doubtful=coloured != array)
    headline = made.add("sources", "TextSource", "Verdict", Text=verdict.replace("\n", ". "))
    shown = [
        made.add(
            "representations", "UnstructuredGridRepresentation", Input=reader, Ambient=0.25,
            Diffuse=0.8, Representation="Surface", ColorArrayName=["", "", "", 0, coloured],
            LookupTable=tables[coloured], InterpolateScalarsBeforeMapping=int(coloured == array),
        ),
        made.add(
            "representations", "TextSourceRepresentation", Input=headline, Color=_BLACK, Bold=1,
            FontSize=18, WindowLocation=_UPPER_LEFT,
        ),
        made.add(
            "representations", "ScalarBarWidgetRepresentation", listed="scalar_bars",
            LookupTable=tables[coloured], Title=title, ComponentTitle=f"({bounds_text})",
            TitleColor=_BLACK, LabelColor=_BLACK, ScalarBarLength=0.5, AddRangeLabels=0,
        ),
    ]  # fmt: skip
    for row in spots["spots"][:labels]:
        # A little towards the camera, since the model hides what touches it.
        place = position_of(row) + 0.065 * _size(bounds) * towards
        text = made.add("sources", "TextSource", f"Hot spot {row['rank']}", Text=label_of(row))
        shown.append(
            made.add(
                "representations", "TextSourceRepresentation", Input=text, Color=_BLACK, Bold=1,
                TextPropMode=_BILLBOARD, FontSize=16, BillboardPosition=place.tolist(),
            )
        )  # fmt: skip
    centre = np.reshape(bounds, (3, 2)).mean(axis=1)
    view = made.add(
        "views", "RenderView", "Fatigue", Representations=shown, UseColorPaletteForBackground=0,
        Background=colours.BACKGROUND, CameraViewUp=up_for(towards).tolist(),
        CameraFocalPoint=centre.tolist(),
        CenterOfRotation=centre.tolist(), OrientationAxesLabelColor=_BLACK,
        CameraPosition=(centre + 1.8 * _size(bounds) * towards).tolist(),
    )  # fmt: skip
    layout = SubElement(
        made.add("misc", "ViewLayout", "Fatigue", "layouts"), "Layout", number_of_elements="1"
    )
    SubElement(layout, "Item", direction="0", fraction="0.5", view=view.attrib["id"])
    indent(made.root)
    return bytes(tostring(made.root, "utf-8"))


def _size(bounds: Any) -> float:
    return float(np.linalg.norm(np.diff(np.reshape(bounds, (3, 2))))) or 1.0
