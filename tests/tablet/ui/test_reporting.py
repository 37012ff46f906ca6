"""The facts that lessen what is owed are said by a worker, and never assumed."""

from tests.support.trains import freight_train


def after_test_a(pilot):
    pilot.pass_test_a(freight_train(3))
    return pilot.show(pilot.train_id)


def test_a_driver_says_that_the_station_is_unstaffed(pilot):
    train_id = after_test_a(pilot).train_id
    pilot.tap("Što se dogodilo?", "Lokomotiva", "vlak nije ostao zakočen")
    assert pilot.show(train_id).status.tests == ("C",)
    pilot.tap("Što se dogodilo?", "Nešto drugo", "Kolodvor je nezaposjednut")
    assert (pilot.status.may_leave, pilot.status.deferred) == (True, ("C",))


def test_a_compressor_that_stood_while_the_brakes_held_owes_nothing(pilot):
    train_id = after_test_a(pilot).train_id
    pilot.tap("Što se dogodilo?", "Lokomotiva", "kočnice drže")
    assert pilot.show(train_id).status.may_leave
