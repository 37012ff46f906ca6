"""The words beside a vehicle's line, on a paper or a screen, for what is unusual about it."""

from kocnik.base.texts import Language, text
from kocnik.trains.train import Vehicle


def unusual_notes(vehicle: Vehicle, language: Language) -> list[str]:
    """Its distributors with their cocks and levers, then what else sets it apart."""
    flags = [key for key in ("must_run_last", "bolster", "guessed") if getattr(vehicle, key)]
    notes = _distributors(vehicle, language) if vehicle.distributors else []
    flags += ["open-defect"] if vehicle.open_defects else []
    return notes + [text(f"rules.note.{key}", language) for key in flags]


def _distributors(vehicle: Vehicle, language: Language) -> list[str]:
    on = vehicle.brakes_on
    isolated = vehicle.isolated_distributors if on else ()
    parts = "bogies" if vehicle.has_bogies else "distributors"
    notes = [
        text(
            f"rules.note.isolated-{parts}" if isolated else f"rules.note.{parts}",
            language,
            numbers=", ".join(map(str, isolated)),
            count=len(vehicle.distributors),
        )
    ]
    settings = [each for number, each in enumerate(vehicle.lever_settings, 1) if number in on]
    if any(position != vehicle.position for position, _ in settings):
        notes.append("/".join(position or "?" for position, _ in settings))
    levers = [text(f"rules.note.{lever}", language) for _, lever in settings if lever]
    return notes + (["/".join(levers)] if len(set(levers)) > 1 else levers[:1])
