"""Dangerous goods by their numbers, as an orange plate and a list give them. RID is not checked."""

import re
from collections.abc import Sequence
from typing import Annotated, Literal, get_args

from pydantic import StringConstraints

from kocnik.base.errors import InputError
from kocnik.base.model import Model

MAX_HAZARDS = 30

RidClass = Literal[
    "1", "1.4", "1.5", "1.6", "2", "2.1", "2.2", "2.3", "3", "4.1", "4.2", "4.3", "5.1", "5.2",
    "6.1", "6.2", "7", "8", "9", "9A",
]  # fmt: skip
_UN_NUMBER = "(?:[1-9][0-9]{3}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9])"
# An explosive's plate has its classification code, such as 1.1D, for a hazard number.
_HAZARD_NUMBER = r"(?:X?[2-9][0-9]{1,2}|1\.[1-6][A-S])"
# A figure with a unit is a quantity.
_CODE = re.compile(r"(?<![0-9.])X?[0-9]+(?:\.[0-9])?[A-S]?(?![0-9A-Z]|\.[0-9]| ?(?:T|KG|L|%|KM)\b)")


class Hazard(Model):
    un_number: Annotated[str, StringConstraints(pattern=f"^{_UN_NUMBER}$")] | None = None
    hazard_number: Annotated[str, StringConstraints(pattern=f"^{_HAZARD_NUMBER}$")] | None = None
    rid_class: RidClass | None = None

    @property
    def written(self) -> str:
        """Such as "33/1203 (3)" or "UN 1203", which `hazards_in` reads back."""
        number = self.un_number and f"UN {self.un_number}"
        plate = f"{self.hazard_number}/{self.un_number or '–'}" if self.hazard_number else number
        return " ".join(filter(None, (plate, self.rid_class and f"({self.rid_class})")))


def hazards_written(hazards: Sequence[Hazard]) -> str:
    return "; ".join(hazard.written for hazard in hazards)


def _key_of(code: str) -> str | None:
    if re.fullmatch(_UN_NUMBER, code):
        return "un_number"
    if code in get_args(RidClass):
        return "rid_class"
    return "hazard_number" if re.fullmatch(_HAZARD_NUMBER, code) else None


def hazards_in(written: str) -> list[Hazard]:
    """Of a text that is about dangerous goods. A class after the first is a further label."""
    found: list[dict[str, str]] = []
    for part in written[:2000].upper().split(";"):
        goods: list[dict[str, str]] = []
        for code in _CODE.findall(part):
            if key := _key_of(code):
                if not goods or (key in goods[-1] and key != "rid_class"):
                    goods.append({})
                goods[-1].setdefault(key, code)
        found += goods
    return [Hazard.model_validate(each) for each in found]


def typed_hazards(typed: str) -> tuple[Hazard, ...]:
    """Refuses what it cannot read whole, so that no mistyped number is dropped."""
    codes = _CODE.findall(typed[:2000].upper())
    rest = _CODE.sub("", typed[:2000].upper()).replace("UN", "")
    hazards = hazards_in(typed)
    kept = sum(len(each.model_dump(exclude_none=True)) for each in hazards)
    if kept != len(codes) or re.search(r"\w", rest) or len(hazards) > MAX_HAZARDS:
        raise InputError.of("import.not-hazards", value=typed[:40])
    return tuple(hazards)
