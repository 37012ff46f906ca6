"""Tries what the app needs on this very device, and words a report for whoever looks after it."""

from collections.abc import AsyncIterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from kocnik.base.model import Model
from kocnik.base.texts import Language, text
from kocnik.braking.check import check_train
from kocnik.camera.accepting import Watch
from kocnik.camera.groups import TextLine
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.train import Train
from kocnik.trains.vehicle_number import digits
from kocnik_app.tablet.device import Device
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.storage.store import StorageError

Grade = Literal["works", "limited", "fails"]

PAINTED = "31 78 5375 101-2"
WRITES = 15
WAGONS = 30
# Past these, a tap no longer feels immediate, or typing is the quicker way.
SLOW_WRITE_MS, SLOW_CHECK_MS, SLOW_READING_S = 100, 200, 4
LITTLE_ROOM_MB = 100
_FACTS = ("release", "browser", "screen", "cores", "renderer")


@dataclass(frozen=True)
class Trial:
    name: str
    grade: Grade
    found: str


class _Scribble(Model):
    count: int


def _tenths(seconds: float) -> Decimal:
    return Decimal(f"{seconds:.1f}")


def _long_train() -> Train:
    engine = {"type": "traction", "series": "1 141 100", "length_m": 15.5, "position": "G"}
    wagon = {"type": "wagon", "length_m": 14, "tare_t": 20, "load_t": 20, "position": "P"}
    vehicles = [engine, *[wagon | {"braked_t": {"P": 40}}] * WAGONS]
    return Train.model_validate(
        {
            "kind": "freight",
            "speed_kmh": 80,
            "stopping_distance_m": 1000,
            "sections": [{"name": "", "gradient_permille": 0}],
            "vehicles": [each | {"axles": 4} for each in vehicles],
        }
    )


class SelfTest:
    """It leaves no data behind, and its report names no worker, train or secret."""

    def __init__(self, device: Device, language: Language) -> None:
        self._device, self._browser, self._language = device, device.browser, language
        self._facts: Mapping[str, Any] = {}
        self.trials: list[Trial] = []

    def _say(self, key: str, **values: object) -> str:
        return text(key, self._language, **values)

    def _trial(self, name: str, grade: Grade, *found: str) -> Trial:
        return Trial(self._say(f"self-test.name.{name}"), grade, " ".join(filter(None, found)))

    async def run(self) -> AsyncIterator[Trial]:
        self._facts = await self._browser.measure("device")
        for make in (self._storage, self._offline, self._speed, self._camera, self._reader):
            self.trials.append(await make())
            yield self.trials[-1]

    async def _storage(self) -> Trial:
        store, status, now = self._device.store, self._browser.status, self._browser.monotonic
        collection, seconds = store.collection("self-test", _Scribble), []
        try:
            for count in range(WRITES):
                started = now()
                async with store.saving():
                    collection.put("scribble", _Scribble(count=count))
                seconds.append(now() - started)
            async with store.saving():
                collection.delete("scribble")
        except StorageError as error:
            return self._trial("storage", "fails", self._say("self-test.no-writing", cause=error))
        ms, free = (
            round(1000 * sorted(seconds)[WRITES // 2]),
            int(self._facts["free_bytes"]) // 10**6,
        )
        risk = "" if status.persistent else self._say("home.not-persistent")
        if status.cleared_if_unused:
            risk = self._say("home.cleared-if-unused")
        limited = risk or ms > SLOW_WRITE_MS or free < LITTLE_ROOM_MB
        found = self._say("self-test.storage", ms=ms, megabytes=free)
        return self._trial("storage", "limited" if limited else "works", found, risk)

    async def _offline(self) -> Trial:
        status = self._browser.status
        if not status.offline_ready:
            return self._trial("offline", "fails", self._say("home.not-offline-ready"))
        sends = status.sends_when_closed
        return self._trial(
            "offline",
            "works" if sends else "limited",
            self._say("home.offline-ready"),
            self._say("self-test.sends-when-closed" if sends else "home.open-to-send"),
            self._say(f"home.sync.{self._device.sync.state}"),
        )

    async def _speed(self) -> Trial:
        train, rulebook, now = _long_train(), load_rulebook(), self._browser.monotonic
        started = now()
        check_train(train, rulebook)
        ms, start_s = round(1000 * (now() - started)), _tenths(self._facts["start_s"])
        found = self._say("self-test.speed", seconds=start_s, wagons=WAGONS, ms=ms)
        slow = self._say("self-test.slow") if ms > SLOW_CHECK_MS else ""
        return self._trial("speed", "limited" if slow else "works", found, slow)

    async def _camera(self) -> Trial:
        lens, scanner = await self._browser.measure("camera"), self._browser.status.scanner
        if trouble := lens["trouble"]:
            return self._trial("camera", "fails", *self._trouble(trouble))
        return self._trial(
            "camera",
            "works" if lens["torch"] and scanner == "ready" else "limited",
            self._say("self-test.picture", width=lens["width"], height=lens["height"]),
            "" if lens["torch"] else self._say("self-test.no-torch"),
            *([] if scanner == "ready" else self._trouble(f"code.{scanner}")),
        )

    async def _reader(self) -> Trial:
        read = await self._browser.measure("reader", PAINTED)
        if trouble := read["trouble"]:
            grade: Grade = "fails" if trouble == "failed" else "limited"
            return self._trial("reader", grade, *self._trouble(f"number.{trouble}"))
        watch = Watch()
        *_, seen = (watch.see([TextLine(**line) for line in frame]) for frame in read["frames"])
        if not seen or seen.number != digits(PAINTED):
            return self._trial("reader", "fails", self._say("self-test.unread"))
        found = self._say("self-test.read", seconds=_tenths(read["seconds"]))
        return self._trial(
            "reader", "limited" if read["seconds"] > SLOW_READING_S else "works", found
        )

    def _trouble(self, key: str) -> list[str]:
        return [f"{self._say(f'camera.{key}.what')}.", self._say(f"camera.{key}.remedy")]

    def headline(self, trial: Trial) -> str:
        return f"{trial.name}: {self._say(f'self-test.grade.{trial.grade}')}"

    def report(self) -> str:
        lines = [
            f"Kočnik · {self._say('self-test.title')} · {clock.now():%Y-%m-%d %H:%M %Z}",
            "",
            *(f"{self.headline(each)}. {each.found}" for each in self.trials),
            "",
            *(f"{key}: {self._facts[key]}" for key in _FACTS),
            *(f"{key}: {value}" for key, value in vars(self._browser.status).items()),
        ]
        return "\n".join(lines) + "\n"
