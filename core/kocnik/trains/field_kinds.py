"""What sort of fact each field of a vehicle is. Every list of such fields is derived from it."""

from dataclasses import dataclass
from typing import Literal, TypeVar, assert_never

from pydantic import BaseModel

# painted: how it is built, as its markings show.
# cargo: what it carries on one journey.
# duty: how it runs in one train.
# state: how its brake was last found. That holds until somebody changes it.
# entry: not of the vehicle, but of how it was entered.
Kind = Literal["painted", "cargo", "duty", "state", "entry"]
# What must back a change to a field before a train may leave on it.
Evidence = Literal["look", "author", "test", "none"]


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
    def evidence(self) -> Evidence:
        if not self.is_figure:
            return "none"
        match self.kind:
            case "painted":
                return "look"
            case "cargo":
                return "author"
            case "duty" | "state":
                return "test"  # The log reads an event of U 28 off the change.
            case "entry":
                return "none"
            case _:
                assert_never(self.kind)

    @property
    def in_register(self) -> bool:
        return self.kind in ("painted", "entry") or self.partly_painted


PAINTED, CARGO, DUTY, STATE = About("painted"), About("cargo"), About("duty"), About("state")


@dataclass(frozen=True)
class OfTrain:
    """Stands in the annotation of each field of `Train`, and names the ground that it is of."""

    ground: Literal["vehicles", "brakes", "journey"]


VEHICLES, BRAKES, JOURNEY = OfTrain("vehicles"), OfTrain("brakes"), OfTrain("journey")
_Mark = TypeVar("_Mark", About, OfTrain)


def about_fields(model: type[BaseModel]) -> dict[str, About]:
    return marks_of(model, About)


def marks_of(model: type[BaseModel], mark: type[_Mark]) -> dict[str, _Mark]:
    """Refuses a model with a field that does not say what it is, and so what its evidence is."""
    found = {}
    for name, field in model.model_fields.items():
        given = [each for each in field.metadata if isinstance(each, mark)]
        if len(given) != 1:
            raise TypeError(f"{model.__name__}.{name} needs one {mark.__name__} in its annotation")
        found[name] = given[0]
    return found
