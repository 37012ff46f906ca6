"""What the brake sheet says that only an operator's office knows."""

from typing import Literal, get_args

from pydantic import Field

from kocnik.base.model import Model, Name
from kocnik.trains.train import Train

TrainGroup = Literal["freight_p", "freight_g", "passenger"]
GROUPS: tuple[TrainGroup, ...] = get_args(TrainGroup)


class SheetSettings(Model):
    """The reference kind `sheet`, key `office`. `line_classes` are by the name of a route."""

    operator: Name = ""
    company_code: str = Field(default="", pattern="^([0-9A-Z]{4})?$")
    categories: dict[TrainGroup, Name] = Field(default_factory=dict)
    line_classes: dict[Name, Name] = Field(default_factory=dict)

    def category_of(self, train: Train) -> str:
        if train.kind == "light-engine":
            return ""
        if train.kind != "freight":
            return self.categories.get("passenger", "")
        return self.categories.get("freight_g" if train.regime == "G" else "freight_p", "")

    def line_class_of(self, train: Train) -> str:
        return self.line_classes.get(train.route, "") if train.route else ""
