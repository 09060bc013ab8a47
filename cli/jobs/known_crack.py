"""A job with a `[known_crack]`, which has no model."""

from pathlib import Path

from ...filters.base.verdict import SAFE
from ...filters.cracks import grow_known_crack
from ...filters.cracks.known_options import KnownCrackOptions
from ...inputs.errors import InputError, listing
from ...inputs.text import read_toml, resolved
from ...job.file import VERDICT, accepted_in, is_path, with_accepted
from ...job.summary_text import print_notes, verdict_lines

TABLE = "known_crack"


def is_known_crack(job: Path) -> bool:
    return TABLE in read_toml(job)


def run_known_crack(job: Path, out: Path) -> bool:
    """Run the job, print what it found, and return whether the verdict is safe."""
    tables = read_toml(job)
    entry, accepted = tables.pop(TABLE), accepted_in(job, tables.pop(VERDICT, {}))
    if tables or not isinstance(entry, dict):
        others = f" Move {listing(tables)} to another job." if tables else ""
        raise InputError(f"{job}: write [{TABLE}] once, as the only table of its job.{others}")
    entry = with_accepted(entry, accepted)
    try:
        values = KnownCrackOptions.checked(entry).as_json()
        for option in KnownCrackOptions.declarations():
            if values[option.name] and is_path(option, values[option.name]):
                entry[option.name] = resolved(job.absolute().parent, values[option.name])
        found = grow_known_crack(**entry)
    except InputError as error:
        raise InputError(f"{job}, [{TABLE}]: {error}") from None
    written = found.write(out, keep=[job])
    print_notes(found.warnings, found.doubts)
    lengths = " and ".join(f"{length:.4g}" for length in found.growth.sizes[-1])
    print(f"{found.text}, at {lengths} mm", *verdict_lines(found.verdict, found.doubts), sep="\n")
    print(f"Wrote {listing(written)}")
    return found.verdict == SAFE
