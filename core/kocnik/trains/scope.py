"""Which vehicles a test covers (U 25.2)."""

from collections.abc import Set

from kocnik.trains.train import Train


def walked(train: Train) -> list[int]:
    """The vehicles that a tester walks along. A working locomotive is its driver's (U 26.3)."""
    return [
        position
        for position, vehicle in enumerate(train.vehicles, 1)
        if vehicle.hauled or (train.kind == "multiple-unit" and vehicle.role == "working")
    ]


def with_cocks(train: Train) -> list[int]:
    """Those whose brake can be reported isolated: a locomotive too, if it has it by bogie."""
    bogies = (at for at, vehicle in enumerate(train.vehicles, 1) if vehicle.has_bogies)
    return sorted({*walked(train), *bogies})


def braked(train: Train, without: Set[int] = frozenset()) -> list[int]:
    return [
        position
        for position in walked(train)
        if train.vehicles[position - 1].braked and position not in without
    ]


def first_braked_from(train: Train, position: int, without: Set[int] = frozenset()) -> list[int]:
    """The vehicle of test C, or nothing where no brake works behind `position`."""
    return [other for other in braked(train, without) if other >= position][:1]


def last_braked(train: Train, without: Set[int] = frozenset()) -> list[int]:
    """The vehicle of test D, or nothing where no brake works."""
    return braked(train, without)[-1:]
