"""From where a place on the model can be seen."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from ...inputs.results.model import Array

_DIRECTIONS = 60
_EDGE_ON = 0.35  # the cosine of the angle from the normal


def direction_to_see(
    normal: Array, usual: Array, is_clear: Callable[[Array], bool]
) -> Array | None:
    """From the place to the eye: as near the surface's normal and the usual direction as can be.
    None if the model is in the way of every one."""
    k = np.arange(_DIRECTIONS) + 0.5  # a spiral over the sphere
    height, turn = 1 - 2 * k / _DIRECTIONS, k * math.pi * (3 - math.sqrt(5))
    ring = np.sqrt(1 - height**2)
    choices = np.column_stack([ring * np.cos(turn), ring * np.sin(turn), height])
    order = np.argsort(-choices @ (normal + 0.5 * usual / np.linalg.norm(usual)))
    return next((choices[index] for index in order if is_clear(choices[index])), None)


def overview_direction(normal: Array, usual: Array, is_clear: Callable[[Array], bool]) -> Array:
    """The usual one or a mirror image of it, which shows a part well, if the place is seen from
    there and not edge on. For a place inside the part, the usual one."""
    mirrored = [usual * signs for signs in product((1, -1), repeat=3)]
    for towards in sorted(mirrored, key=lambda towards: -towards @ usual):
        if abs(towards @ normal) > _EDGE_ON * np.linalg.norm(towards) and is_clear(towards):
            return np.asarray(towards)
    found = direction_to_see(normal, usual, is_clear)
    return usual if found is None else found


def up_for(towards: Array) -> Array:
    """z, unless the eye looks along it."""
    is_level = abs(towards[2]) < 0.95 * np.linalg.norm(towards)
    return np.array([0.0, 0, 1] if is_level else [0.0, 1, 0])
