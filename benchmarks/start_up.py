"""What the plugin adds to pvpython's start, and whether a second run compiles anything.

Both are measured on a copy laid out as pip installs it, which its user cannot write to.
With --start only the start is measured; with --no-bytecode the copy has none.
"""

import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from timing import best_times, judged

from pvfatigue.cli.demo import SAMPLES
from pvfatigue.filters.strength.criteria import CRITERIA
from pvfatigue.plugin.setup import host

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = ("cli", "filters", "inputs", "job", "kernels", "plugin", "sample_models")
START = "from paraview.simple import *"
LOADED = f"""{START}
import sys
FatigueStrength(Input=FatigueLoading(Input=FatigueResultsReader()))
print(sum(name in sys.modules for name in ("numba", "llvmlite")))
"""

# Every sample, then every criterion. In ParaView or not, numba says when it compiles.
WORK = f"""
import json, os, pathlib, tempfile
from numba.core import event
import pvfatigue
from pvfatigue.cli import demo, run
assert not os.access(pvfatigue.__path__[0], os.W_OK), "the copy is not read-only"
with event.install_recorder("numba:compile") as seen, tempfile.TemporaryDirectory() as out:
    for name in {list(SAMPLES)}:
        run.run_job(demo.sample_job(name), pathlib.Path(out))
    from pvfatigue.filters import FatigueLoading, FatigueResultsReader, FatigueStrength
    model = FatigueResultsReader(file=str(demo.sample_job("notch").with_name("notch.vtu")))
    loading = FatigueLoading(model, material="6061-T6", include_unloaded=True)
    for criterion in {list(CRITERIA)}:
        FatigueStrength(loading, criterion=criterion).run()
print(json.dumps([e.data["dispatcher"].__name__ for _, e in seen.buffer if e.is_start]))
"""


def call(line: list[str], environment: dict[str, str]) -> str:
    done = subprocess.run(line, env=environment, cwd=environment["HOME"], capture_output=True)
    if done.returncode:
        sys.exit(f"{line[0]} failed:\n{done.stderr.decode(errors='replace')}")
    return done.stdout.decode()


def copy_to(site: Path) -> None:
    leave = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "package", site / "pvfatigue", ignore=leave)
    for name in FOLDERS:
        shutil.copytree(ROOT / name, site / "pvfatigue" / name, ignore=leave)
    if "--no-bytecode" not in sys.argv:  # as when another Python than ParaView's installed it
        subprocess.run([sys.executable, "-m", "compileall", "-q", site], check=True)


def read_only(site: Path) -> list[str]:
    """What to put before a command so that it cannot write there."""
    if os.geteuid() == 0:  # permission bits do not bind root; a private read-only mount does
        mount = 'mount --bind "$0" "$0" && mount -o remount,bind,ro "$0" && exec "$@"'
        return ["unshare", "--mount", "sh", "-c", mount, str(site)]
    subprocess.run(["chmod", "-R", "a-w", site], check=True)
    return []


def start(pvpython: str, guard: list[str], ours: dict[str, str]) -> list[bool]:
    call([*guard, sys.executable, "-m", "pvfatigue", "install"], ours)
    on = {name: value for name, value in ours.items() if name != "PYTHONPATH"}
    spent: dict[str, list[float]] = {"1": [], "": []}

    def run(disabled: str) -> None:
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        call([*guard, pvpython, "-c", START], on | {"PVFATIGUE_DISABLE": disabled})
        spent[disabled].append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)

    bare, loaded = best_times(lambda: run("1"), lambda: run(""), repeats=15)
    print(f"pvpython starts in {bare:.2f} s, and with the plugin in {loaded:.2f} s")
    processor = median(with_it / without for without, with_it in zip(*spent.values(), strict=True))
    compilers = int(call([*guard, pvpython, "-c", LOADED], on))
    return [
        judged("Added to pvpython's start, % of the time", 100 * (loaded / bare - 1), 25, True),
        judged("Added to pvpython's start, % of processor time", 100 * (processor - 1), 25, True),
        judged("Compilers imported before the first Apply", compilers, 0, True),
    ]


def second_run(title: str, line: list[str], environment: dict[str, str]) -> bool:
    first, second = (json.loads(call(line, environment).splitlines()[-1]) for _ in range(2))
    # pvpython comes second, and may find all that it needs in the command's cache.
    assert first or title == "pvpython", "the first run should have compiled"
    print(f"{title}: the first run compiles {len(first)} functions", *second, sep="\n  again: ")
    return judged(f"{title}: functions compiled in a second run", len(second), 0, True)


def main() -> int:
    with tempfile.TemporaryDirectory(prefix="pvfatigue-") as scratch:
        site, home = Path(scratch, "site"), Path(scratch, "home")
        home.mkdir()
        copy_to(site)
        guard = read_only(site)
        clean = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "NUMBA_CACHE"))}
        ours = clean | {"HOME": str(home), "PYTHONPATH": str(site)}
        pvpython, met = host.find("pvpython"), []
        if pvpython:
            met += start(pvpython, guard, ours)
        else:
            print("ParaView was not found, so its start is not measured")
        if "--start" not in sys.argv:
            met.append(second_run("Command", [*guard, sys.executable, "-c", WORK], ours))
            if pvpython:
                line = [*guard, pvpython, "-c", f"{START}\n{WORK}"]
                met.append(second_run("pvpython", line, ours | {"PYTHONPATH": ""}))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
