"""The operator's own rules: editing them, trying them on the last trains, and saving them."""

from collections.abc import Mapping

from fastapi import APIRouter, Response

from kocnik.base.errors import InputError
from kocnik.rulebooks.operator_rules.limits import MAY_WARN
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.rulebooks.operator_rules.writing import rules_text
from kocnik.rulebooks.rules_file import read_rules
from kocnik_app.office.editing import rules_form
from kocnik_app.office.intake import recompute
from kocnik_app.office.pages import subjects
from kocnik_app.office.pages.guard import guarded, showing
from kocnik_app.office.pages.visit import Administrator, Reader, Visit, attachment, found
from kocnik_app.office.reference import operator_rules, rulebooks
from kocnik_app.office.trains.rules_trial import try_rules

router = APIRouter()


def _page(
    visit: Visit,
    error: InputError | None = None,
    inputs: Mapping[str, str] | None = None,
    draft: OperatorRules | None = None,
) -> Response:
    """The form holds what was typed, else the `draft` that awaits saving, else the newest."""
    db, versions = visit.db, operator_rules.versions(visit.db).versions
    shown = draft or (versions[-1] if versions else None)
    return visit.page(
        "operator_rules",
        error,
        inputs=rules_form.inputs_of(shown, visit.language) if inputs is None else inputs,
        findings=MAY_WARN,
        rows=rules_form.rows_of(rulebooks.chosen_rulebook(db), visit.language),
        versions=versions,
        # How many there were when he began, so that he overwrites none that he has not seen.
        seen=visit.field("seen") or len(versions),
        in_force=operator_rules.in_force(db),
        coming=operator_rules.coming(db),
        draft=draft,
        draft_text=draft and rules_text(draft),
        trial=draft and try_rules(db, draft),
    )


@router.get("/rules")
@showing(subjects.RULES)
def show_rules(visit: Reader) -> Response:
    return _page(visit)


@router.post("/rules/try")
@guarded(subjects.RULES, redraws=True, slow=True)
def try_typed_rules(visit: Administrator) -> Response:
    inputs = {name: visit.field(name) for name in visit.form}
    try:
        draft = rules_form.rules_of(inputs, rulebooks.chosen_rulebook(visit.db), visit.language)
    except InputError as error:
        return _page(visit, error, inputs)
    return _page(visit, draft=draft)


@router.post("/rules/import")
@guarded(subjects.RULES_AS_TRIED, redraws=True, slow=True)
def try_rules_file(visit: Administrator) -> Response:
    try:
        draft = read_rules(visit.upload()[1], rulebooks.chosen_rulebook(visit.db))
    except InputError as error:
        return _page(visit, error)
    return _page(visit, draft=draft)


@router.post("/rules")
@guarded(subjects.RULES_AS_TRIED, redraws=True, slow=True)
def save_rules(visit: Administrator) -> Response:
    """Exactly the rules that were tried."""
    draft = None
    try:
        draft = read_rules(visit.field("rules").encode(), rulebooks.chosen_rulebook(visit.db))
        if not visit.submitted:
            return _page(visit, draft=draft)
        rulebooks.save_rules(visit.db, visit.actor, draft, seen=visit.field("seen"))
    except InputError as error:
        visit.form = type(visit.form)()  # He is now shown the versions that he had not seen.
        return _page(visit, error, draft=draft)
    recompute.recompute_unsettled(visit.db)
    return visit.go(visit.url("/rules"), "office-rules.saved")


@router.get("/rules/{sha256}.toml")
def download_rules(visit: Reader, sha256: str) -> Response:
    rules = found(operator_rules.versions(visit.db).named(sha256))
    headers = attachment(f"kocnik-rules-{sha256[:12]}.toml")
    return Response(rules_text(rules), media_type="application/toml", headers=headers)
