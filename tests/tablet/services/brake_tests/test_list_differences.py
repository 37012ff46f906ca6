from asyncio import run

from kocnik_app.tablet.services.brake_tests.differences import Differences


def test_the_wagons_skipped_on_the_way_to_another_leave_the_train(walker):
    while not walker.card.task.step.identifies:
        run(walker.see("confirmed"))
    listed, differences = walker.progress.train.vehicles, Differences(walker, 2)
    assert walker.card.task.vehicle == 2 and differences.others() == [3, 4, 5, 1]
    assert differences.may_be_reversed(5) and not differences.may_be_reversed(4)
    run(differences.missing(*differences.skipped(4)))
    assert walker.progress.train.vehicles == (listed[0], *listed[3:])
