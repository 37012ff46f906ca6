import pytest

from kocnik.procedure.contradictions import contradictions
from kocnik.records.people import same_name
from tests.support.records import sample_record


@pytest.mark.parametrize(
    "typed",
    ["ivan  ĐURČEVIĆ", "Djurcevic, Ivan", "I. Đurčević", "Ivan Đurčvić", "Iavn Durcevic"],
)
def test_a_mistyped_name_is_the_same(typed):
    assert same_name("Ivan Đurčević", typed)


@pytest.mark.parametrize(
    "pair",
    [("Ivan Demić", "Ivana Demić"), ("Marko Demić", "Mirko Demić"), ("Demo 1", "Demo 12")],
)
def test_a_like_name_is_another(pair):
    assert not same_name(*pair)


def test_a_tester_is_not_his_own_receiver_from_the_third_edition():
    record = sample_record()
    own = record.changed(receiver=record.receiver.changed(name=record.signer.name.upper()))
    assert (contradictions(record), contradictions(own)) == ([], ["people"])
    earlier = own.plan.changed(rulebook=own.plan.rulebook.changed(edition=2))
    assert contradictions(own.model_copy(update={"plan": earlier})) == []
