"""One option, as the panel, the job, the checks and the reference see it. `options.py` makes these
from the fields of a class."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from ...inputs.errors import InputError, suggestion
from ...inputs.loads.units import quantity

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": False}


@dataclass(frozen=True)
class Option:
    name: str
    kind: type  # str, float, int, bool; tuple for x, y, z; a list of text or of rows of `columns`
    default: Any  # None: the value must be given
    help: str
    unit: str = ""
    choices: tuple[str, ...] = ()
    minimum: float = -math.inf
    maximum: float = math.inf
    positive: bool = False
    columns: tuple["Option", ...] = ()
    row: Callable[..., Any] = dict  # makes a row from the values of its `columns`
    picks: str = ""  # "file", "files", "point"; "tensor" or "scalar" for an input array
    when: tuple[str, ...] = ()  # shown only if that option has one of these values, or has any rows
    group: str = ""  # a heading in the panel
    advanced: bool = False
    slider: tuple[float, ...] = ()  # its ends in the panel, where any other value can be typed
    takes_unit: bool = False  # a number that may come with its unit, and is then text: "10 kN"
    alias: str = ""  # the name in ParaView, where it is not `name` in camel case

    @property
    def property_name(self) -> str:
        return self.alias or self.name.title().replace("_", "")

    @property
    def description(self) -> str:
        unit = f" Unit: {self.unit}." if self.unit else ""
        columns = "".join(f" {c.name.title()}: {c.description}" for c in self.columns)
        return self.help + unit + columns

    def checked(self, value: Any) -> Any:
        """The value in its proper type. ParaView's tables hand over every cell as text."""
        if value is None:
            raise InputError(f"{self.name} is missing. {self.help}")
        if self.columns:
            return self._rows(value)
        if self.kind is list:
            items = value if isinstance(value, list | tuple) else [value]
            return [text for text in map(self._text, items) if text]
        if self.kind is tuple:
            if not isinstance(value, list | tuple) or len(value) != 3:
                raise InputError(f"{self.name} is {value!r}. Give three numbers, as in [1, 0, 0].")
            return tuple(map(self._number, value))
        if self.kind is bool:
            if str(value).strip().lower() not in _TRUTH:
                raise InputError(f"{self.name} is {value!r}. Give true or false.")
            return _TRUTH[str(value).strip().lower()]
        if self.takes_unit and isinstance(value, str) and (parts := quantity(value)):
            self._number(parts[0])
            return value.strip()
        return self._text(value) if self.kind is str else self._number(value)

    def _text(self, value: Any) -> str:
        if isinstance(value, bool | float | list | dict):
            raise InputError(f"{self.name} is {value!r}. Give text, in quotes.")
        text = str(value).strip()
        matches = [choice for choice in self.choices if choice.lower() == text.lower()]
        if self.choices and not matches:
            raise InputError(f'{self.name} is "{text}". {suggestion(text, self.choices)}')
        return matches[0] if matches else text

    def _number(self, value: Any) -> float:
        try:
            number = float(value) if isinstance(value, str | Real) else math.nan
        except (ValueError, OverflowError):
            number = math.nan
        whole = self.kind is int
        if isinstance(value, bool) or not math.isfinite(number) or (whole and number % 1):
            wanted = "whole number" if whole else "number"
            unit = f" of {self.unit}" if self.unit else ""
            raise InputError(f"{self.name} is {value!r}. Give a {wanted}{unit}.")
        if not self.minimum <= number <= self.maximum or (self.positive and number <= 0):
            raise InputError(f"{self.name} is {number:g}. Give a value {self.range_text}.")
        return int(number) if whole else number

    def _rows(self, rows: Any) -> list[Any]:
        if not isinstance(rows, list | tuple):
            raise InputError(f"{self.name} is a list of rows: write [[...{self.name}]] for each.")
        names, checked = [column.name for column in self.columns], []
        for number, row in enumerate(rows, 1):
            try:
                if isinstance(row, list | tuple) and len(row) <= len(names):
                    row = {k: cell for k, cell in zip(names, row, strict=False) if cell != ""}
                if not isinstance(row, dict):
                    raise InputError(f"expected values for {', '.join(names)}.")
                checked.append(self.row(**checked_values(self.columns, row)))
            except InputError as error:
                raise InputError(f"{self.name} {number}: {error}") from None
        return checked

    @property
    def range_text(self) -> str:
        limits = []
        if self.positive:
            limits.append("above 0")
        elif self.minimum > -math.inf:
            limits.append(f"of at least {self.minimum:g}")
        if self.maximum < math.inf:
            limits.append(f"up to {self.maximum:g}")
        return " and ".join(limits)


def checked_values(options: tuple[Option, ...], given: Mapping[str, Any]) -> dict[str, Any]:
    """Every option's checked value, or its default."""
    names = [option.name for option in options]
    for key in given:
        if key not in names:
            raise InputError(f'unknown key "{key}". {suggestion(key, names)}')
    return {o.name: o.checked(given.get(o.name, o.default)) for o in options}
