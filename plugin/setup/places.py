"""Where ParaView's programs and the user's own folders are, on Linux, macOS and Windows."""

import os
import re
import shutil
import sys
from pathlib import Path


def program_in(place: Path, program: str) -> str | None:
    """`place` is one of ParaView's programs, their folder, the folder above, or an app bundle."""
    if place.is_file():
        place = place.resolve().parent
    contents = place.parent if place.parent.name == "Contents" else place / "Contents"
    for folder in (place, place / "bin", contents / "bin", contents / "MacOS"):
        for name in (program, f"{program}.exe"):
            if (folder / name).is_file() and os.access(folder / name, os.X_OK):
                return str((folder / name).absolute())
    return None


def usual_program(program: str) -> str | None:
    """On PATH, or else in the newest ParaView that an official installer has put down."""
    if path := shutil.which(program):
        return path
    installed = [place for folder in _application_folders() for place in folder.glob("ParaView*")]
    for place in sorted(installed, key=lambda place: _version_in(place.name), reverse=True):
        if path := program_in(place, program):
            return path
    return None


def _application_folders() -> list[Path]:
    if sys.platform == "darwin":
        return [Path("/Applications"), Path("~/Applications").expanduser()]
    if sys.platform == "win32":
        return [Path(os.getenv("PROGRAMFILES", "C:/Program Files"))]
    return []


def _version_in(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", name)]


def cache() -> Path:
    base = os.getenv("XDG_CACHE_HOME") or os.getenv("LOCALAPPDATA") or Path.home() / ".cache"
    return Path(base) / "pvfatigue"


def bytecode() -> Path:
    return cache() / "bytecode"


def data() -> Path:
    """For what an installed plugin needs at every start, which a cache may lose."""
    if base := os.getenv("XDG_DATA_HOME"):
        return Path(base).absolute() / "pvfatigue"
    if sys.platform == "win32":
        return Path(os.getenv("LOCALAPPDATA") or Path.home()) / "pvfatigue" / "installed"
    below = "Library/Application Support" if sys.platform == "darwin" else ".local/share"
    return Path.home() / below / "pvfatigue"


def settings(version: str) -> Path:
    """The file in which that version's GUI keeps its list of plugins."""
    if sys.platform == "win32":
        base = os.getenv("APPDATA") or Path.home() / "AppData/Roaming"
    else:
        base = os.getenv("XDG_CONFIG_HOME") or Path.home() / ".config"
    is_shared = _version_in(version) >= [6]  # from then on, all versions use one file
    name = "ParaView.ini" if is_shared else f"ParaView{version}.ini"
    return Path(base).absolute() / "ParaView" / name


def running_file(program: str) -> Path:
    """What the GUI takes for its own path. The official Linux programs only start another."""
    path = Path(program).resolve()
    real = path.with_name(f"{path.name}-real")
    return real if real.is_file() else path
