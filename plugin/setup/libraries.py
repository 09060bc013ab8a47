"""numba, meshio and the rest, in a build that a ParaView's Python and NumPy can use."""

import contextlib
import hashlib
import json
import os
import platform
import site
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib.metadata import requires
from pathlib import Path

from ... import __version__
from ...inputs.errors import InputError
from .. import ENTRY
from ..bootstrap import LIBRARIES
from . import interpreter, places
from .interpreter import Facts

# ParaView's Python writes no bytecode of its own accord, and would parse every file at every start.
_COMPILE = """
import compileall
for folder in given:
    compileall.compile_dir(folder, quiet=2)
"""
# A set that an earlier pvfatigue has downloaded lacks these. The filters run without them.
_LATER_ADDITIONS = ("jinja2", "psutil")


def ours() -> list[str]:
    folders = site.getsitepackages()
    if site.ENABLE_USER_SITE:
        folders.append(site.getusersitepackages())
    return [folder for folder in folders if Path(folder).is_dir()]


def named() -> list[str]:
    """The folders that the user has chosen instead."""
    folders = os.getenv(LIBRARIES, "").split(os.pathsep)
    return [str(Path(folder).absolute()) for folder in folders if folder]


def suit(host: Facts) -> bool:
    """Whether our own libraries serve a host that was probed with them."""
    return host.imported and host.python == "{}.{}".format(*sys.version_info)


def set_for(host: Facts, base: Path) -> Path:
    """The folder in `base` for the set of libraries that is downloaded for this host."""
    return base / f"libraries-{__version__}-python{host.python}-numpy{host.numpy}"


def remembered(pvpython: str) -> list[str]:
    """As `provide`, without starting ParaView again while it and our libraries stay the same."""
    stamps = [(path, Path(path).stat().st_mtime) for path in (pvpython, *ours())]
    key = hashlib.sha256(repr((__version__, stamps)).encode()).hexdigest()[:16]
    memo = places.cache() / f"host-{key}.json"
    with contextlib.suppress(OSError, ValueError):
        known: list[str] = json.loads(memo.read_text())
        if all(Path(folder).is_dir() for folder in known):
            return known
    host = interpreter.facts(pvpython, ours())
    base = places.data() if set_for(host, places.data()).is_dir() else places.cache()
    folders = provide(pvpython, host, base)
    with contextlib.suppress(OSError):
        memo.parent.mkdir(parents=True, exist_ok=True)
        memo.write_text(json.dumps(folders))
    return folders


def provide(pvpython: str, host: Facts, base: Path) -> list[str]:
    """Our own folders if they suit the host, or else a set that is installed for it in `base`."""
    interpreter.require_sound(pvpython, host)
    sources = [
        str(ENTRY.parents[2] / name) for name in ("filters", "inputs", "job", "kernels", "plugin")
    ]
    if suit(host):
        import compileall

        for folder in sources:
            compileall.compile_dir(folder, quiet=2)
        return ours()
    target = set_for(host, base)
    if not target.is_dir():
        _download(host, target)
    interpreter.ask(pvpython, _COMPILE, [*sources, str(target)])
    with_the_set = interpreter.facts(pvpython, [str(target)])
    if not with_the_set.imported:
        raise InputError(
            f"{pvpython} cannot import from {target}. Delete that folder.\n{with_the_set.log}"
        )
    if not (target / "psutil").is_dir():
        _complete(host, target)
        interpreter.ask(pvpython, _COMPILE, [str(target)])
    return [str(target)]


def _requirements() -> list[str]:
    """Ours, without the optional ones and without VTK, which ParaView has."""
    listed = requires("pvfatigue") or []
    return [line for line in listed if ";" not in line and not line.startswith("vtk")]


def _download(host: Facts, target: Path) -> None:
    needs = [f"numpy=={host.numpy}"]
    if host.python == "3.10":
        needs.append("tomli")
    needs += _requirements()
    if host.machine != platform.machine():
        raise InputError(
            f"This ParaView is built for {host.machine}, and {sys.executable} for"
            f" {platform.machine()}. Use a ParaView and a Python for the same processor."
        )
    print(f"Installing numba and meshio for ParaView's Python, in {target}", file=sys.stderr)
    target.parent.mkdir(parents=True, exist_ok=True)
    with _fetched(needs, host, target.parent) as new:
        _move_unless_there(new, target)


def _complete(host: Facts, target: Path) -> None:
    """Add to an earlier set what it lacks. If that fails, as without a network, it still serves."""
    needs = [line for line in _requirements() if line.lower().startswith(_LATER_ADDITIONS)]
    names = " and ".join(_LATER_ADDITIONS)
    print(f"Adding {names} for ParaView's Python, in {target}", file=sys.stderr)
    try:
        with _fetched(needs or list(_LATER_ADDITIONS), host, target.parent) as new:
            for package in sorted(new.iterdir()):
                _move_unless_there(package, target / package.name)
    except (InputError, OSError):
        print(
            f"Warning: {names} could not be added. The filters run without them. Check the network"
            " and that folder's permissions, and run pvfatigue install.",
            file=sys.stderr,
        )


@contextlib.contextmanager
def _fetched(needs: list[str], host: Facts, parent: Path) -> Iterator[Path]:
    """A temporary folder in `parent`, into which pip has installed `needs` for the host."""
    with tempfile.TemporaryDirectory(dir=parent) as scratch:
        new = Path(scratch, "new")
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--only-binary=:all:"]
        pip += ["--no-compile", "--python-version", host.python, "--target", str(new)]
        if tuple(map(int, host.python.split("."))) > sys.version_info[:2]:
            # An older pip chooses wheels for the host, and then refuses them for our own Python.
            pip.append("--ignore-requires-python")
        done = subprocess.run([*pip, *needs], capture_output=True, text=True, errors="replace")
        if done.returncode:
            raise InputError(
                f"pip could not install {' '.join(needs)} for Python {host.python}. Check the"
                f" network, or install them in a folder and set {LIBRARIES} to it.\n{done.stderr}"
            )
        yield new


def _move_unless_there(folder: Path, target: Path) -> None:
    try:
        folder.rename(target)
    except OSError:
        if not target.is_dir():  # another launch, or another rank, may have been quicker
            raise
