"""Installed outside the checkout, with the oldest NumPy that this Python can have."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import jobs


def call(*words):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=840)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def package_files(checkout):
    """What git tracks in the package's folders, each by its path in the installed package."""
    folders = {path.parent.name for path in checkout.glob("*/__init__.py")}
    names = call("git", "-C", checkout, "ls-files", *folders).splitlines()
    return [name.removeprefix("package/") for name in names]


def test_from_a_wheel_and_from_git(root, program):
    tracked = call(program("git"), "-C", root, "ls-files", "-co", "--exclude-standard")
    for name in filter(lambda name: (root / name).is_file(), tracked.splitlines()):
        Path("source", name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(root / name, Path("source", name))
    git = ["git", "-C", "source", "-c", "user.name=test", "-c", "user.email=test@example.com"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        call(*git, *words)
    call(sys.executable, "-m", "build", "--outdir", "dist", "source")  # by way of the sdist
    call(sys.executable, "-m", "venv", "env")
    oldest = ["numpy==1.24.*"] if sys.version_info < (3, 12) else []
    [libraries] = Path("env/lib").glob("python*/site-packages")
    files = package_files(Path("source"))
    assert {"py.typed", "kernels/__init__.py", "sample_models/lever/lever.h5"} <= set(files)
    files += ["docs/tutorial.md", "docs/pictures/report.png"]  # for pvfatigue manual

    # From git, pip builds a wheel with no sdist between.
    for source in (f"git+{Path('source').absolute().as_uri()}", next(Path("dist").glob("*.whl"))):
        call("env/bin/pip", "uninstall", "--yes", "pvfatigue")
        call("env/bin/pip", "install", "--no-compile", source, *oldest)
        assert [name for name in files if not (libraries / "pvfatigue" / name).is_file()] == []
        assert "6061-T6" in call("env/bin/pvfatigue", "materials")

    # Both have the same files, so one run serves. It is small, as it compiles its kernels anew.
    jobs.write(
        libraries / "pvfatigue/sample_models/notch/notch.vtu", loading="include_unloaded = true"
    )
    call("env/bin/pvfatigue", "run", "job.toml", "--out", "out")
    assert (
        json.loads(Path("out/summary.json").read_text())["analyses"][0]["evaluated_nodes"] == 6216
    )
    assert "<img" in Path("out/report.html").read_text()

    assert not any((libraries / name).exists() for name in ("kernels", "filters", "tests", "cli"))
    program("pvpython")
    script = "from paraview.simple import *; import pvfatigue; print(FatigueLoading, pvfatigue)"
    assert str(libraries) in call("env/bin/pvfatigue", "pvpython", "-c", script)
