"""The settings that fill the brake sheet's boxes for the operator, the category and the line."""

from fastapi import APIRouter, Response

from kocnik.base.errors import InputError
from kocnik.forms.sheet_settings import GROUPS, SheetSettings
from kocnik.records.record import content_hash
from kocnik.wagon_lists.preview import verbatim
from kocnik_app.office.editing import forms
from kocnik_app.office.editing.forms import Field, Form, Group, Typed, worded
from kocnik_app.office.pages.data import form_page, typed_in
from kocnik_app.office.pages.guard import guarded, showing
from kocnik_app.office.pages.stamps import Held, Values
from kocnik_app.office.pages.visit import Dispatcher, Reader, Visit
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import writing

router = APIRouter(prefix="/brake-sheet")


def _routes(visit: Visit) -> dict[str, str]:
    """By a field's path. It follows the name, so no class can land on another route."""
    names = reference_data.keys(visit.db, "route")
    return {f"line_classes.r{content_hash(name)[:12]}": name for name in names}


def _form(routes: dict[str, str]) -> Form:
    own = (Field(key, worded(f"sheet-settings.{key}")) for key in ("operator", "company_code"))
    categories = (Field(f"categories.{key}", worded(f"sheet-settings.{key}")) for key in GROUPS)
    lines = tuple(Field(path, verbatim(name)) for path, name in routes.items())
    return (
        Group("", tuple(own), hint="sheet-settings.hint"),
        Group("sheet-settings.categories", tuple(categories)),
        *(
            [Group("sheet-settings.lines", lines, hint="sheet-settings.lines-hint")]
            if lines
            else []
        ),
    )


def _page(visit: Visit, form: Form, typed: Typed, error: InputError | None = None) -> Response:
    title, back = visit.t("office.nav.brake-sheet"), (visit.url(), visit.t("office-trains.board"))
    editable = visit.may("dispatcher")
    return form_page(visit, form, typed, error, title=title, back=back, editable=editable)


def _held(visit: Visit) -> Held:
    held = reference_data.get(visit.db, "sheet", "office", SheetSettings) or SheetSettings()
    routes = _routes(visit)
    typed = {"operator": held.operator, "company_code": held.company_code}
    typed |= {f"categories.{key}": each for key, each in held.categories.items()}
    typed |= {path: held.line_classes.get(name, "") for path, name in routes.items()}
    return Held(_form(routes), typed)


_SETTINGS = Values(_held)


@router.get("")
@showing(_SETTINGS)
def show_settings(visit: Reader) -> Response:
    held = _held(visit)
    return _page(visit, held.form, held.values)


@router.post("")
@guarded(_SETTINGS, redraws=True)
def save_settings(visit: Dispatcher) -> Response:
    routes = _routes(visit)
    typed = typed_in(visit, form := _form(routes))
    if not visit.submitted:
        return _page(visit, form, typed)
    try:
        said = forms.validated(SheetSettings, forms.read(form, typed), form, typed)
    except InputError as error:
        return _page(visit, form, typed, error)
    by_name = {routes[f"line_classes.{key}"]: each for key, each in said.line_classes.items()}
    with writing(visit.db):
        reference_data.put(visit.db, "sheet", "office", said.changed(line_classes=by_name))
        audit.note(visit.db, visit.actor, "data-saved", "sheet")
    return visit.go(visit.url("/brake-sheet"), "office.data.saved")
