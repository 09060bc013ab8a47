"""`pvfatigue run --ranks N`: the job in pvbatch over MPI, and its pieces joined again."""

import json
import logging
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...filters.base.outputs import scratch_in
from ...filters.mesh import partition
from ...filters.mesh.vtu_writer import write_grid
from ...filters.reader import vtk_files
from ...inputs.errors import InputError, cannot_write, cannot_write_temporary, error_of, reason
from ...job import pipeline
from ...job.failures import message_of
from ...job.file import read_job
from ...plugin.setup import host

LAUNCHER = "PVFATIGUE_MPIEXEC"  # a command that takes -n N, such as srun
_ENDING = "ending.json"
_PATIENCE = 10  # s that the launcher gets to stop its ranks
# Open MPI 4 and 5 would refuse more ranks than cores, and pin all threads of a rank to one core.
_ONE_MACHINE = {
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
}


def execute(job: Path, ranks: int, out: Path) -> pipeline.Outcome:
    program, environment = host.command("pvbatch")
    launcher = command_words(os.getenv(LAUNCHER, ""))
    launcher = launcher or [host.find("mpiexec") or shutil.which("mpiexec") or ""]
    if not launcher[0]:
        raise InputError(f"mpiexec was not found. Install ParaView's MPI, or set {LAUNCHER}.")
    defaults: dict[str, str] = {}
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in a container
        defaults |= {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    if _on_one_machine():
        defaults |= _ONE_MACHINE
        defaults["NUMBA_NUM_THREADS"] = str(max((os.cpu_count() or 1) // ranks, 1))
    with _folder_for_pieces(out) as folder:
        script = folder / "rank.py"
        call = f"work({str(job)!a}, {str(folder)!a}, {ranks})"
        with _naming(script):
            script.write_text(f"from {__name__} import work\n{call}\n")
        line = [*launcher, "-n", str(ranks), program, "--symmetric", str(script)]
        code = _call(line, defaults | environment)
        try:
            ending = json.loads((folder / _ENDING).read_text())
        except (FileNotFoundError, ValueError):
            raise InputError(
                f"{launcher[0]} ended with the code {code} before the job did: see above. Check"
                f" the free space in {folder.parent}, and any limit on the size of a file."
            ) from None
        if ending["error"]:
            raise error_of(ending["error"])
        pieces = [vtk_files.read_piece(folder / f"{rank}.vtu") for rank in ending["pieces"]]
    return pipeline.Outcome(partition.rejoined(pieces), ending["warnings"])


def command_words(command: str) -> list[str]:
    """As a shell splits it, except that on Windows a backslash is part of a path. The path of a
    program alone needs no quotes."""
    if command and shutil.which(command):
        return [command]
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if sys.platform == "win32":
        words.escape, words.quotes = "", '"'
    try:
        return list(words)
    except ValueError:
        raise InputError(f"{LAUNCHER} is {command}. Close its quotes.") from None


def _on_one_machine() -> bool:
    return not {"SLURM_JOB_ID", "PBS_JOBID", LAUNCHER} & os.environ.keys()


@contextmanager
def _folder_for_pieces(out: Path) -> Iterator[Path]:
    """One that all ranks can reach. On a cluster, only the output folder is known to be such."""
    if _on_one_machine():
        with tempfile.TemporaryDirectory(prefix="pvfatigue-") as name:
            yield Path(name).absolute()
    else:
        with scratch_in(out) as folder:
            yield folder.absolute()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """For writing a file in the folder for the pieces."""
    try:
        yield
    except OSError as error:
        with suppress(OSError):
            path.unlink()  # which makes room for the message
        if _on_one_machine():
            raise cannot_write_temporary(path, error) from error
        raise cannot_write(path, error) from error


def _call(line: list[str], environment: dict[str, str]) -> int:
    """If this is interrupted, the launcher is asked to end: killing it would leave its ranks."""
    try:
        process = subprocess.Popen(line, env=environment, stdin=subprocess.DEVNULL)
    except OSError as error:
        raise InputError(f"{line[0]} does not start ({reason(error)}). Check {LAUNCHER}.") from None
    try:
        return process.wait()
    finally:
        process.terminate()
        try:
            process.wait(_PATIENCE)
        except subprocess.TimeoutExpired:
            process.kill()


def work(job: str, folder: str, count: int) -> None:
    """What each rank does."""
    from vtkmodules.vtkParallelCore import vtkMultiProcessController

    from ...filters.mesh.ranks import Team

    logging.getLogger("pvfatigue").setLevel(logging.ERROR)
    if sys.platform != "win32":  # as in a plain Python, a file that is too large raises an error
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    if _on_one_machine():  # a rank that is stopped does not clear its temporary files itself
        tempfile.tempdir = folder
    controller = vtkMultiProcessController.GetGlobalController()
    rank, error, warnings, written = controller.GetLocalProcessId(), "", list[str](), False
    try:
        if controller.GetNumberOfProcesses() != count:
            raise InputError(
                f"pvbatch did not join {count} ranks. Use a ParaView with MPI, and set {LAUNCHER}"
                " to the mpiexec that it was built for."
            )
        stages = read_job(Path(job))
        result, warnings = pipeline.execute(
            Path(job), stages, pipeline.connect(stages), rank, count
        )
        if written := bool(result.GetNumberOfPoints()):
            piece = Path(folder, f"{rank}.vtu")
            with _naming(piece):
                write_grid(result, piece)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as failure:
        error = message_of(failure)
    error, wrote = Team(count).finish(error, written)
    if not rank:
        pieces = [number for number, done in enumerate(wrote) if done]
        ending = json.dumps({"error": error, "warnings": warnings, "pieces": pieces})
        try:
            with _naming(Path(folder, _ENDING)):
                Path(folder, _ENDING).write_text(ending)
        except InputError as failure:
            print(f"Error: {error or failure}", file=sys.stderr)
