"""What a train's log must be told of its vehicles' defects."""

from collections.abc import Iterable
from datetime import datetime

from kocnik.log import acts
from kocnik.log.defect_book import REPORT_LENGTH
from kocnik.log.entries import Author, Entry, Log, make_entry
from kocnik.log.status import Status
from kocnik.records.vehicle_defects import VehicleDefect
from kocnik.trains.open_defects import costs_something
from kocnik.trains.vehicle_number import digits


def numbers_in(now: Status) -> set[str]:
    """Of the vehicles whose defects concern the train. One that has ended is left alone."""
    if now.closed or now.has_ended:
        return set()
    return {digits(each.number) for each in now.train.vehicles} - {""}


def is_reported_in(log: Log, defect_id: str) -> bool:
    """Whether an entry of this log reported it, even one that was taken back."""
    start, dash, _ = defect_id.partition("-")
    return bool(dash) and any(entry.id[:REPORT_LENGTH] == start for entry in log)


def opened(log: Log, now: Status, known: Iterable[VehicleDefect]) -> list[Entry]:
    """An entry for each open defect whose brake the train still counts.

    It follows no other and names no maker, so every device makes the same one.
    """
    numbers = numbers_in(now)
    still_open = [each for each in known if not each.closed and each.vehicle_number in numbers]
    if not still_open:
        return []
    standing = {each.fault.id for each in now.defects_reported}

    def is_news(defect: VehicleDefect) -> bool:
        fault = defect.fault
        taken_back = fault.id not in standing and is_reported_in(log, fault.id)
        return not (taken_back or fault.id in now.defects_closed) and any(
            costs_something(each, fault) and all(fault.id != held.id for held in each.open_defects)
            for each in now.train.vehicles
            if digits(each.number) == defect.vehicle_number
        )

    entries = (_entry_of(log.train_id, each) for each in filter(is_news, still_open))
    return [entry for entry in entries if entry.id not in log]


def _entry_of(train_id: str, defect: VehicleDefect) -> Entry:
    act = acts.Defective(number=defect.vehicle_number, fault=defect.fault)
    return make_entry(train_id, act, defect.found_at, Author())


def closed(
    log: Log, now: Status, known: Iterable[VehicleDefect], at: datetime, author: Author
) -> list[Entry]:
    """The entry that gives back the brakes whose defects are closed. Each then owes its test."""
    held = {fault.id for each in now.train.vehicles for fault in each.open_defects}
    numbers = numbers_in(now)
    ids = {each.fault.id for each in known if each.closed and each.vehicle_number in numbers}
    done = [acts.Repaired(defects=sorted(ids & held))] if ids & held else []
    return log.next_entries(done, at, author)
