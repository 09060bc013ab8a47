"""The model and its hot spots, with labels and legends."""

import io
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from ...filters.base import colours
from ...filters.base.colours import ColouredField
from ...filters.base.records import Spot, position_of
from ...filters.inspection.sight import overview_direction
from ...filters.mesh.datasets import joined
from ...inputs.results.model import Array
from .scene import Layer, Scene, View

Colour = tuple[float, float, float]
_WIDE, _SMALL = (880, 500), (420, 315)


class Pin(NamedTuple):
    text: str
    kind: str  # its class in the style sheet
    across: float  # as parts of the picture
    down: float


class Picture(NamedTuple):
    png: bytes
    description: str
    pins: list[Pin]


class CloseUp(NamedTuple):
    picture: Picture
    width: float  # mm
    in_section: bool


class Legend(NamedTuple):
    """A place on the scale runs from 0 to 1."""

    title: str
    bounds: str
    ramp: list[tuple[Colour, float]]  # each colour, and its place
    ticks: list[tuple[float, float]]  # each value, and its place
    doubtful: Colour | None  # if any node is


class Pictures:
    def __init__(self, result: Any, fields: list[ColouredField], spots: list[Spot]) -> None:
        self._fields = {field["array"]: field for field in fields}
        shades = []
        self._layers: dict[str, Layer] = {}
        for name, field in self._fields.items():
            shown, marks = joined([result], field["shown"]), None
            doubtful = shown > field["stops"][-1]
            if field["shown"] != name and doubtful.any():
                # With the critical nodes marked too, no safe colour shows between the two.
                shown = np.where(doubtful, joined([result], name), shown)
                shades.append(doubtful | (shown < field["limit"]))
                marks = len(shades) - 1
            shades.append(_shades(shown, field))
            self._layers[name] = Layer(len(shades) - 1, _shades(field["stops"], field), marks)
        self._scene = Scene(result, np.column_stack(shades).astype(np.float32))
        self.towards = self._scene.usual_direction()  # from the model to the eye, in an overview
        if spots:
            place = np.array(position_of(spots[0]))
            sees = partial(self._scene.sees, place)
            self.towards = overview_direction(self._scene.normal(place), self.towards, sees)

    def model(self, array: str, spots: list[Spot], large: bool) -> Picture:
        """A spot that the model hides is drawn hollow."""
        view, pins = self._scene.overview(self.towards, _WIDE if large else _SMALL), []
        for spot in reversed(spots):
            place = np.array(position_of(spot))
            kind = "pin" if self._scene.sees(place, view.towards) else "pin hidden"
            pins.append(_pin(view, str(spot["rank"]), place, kind))
        png = self._png(self._scene, view, array)
        return Picture(png, f"The model, coloured by {array}", pins)

    def close_up(self, array: str, spot: Spot) -> CloseUp:
        scene, place = self._scene, np.array(position_of(spot))
        usual = scene.usual_direction()
        towards = scene.facing(place, usual)
        if towards is None:
            scene = scene.cut(place, usual)
        width = float(np.clip(5 * np.sqrt(spot["area"]), 0.15 * scene.size, 0.8 * scene.size))
        view = View(usual if towards is None else towards, place, width, _SMALL)
        ring = _pin(view, "", place, "pin ring")
        picture = Picture(self._png(scene, view, array), f"Hot spot {spot['rank']}", [ring])
        return CloseUp(picture, width, in_section=towards is None)

    def _png(self, scene: Scene, view: View, array: str) -> bytes:
        pixels, file = scene.picture(view, self._layers[array]), io.BytesIO()
        Image.fromarray(pixels).save(file, "png", compress_level=3)
        return file.getvalue()

    def legend(self, array: str) -> Legend:
        field = self._fields[array]
        ticks = colours.ticks(field["stops"], field["unit"])
        return Legend(
            title=colours.title(array, field["unit"]),
            bounds=colours.bounds_text(field, field["least"]),
            ramp=list(zip(colours.COLOURS, _shades(field["stops"], field), strict=True)),
            ticks=list(zip(ticks, _shades(ticks, field), strict=True)),
            doubtful=None if self._layers[array].marks is None else colours.DOUBTFUL,
        )


def _shades(values: ArrayLike, field: ColouredField) -> Array:
    """Their places on the scale."""
    low, high = sorted([field["stops"][0], field["stops"][-1]])
    scale = np.log if field["unit"] else np.asarray
    first, last = scale([field["stops"][0], field["stops"][-1]])
    return np.asarray((scale(np.clip(values, low, high)) - first) / (last - first))


def _pin(view: View, text: str, place: Array, kind: str) -> Pin:
    across, down = view.project(place)[:2] / view.pixels
    return Pin(text, kind, across, down)
