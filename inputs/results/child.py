"""Run a reader in a child process, and fetch steps from it as they are asked for.

On a damaged file HDF5, meshio and the solvers' libraries can crash, loop, or take all memory.
netCDF4 crashes beside ParaView's own HDF5, and an extra may need another NumPy. None of that may
reach ParaView. `serve.py` is the other end.
"""

import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import weakref
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..doubts import Doubt
from ..errors import InputError
from .limits import OUT_OF_TIME, SECONDS
from .model import Array, Field, Fields, Mesh, NamedSet, Results

PYTHON = "PVFATIGUE_PYTHON"  # set by the launchers: the Python that pvfatigue is installed in
EXTRAS_PYTHON = "PVFATIGUE_EXTRAS_PYTHON"  # set by the user: another, with the optional readers


@dataclass(frozen=True)
class ChildReader:
    module: str  # in this package; it has a function `read`
    imports: tuple[str, ...]  # the libraries it needs
    extra: str = ""  # the optional extra that brings them
    package: str = ""

    def __call__(self, path: Path) -> Results:
        child = _Child(self, path)
        about, sent = child.ask("open")
        unread = iter(sent)
        points = next(unread)
        cells = [(shape, next(unread)) for shape in about["shapes"]]
        node_ids = next(unread) if about["numbered"] else None
        mesh = Mesh(points, cells, node_ids, {name: next(unread) for name in about["instances"]})
        sets = [NamedSet(kind, name, next(unread)) for kind, name in about["sets"]]

        def fields(step: int) -> Fields:
            listed, arrays = child.ask(str(step))
            found = Fields(warnings=listed["warnings"], doubts=_doubts(listed))
            for (group, name, components), values in zip(listed["fields"], arrays, strict=True):
                getattr(found, group)[name] = Field(values, tuple(components))
            return found

        return Results(
            mesh,
            about["times"],
            fields,
            kinds=about["kinds"],
            warnings=about["warnings"],
            stress=about["stress"],
            frequencies=about["frequencies"],
            doubts=_doubts(about),
            solver_steps=about["solver_steps"],
            sets=sets,
        )


def _doubts(answer: dict[str, Any]) -> list[Doubt]:
    return [Doubt(**doubt) for doubt in answer["doubts"]]


class _Child:
    def __init__(self, reader: ChildReader, path: Path) -> None:
        self._reader = reader
        scratch = tempfile.TemporaryDirectory(prefix="pvfatigue-")
        self._folder = Path(scratch.name)
        self._python, environment = interpreter(reader.extra)
        line = [self._python, str(Path(__file__).with_name("serve.py")), scratch.name]
        line += [str(path.absolute()), reader.module, *reader.imports]
        pipe = subprocess.PIPE
        try:
            with (self._folder / "log").open("w") as log:
                self._process = subprocess.Popen(
                    line, stdin=pipe, stdout=pipe, stderr=log, env=environment, bufsize=0
                )
        except OSError as error:
            raise InputError(f"{self._python} does not start ({error}). Check its path.") from None
        weakref.finalize(self, _stop, self._process, scratch)

    def ask(self, request: str) -> tuple[dict[str, Any], list[Array]]:
        assert self._process.stdin and self._process.stdout
        with contextlib.suppress(OSError):  # if it has died, there is no answer either
            self._process.stdin.write(f"{request}\n".encode())
        if not self._process.stdout.read(1):
            raise InputError(self._why_it_ended())
        about = json.loads((self._folder / "answer.json").read_text())
        if "error" in about:
            raise InputError(about["error"])
        with np.load(self._folder / "answer.npz") as file:
            return about, [file[f"arr_{k}"] for k in range(len(file.files))]

    def _why_it_ended(self) -> str:
        code, reader = self._process.wait(), self._reader
        log = (self._folder / "log").read_text(errors="replace")
        if OUT_OF_TIME in log or code == -getattr(signal, "SIGPROF", 0):
            return (
                "held its reader up for longer than a sound file of its size could. Check that it"
                f" is complete and of that format. On a slow disk, allow more with {SECONDS}."
            )
        if "ImportError" not in log and "ModuleNotFoundError" not in log:
            return (
                f"made its reader crash (exit code {code}). Check that it is complete and of that"
                " format."
            )
        lack = f"which {self._python} cannot import ({log.strip().splitlines()[-1]})"
        if not reader.extra:
            return f"needs {reader.imports[0]}, {lack}. Install it, or use pvfatigue's launchers."
        return (
            f'needs {reader.package}, {lack}. Run pip install ".[{reader.extra}]" in a clone of'
            f" pvfatigue, or pip install {reader.package}; or set {EXTRAS_PYTHON} to a Python that"
            " has it."
        )


def _stop(process: subprocess.Popen[bytes], scratch: tempfile.TemporaryDirectory[str]) -> None:
    with process:
        process.kill()
    scratch.cleanup()


def interpreter(extra: str) -> tuple[str, dict[str, str]]:
    """A plain Python that has our libraries, and its environment."""
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    python = os.getenv(PYTHON)
    if extra:
        python = os.getenv(EXTRAS_PYTHON) or python
    if python:
        for name in ("PYTHONHOME", "PVFATIGUE_LIBRARIES"):  # those are for ParaView's Python
            environment.pop(name, None)
        return python, environment
    if "paraview" not in sys.modules:
        return sys.executable, environment
    # A ParaView started without our launcher: the plain Python that it is built on, if it has one.
    plain = Path(sys.base_prefix, "bin", "python{}.{}".format(*sys.version_info))
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, sys.path))
    return str(plain) if plain.is_file() else sys.executable, environment
