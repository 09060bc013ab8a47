"""The loading as it travels down the pipeline: ordinary point and field arrays.

`stress[node, step] = sum over cases of weights[step, case] * cases[node, case]`
"""

import warnings
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple, TypedDict, TypeVar

import numpy as np

from ...inputs.components import FACES
from ...inputs.errors import InputError, listing
from ...inputs.materials import Material
from ...inputs.materials.material import material_from
from ...inputs.results.model import Array
from ..mesh.datasets import add_array, array_of, blocks, field_array, record, set_record

# Point arrays, six components a case, in MPa. Shells have one for each face.
CASES = ("fatigue_cases", *(f"fatigue_cases_{k}" for k in range(2, len(FACES) + 2)))
# The same for the total strain of an elastic-plastic run, with the shears of the tensor.
STRAINS = tuple(name.replace("cases", "strains") for name in CASES)
WEIGHTS = "fatigue_weights"  # field array (steps, cases); absent for the identity
FIXED = "fatigue_fixed_weights"  # the part of the weights that is preload or residual stress
UNSHORTENED = "fatigue_unshortened_weights"  # the weights before racetrack
REGIONS = "fatigue_regions"  # point array (nodes, materials): above zero where a node is of one
PEAK = "peak_stress"  # point array: the greatest von Mises stress of the history
RESIDUAL = "residual"  # the name of that case
ABOUT = "fatigue_loading"  # a record: the names of cases, loads and faces, and the materials
# A field array by which ParaView's menu knows a loading: it can only count an array's components.
MARK, MARK_COMPONENTS = "fatigue_loaded", 12

Stored = TypeVar("Stored")


@dataclass(frozen=True)
class Event:
    """A stretch of the history that comes so many times in a duty cycle."""

    name: str
    start: int
    stop: int
    repeats: float = 1.0  # below 1, it comes in only that part of the duty cycles
    duration: float = 0.0  # s for one pass; 0 if the loading does not say


class Unshortened(NamedTuple):
    """A history before racetrack has dropped steps."""

    weights: Array
    events: tuple[Event, ...]


class _Timeline(TypedDict, total=False):
    steps: int
    events: list[dict[str, Any]]  # the fields of each `Event`


class _About(_Timeline, total=False):
    """The record. Stored results may lack what `history_of` reads with `get`."""

    cases: list[str]
    loads: list[str]
    faces: list[str]
    residual_step: int
    pulses: int
    duration: float
    solver_steps: list[str]
    unshortened: _Timeline
    has_strain: bool
    references: list[tuple[float, str]]
    tables: list[str]  # the field arrays of weights that there are
    materials: list[dict[str, Any] | None]


@dataclass(frozen=True)
class History:
    cases: list[list[Array]]  # for each block and face, (nodes, cases, 6)
    weights: Array | None
    fixed: Array | None
    names: list[str]  # of the cases
    loads: list[str]  # the load that each case is for, or ""
    faces: list[str]
    materials: list[Material | None]  # the main one, then those of the regions
    regions: list[Array]  # for each block, if there are any
    events: tuple[Event, ...] = ()  # none: the whole history once, in an unknown time
    residual_step: int = 0  # the file's step, from 1, that is the residual stress and no step here
    pulses: int = 0  # so many steps after the first are pulses, which return to the first
    solver_steps: list[str] = field(default_factory=list)  # for each of the file's, if known
    unshortened: Unshortened | None = None
    strains: list[list[Array]] = field(default_factory=list)  # like the cases, if there are any
    duration: float = 0.0  # s that all the events stand for; 0 for the sum of their own times
    references: list[tuple[float, str]] = field(default_factory=list)  # of load cases, with units

    @property
    def steps(self) -> int:
        return len(self.names if self.weights is None else self.weights)

    @property
    def load_names(self) -> list[str]:
        return list(dict.fromkeys(filter(None, self.loads)))

    def step_numbers(self, rows: Array) -> Array:
        """The numbers from 1 that the file gives these steps, which count from 0. -1 gives 0."""
        if not self.residual_step:
            return rows + 1
        return np.where(rows + 1 >= self.residual_step, rows + 2, rows + 1)

    def with_rest(self) -> "History":
        """With the state at rest, in which only the residual stress is left, as a last step.
        Without weights it is one more case, which is zero and which `cases` lacks."""
        events = self.events or (Event("history", 0, self.steps),)
        events = (*events, Event("at rest", self.steps, self.steps + 1))
        if self.weights is None:
            return replace(self, names=[*self.names, "at rest"], events=events)
        rest = np.array([name == RESIDUAL for name in self.names], float)
        fixed = None if self.fixed is None else np.vstack([self.fixed, rest])
        return replace(self, weights=np.vstack([self.weights, rest]), fixed=fixed, events=events)

    def with_every_step(self) -> "History":
        """With the steps that are in no event as events that come once, in next to no time."""
        used = np.zeros(self.steps, bool)
        for event in self.events:
            used[event.start : event.stop] = True
        edges = np.flatnonzero(np.diff(np.r_[True, used, True])).reshape(-1, 2).tolist()
        unused = [Event("unused", start, stop, duration=1e-9) for start, stop in edges]
        return replace(self, events=(*self.events, *unused))

    def without_racetrack(self) -> "History":
        if self.unshortened is None:
            return self
        weights, events = self.unshortened
        return replace(self, weights=weights, fixed=None, events=events, unshortened=None)

    def expanded(self, cases: Array) -> Array:
        """(steps, 6) from one node's (cases, 6)."""
        return cases.astype(float) if self.weights is None else self.weights @ cases

    def members(self, block: int) -> Array:
        """(nodes, materials)"""
        if self.regions:
            return self.regions[block] > 0
        return np.ones((len(self.cases[block][0]), 1), bool)

    def attach(self, data: Any) -> None:
        whole = self.without_racetrack()
        tables = {WEIGHTS: self.weights, FIXED: self.fixed}
        tables[UNSHORTENED] = whole.weights if self.unshortened else None
        mark_as_loaded(data)
        for holder in (data, *blocks(data)):
            for name, table in tables.items():
                holder.GetFieldData().RemoveArray(name)
                if table is not None:
                    add_array(holder.GetFieldData(), name, table)
        for index, block in enumerate(blocks(data)):
            for name, cases in zip(CASES, self.cases[index], strict=False):
                add_array(block.GetPointData(), name, cases)
            for name in STRAINS:
                block.GetPointData().RemoveArray(name)
            for name, strains in zip(
                STRAINS, self.strains[index] if self.strains else (), strict=False
            ):
                add_array(block.GetPointData(), name, strains)
            if self.regions:
                add_array(block.GetPointData(), REGIONS, self.regions[index].astype(np.float32))
        about: _About = {
            "cases": self.names,
            "loads": self.loads,
            "faces": self.faces,
            "steps": self.steps,
            "events": [asdict(event) for event in self.events],
            "residual_step": self.residual_step,
            "pulses": self.pulses,
            "solver_steps": self.solver_steps,
            "references": self.references,
        }
        if self.unshortened:
            about["unshortened"] = {
                "steps": whole.steps,
                "events": [asdict(event) for event in whole.events],
            }
        if self.duration:
            about["duration"] = self.duration
        if self.strains:
            about["has_strain"] = True
        about["tables"] = [name for name, table in tables.items() if table is not None]
        about["materials"] = [asdict(each) if each else None for each in self.materials]
        set_record(data, ABOUT, about)


def mark_as_loaded(data: Any) -> None:
    for holder in (data, *blocks(data)):
        add_array(holder.GetFieldData(), MARK, np.zeros((1, MARK_COMPONENTS), np.uint8))


def history_of(data: Any) -> History:
    about: _About = _kept(record(data, ABOUT))
    count, parts = len(about["cases"]), [block.GetPointData() for block in blocks(data)]

    def tensors(names: tuple[str, ...]) -> list[list[Array]]:
        faces = names[: len(about["faces"])]
        return [
            [_kept(array_of(part, name), name).reshape(-1, count, 6) for name in faces]
            for part in parts
        ]

    def table(name: str, steps: int) -> Array | None:
        if name not in about["tables"]:
            return None
        return _kept(field_array(data, name)).reshape(-1, count)[:steps]  # appending can repeat it

    materials = [material_from(stored) if stored else None for stored in about["materials"]]
    regions = [_kept(array_of(part, REGIONS)) for part in parts] if len(materials) > 1 else []
    unshortened = None
    if whole := about.get("unshortened"):
        unshortened = Unshortened(_kept(table(UNSHORTENED, whole["steps"])), _events(whole))
    return History(
        cases=tensors(CASES),
        weights=table(WEIGHTS, about["steps"]),
        fixed=table(FIXED, about["steps"]),
        names=about["cases"],
        loads=about["loads"],
        faces=about["faces"],
        materials=materials,
        regions=regions,
        events=_events(about),
        residual_step=about.get("residual_step", 0),
        pulses=about.get("pulses", 0),
        solver_steps=about.get("solver_steps", []),
        unshortened=unshortened,
        strains=tensors(STRAINS) if about.get("has_strain") else [],
        duration=about.get("duration", 0.0),
        references=about.get("references", []),
    )


def _kept(found: Stored | None, array: str = CASES[0]) -> Stored:
    if found is None:
        raise InputError(
            "The input carries no loading. Apply Fatigue Loading first; if it is there, a later"
            f' filter has dropped the point array "{array}" or the field data.'
        )
    return found


def _events(stored: _Timeline) -> tuple[Event, ...]:
    return tuple(Event(**event) for event in stored.get("events", ()))


def rows_of(numbers: list[int], residual_step: int, option: str) -> list[int]:
    """The steps of a history, from 0, that the user has given by these numbers."""
    if not residual_step or residual_step > max(numbers):
        return [number - 1 for number in numbers]
    if residual_step in numbers:  # which is no step of the history, so they cannot be the file's
        taken = [number + 1 if number >= residual_step else number for number in numbers]
        counts = f"the steps that are left, so {listing(numbers)} stands for {listing(taken)} of"
        rows = [number - 1 for number in numbers]
    else:
        counts = "the steps of"
        rows = [number - 2 if number > residual_step else number - 1 for number in numbers]
    warnings.warn(
        f"Step {residual_step} is the residual stress, and {option} counts {counts} the file.",
        stacklevel=1,
    )
    return rows
