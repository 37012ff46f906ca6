"""What a test under way on this tablet adds to its train's status. The log lacks it as yet."""

from kocnik.log.grounds import Standing
from kocnik.log.reasons import reason_named
from kocnik.log.status import Status
from kocnik.procedure.state import Progress


def with_own_walk(status: Status, progress: Progress, ended_elsewhere: bool) -> Status:
    """`status` has what the test changed. Whatever others signed, his own walk still stands."""
    failed = progress.outcome == "failed"
    if not (failed or ended_elsewhere):
        return status
    stops = failed or bool(progress.defects) or status.state == "may-not-leave"
    reason = reason_named("ended-elsewhere" if ended_elsewhere else "walk-failed", "U 25.1")
    lacking = Standing(holds=False, evidence=reason.message, evidence_en=reason.message_en)
    return status.model_copy(
        update={
            "state": "may-not-leave" if stops else "test-owed",
            "under_test": True,
            "next_step": "finish-test",
            "until": None,
            "conditions": (),
            "reasons": (reason, *status.reasons),
            "grounds": {**status.grounds, "brakes": lacking},
        }
    )
