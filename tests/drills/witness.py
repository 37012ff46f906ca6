"""Knows what really happened and in what order, whatever the clocks said, and judges by that.

It does not use the rules that it checks. It knows only that certain things call for a test.
"""

from collections import defaultdict
from dataclasses import dataclass

from kocnik.log import acts
from kocnik.records.record import Record

# What each event that the workers report calls for (U 26.4, 28.2, 28.4, 28.5).
EVENTS = {"doubt": "A", "hand-released": "B", "driver-changed": "C", "pipe-reconnected": "CD"}


@dataclass(frozen=True)
class Need:
    """Only a test that began after it meets it, but one under way takes in a changed consist."""

    step: int
    what: str
    letters: str
    mid_test_will_do: bool = False


@dataclass(frozen=True)
class Pass:
    record: str
    began: int
    ended: int
    letters: tuple[str, ...]

    def meets(self, need):
        fits = "A" in self.letters or {*need.letters} <= {*self.letters}
        return fits and (self.ended if need.mid_test_will_do else self.began) > need.step


class Witness:
    def __init__(self):
        self.records = {}
        # By train, and by the id of the entry or record that tells of it.
        self._needs = defaultdict(dict)
        self._passes = defaultdict(list)
        self._began, self._seen, self._taken_back = {}, set(), set()
        self._known = defaultdict(set)

    def test_began(self, run_id, step):
        self._began.setdefault(run_id, step)

    def sealed(self, text, step):
        record = Record.model_validate_json(text)
        self.records[record.id] = text
        if record.outcome == "failed":
            self._needs[record.sheet_id][record.id] = Need(step, "a failed test", "A")
        elif record.outcome == "passed":
            passed = Pass(record.id, self._began[record.id], step, record.plan.tests)
            self._passes[record.sheet_id].append(passed)

    def _note(self, entry, step):
        act, needs = entry.act, self._needs[entry.train_id]
        if isinstance(act, acts.TakenBack):
            self._taken_back.update(act.entries)
        elif entry.by_clock or entry.record:
            return  # It tells of something earlier.
        elif isinstance(act, acts.Reported) and entry.device != "office":
            needs[entry.id] = Need(step, act.event, EVENTS[act.event])
        elif isinstance(act, acts.Formed):
            needs[entry.id] = Need(step, "formed", "A")
        elif isinstance(act, acts.Added | acts.Removed):
            needs[entry.id] = Need(step, act.do, "", mid_test_will_do=True)

    def forget(self, name):
        """A restored office knows only what its backup did."""
        for key in [key for key in self._known if key[0] == name]:
            del self._known[key]

    def knows(self, name, train_id, record_id):
        self._known[name, train_id].add(record_id)

    def look(self, name, step, log, *answers):
        """Notes what the log tells its holder, who is held to it from then on, and judges him."""
        known = self._known[name, log.train_id]
        for entry in log:
            if entry.id not in self._seen:
                self._seen.add(entry.id)
                self._note(entry, step)
            known.add(entry.record if isinstance(entry.act, acts.Tested) else entry.id)
        if not any(answer.may_leave for answer in answers):
            return False
        # A copy made by 1.0.0 vouches for tests whose records may not be at hand.
        vouched = any(isinstance(e.act, acts.Copied) and e.act.full_test for e in log)
        passes = [each for each in self._passes[log.train_id] if vouched or each.record in known]
        assert any("A" in each.letters for each in passes), f"{name} lets an untested train go"
        for told_by, need in self._needs[log.train_id].items():
            if told_by in known and told_by not in self._taken_back:
                later = [each for each in passes if each.meets(need)]
                assert later, f"{name} lets {log.train_id} go, though it knew of {need}"
        return True
