"""The numbers by which users know nodes."""

from typing import Any

import numpy as np

from ...inputs.results.model import Array
from . import ranks
from .datasets import add_array, array_of, blocks

NODE_ID = "node_id"


def node_ids(data: Any) -> list[Array]:
    """For each block: node_id, or else the global ids, or else a count from 1 through all blocks
    and ranks, as our reader gives for a file without ids. All ranks call this."""
    parts = blocks(data)
    counts = ranks.gather((ranks.number(), sum(part.GetNumberOfPoints() for part in parts)))
    first = 1 + sum(count for rank, count in counts if rank < ranks.number())
    found = []
    for part in parts:
        points, size = part.GetPointData(), part.GetNumberOfPoints()
        name = NODE_ID
        if not points.HasArray(name) and points.GetGlobalIds():
            name = points.GetGlobalIds().GetName()
        ids = array_of(points, name)
        found.append(np.arange(first, first + size) if ids is None else ids)
        first += size
    return found


def number_nodes(data: Any) -> None:
    """Add node_id where it is lacking, so that the numbers outlast a Threshold or an Extract
    Block. All ranks call this."""
    for part, ids in zip(blocks(data), node_ids(data), strict=True):
        if not part.GetPointData().HasArray(NODE_ID):
            add_array(part.GetPointData(), NODE_ID, ids)
