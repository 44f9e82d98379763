"""The base of every rule, and the types that rules share.

A rule is declared like a frozen dataclass. `validation` turns its annotations into a validator.
"""

from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self, TypeVar, dataclass_transform


@dataclass_transform(kw_only_default=True, frozen_default=True)
class Rule:
    """Not a pydantic model or a dataclass: building fifty of either is a tenth of a run."""

    keys: ClassVar[dict[str, Any]] = {}  # the type of each
    named_by: ClassVar[str | None] = None  # the key that a bare word stands for

    def __init_subclass__(cls) -> None:
        own = [base.__annotations__ for base in reversed(cls.__mro__[:-2])]
        cls.keys = {key: kind for keys in own for key, kind in keys.items()}

    def __init__(self, **values: Any) -> None:
        self.__dict__.update(values)  # the defaults stay on the class

    def __setattr__(self, key: str, value: Any) -> None:
        raise AttributeError(f"{type(self).__name__} is frozen")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rule) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.__dict__})"

    @property
    def given(self) -> set[str]:
        """The keys that the config sets."""
        return set(self.__dict__)

    def replaced(self, **changes: Any) -> Self:
        return type(self)(**self.__dict__ | changes)

    def check(self) -> None:
        """Raises ValueError where keys contradict each other. Each base's is called too."""

    def _identity(self) -> tuple[Any, ...]:
        return type(self), *(getattr(self, key) for key in self.keys)


class Within(NamedTuple):
    """Bounds on a number, a text or a list, under pydantic's names."""

    gt: float | None = None
    ge: float | None = None
    lt: float | None = None
    le: float | None = None
    pattern: str | None = None
    min_length: int | None = None


class Parsed(NamedTuple):
    """From text, by a function that raises ValueError."""

    by: Callable[[Any], Any]


_T = TypeVar("_T")
Many = tuple[_T, ...]  # written as one value, or as a list

Fraction = Annotated[float, Within(ge=0, le=1)]
Cap = Annotated[float, Within(gt=0, le=1)]
Positive = Annotated[float, Within(gt=0)]
Amount = Annotated[float, Within(ge=0)]
Count = Annotated[int, Within(ge=1, le=100_000)]
Months = Annotated[int, Within(ge=1, le=600)]
Month = Annotated[int, Within(ge=1, le=12)]
Country = Annotated[str, Within(pattern="^[A-Z]{2}$")]
Currency = Annotated[str, Within(pattern="^[A-Z]{3}$")]
Exchange = Annotated[str, Within(pattern="^[A-Z0-9]{4}$")]

Group = Literal["sector", "country", "listing_country"]
Region = Literal[
    "africa", "asia", "europe", "latin_america", "middle_east", "north_america", "oceania"
]
