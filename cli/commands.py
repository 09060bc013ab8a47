"""Arguments and exit codes."""

import argparse
import io
import json
import logging
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .. import __version__
from ..inputs import signals
from ..inputs.errors import FAULT, InputError
from ..inputs.scratch import Scratch, clear_abandoned
from ..job.failures import message_of
from ..plugin.setup import host
from . import demo
from .loads.arguments import add_arguments as add_loads_arguments
from .psd.arguments import add_commands as add_psd_commands
from .setup import installing

# Exit codes. argparse takes 2 for bad arguments.
BAD_INPUT = 1
CHECK_FAILED = 3
OUR_FAULT = 4
INTERRUPTED = 130

_TEMPORARY = "pvfatigue-command-"
_PROGRAMS = ("paraview", "pvpython", "pvbatch", "pvserver")


def main(argv: list[str] | None = None) -> int:
    """Run a `pvfatigue` command from Python, as the shell would.

    The command prints what it finds to standard output, and its warnings and errors to standard
    error. Bad input raises no exception: the exit code tells of it.

    Args:
        argv: the words after `pvfatigue`, such as `["run", "job.toml", "--out", "out"]`. By
            default they are those that this program was started with.

    Returns:
        The exit code. It is 0 when the command is done, 1 for bad input, 3 if `run --check` finds
        that the verdict is not safe, 4 for a fault in pvfatigue, and 128 plus the number of a
        signal that stopped the command. A command that starts a ParaView program returns that
        program's code, or 1 if a filter failed in its script.

    Raises:
        SystemExit: with code 2 for bad arguments, and with 0 after `--help` or `--version`.

    Example:
        >>> from contextlib import redirect_stdout
        >>> from io import StringIO
        >>> from pvfatigue.cli import main
        >>> with redirect_stdout(StringIO()) as printed:
        ...     code = main(["materials", "6061-T6"])
        >>> code
        0
        >>> "yield_strength" in printed.getvalue()
        True
    """
    words = sys.argv[1:] if argv is None else argv
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Names may outrun the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    logging.getLogger("pvfatigue").setLevel(logging.ERROR)  # a run prints its warnings itself
    try:
        if words and words[0] in _PROGRAMS:  # their options are theirs, --help too
            return host.launch(words[0], words[1:])
        arguments = _parser().parse_args(words)
        with signals.stoppable(), _own_temporary_folder():
            return int(arguments.action(arguments))
    except signals.Stopped as stop:
        return 128 + stop.number  # as a shell reports it
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        message = message_of(error)
        print(f"Error: {message}", file=sys.stderr)
        return OUR_FAULT if FAULT in message else BAD_INPUT


@contextmanager
def _own_temporary_folder() -> Iterator[None]:
    """All temporary files go into one folder, which a later command clears if this is killed."""
    before, scratch = tempfile.tempdir, None
    try:
        with signals.held(), suppress(OSError):  # most commands can do without
            parent = Path(tempfile.gettempdir())
            clear_abandoned(parent, _TEMPORARY)
            scratch = Scratch(parent, _TEMPORARY, mode=0o700)
            tempfile.tempdir = str(scratch.path)
        yield
    except InputError as error:
        # A reader in a child process that has no room for its answer looks as if it had crashed.
        if scratch and "crash" in str(error) and not shutil.disk_usage(scratch.path).free:
            raise InputError(
                f"{error}\nThe likely cause is that {scratch.path.parent} is full. Free some space"
                " on that disk, or set TMPDIR to another folder."
            ) from error
        raise
    finally:
        with signals.held():
            tempfile.tempdir = before
            if scratch:
                scratch.close()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pvfatigue", description="Fatigue analysis of finite-element results."
    )
    parser.add_argument("--version", action="version", version=f"pvfatigue {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    command = commands.add_parser("demo", help="run a sample, and open it in ParaView if possible")
    command.add_argument("name", nargs="?", default="lever", help=", ".join(demo.SAMPLES))
    command.add_argument("--out", type=Path, default=Path("pvfatigue-demo"), metavar="DIR")
    command.add_argument("--no-open", action="store_true", help="do not start ParaView")
    command.set_defaults(action=_demo)

    command = commands.add_parser("run", help="run a job file")
    command.add_argument("job", type=Path)
    command.add_argument("--out", type=Path, required=True, metavar="DIR")
    command.add_argument(
        "--check",
        action="store_true",
        help=f"exit with {CHECK_FAILED} unless the verdict is safe",
    )
    command.add_argument(
        "--ranks", type=_count, default=1, metavar="N", help="spread it over N ranks of pvbatch"
    )
    command.set_defaults(action=_run)

    command = commands.add_parser("init", help="write a commented job for a result file")
    command.add_argument("file", type=Path)
    command.add_argument("--out", type=Path, default=Path("job.toml"), metavar="JOB")
    command.add_argument("--material", default="6061-T6", help="a built-in name or a TOML file")
    command.set_defaults(action=_init)

    command = commands.add_parser("info", help="say what a result file holds")
    command.add_argument("file", type=Path)
    command.add_argument("--json", action="store_true")
    command.add_argument(
        "--listings", nargs="+", default=[], metavar="FILE", help="join these to it"
    )
    command.add_argument(
        "--component-order", default="", metavar="ORDER", help="of unnamed columns"
    )
    command.set_defaults(action=_info)

    command = commands.add_parser("materials", help="list materials, with their sources")
    command.add_argument("names", nargs="*", metavar="NAME", help="a built-in name or a TOML file")
    command.set_defaults(action=_materials)

    text = "give the extremes, cycles and damage-equivalent loads of a load table"
    add_loads_arguments(commands.add_parser("loads", help=text, description=text))

    add_psd_commands(commands.add_parser("psd", help="make and convert vibration spectra"))

    command = commands.add_parser("manual", help="open the manual in a browser")
    command.add_argument("page", nargs="?", default="tutorial", metavar="PAGE")
    command.set_defaults(action=_manual)

    installing.add_commands(commands)
    for program in _PROGRAMS:
        text = f"start {program} with the plugin ready"
        commands.add_parser(
            program, help=f"{text}, on a file or a job" if program == "paraview" else text
        )
    return parser


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f'"{text}" is no whole number above 0')
    return int(text)


def _execute(job: Path, out: Path, ranks: int = 1) -> bool:
    """Run a job, print what it found, and return whether the verdict is safe."""
    from ..filters.base.verdict import SAFE
    from ..job.outputs import OUTPUTS
    from ..job.summary_text import as_text, print_notes
    from .jobs.known_crack import is_known_crack, run_known_crack
    from .run import run_job  # VTK is slow to import

    if is_known_crack(job):
        return run_known_crack(job, out)
    summary = run_job(job, out, ranks)
    print_notes(summary["warnings"], summary["doubts"])
    print(f"{as_text(summary)}\nWrote {', '.join(OUTPUTS)} in {out}")
    return bool(summary["verdict"] == SAFE)


def _run(arguments: argparse.Namespace) -> int:
    safe = _execute(arguments.job, arguments.out, arguments.ranks)
    return CHECK_FAILED if arguments.check and not safe else 0


def _init(arguments: argparse.Namespace) -> int:
    from .jobs.init import write_job

    write_job(arguments.file, arguments.out, arguments.material)
    print(f"Wrote {arguments.out}, for {arguments.material}. Check its units and its material.")
    return 0


def _info(arguments: argparse.Namespace) -> int:
    from .info import as_text, describe

    found = describe(arguments.file, arguments.listings, arguments.component_order)
    for warning in found["warnings"]:
        print(f"Warning: {warning}", file=sys.stderr)
    print(json.dumps(found, indent=2) if arguments.json else as_text(found))
    return 0


def _materials(arguments: argparse.Namespace) -> int:
    from .materials import as_text

    print(as_text(arguments.names))
    return 0


def _manual(arguments: argparse.Namespace) -> int:
    from .manual.browser import open_manual

    print(open_manual(arguments.page))
    return 0


def _demo(arguments: argparse.Namespace) -> int:
    job = demo.sample_job(arguments.name)
    print(f"Running {job}\nThe first run compiles the kernels; later ones are quick.", flush=True)
    _execute(job, arguments.out)
    if not arguments.no_open:
        print(demo.open_in_paraview(job, arguments.out))
    return 0
