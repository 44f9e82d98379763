"""The base of every rule, and the types that rules share."""

from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


class Rule(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        defer_build=True,  # start-up is most of a nightly run
    )


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


_T = TypeVar("_T")
Many = Annotated[tuple[_T, ...], BeforeValidator(_listed)]  # one value, or a list

Fraction = Annotated[float, Field(ge=0, le=1)]
Cap = Annotated[float, Field(gt=0, le=1)]
Positive = Annotated[float, Field(gt=0)]
Amount = Annotated[float, Field(ge=0)]
Count = Annotated[int, Field(ge=1, le=100_000)]
Months = Annotated[int, Field(ge=1, le=600)]
Month = Annotated[int, Field(ge=1, le=12)]
Country = Annotated[str, Field(pattern="^[A-Z]{2}$")]
Currency = Annotated[str, Field(pattern="^[A-Z]{3}$")]
Exchange = Annotated[str, Field(pattern="^[A-Z0-9]{4}$")]

Group = Literal["sector", "country", "listing_country"]
Region = Literal[
    "africa", "asia", "europe", "latin_america", "middle_east", "north_america", "oceania"
]
