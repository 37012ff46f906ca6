"""What all models share: they are frozen, refuse unknown keys and hold exact figures."""

from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    PlainSerializer,
    StringConstraints,
    WithJsonSchema,
)


class Model(BaseModel):
    # Building every validator at import would slow the tablet's start.
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def changed(self, **fields: Any) -> Self:
        """A copy with these fields replaced and, unlike `model_copy`, validated."""
        # What a `cached_property` has worked out stands among the fields.
        own = {key: self.__dict__[key] for key in self.__pydantic_fields__}
        return type(self).model_validate(own | fields)


def _json_number(value: Decimal) -> int | float:
    return int(value) if value == value.to_integral_value() else float(value)


def _as_json_keeps_it(value: Decimal) -> Decimal:
    """Drops digits that a JSON number would lose, so that a stored figure reads back equal."""
    return Decimal(repr(float(value)))


Figure = Annotated[
    Decimal,
    AfterValidator(_as_json_keeps_it),
    PlainSerializer(_json_number, return_type=int | float, when_used="json"),
    WithJsonSchema({"type": "number"}),
]
Name = Annotated[str, StringConstraints(strip_whitespace=True, max_length=80)]
Note = Annotated[str, StringConstraints(strip_whitespace=True, max_length=1000)]
Id = Annotated[str, StringConstraints(pattern=r"^[0-9A-Za-z_-]{1,64}$")]
Sha256 = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]
