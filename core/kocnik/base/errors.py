"""Bad input, told in either language with its cause and its place."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from kocnik.base.texts import Language, has_text, text


def field_words(key: str, language: Language) -> str:
    """A key of the train file, as the screens call it."""
    for part in reversed(key.split(".")):
        if part.isidentifier() and has_text(f"fields.{part}"):
            name = text(f"fields.{part}", language)
            return name[0].upper() + name[1:]
    return key


@dataclass(frozen=True)
class Problem:
    """One thing wrong. `vehicle` counts from 1; `field_name` is a key of the train file."""

    key: str
    values: Mapping[str, object] = field(default_factory=dict)
    vehicle: int | None = None
    field_name: str | None = None

    def cause(self, language: Language) -> str:
        return text(self.key, language, **self.values)

    def message(self, language: Language) -> str:
        place = [text("common.vehicle-at", language, position=self.vehicle)] if self.vehicle else []
        if self.field_name:
            place.append(self.field_name)
        words = f"{', '.join(place)}: {self.cause(language)}" if place else self.cause(language)
        # JSON can spell half of a character, which could not be printed.
        return words.encode("utf-8", "replace").decode()

    def named(self, language: Language) -> str:
        """The message for someone who has never seen a train file."""
        words = self.field_name and field_words(self.field_name, language)
        return replace(self, field_name=words).message(language)


class InputError(ValueError):
    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    @classmethod
    def of(cls, key: str, /, **values: object) -> "InputError":
        return cls(Problem(key, values))

    def message(self, language: Language) -> str:
        return "\n".join(problem.message(language) for problem in self.problems)

    def __str__(self) -> str:
        return self.message("en")
