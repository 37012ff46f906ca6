from kocnik.records.answer import Answer, Reason


def test_a_stop_names_the_wagons_that_it_is_about():
    lever = Reason(
        rule="lever", source="U 27.3", message="Ručica.", message_en="Lever.", vehicles=(4, 14)
    )
    answer = Answer(state="may-not-leave", reasons=(lever,), next_step="remedy")
    assert answer.detail("en") == "Vehicles 4, 14: Lever."
    assert answer.changed(reasons=(lever.changed(vehicles=()),)).detail("en") == "Lever."
