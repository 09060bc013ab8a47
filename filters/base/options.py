"""Options are declared once, as the fields of a class:

    @dataclass(frozen=True)
    class BoltOptions(CommonOptions):
        preload: float = option(0.0, "The force from tightening.", unit="N", minimum=0)

The ParaView property, the job key, the checks and the reference page all come from that, and the
type checker knows `options.preload`.
"""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import Field, dataclass, field, fields
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, TypedDict, TypeVar, get_args, get_origin

from .option import Option, checked_values

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

Value = TypeVar("Value")
Point = tuple[float, float, float]


class Details(TypedDict, total=False):
    """What a declaration may add. `Option` explains each."""

    unit: str
    choices: tuple[str, ...]
    minimum: float
    maximum: float
    positive: bool
    picks: str
    when: tuple[str, ...]
    group: str
    advanced: bool
    slider: tuple[float, float]
    takes_unit: bool
    alias: str


def option(default: Value, help: str, **details: "Unpack[Details]") -> Value:
    """Its type is `str`, `float`, `int`, `bool` or `Point`; or a `Sequence` of `str`, or of an
    `Options` class whose fields are the columns of a table."""
    return field(default=default, kw_only=True, metadata={"help": help, **details})


def required(help: str, **details: "Unpack[Details]") -> Any:
    """An option that has no default."""
    return option(None, help, **details)


def like(options: "type[Options]", name: str, help: str = "", **changes: "Unpack[Details]") -> Any:
    """An option of another class, with these changes."""
    (other,) = (declared for declared in fields(options) if declared.name == name)
    details: dict[str, Any] = {**other.metadata, **changes}
    inherited_help = details.pop("help")
    return option(other.default, help or inherited_help, **details)


@dataclass(frozen=True)
class Options:
    """The options of a filter, a group of them that several filters share, or a row of a table.

    In the panel a class's own options come first, and then those of its bases, as they are listed.
    One that comes twice takes the later place, so one that is declared anew stays where it was.
    """

    # For options of a shared group that this filter shows only under a condition: their `when`.
    SHOWN_WHEN: ClassVar[Mapping[str, tuple[str, ...]]] = {}

    @classmethod
    @cache
    def declarations(cls) -> tuple[Option, ...]:
        if "__dataclass_fields__" not in vars(cls):
            raise TypeError(f"{cls.__name__} needs @dataclass(frozen=True).")
        by_name = {declared.name: declared for declared in fields(cls)}
        names = [name for name in _in_order(cls) if name in by_name]
        return tuple(_declaration(by_name[name], cls.SHOWN_WHEN) for name in names)

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "Self":
        """From what the user has given, and the defaults. Raises `InputError` for a bad value."""
        return cls(**checked_values(cls.declarations(), given))

    def as_json(self) -> dict[str, Any]:
        """In the order of the panel, as `checked` takes them."""
        return {each.name: _plain(getattr(self, each.name)) for each in self.declarations()}


def _plain(value: Any) -> Any:
    if isinstance(value, Options):
        return value.as_json()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value


def _in_order(group: type) -> list[str]:
    names = list(inspect.get_annotations(group))
    for base in group.__bases__:
        inherited = _in_order(base)
        names = [name for name in names if name not in inherited] + inherited
    return names


def _declaration(declared: Field[Any], shown_when: Mapping[str, tuple[str, ...]]) -> Option:
    kind: Any = declared.type
    details = dict(declared.metadata)
    if declared.name in shown_when:
        details["when"] = shown_when[declared.name]
    if get_origin(kind) is Sequence:
        (item,) = get_args(kind)
        kind = list
        if issubclass(item, Options):
            details |= {"columns": item.declarations(), "row": item}
    elif kind == Point:
        kind = tuple
    elif details.get("takes_unit"):
        kind = float
    return Option(declared.name, kind, declared.default, **details)
