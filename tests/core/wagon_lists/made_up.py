"""Four made-up wagons, as rows and as the vehicles that those rows must give."""

from kocnik.trains.train import Vehicle
from kocnik.wagon_lists.wagon_list import read_wagon_list
from tests.core.wagon_lists.samples import with_check_digit
from tests.core.wagon_lists.writers import as_csv

NUMBERS = [
    with_check_digit(each) for each in ("31785377610", "31800834087", "21782252004", "33797929329")
]
HEADINGS = [
    *("R. br.", "Broj vagona", "Osovine", "Duljina (m)", "Tara (t)", "Teret (t)"),
    *("Kočnica", "Kočna masa (t)"),
]
ROWS = [
    [1, NUMBERS[0], 4, 15.74, 23.3, 54.5, "P", 58],
    [2, NUMBERS[1], 4, 19.04, 24.9, 50.8, "P", 56],
    [3, NUMBERS[2], 2, 14.22, 14.6, 0, "G", 15],
    [4, NUMBERS[3], 4, 16.88, 23.1, 47.0, "P", 59],
]
WAGONS = tuple(
    Vehicle(
        **{"type": "wagon", "number": number, "axles": axles, "length_m": length, "tare_t": tare},
        **{"load_t": load, "position": position, "braked_t": {position: braked}},
        unknown=["hand_brake"],
    )
    for _, number, axles, length, tare, load, position, braked in ROWS
)


def with_hand_brakes_known(vehicles):
    return tuple(each.changed(unknown=()) for each in vehicles)


def table(*headings, **columns):
    """The plain list with further columns, each given by its heading and its four cells."""
    added = [*headings, *columns.items()]
    return [
        [*HEADINGS, *(heading for heading, _ in added)],
        *([*row, *(cells[at] for _, cells in added)] for at, row in enumerate(ROWS)),
    ]


def with_cell(heading, value, rows=None):
    """Of the second wagon."""
    rows = [list(row) for row in rows or table()]
    rows[2][rows[0].index(heading)] = value
    return rows


def read(rows, write=as_csv, **answers):
    """The vehicles, where there must be no question left."""
    preview = read_wagon_list(write(rows), answers)
    assert [question.message("en") for question in preview.questions] == []
    return preview.vehicles


def question_of(rows, write=as_csv):
    [question] = read_wagon_list(write(rows)).questions
    assert question.message("hr") != question.message("en")
    return question


def answering(rows, words, answer, write=as_csv):
    question = question_of(rows, write)
    assert words in question.message("en")
    return read(rows, write, **{question.id: answer})


def notes(rows, write=as_csv):
    return [note.message("en") for note in read_wagon_list(write(rows)).notes]


def but_second(**fields):
    return (WAGONS[0], WAGONS[1].changed(**fields), *WAGONS[2:])
