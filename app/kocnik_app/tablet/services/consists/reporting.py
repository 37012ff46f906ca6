"""Saying what happened to a train. It is in the log from that tap on."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from kocnik.base.errors import InputError
from kocnik.base.texts import local, moments_at
from kocnik.log import acts
from kocnik.log.by_number import news_by_number
from kocnik.log.history import history_of
from kocnik.log.known_tests import has_lapsed
from kocnik.procedure.due import valid_hours
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.consists.listing import trains_of_same_number, twins_without_consist
from kocnik_app.tablet.services.workspace import Workspace


async def report(
    workspace: Workspace, train_id: str, event: str, vehicles: Sequence[str] = ()
) -> None:
    await workspace.trains.do(train_id, acts.Reported(event=event, vehicles=tuple(vehicles)))


async def note_earlier_test(
    workspace: Workspace, train_id: str, made_at: datetime, station: str
) -> None:
    if made_at > clock.now():
        raise InputError.of("start.future-time")
    if has_lapsed(made_at, clock.now()):
        raise InputError.of("start.too-old", hours=valid_hours())
    await workspace.trains.do(train_id, acts.EarlierTest(made_at=made_at, station=station))


async def report_on_instead(workspace: Workspace, train_id: str, known_id: str) -> None:
    """A train begun without its consist turns out to be a known one. Its reports go there."""
    trains = workspace.trains
    history = history_of(trains.log(train_id))
    standing = (each.act for each in history.entries if each.id not in history.taken_back)
    reports = [act for act in standing if isinstance(act, acts.Reported)]
    entries = trains.entries_for(known_id, reports)
    entries += trains.entries_for(train_id, [acts.Closed(why="joined")])
    await trains.keep(known_id, entries)
    await warn_trains_of_same_number(workspace, train_id)
    await trains.put_away(train_id)


async def warn_trains_of_same_number(workspace: Workspace, train_id: str) -> None:
    """Of a train with no consist. The office does the same for the trains that it knows."""
    trains = workspace.trains
    log, device = trains.log(train_id), trains.author().device
    for card in trains_of_same_number(workspace, trains.status(train_id)):
        known, now = trains.log(card.train_id), trains.status(card.train_id)
        if entries := news_by_number(known, now, log, device):
            async with workspace.store.saving():
                trains.write(entries)


async def pass_on_reports_by_number(workspace: Workspace) -> None:
    """Also where he went no further than the number, or the train came only afterwards."""
    for train_id in twins_without_consist(workspace):
        await warn_trains_of_same_number(workspace, train_id)


async def note_departure(workspace: Workspace, train_id: str) -> None:
    await workspace.trains.do(train_id, acts.Departed())


async def note_running_check(
    workspace: Workspace, train_id: str, *, unstaffed_station: bool = False
) -> None:
    await workspace.trains.do(train_id, acts.RunningCheck(unstaffed_station=unstaffed_station))


async def confirm_consist(workspace: Workspace, train_id: str) -> None:
    await workspace.trains.do(train_id, acts.Confirmed())
    await workspace.trains.mark_seen(train_id)


async def cancel_train(workspace: Workspace, train_id: str) -> None:
    """For every tablet, where `Trains.put_away` is for this one alone."""
    await workspace.trains.do(train_id, acts.Closed())
    await workspace.trains.put_away(train_id)


def time_on_paper(days_ago: int, hour: Decimal | None, minute: Decimal | None) -> datetime:
    if hour is None or minute is None or hour > 23 or minute > 59:
        raise InputError.of("start.bad-time")
    day = local(clock.now()) - timedelta(days=days_ago)
    found = moments_at(day.replace(hour=int(hour), minute=int(minute), second=0, microsecond=0))
    if not found:
        raise InputError.of("common.time.skipped")
    # Of a time that the clocks repeat, the earlier one lapses first.
    return found[0]
