"""What a train that may go must keep to: a lower speed, or the next station only."""

from collections.abc import Container, Iterator
from typing import Literal

from kocnik.base.model import Model, Name, Note
from kocnik.base.texts import LANGUAGES, Language, text
from kocnik.braking.calculation.braked_mass import cut_off
from kocnik.braking.calculation.caps import caps_of, is_gentle
from kocnik.braking.calculation.consist import consist_of
from kocnik.braking.calculation.route import section_label, section_speed
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Train

ConditionKind = Literal["speed", "next-station", "dispensation"]


class Condition(Model):
    """A speed binds on the `section` that it names, or else on the whole run."""

    kind: ConditionKind
    speed_kmh: int | None = None
    section: Name | None = None
    source: Note
    message: str
    message_en: str

    def words(self, language: Language) -> str:
        return self.message if language == "hr" else self.message_en


def condition_named(
    kind: ConditionKind,
    key: str,
    source: str,
    speed_kmh: int | None = None,
    section: str | None = None,
    **values: object,
) -> Condition:
    hr, en = (
        text(f"status.condition.{key}", language, speed=speed_kmh, section=section, **values)
        for language in LANGUAGES
    )
    about = {"speed_kmh": speed_kmh, "section": section, "message": hr, "message_en": en}
    return Condition.model_validate({"kind": kind, "source": source, **about})


def after_failures(
    train: Train, rulebook: Rulebook, as_at_last_station: Container[int] = ()
) -> Iterator[Condition]:
    """Of a train that the calculation lets go. The positions are of brakes not lost on the line."""
    if train.place not in ("en-route", "open-line"):
        return
    consist = consist_of(train, rulebook)
    on_the_line = train.place == "open-line"

    def limit(failure: str, speed_kmh: int) -> Condition:
        source = rulebook.article(f"road-failure.{failure}")
        # The brakes are only known to be enough for the speed that was checked.
        return condition_named("speed", f"{failure}-speed", source, min(speed_kmh, consist.speed))

    def next_station(failure: str) -> Condition:
        source = rulebook.article(f"road-failure.{failure}")
        return condition_named("next-station", failure, source, limit=consist.speed)

    caps = {cap.key: cap.speed_kmh for cap in caps_of(consist)}
    if speed := caps.get("loco-brake.speed"):
        yield limit("locomotive", speed)
        if not is_gentle(consist):
            yield next_station("locomotive")
    if speed := caps.get("brake-valve.speed"):
        yield limit("valve", speed)
        if on_the_line:
            yield next_station("valve")
    if on_the_line and cut_off(consist.cars):
        yield next_station("pipe")
    # A last wagon with no brake is let go only to clear the line, whenever it lost it.
    if on_the_line and any(
        car.at not in as_at_last_station or car is consist.hauled[-1]
        for car in consist.isolated_without_crew
    ):
        yield next_station("isolated")


def below_plan(train: Train, planned: Train, rulebook: Rulebook) -> Iterator[Condition]:
    """`planned` has the same route, with the speeds that it had before they were lowered."""
    source, speed, was = rulebook.article("brake-short"), train.speed_kmh, planned.speed_kmh
    if speed is None or was is None:
        return
    if speed < was:
        yield condition_named("speed", "slowed", source, speed, planned=was)
    for index, (section, before) in enumerate(zip(train.sections, planned.sections, strict=False)):
        own = section_speed(section, speed)
        if own < section_speed(before, speed):
            label, limit = section_label(section, index), section_speed(before, was)
            yield condition_named("speed", "section-slowed", source, own, label, planned=limit)
