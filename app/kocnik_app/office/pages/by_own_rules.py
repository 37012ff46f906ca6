"""A take-over at a border and a dispensation, from the train's page."""

from fastapi import APIRouter, Response
from pydantic import AwareDatetime

from kocnik.base.errors import InputError
from kocnik.base.model import Model, Name
from kocnik_app.office.editing import forms
from kocnik_app.office.editing.forms import Field, Group, worded
from kocnik_app.office.pages import subjects
from kocnik_app.office.pages.consists import consist_page
from kocnik_app.office.pages.data import form_page, typed_in
from kocnik_app.office.pages.guard import guarded
from kocnik_app.office.pages.visit import Administrator, Dispatcher, Visit, found
from kocnik_app.office.trains import by_own_rules, plans, statuses

router = APIRouter(prefix="/consists/{sheet_id}")
_FIELDS = (
    Field("operator", worded("take-over.operator"), required=True),
    Field("tested_at", worded("take-over.tested-at"), "moment", required=True),
)
_FORM = (Group("", _FIELDS, hint="take-over.hint"),)


class _TakeOver(Model):
    operator: Name
    tested_at: AwareDatetime


def _saved(visit: Visit, train_id: str) -> Response:
    return visit.go(visit.url(f"/consists/{train_id}"), "office.data.saved")


@router.api_route("/take-over", methods=["GET", "POST"])
@guarded(subjects.TRAIN_IN_A_FORM, redraws=True)
def take_over(visit: Dispatcher, sheet_id: str) -> Response:
    judged, typed, error = found(statuses.judge(visit.db, sheet_id)), typed_in(visit, _FORM), None
    if visit.submitted:
        try:
            said = forms.validated(_TakeOver, forms.read(_FORM, typed), _FORM, typed)
            told = said.operator, said.tested_at, visit.field("seen")
            by_own_rules.take_over(visit.db, visit.actor, sheet_id, *told)
            return _saved(visit, sheet_id)
        except InputError as refusal:
            error = refusal
    train = visit.t("office.record.title", number=judged.status.train.number)
    return form_page(
        visit,
        _FORM,
        typed,
        error,
        title=visit.t("take-over.title"),
        back=(visit.url(f"/consists/{sheet_id}"), train),
        submit=visit.t("take-over.submit"),
        seen=plans.version_of(judged.log),
    )


@router.post("/dispensation")
@guarded(subjects.TRAIN)
def dispense(visit: Administrator, sheet_id: str) -> Response:
    """Or, with `withdraw`, ends one."""
    found(statuses.find(visit.db, sheet_id))
    try:
        if finding := visit.query("withdraw"):
            by_own_rules.withdraw(visit.db, visit.actor, sheet_id, finding)
        else:
            finding, reason, authority = map(visit.field, ("finding", "reason", "authority"))
            told = finding, reason, authority, visit.field("version")
            by_own_rules.dispense(visit.db, visit.actor, sheet_id, *told)
    except InputError as error:
        visit.path = f"/consists/{sheet_id}"
        return consist_page(visit, sheet_id, error)
    return _saved(visit, sheet_id)
