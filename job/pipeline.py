"""Execute a job's filters with VTK alone: all of the model, or one rank's piece of it."""

import os
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from ..filters.base.algorithm import INTERRUPTED, Algorithm
from ..inputs import signals
from ..inputs.errors import FAULT, NO_SPACE, Fault, InputError, cannot_write, error_of
from .file import Stage

_QUIET = 3.0  # s before a filter shows its progress


class Outcome(NamedTuple):
    result: Any
    warnings: list[str]


def connect(stages: list[Stage]) -> list[Algorithm[Any]]:
    filters: list[Algorithm[Any]] = []
    for stage in stages:
        filters.append(stage.kind(filters[-1] if filters else None, **stage.options))
    return filters


def execute(
    job: Path, stages: list[Stage], filters: list[Algorithm[Any]], rank: int = 0, ranks: int = 1
) -> Outcome:
    if rank == 0:
        for stage, step in zip(stages, filters, strict=True):
            step.on_progress = _meter(stage.title)
    succeeded = filters[-1].UpdatePiece(rank, ranks, 0)
    signals.stop_if_asked()
    if sys.stderr.isatty():
        print("\r\x1b[K", end="", file=sys.stderr)
    for stage, step in zip(stages, filters, strict=True):
        if step.error == INTERRUPTED:
            raise KeyboardInterrupt
        if step.error:
            raise _failure(f"{job}, {stage.title}: {step.error}")
    if not succeeded:  # VTK has caught an exception, and printed it
        raise Fault(f"{FAULT}\nA filter of {job} failed with the traceback above.")
    warnings = dict.fromkeys(text for step in filters for text in step.warnings)
    return Outcome(filters[-1].GetOutputDataObject(0), list(warnings))


def _failure(message: str) -> InputError | Fault:
    """A filter takes any OSError for a fault. But the only files it writes are numba's cache and
    a reader's temporary ones, and a lack of room for those is none."""
    found = re.search(r"\nOSError: \[Errno (\d+)\].*\s*$", message)
    if found and (number := int(found[1])) in NO_SPACE:
        return cannot_write(
            "The cache of compiled kernels, or a temporary file,",
            OSError(number, os.strerror(number)),
            "set NUMBA_CACHE_DIR and TMPDIR to other folders",
        )
    return error_of(message)


def _meter(title: str) -> Callable[[float], None]:
    """One line that moves in a terminal; in a log, a line at intervals that grow."""
    start, due = 0.0, _QUIET

    def show(fraction: float) -> None:
        nonlocal start, due
        signals.stop_if_asked()
        start = start or time.monotonic()
        if (spent := time.monotonic() - start) > due and fraction < 1:
            live = sys.stderr.isatty()
            due = spent + (0.2 if live else min(spent / 2, 60))
            line = f"{title} {fraction:.0%} after {spent:.0f} s"
            print(f"\r{line}\x1b[K" if live else f"{line}\n", end="", file=sys.stderr, flush=True)

    return show
