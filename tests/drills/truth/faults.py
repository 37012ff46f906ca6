"""Faults that release 1.1.0 had, each as a patch that puts it back."""

from contextlib import ExitStack, contextmanager
from typing import NamedTuple
from unittest.mock import patch

from kocnik.catalogues import standing
from kocnik.log import evidence_reasons, mistakes
from kocnik.trains import unknown
from kocnik_app.tablet.services.consists import entering


class Fault(NamedTuple):
    """`patches` give what stands in for each dotted name. The log alone lacks some of them."""

    what: str
    patches: dict
    needs_services: bool = False

    @contextmanager
    def put_back(self):
        with ExitStack() as stack:
            for name, stand_in in self.patches.items():
                stack.enter_context(patch(name, stand_in))
            yield


def _nothing(*_, **__):
    return ()


def _as_it_is(first, *_):
    return first


def _load_is_never_blank(vehicle, blank_figures=unknown.blank_figures):
    return [key for key in blank_figures(vehicle) if key != "load_t"]


def _mistake_owes_nothing(act, *rest):
    return None if act.mistake else mistakes.cause_of(act, *rest)


async def _draft_stays_here(workspace, train_id, draft):
    await workspace.drafts.put_vehicle(train_id, draft)
    return draft


def _never_lapses(*given):
    return (stop for stop in evidence_reasons.time_stops(*given) if stop[1].rule != "lapsed")


def _clock_is_right(*given):
    return (stop for stop in evidence_reasons.time_stops(*given) if stop[1].rule == "lapsed")


def _keeps_the_route(train, head):
    own = {key: getattr(head, key) for key in ("number", "speed_kmh", "place")}
    return train.model_copy(update=own)


_SERVICES = "kocnik_app.tablet.services"
FAULTS = {
    "blank-load": Fault(
        "A blank load in the office's form counts as empty",
        {"kocnik.trains.unknown.blank_figures": _load_is_never_blank},
    ),
    "copied-load": Fault(
        "A train formed like an earlier one is empty",
        {"kocnik.trains.journeys.with_blank_load_unknown": _as_it_is},
    ),
    "unentered": Fault(
        "A change that is reported and not entered stops nothing",
        {"kocnik.log.evidence.Evidence.reported": _nothing},
    ),
    "entered-wrong": Fault(
        'A wagon appended as "entered wrong" owes no test',
        {"kocnik.log.replay.cause_of": _mistake_owes_nothing},
    ),
    "half-entered": Fault(
        "A half-entered wagon stops the train on its own tablet only",
        {f"{entering.__name__}._keep_changed": _draft_stays_here},
        needs_services=True,
    ),
    "raised-figure": Fault(
        "A braked mass raised after signing counts at once",
        {"kocnik.log.evidence.Evidence.figures_changed": _nothing},
    ),
    "twin": Fault(
        "A report by train number makes a twin",
        {"kocnik.log.by_number.warnings_for": lambda *_: []},
    ),
    "second-correction": Fault(
        "A second correction of a record undoes the first",
        {
            f"{_SERVICES}.brake_tests.correcting.Correcting._check_newest": _nothing,
            "kocnik.log.hindsight.Hindsight.means_after": lambda _self, _told, corrected: corrected,
            "kocnik.log.clashes.Clashes.between": _nothing,
        },
        needs_services=True,
    ),
    "role": Fault(
        "Roles never expire",
        {f"{standing.__name__}.roles_in_date": lambda worker, _at: worker.roles},
    ),
    "no-lapse": Fault(
        "A train is green after days of standing",
        {"kocnik.log.status.time_stops": _never_lapses},
    ),
    "clock": Fault(
        "A wrong clock defeats the limits of 24 hours and one hour",
        {"kocnik.log.status.time_stops": _clock_is_right},
        needs_services=True,
    ),
    "condition": Fault(
        "A speed that a remedy lowered shows as plain leave",
        {"kocnik.log.calculated.below_plan": _nothing},
    ),
    "run-round": Fault(
        "A run-round 24 hours after test A needs no new one",
        {"kocnik.log.known_tests.KnownTests._runs_round": lambda *_: False},
    ),
    "way-back": Fault(
        "The way back keeps the route of the way out",
        {
            "kocnik.log.next_working.without_journey": _as_it_is,
            "kocnik.log.replay.with_journey_of": _keeps_the_route,
        },
    ),
}
