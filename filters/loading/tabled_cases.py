"""The option `case_table`, as the rows and the baseline that it stands for."""

import warnings
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from ...inputs.errors import InputError, require_file
from ...inputs.loads.case_table import CaseTable, read_case_table
from ...inputs.tables import key_of
from .options import CaseRow, LoadingOptions


def with_tabled_cases(options: LoadingOptions) -> LoadingOptions:
    """The table's cases come before those of `case`. Its sines are read with the other loads."""
    if not options.case_table:
        return options
    path = Path(options.case_table)
    require_file(path)
    table = _read(path.absolute(), path.stat().st_mtime_ns, path.stat().st_size)
    if table.baseline and options.baseline and key_of(table.baseline) != key_of(options.baseline):
        raise InputError(
            f'{path} marks "{table.baseline}" as the baseline, and baseline is'
            f' "{options.baseline}". Clear one of them.'
        )
    rows = [
        CaseRow(load=load, source=source, reference=f"{number:.15g} {unit}" if unit else number)
        for load, source, number, unit in table.cases
    ]
    baseline = options.baseline or table.baseline
    return replace(options, case=[*rows, *options.case], baseline=baseline)


@lru_cache(maxsize=4)
def _read(path: Path, *version: int) -> CaseTable:
    """The options are asked for at every step."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # they are told when the sines are read
        return read_case_table(path)
