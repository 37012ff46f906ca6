"""A train's vehicle from its form, where a blank figure is unknown."""

from kocnik.base.errors import InputError
from kocnik.braking.unlikely import newly_unlikely
from kocnik.trains.train import Vehicle
from kocnik.trains.unknown import as_typed
from kocnik_app.office.editing import forms
from kocnik_app.office.editing.forms import Field, Form, Group, Typed, worded

_VOUCHED = "as_painted"
_VOUCHING = Group("", (Field(_VOUCHED, worded("missing.is-painted"), "flag"),))
_UNLIKELY = "missing.unlikely"


def typed_vehicle(
    form: Form, typed: Typed, before: Vehicle | None, registered: Vehicle | None
) -> Vehicle:
    """Refuses an unlikely braked mass until he says that the wagon shows it."""
    vehicle = as_typed(forms.validated(Vehicle, forms.read(form, typed), form, typed), before)
    check_likely(vehicle, before or registered, typed)
    return vehicle


def check_likely(vehicle: Vehicle, before: Vehicle | None, typed: Typed) -> None:
    if (tonnes := newly_unlikely(before, vehicle)) and not typed.get(_VOUCHED):
        raise InputError.of(_UNLIKELY, tonnes=tonnes)


def form_after(form: Form, error: InputError | None) -> Form:
    is_asked = error is not None and error.problems[0].key == _UNLIKELY
    return (_VOUCHING, *form) if is_asked else form
