"""The test under way on one train: every observation is checked, stored, and only then shown."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice, takewhile
from operator import is_
from typing import Any

from kocnik.base.errors import InputError
from kocnik.base.texts import Language, text
from kocnik.braking.levers import Levers, wanted_levers
from kocnik.legacy.first_release import entries_of_record
from kocnik.log import acts
from kocnik.log.entries import Author, Entry, Log
from kocnik.log.of_tests import changes_by, ending_entries
from kocnik.log.replay import replay_of
from kocnik.log.sharing import part_entry, parts_given
from kocnik.log.status import Status
from kocnik.log.timeline import EntryLine, timeline
from kocnik.procedure.cards import Card, card, tap
from kocnik.procedure.consequences import needs_vehicle
from kocnik.procedure.definitions import Defect
from kocnik.procedure.describe import describe_seen
from kocnik.procedure.parts import rear_plan
from kocnik.procedure.progress import follow, observe, photos_left
from kocnik.procedure.sealing import missing_heading
from kocnik.procedure.state import Progress
from kocnik.records.answer import Answer
from kocnik.records.record import FoundDefect, Record
from kocnik.records.run import MAX_PHOTOS_EACH, Amendment, DefectOutcome, Observation, Part, Run
from kocnik.trains.train import Train
from kocnik_app.tablet.device import Device
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.brake_tests.signing import Signing
from kocnik_app.tablet.services.consists.calculating import Calculation
from kocnik_app.tablet.services.workspace import Workspace

_FROM_ELSEWHERE = ("taken-in", "part")


class Walker:
    def __init__(self, workspace: Workspace, train_id: str) -> None:
        self.workspace = self.desk = workspace  # `desk` is its released name.
        self.train_id = train_id
        self._judged: tuple[tuple[object, ...], Status] | None = None
        self._unknown: tuple[Log, set[str]] | None = None
        self._levers: tuple[Train, list[Levers]] | None = None
        self._dismissed: set[str] = set()
        self.part_refused = False
        run = self.run
        self._go_to(follow(run.plan, run.observations, workspace.rulebook_of(run.plan.rulebook)))

    def _go_to(self, progress: Progress) -> None:
        self.progress = progress
        self.card: Card | None = card(progress)
        self._only_the_list: bool | None = None

    @property
    def run(self) -> Run:
        return self.workspace.runs[self.train_id]

    @property
    def _is_logged(self) -> bool:
        """A test begun under release 1.0.0 enters the log only by its record."""
        return self.run.plan.edition > 1

    @property
    def _author(self) -> Author:
        return Author(self.progress.tester_of(None).name, self.workspace.trains.author().device)

    @property
    def status(self) -> Status:
        """With what the test has changed so far or, once it has ended, as if it were signed."""
        progress, log = self.progress, self.workspace.trains.log(self.train_id)
        # Compared by identity, as this is asked at every tap.
        basis = (
            log,
            progress.consist.whole,
            progress.consist.set_out,
            progress.outcome,
            self._only_the_list,
            # Made again when rules, known defects or the clock change, on which a promise rests.
            progress.outcome and self.workspace.trains.status(self.train_id),
        )
        kept = self._judged
        if not (kept and all(map(is_, basis, kept[0])) and kept[1].holds_at(clock.now())):
            kept = basis, self.workspace.trains.status_with(self.train_id, self._entries())
        self._judged = kept
        return kept[1]

    @property
    def answer(self) -> Answer:
        """Until it is signed, a test can stop a train but cannot let it go."""
        if self.progress.outcome == "failed" or self.workspace.ended_elsewhere(self.run):
            return self.workspace.status_so_far(self.train_id)
        if self.progress.outcome and self.status.state != "may-not-leave":
            return self.workspace.trains.status(self.train_id)
        return self.status

    @property
    def signed_without_him(self) -> bool:
        """He is the second inspector of a test that is over."""
        return self.run.plan.is_rear_part and self.workspace.ended_elsewhere(self.run)

    def _entries(self, pin_checked: bool = False) -> list[Entry]:
        known, run, progress = self.workspace.log_known_to(self.run), self.run, self.progress
        if progress.outcome and not run.plan.is_rear_part:
            return ending_entries(
                known,
                run,
                progress,
                self._author,
                bool(self._only_the_list),
                pin_checked=pin_checked,
            )
        return known.next_entries(changes_by(known, progress), clock.now(), self._author, run.id)

    @property
    def calculation(self) -> Calculation:
        status = self.status
        return Calculation(status.train, self.workspace.rulebook, status.result, status.problems)

    @property
    def asks_why(self) -> bool:
        """Whether he must still say if the train changed or its list was wrong."""
        progress, run, trains = self.progress, self.run, self.workspace.trains
        if not progress.outcome or self._only_the_list is not None or run.plan.is_rear_part:
            return False
        if progress.consist.whole == progress.consist.listing.train:
            return False
        excused = ending_entries(
            self.workspace.log_known_to(run), run, progress, self._author, True
        )
        otherwise = trains.status_with(self.train_id, excused)
        return (otherwise.tests, otherwise.check) != (self.status.tests, self.status.check)

    def say_why(self, only_the_list: bool) -> None:
        self._only_the_list = only_the_list

    def braked_t(self, position: int) -> Decimal | None:
        """What the vehicle at this place of the walk counts for, unless news has moved it."""
        status, positions = self.status, self.progress.consist.positions
        if status.result is None or position not in positions or self.has_news:
            return None
        return status.result.vehicle_braked_t[positions.index(position)]

    def found_by_second(self, position: int) -> list[FoundDefect]:
        """At a vehicle of a part that was given back, but that this test could not take in."""
        number = self.progress.consist.ref(position).number
        return [e for e in self._unused_findings() if e.vehicle and e.vehicle.number == number]

    @property
    def has_unused_findings(self) -> bool:
        return bool(self._unused_findings())

    def _unused_findings(self) -> list[FoundDefect]:
        progress = self.progress
        if not progress.taken_over or progress.consist.part_in:
            return []
        return [
            found
            for entry in parts_given(self.workspace.trains.log(self.train_id), self.run.id)
            if isinstance(entry.act, acts.PartGiven) and entry.act.found_something
            for found in follow(
                rear_plan(progress.plan), entry.act.part.observations, progress.rulebook
            ).defects
        ]

    def wanted_levers(self, position: int) -> Levers:
        train = self.progress.train
        if self._levers is None or self._levers[0] is not train:
            self._levers = train, wanted_levers(train, self.progress.rulebook)
        return self._levers[1][self.progress.consist.positions.index(position)]

    def _unknown_entries(self) -> set[str]:
        log = self.workspace.trains.log(self.train_id)
        if self._unknown is None or self._unknown[0] is not log:
            known = self.workspace.log_known_to(self.run)
            self._unknown = log, {entry.id for entry in log if entry.id not in known}
        return self._unknown[1]

    @property
    def has_news(self) -> bool:
        """Something was logged elsewhere that the test has not taken in."""
        return not self.run.plan.is_rear_part and bool(self._unknown_entries() - self._dismissed)

    def news(self, language: Language) -> list[EntryLine]:
        lines = timeline(self.workspace.trains.log(self.train_id), language)
        return [line for line in lines if line.entry.id in self._unknown_entries()]

    def _new_parts(self) -> list[Part]:
        log, unknown = self.workspace.trains.log(self.train_id), self._unknown_entries()
        given = [each.act for each in parts_given(log, self.run.id) if each.id in unknown]
        return [each.part for each in given if isinstance(each, acts.PartGiven)]

    async def take_in(self) -> None:
        """Once a part has been refused, he walks that part himself instead."""
        log, unknown = self.workspace.trains.log(self.train_id), self._unknown_entries()
        was, now = replay_of(self.workspace.log_known_to(self.run)).lineup, replay_of(log).lineup
        changed = (was.train, was.order) != (now.train, now.order)
        parts = self._new_parts()
        cannot_follow = self.progress.stopped or not self._is_logged
        if (cannot_follow and (changed or parts)) or len(parts) > (
            not self.progress.consist.part_in
        ):
            # The log then shows that the test did not know of it, and asks for what that calls for.
            self._dismissed = unknown
            return
        seen = [self._observation("part", part=part) for part in parts]
        if self.part_refused and not self.progress.consist.awaits_part:
            self._dismissed, self.part_refused = unknown, False
            return
        if self.part_refused:
            seen = [self._observation("taken-over")]
        seen += [self._observation("taken-in", train=now.train, ids=now.order)] if changed else []
        try:
            await self._store(seen, caught_up=True)
        except InputError:
            self.part_refused = bool(parts)
            raise
        self.part_refused = False
        self._unknown = self._judged = None

    @property
    def remark(self) -> str:
        return self.workspace.drafts.remark(self.run.id)

    async def set_remark(self, text: str) -> None:
        await self.workspace.drafts.put_remark(self.run.id, text)

    @property
    def missing_heading(self) -> list[str]:
        return [] if self.run.plan.is_rear_part else missing_heading(self.run.plan)

    async def set_heading(self, key: str, value: str) -> None:
        await self.workspace.change_heading(self.train_id, **{key: value})
        if key == "unit":
            await self.workspace.change_settings(unit=value)

    def draft_key(self, name: str) -> str:
        """For what is typed or photographed at the task in hand."""
        task = self.card.task if self.card else None
        return f"{self.run.id}/{task and task.step.id}/{task and task.target}/{name}"

    scrap_key = draft_key  # Its released name.

    @property
    def photos(self) -> list[str]:
        """They go with the next defect or difference that is reported here."""
        return self.workspace.drafts.get(self.draft_key("photos")).split()

    def photo_files(self) -> dict[str, bytes]:
        return self.workspace.store.photos.held(self.photos)

    def check_room_for_photo(self) -> None:
        if len(self.photos) >= MAX_PHOTOS_EACH:
            raise InputError.of("walk.photos-each", count=MAX_PHOTOS_EACH)
        if len(self.photos) >= photos_left(self.progress):
            raise InputError.of("procedure.too-many-photos", count=0)

    async def add_photo(self, jpeg: bytes) -> None:
        self.check_room_for_photo()
        async with self.workspace.store.saving():
            sha256 = self.workspace.store.photos.add(self.run.id, jpeg)
        await self._keep_photos(list(dict.fromkeys([*self.photos, sha256])))

    async def drop_photo(self, sha256: str) -> None:
        await self._keep_photos([each for each in self.photos if each != sha256])

    async def _keep_photos(self, hashes: Sequence[str]) -> None:
        await self.workspace.drafts.put(self.draft_key("photos"), " ".join(hashes))

    def _observation(self, kind: str, **fields: Any) -> Observation:
        about = {"kind": kind, "at": clock.now(), "worker": self._author.worker}
        return Observation.model_validate(about | fields)

    async def _store(self, seen: list[Observation], caught_up: bool = False) -> None:
        progress = self.progress
        for observation in seen:
            progress = observe(progress, observation)
        used_up = self.draft_key("") if any(e.defect or e.amendment for e in seen) else None
        await self.workspace.observe(self.train_id, *seen, caught_up=caught_up, used_up=used_up)
        self._go_to(progress)

    async def see(self, kind: str, **fields: Any) -> None:
        if kind in ("defect", "amended"):
            fields["photos"] = self.photos
        if kind == "swept" and self.card:
            barred = {*self.card.sweepable()} - {*self.sweepable()}
            if fields.get("through") in barred:
                raise InputError.of("grounds.defect-ahead")
        await self._store(tap(self.progress, kind, clock.now(), **fields))

    async def amend(self, *amendments: Amendment, by_camera: bool = False) -> None:
        """Several, as for a row of missing wagons, are stored together."""
        about = {"photos": self.photos, "by_camera": by_camera}
        marked = self.workspace.trains.defects.marked
        made = (e.changed(vehicle=marked(e.vehicle)) if e.vehicle else e for e in amendments)
        await self._store([self._observation("amended", amendment=e, **about) for e in made])

    @property
    def can_undo(self) -> bool:
        """What came from elsewhere is not his to take back."""
        latest = self.progress.latest
        return latest is not None and latest.kind not in _FROM_ELSEWHERE

    async def undo(self, language: Language) -> str:
        """Gives what it took back, in words."""
        latest = self.progress.latest
        await self.see("undo")
        assert latest
        return describe_seen(latest, self.progress.consist.whole, language)

    @property
    def can_be_amended(self) -> bool:
        consist = self.progress.consist
        return consist.manner.amendable and not consist.listless

    @property
    def can_sweep(self) -> bool:
        """Where the second's part was refused, each wagon must show what he found at it."""
        return len(list(islice(self.sweepable(), 2))) > 1 and not self.has_unused_findings

    def sweepable(self) -> Iterator[int]:
        """Up to a wagon with an open defect, which he must see and answer for by itself."""
        vehicles, register = self.progress.consist.whole.vehicles, self.workspace.register
        reach = self.card.sweepable() if self.card else []
        return takewhile(lambda at: not register.open_defects(vehicles[at - 1]), reach)

    def positions_to_jump_to(self) -> list[int]:
        targets = self.card.jumpable() if self.card else []
        positions = [each for each in targets if isinstance(each, int)]
        if len(positions) < 2:
            raise InputError.of("procedure.cannot-jump")
        return positions

    def progress_at(self, defect: Defect) -> Progress:
        """The test at that task of the card at which this defect can be found."""
        states = self.card.states if self.card else ()
        return next((e for e in states[::-1] if defect in e.possible_defects()), self.progress)

    def must_name_vehicle(self, defect: Defect, outcome: DefectOutcome) -> bool:
        """While he builds the consist, it is the wagon just entered."""
        builds = self.card and self.card.task.step.kind == "build"
        return not builds and needs_vehicle(self.progress_at(defect), defect, outcome)

    @property
    def can_be_discarded(self) -> bool:
        return self.progress.previous is None

    async def discard(self) -> None:
        """A test in which nothing was done leaves no record."""
        trains, log = self.workspace.trains, self.workspace.trains.log(self.train_id)
        begun = [e.id for e in log if e.record == self.run.id and isinstance(e.act, acts.Started)]
        if parts_given(log, self.run.id):
            raise InputError.of("walk.news-first")
        back = [acts.TakenBack(entries=begun)] if begun else []
        await self.workspace.discard_run(self.train_id, trains.entries_for(self.train_id, back))

    async def give_part(self) -> None:
        """The second inspector signs nothing. His observations go into the train's log."""
        if self.signed_without_him and self.can_be_discarded:
            return await self.workspace.discard_run(self.train_id, [])
        if self.signed_without_him and not self.progress.outcome:
            language = self.workspace.settings.language
            await self.see("abandoned", note=text("grounds.signed-without-you", language))
        log, photos = self.workspace.trains.log(self.train_id), self.progress.photos
        entry = part_entry(log, self.run, self.progress, self._author)
        new = [] if self.signed_without_him and self._has_given_findings else [entry]
        await self.workspace.discard_run(self.train_id, new, [each.sha256 for each in photos])

    @property
    def _has_given_findings(self) -> bool:
        assert self.run.plan.sharing
        given = parts_given(self.workspace.trains.log(self.train_id), self.run.plan.sharing.test_id)
        return any(entry.device == self._author.device for entry in given)

    async def give_late_findings(self) -> bool:
        """They stop the train everywhere before he has read the notice. Gives whether it did."""
        if not self.signed_without_him or self.can_be_discarded or self._has_given_findings:
            return False
        trains = self.workspace.trains
        entry = part_entry(trains.log(self.train_id), self.run, self.progress, self._author)
        if not (isinstance(entry.act, acts.PartGiven) and entry.act.found_something):
            return False
        async with self.workspace.store.saving():
            trains.write([entry])
        return True

    @property
    def has_nothing_to_tell(self) -> bool:
        """A test that passed, found nothing and lacks nothing, so that it needs no summary."""
        progress, plan = self.progress, self.progress.plan
        if progress.outcome != "passed" or plan.procedure not in ("full", "shortened"):
            return False
        result, found = self.status.result, progress.defects or progress.train != plan.train
        waits = self.has_news or self.missing_heading or plan.is_rear_part
        return not (found or waits or (result and result.verdict == "no-go"))

    def check_can_sign(self) -> None:
        if self.has_news:
            raise InputError.of("walk.news-first")
        if self.asks_why:
            raise InputError.of("consist.why.question")
        if self.missing_heading:
            raise InputError.of("procedure.heading-missing")

    def signing(self, device: Device) -> Signing:
        self.check_can_sign()

        def entries(record: Record) -> list[Entry]:
            self.check_can_sign()
            return (
                self._entries(record.signer.pin_checked)
                if self._is_logged
                else entries_of_record(record)
            )

        known = self.workspace.trains.status(self.train_id).full_test
        return Signing(
            self.workspace, device, self.run, entries, full_test=known, remark=self.remark
        )


async def give_late_findings(workspace: Workspace) -> bool:
    """Of each test in which this tablet is the second."""
    given = False
    for train_id in list(workspace.runs):
        run = workspace.runs.get(train_id)
        if run and run.plan.is_rear_part and workspace.ended_elsewhere(run):
            given |= await Walker(workspace, train_id).give_late_findings()
    return given
