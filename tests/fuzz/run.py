"""Feeds spoiled files to the readers. Each must give a result or a clear error, and promptly.

    python -m tests.fuzz.run --runs 20000 --seed 1

An input that fails is written to tests/fuzz/cases, where the tests replay it from then on.
"""

import argparse
import hashlib
import random
import signal
import sys
import traceback
from collections import Counter
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from kocnik.base.errors import InputError
from kocnik.base.texts import LANGUAGES, date_and_time
from kocnik.braking.check import check_train
from kocnik.legacy.k1_code import _sealed, handover_file
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.train import Train
from kocnik.trains.trainfile import read_train
from kocnik.wagon_lists.export import wagon_list_csv, wagon_list_xlsx
from kocnik.wagon_lists.wagon_list import read_wagon_list
from kocnik.wire.handover import DICTIONARY, K1_PREFIX, opened, read_handover
from tests.core.wagon_lists import made_up, samples, writers
from tests.fuzz import logs, mutations

CASES = Path(__file__).with_name("cases")
HANG_CPU_SECONDS = 10
MAX_ROUNDS_OF_QUESTIONS = 100


class Hang(BaseException):
    """Not an Exception, so that no reader can take it for a damaged file."""


def _say(messages):
    for message in messages:
        assert all(message(language).encode() for language in LANGUAGES)


def _train(data):
    check_train(read_train(data), load_rulebook()).model_dump_json()


def _wagon_list(data):
    dice, answers = random.Random(data), {}
    for _ in range(MAX_ROUNDS_OF_QUESTIONS):
        preview = read_wagon_list(data, answers)
        if not preview.questions:
            _say(note.message for note in preview.notes)
            train = preview.train or Train(kind="freight", vehicles=preview.vehicles)
            assert preview.vehicles
            assert Train.model_validate_json(train.model_dump_json()) == train
            return
        for question in preview.questions:
            _say([question.message, *question.options.values()])
            assert question.id not in answers, "a question is asked again"
            answers[question.id] = dice.choice(list(question.options))
    raise AssertionError("the questions never end")


def _handover(data):
    handover = read_handover(data)
    assert date_and_time(handover.made_at, "hr")
    assert read_handover(handover_file(handover)) == handover


FORMATS = ("cells", "xlsx", "xls", "ods", "html", "xml", "pdf")
READERS = {"train": _train, "list": _wagon_list, "handover": _handover}
READERS |= {"story": logs.read_story_file, "log": logs.read_log_code}
READERS |= dict.fromkeys(FORMATS, _wagon_list)
LISTS = samples.PLAIN_LIST.with_name("lists")


def _marked_table():
    """With headings in two rows, merged cells, a struck mass, containers and a footnote."""
    left, up, (first, second, *others) = writers.LEFT, writers.UP, made_up.ROWS
    return [
        [*made_up.HEADINGS[:4], "Masa (t)", left, *made_up.HEADINGS[6:], "Kontejner", "Napomena"],
        [*[up] * 4, "tara", "neto", *[up] * 4],
        [*first[:7], writers.Struck(58), "ZZAU1", ""],
        [*second[:5], 30, *second[6:], "ZZAU2", "Plane neu"],
        [*[up] * 5, 20, up, up, "ZZAU3", ""],
        *others,
        [f"Vagon {others[0][1]} ne koči"],
    ]


@cache
def _format_seeds(reader):
    kinds = {"xml": ["excel-xml"], "pdf": ["pdf", "open-pdf"]}.get(reader, [reader])
    seeds = [writers.WRITERS[kind](_marked_table()) for kind in kinds]
    named = {"xml": "10-*.xml", "html": "07-*.xls", "xls": "16-*.xls"}.get(reader, f"*.{reader}")
    return seeds + [file.read_bytes() for file in sorted(LISTS.glob(named))[:2]]


def _spoiled_format(reader, dice):
    if reader == "cells":
        if dice.random() < 0.5:
            return writers.as_csv(mutations.spoiled_table(_marked_table(), dice))
        content = dice.choice(sorted(LISTS.glob("*.csv"))).read_text(encoding="utf-8-sig")
        return mutations.spoiled_text(content, dice).encode("utf-8", "replace")
    data = dice.choice(_format_seeds(reader))
    if dice.random() < 0.15:
        return mutations.spoiled_bytes(data, dice)
    if reader == "xls" or (reader == "pdf" and dice.random() < 0.3):
        return mutations.spoiled_in_place(data, dice)
    if reader == "pdf":
        return mutations.spoiled_drawing(data, dice)
    if reader in ("xlsx", "ods"):
        return mutations.spoiled_workbook(data, dice)
    return mutations.spoiled_text(data.decode(), dice).encode("utf-8", "replace")


@cache
def _seeds(reader):
    trains = [samples.varied_train(4), samples.train_with_every_key()]
    if reader == "train":
        return [("json", train.model_dump_json(exclude_defaults=True).encode()) for train in trains]
    if reader == "handover":
        return [("code", handover_file(samples.handover_of(train))) for train in trains]
    plain = samples.PLAIN_LIST.read_bytes()
    totalled = b"Vlak 45123\n\n" + plain + b"Ukupno,,18,81.78,107.5,168.55,,168,\n"
    texts = [plain, totalled.replace(b",", b"\t"), samples.MESSAGE.read_bytes()]
    texts.append(wagon_list_csv(trains[1]))
    return [*(("text", text) for text in 2 * texts), ("xlsx", wagon_list_xlsx(trains[0]))]


def spoiled(reader, dice):
    if reader in FORMATS:
        return _spoiled_format(reader, dice)
    if reader in ("story", "log"):
        return logs.spoiled_story(dice) if reader == "story" else logs.spoiled_code(dice)
    form, data = dice.choice(_seeds(reader))
    if dice.random() < 0.15:
        return mutations.spoiled_bytes(data, dice)
    if form == "xlsx":
        return mutations.spoiled_workbook(data, dice)
    source, number = (
        opened(data.decode().strip(), K1_PREFIX, DICTIONARY) if form == "code" else (data, 0)
    )
    if form == "text" or dice.random() < 0.2:
        encoding = "utf-8" if form == "code" else dice.choice(["utf-8", "utf-16", "cp1250"])
        content = mutations.spoiled_text(source.decode("utf-8-sig"), dice)
        source = content.encode(encoding, "replace")
    else:
        source = mutations.spoiled_json(source, dice)
    return _sealed(source, number).encode() if form == "code" else source


@contextmanager
def _no_hang():
    """Counts processor time, so that a busy machine does not look like a hang."""

    def give_up(*_):
        raise Hang

    previous = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, HANG_CPU_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def feed(reader, data):
    """Says "read" or "refused". Anything that it raises is a defect."""
    with _no_hang():
        try:
            READERS[reader](data)
        except InputError as error:
            _say([error.message])
            return "refused"
    return "read"


def fuzz(reader, runs, seed, store=None):
    """Counts the outcomes. Without a folder to `store` failures in, the first one is raised."""
    outcomes, seen = Counter(), set()
    for run in range(runs):
        data = spoiled(reader, random.Random(f"{reader}-{seed}-{run}"))
        try:
            outcomes[feed(reader, data)] += 1
        except (Exception, Hang) as error:
            if store is None:
                raise
            outcomes["failed"] += 1
            where = traceback.extract_tb(error.__traceback__)[-1]
            if (where.filename, where.lineno) not in seen:
                seen.add((where.filename, where.lineno))
                case = store / f"{reader}-{hashlib.sha256(data).hexdigest()[:12]}.bin"
                store.mkdir(exist_ok=True)
                case.write_bytes(data)
                print(f"{case}: {error!r:.200} at {where.filename}:{where.lineno}")
    return outcomes


def main():
    parser = argparse.ArgumentParser(description="Fuzz the readers of users' files.")
    parser.add_argument("--runs", type=int, default=20_000, help="inputs for each reader")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--reader", choices=READERS, help="default: all")
    arguments = parser.parse_args()
    failed = 0
    for reader in [arguments.reader] if arguments.reader else READERS:
        outcomes = fuzz(reader, arguments.runs, arguments.seed, CASES)
        print(f"{reader}: {dict(sorted(outcomes.items()))}")
        failed += outcomes["failed"]
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
