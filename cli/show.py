"""Scripts that `pvfatigue demo` has written import `show` from here."""

from ..plugin.opening import build, show

__all__ = ["build", "show"]
