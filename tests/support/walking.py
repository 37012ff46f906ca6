"""A tester who walks a procedure in tests."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

from kocnik.procedure.cards import card, tap
from kocnik.procedure.planning import allowed_roles
from kocnik.procedure.progress import follow, observe
from kocnik.records.run import Amendment, Observation, Plan, Run, Tester
from kocnik.rulebooks.rulebook import load_rulebook

START = datetime(2026, 3, 2, 21, 40, tzinfo=UTC)
AT_THE_TASK = ("confirmed", "swept", "timed", "measured", "chosen", "defect")


def plan_for(train, procedure="full", **fields):
    tests = {"full": "A", "shortened": "C"}.get(procedure.removesuffix("-7123"), "")
    role = "inspector" if procedure == "consist" else allowed_roles(procedure)[0]
    base = {
        "procedure": procedure,
        "tests": tuple(tests),
        "train": train,
        "rulebook": load_rulebook().ref,
        "station": "Demo Ranžirni",
        "track": "12",
        "unit": "Demo TPV",
        "testers": [Tester(name="Demo pregledač 1", role=role)],
    }
    return Plan(**(base | fields))


class Walk:
    def __init__(self, plan, started_at=START):
        self.plan, self.started_at, self.observations = plan, started_at, []
        self.progress = follow(plan, [], load_rulebook(plan.rulebook.name))

    @property
    def at(self):
        """The step in hand and its vehicle."""
        task = self.progress.task
        return task and (task.step.id, task.target)

    @property
    def now(self):
        return self.started_at + timedelta(seconds=20 * (len(self.observations) + 1))

    def checks(self):
        return [check.id for check in self.progress.consist.checks(self.progress.task)]

    def see(self, kind, **fields):
        task = self.progress.task
        here = {"step": task.step.id, "vehicle": task.vehicle} if task else {}
        observation = Observation(
            kind=kind,
            at=self.now,
            worker=self.progress.tester_of(here.get("vehicle")).name,
            **((here if kind in AT_THE_TASK else {}) | fields),
        )
        self.progress = observe(self.progress, observation)
        self.observations.append(observation)
        return self

    def defect(self, defect, outcome, **fields):
        return self.see("defect", defect=defect, outcome=outcome, **fields)

    def amend(self, kind, position=None, vehicle=None, to=None, **fields):
        amendment = Amendment(kind=kind, position=position, vehicle=vehicle, to=to)
        return self.see("amended", amendment=amendment, **fields)

    def tap(self, kind, **fields):
        for observation in tap(self.progress, kind, self.now, **fields):
            self.progress = observe(self.progress, observation)
            self.observations.append(observation)
        return self

    def tap_through(self):
        """Finds all the rest sound as a screen does, and returns each tap's steps and vehicle."""
        taps = []
        while shown := card(self.progress):
            taps.append((*(task.step.id for task in shown.tasks), shown.task.target))
            self.tap("measured", values=[0]) if shown.drops() else self.tap("confirmed")
        return taps

    def sound(self):
        task = self.progress.task
        limit = self.progress.consist.limit(task)
        if task.step.kind == "leak":
            timed = [limit.seconds] if self.progress.timer_started_at else []
            return self.see("measured", values=[5, 5 - Decimal(limit.at_most) / 2, *timed])
        if task.step.kind == "measure":
            return self.see("measured", values=[limit.at_least or limit.at_most or 1])
        if task.step.kind == "choose":
            return self.see("chosen", choice=task.step.choices[0])
        return self.see("confirmed")

    def until(self, step, vehicle=None):
        while self.at != (step, vehicle):
            assert self.at, f"the test ended without reaching {step} at {vehicle}"
            self.sound()
        return self

    def finish(self):
        """Finds all the rest sound, and returns the steps that took."""
        done = []
        while self.at:
            done.append(self.at)
            self.sound()
        return done

    def run(self, run_id="run-1", sheet_id="sheet-1"):
        return Run(
            id=run_id,
            sheet_id=sheet_id,
            started_at=self.started_at,
            plan=self.plan,
            observations=self.observations,
        )
