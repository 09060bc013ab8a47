"""Tell bad input and trouble with the machine from a fault of ours."""

from ..inputs.errors import NO_SPACE, InputError, fault_text, is_of_the_machine, reason
from ..kernels.runtime.arguments import ArgumentError


def message_of(error: Exception) -> str:
    """What to tell the user. Only for a fault of ours does it hold `FAULT` and a traceback."""
    if isinstance(error, InputError | ArgumentError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory. Close other programs, or use a smaller model or fewer steps."
    if isinstance(error, OSError) and is_of_the_machine(error):
        place = f"{error.filename}: " if error.filename else ""
        cure = NO_SPACE.get(error.errno or 0, "Check the path and its permissions")
        return f"{place}{reason(error)}. {cure}."
    return fault_text(error)
