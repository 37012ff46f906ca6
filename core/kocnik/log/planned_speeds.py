"""The speeds that a train was planned to run at, as against those that its brakes allow."""

from kocnik.log.acts import Changed
from kocnik.trains.route import sections_ahead
from kocnik.trains.train import Section, Train


def _line(train: Train) -> list[Section]:
    return [each.model_copy(update={"speed_kmh": None}) for each in train.sections]


def _only_slower(before: Train, now: Train) -> bool:
    speeds = zip(
        [before.speed_kmh, *(each.speed_kmh for each in before.sections)],
        [now.speed_kmh, *(each.speed_kmh for each in now.sections)],
        strict=False,
    )
    no_faster = all(was is None or (speed is not None and speed <= was) for was, speed in speeds)
    return no_faster and _line(before) == _line(now)


class PlannedSpeeds:
    """`head` is None while the train runs as planned. `by_remedy`: it was slowed for its brakes."""

    def __init__(self) -> None:
        self.head: Train | None = None
        self.by_remedy = False

    def changed(self, act: Changed, before: Train, now: Train, is_tested: bool) -> None:
        """Before its first test, a speed that is typed over another is only being entered."""
        if not act.values.keys() & {"speed_kmh", "sections"}:
            return
        planned = self.head or before
        is_lowered = act.slowed or (not act.mistake and (is_tested or self.by_remedy))
        if is_lowered and _only_slower(planned, now):
            self.head, self.by_remedy = planned, self.by_remedy or act.slowed
        elif "speed_kmh" not in act.values and planned.speed_kmh != now.speed_kmh:
            # On another route it still runs slower than its timetable says.
            self.head = now.model_copy(update={"speed_kmh": planned.speed_kmh})
        else:
            self.head, self.by_remedy = None, False

    def reached(self, station: str) -> None:
        if self.head and (ahead := sections_ahead(self.head.sections, station)):
            self.head = self.head.model_copy(update={"sections": ahead})

    def of(self, train: Train) -> Train:
        """That train at its planned speeds."""
        if self.head is None:
            return train
        keys = ("speed_kmh", "sections", "timetable_percent")
        return train.model_copy(update={key: getattr(self.head, key) for key in keys})
