"""The fields that the report and the state colour the model by."""

from typing import Any

import numpy as np

from ...filters.assessment.trials.static import STATIC_MARGIN
from ...filters.base import colours
from ...filters.base.colours import ColouredField
from ...filters.base.records import HotSpots, analyses_in
from ...filters.mesh.datasets import joined


def fields_of(result: Any, spots: HotSpots) -> list[ColouredField]:
    """Those of the analyses, and that of the hot spots if it is none of them."""
    fields, array = [analysis.coloured for analysis in analyses_in(result)], spots["array"]
    if any(field["array"] == array for field in fields):
        return fields
    is_margin = array.endswith(STATIC_MARGIN)
    if is_margin:
        stops = colours.stops(limit=0, unit="", rated=True, least=0)
    else:
        stops = _even_stops(result, spots)
    least = spots["spots"][0]["value"] if spots["spots"] and spots["sign"] > 0 else None
    own = ColouredField(
        array=array, unit="", limit=0, stops=stops, shown=array, rated=is_margin, least=least
    )
    return [*fields, own]


def _even_stops(result: Any, spots: HotSpots) -> list[float]:
    """From the worst value to the best."""
    values = joined([result], spots["array"]).astype(float)
    finite = values[np.isfinite(values)]
    low, high = finite.min(initial=0), finite.max(initial=0)
    if high == low:
        high += 1  # a colour scale needs a range
    first, last = (low, high) if spots["sign"] > 0 else (high, low)
    return [float(value) for value in np.linspace(first, last, len(colours.COLOURS))]
