"""Spoils story files and K2 codes. What is read is also judged, told in words and handed on."""

import json
from functools import cache
from pathlib import Path

from kocnik.base.texts import LANGUAGES
from kocnik.legacy.first_release import entries_of_record
from kocnik.log import acts
from kocnik.log.card import card_of
from kocnik.log.entries import Log
from kocnik.log.status import status
from kocnik.log.story import read_story
from kocnik.log.timeline import timeline
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.wire import log_code
from kocnik.wire.handover import opened, sealed
from kocnik.wire.proofs import LogProof
from tests.fuzz import mutations
from tests.support.days import DAWN, Device, hours
from tests.support.records import sample_record
from tests.support.trains import freight_train, wagon

STORIES = Path(__file__).parents[1] / "core" / "log" / "stories"
_FRAME = log_code.PREFIX, log_code._DICTIONARY


def _show(log, at):
    now = status(log, load_rulebook(), at)
    card_of(log, now, at).model_dump_json()
    for language in LANGUAGES:
        json.dumps(now.as_json(language))
        words = [now.headline(language), now.detail(language), now.advice(language)]
        "".join([*words, *(line.words + line.note for line in timeline(log, language))]).encode()
    assert now.may_leave or now.reasons
    again = log_code.read_offer(log_code.log_code(log)).content
    assert {entry.id for entry in again} == {entry.id for entry in log}


def read_story_file(data):
    story = read_story(data)
    at = story.now or hours(48)
    _show(story.log(until=at), at)


def read_log_code(data):
    _show(log_code.read_offer(data).content, hours(2))


@cache
def _stories():
    files = sorted(STORIES.glob("*.json"))
    return [file.read_bytes() for file in files if file.name != "expected.json"]


def spoiled_story(dice):
    data, way = dice.choice(_stories()), dice.random()
    if way < 0.1:
        return mutations.spoiled_bytes(data, dice)
    if way < 0.25:
        return mutations.spoiled_text(data.decode(), dice).encode("utf-8", "replace")
    if way < 0.5:
        return mutations.spoiled_json(data, dice)
    # Lines of other stories, well formed, but in no sensible order.
    story = json.loads(data)
    lines = [line for each in dice.sample(_stories(), 4) for line in json.loads(each)["log"]]
    lines = dice.choices(lines, k=dice.randint(1, 10))
    log = [line | {"at": hours(5 * place).isoformat()} for place, line in enumerate(lines)]
    if way < 0.75:
        log = json.loads(mutations.spoiled_json(json.dumps(log), dice))
    return json.dumps({"train": story["train"], "log": log}).encode()


def _busy_day():
    """With most kinds of entry, made on two tablets that were unaware of each other."""
    yard = Device.forming(freight_train(3)).do(acts.EarlierTest(made_at=DAWN))
    yard.do(acts.Started(procedure="full", tests=["A"]), record="a").test(record="a")
    other = yard.copy("other").do(acts.Reported(event="hand-released", vehicles=[yard.vehicle(2)]))
    other.do(acts.Changed(vehicle=yard.vehicle(3), values={"brake": "isolated"}), acts.Reversed())
    yard.do(
        acts.Added(behind=yard.vehicle(4), vehicles=[wagon(7)], joined=yard.status.carried([2]))
    )
    yard.do(acts.Moved(vehicle=yard.vehicle(2), behind=yard.vehicle(3)))
    yard.do(acts.TakenBack(entries=[yard.last[0].id]), acts.Removed(vehicles=[yard.vehicle(2)]))
    yard.hear(other).do(acts.Confirmed(), acts.Compared(), acts.Placed(track="4"))
    yard.do(acts.Corrected(corrects="a", means="stationary-plant", numbers=[(2, "1")]), record="b")
    return yard.test("BCD", record="c").do(acts.RunningCheck(), acts.Departed(), acts.Closed()).log


@cache
def _codes():
    record = sample_record(freight_train(2), sheet_id="train", at=DAWN)
    copied = Device(log=Log("train", entries_of_record(record)), at=hours(1))
    made = [_busy_day(), copied.do(acts.Doubted(), record=record.id).log]
    made += [read_story(data).log() for data in _stories()[::6]]
    proof = LogProof.to_sign({}).changed(key="0" * 16, signature="A" * 86 + "==")
    return [opened(log_code.log_code(log, proof), *_FRAME) for log in [*made[:2], *made]]


def spoiled_code(dice):
    """Mostly inside the frame, whose checksum would refuse nearly all else."""
    (source, number), way = dice.choice(_codes()), dice.random()
    if way < 0.1:
        return mutations.spoiled_bytes(sealed(source, number, *_FRAME).encode(), dice)
    if way < 0.2:
        source = mutations.spoiled_text(source.decode(), dice).encode("utf-8", "replace")
    elif way < 0.7:
        source = mutations.spoiled_json(source, dice)
    else:
        document = json.loads(source)
        column = document[dice.choice(["acts", "acts", "heads", "times"])]
        for _ in range(dice.randint(1, 3)):
            column[dice.randrange(len(column))] = dice.choice(column)
        source = json.dumps(document).encode()
    return sealed(source, number, *_FRAME).encode()
