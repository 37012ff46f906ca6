"""What sort of fact each field of a vehicle is. Every list of such fields is derived from it."""

from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel

# painted: how it is built, as its markings show.
# cargo: what it carries on one journey.
# duty: how it runs in one train.
# state: how its brake was last found. That holds until somebody changes it.
# entry: not of the vehicle, but of how it was entered.
Kind = Literal["painted", "cargo", "duty", "state", "entry"]


@dataclass(frozen=True)
class About:
    """Stands in the annotation of each field of `Vehicle`."""

    kind: Kind
    # Vehicles that have no number are told apart by it.
    identifies: bool = False
    # The traction units of one series share it.
    of_series: bool = False
    # One of its values says how the vehicle is built, as `brake: none` does.
    partly_painted: bool = False
    # False for what is never counted, and so is not compared.
    is_figure: bool = True

    @property
    def in_register(self) -> bool:
        return self.kind in ("painted", "entry") or self.partly_painted


PAINTED, CARGO, DUTY, STATE = About("painted"), About("cargo"), About("duty"), About("state")


def about_fields(model: type[BaseModel]) -> dict[str, About]:
    """Refuses a model with a field that does not say what it is."""
    found = {}
    for name, field in model.model_fields.items():
        given = [each for each in field.metadata if isinstance(each, About)]
        if len(given) != 1:
            raise TypeError(f"{model.__name__}.{name} needs one About in its annotation")
        found[name] = given[0]
    return found
