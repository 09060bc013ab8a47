"""The colours of a margin or a life, for ParaView and for the report."""

import math
from typing import TypedDict

from ...inputs.text import number_text

# Red through white to blue, which the common kinds of colour blindness keep apart. The step at
# the limit lets the outline of a critical zone show.
COLOURS = [
    (0.55, 0.00, 0.08),
    (0.93, 0.28, 0.18),
    (1.00, 0.85, 0.66),
    (0.95, 0.95, 0.95),
    (0.66, 0.80, 0.90),
    (0.42, 0.62, 0.82),
]
AT_LIMIT = 2  # the first of them that passes
NO_RESULT = (0.45, 0.45, 0.45)
DOUBTFUL = (0.56, 0.25, 0.72)  # violet, which is on neither side of the scale
BACKGROUND = (0.78, 0.80, 0.83)  # dark labels show on it, and so does a white part
OVERVIEW = (0.62, -0.9, 0.72)  # where a model is first seen from, with z up
_MARGINS = [-0.25, -1e-9, 0.0, 0.5, 1.5, 3.0]
_LIVES = [1e-2, 1 - 1e-9, 1.0, 1e2, 1e4, 1e6]  # over the limit


class ColouredField(TypedDict):
    array: str
    unit: str  # of a life, which is on a log scale
    limit: float
    stops: list[float]  # the value of each colour
    shown: str  # the array to colour by: `array`, or one that also marks the doubtful nodes
    rated: bool  # False for a life without a target, whose colours have no limit
    least: float | None


def stops(limit: float, unit: str, rated: bool, least: float) -> list[float]:
    """The value of each colour, for an array with that `Rating` and that least value above zero.
    A life is on a log scale. Without a target it has no step, and starts at the shortest."""
    if not unit:
        return _MARGINS
    if rated:
        return [limit * life for life in _LIVES]
    start = 10.0 ** math.floor(math.log10(least)) if 0 < least < 1e14 else 1e10
    return [start * 10.0**power for power in (0, 1, 2, 3, 4.5, 6)]


def stops_within(field: ColouredField, low: float, high: float) -> list[float]:
    """For a scale from `low` to `high`, as near as it can be while the step stays at the limit.
    It does not grow beyond the usual one, in which a capped value would wash out all others."""
    usual, limit = field["stops"], field["limit"]
    first = low if usual[0] < low < usual[AT_LIMIT - 1] else usual[0]
    last = high if limit < high < usual[-1] else usual[-1]
    if field["unit"]:
        power = math.log(last / limit) / math.log(usual[-1] / limit)
        passing = [limit * (value / limit) ** power for value in usual[AT_LIMIT:]]
    else:
        passing = [value * last / usual[-1] for value in usual[AT_LIMIT:]]
    return [first, usual[AT_LIMIT - 1], *passing]


def doubtful_value(values: list[float]) -> float:
    """A value above the scale with these stops, which stands for a doubtful node."""
    return 10 * values[-1]


def points(values: list[float]) -> list[float]:
    """As ParaView has them: each value, then its red, green and blue."""
    return [x for value, rgb in zip(values, COLOURS, strict=True) for x in (value, *rgb)]


def ticks(values: list[float], unit: str) -> list[float]:
    if unit:
        lives = [values[0] * 100.0**power for power in range(5)]
        return [life for life in lives if life < 1.1 * values[-1]]
    return [0, 1, 2, 3] if values == _MARGINS else [values[0], values[-1]]


def bounds_text(field: ColouredField, least: float | None) -> str:
    """For a legend: the limit, and the least value of what it stands for."""
    words = [f"limit {number_text(field['limit'])}" if field["rated"] else "no target"]
    if least is not None:
        words.append(f"least {number_text(least)}")
    return ", ".join(words)


def title(array: str, unit: str, doubtful: bool = False) -> str:
    notes = [unit] if unit else []
    if doubtful:
        notes.append("violet: doubtful")
    return f"{array} ({'; '.join(notes)})" if notes else array
