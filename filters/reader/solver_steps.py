"""The solver's own steps, each of which may hold several of ours as its increments."""

import re
from collections.abc import Sequence
from typing import Any

from ...inputs.doubts import Doubt
from ...inputs.errors import InputError, listing
from ...inputs.text import key_of
from ..mesh.datasets import record

SOLVER_STEPS = "fatigue_solver_steps"  # our reader's record: each time, and its solver step
_NAMED = re.compile(r"\*?(?:load)?(?:step|subcase)-?(\d+)")


def may_name_a_step(source: str) -> bool:
    return _number(source) is not None


def _number(name: str) -> int | None:
    match = _NAMED.fullmatch(key_of(name))
    return int(match[1]) if match else None


def solver_steps_of(data: Any, times: Sequence[float]) -> "SolverSteps":
    stored = record(data, SOLVER_STEPS) or {"times": [], "names": []}
    known = dict(zip(stored["times"], stored["names"], strict=True))
    times = times or stored["times"][:1]
    return SolverSteps([known[time] for time in times] if known.keys() >= set(times) else [])


class SolverSteps:
    """`names` has that of the solver's step for each of ours, which count from 0. It is empty if
    the input does not say."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        self._first = {name: k for k, name in reversed(list(enumerate(self.names)))}
        self._last = {name: k for k, name in enumerate(self.names)}

    def end_of(self, source: str) -> int | None:
        """Our step at which the solver's step of that name ends; None if it is no such name."""
        if not self.names or not may_name_a_step(source):
            return None
        for name, last in self._last.items():
            if _number(name) == _number(source):
                return last
        raise InputError(f'There is no "{source}". The solver\'s steps are {listing(self._last)}.')

    def as_sources(self, count: int) -> list[str]:
        """How load cases would name the ends of the solver's steps, or else each of ours."""
        if not self.names:
            return [str(step) for step in range(1, count + 1)]
        if len({_number(name) for name in self._last} - {None}) == len(self._last):
            return list(self._last)
        return [str(last + 1) for last in self._last.values()]

    def starts_with_increments(self) -> bool:
        return len(self.names) > 1 and self.names[0] == self.names[1]

    def doubts(self, steps: list[int], option: str, takes_names: bool = True) -> list[Doubt]:
        """About steps that the user has picked by our numbers, and may have meant the solver's."""
        if not self.names or not steps:
            return []
        numbers = {_number(name) for name in self._last}
        could_be_theirs = all(step + 1 in numbers for step in steps)
        odd = [
            step
            for step in sorted(set(steps))
            if step != self._last[self.names[step]]
            or (could_be_theirs and _number(self.names[step]) != step + 1)
        ]
        if not odd:
            return []
        cause = f"{option} counts the results in the file: {listing(map(self._place, odd), 4)}."
        example = next((name for name in self._last if may_name_a_step(name)), "")
        cure = f"The solver's steps end at {listing(last + 1 for last in self._last.values())}."
        if example and takes_names:
            cure = f'For the end of a step of the solver, name it, as in "{example}".'
        return [Doubt("increment", cause, cure)]

    def _place(self, step: int) -> str:
        name = self.names[step]
        first, last = self._first[name], self._last[name]
        if step == last:
            return f"{step + 1} is the end of the solver's {name}"
        increment, count = step - first + 1, last - first + 1
        return f"{step + 1} is increment {increment} of {count} in the solver's {name}"
