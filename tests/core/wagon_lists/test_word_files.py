import pytest

from kocnik.base.errors import InputError
from kocnik.wagon_lists.words.word_files import read_word_files


def with_file(folder, content):
    (folder / "fi.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_word_files(folder)


def test_a_new_file_adds_its_words_however_they_are_spelt(tmp_path):
    files = with_file(
        tmp_path, '\ufeff[terms]\nbrake = ["Jarru"]\n[remarks]\nout = ["Pois päält*"]'
    )
    assert "jarru" in files["wagon-list-headings"]["terms"]["brake"].split()
    assert files["wagon-list-remarks"]["out"][-1] == "pois paalt*"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('[remarks]\nout = ["a" "b"]', "line 2"),
        ('[remarks]\nout = ["päältä"]'.encode("cp1250"), "UTF-8"),
        ('[remark]\nout = ["a"]', "there is no «remark». There are: endings, terms"),
        ('[words.flag]\nmaybe = ["a"]', "there is no «words.flag.maybe». There are: yes, no"),
        ('[remarks]\nout = "pois"', "«remarks.out» must be a list"),
        ('[remarks]\nout = ["*"]', "«remarks.out» must be a list"),
        ('terms = ["a"]', "«terms» must be a section"),
        ('[terms]\nbrake = ["tare"]', "«tare» stands under both «tare» and «brake»"),
    ],
)
def test_a_broken_file_is_named_with_its_fault(tmp_path, content, words):
    with pytest.raises(InputError) as refused:
        with_file(tmp_path, content)
    message = refused.value.problems[0].message("en")
    assert ("fi.toml" in message, words in message) == (True, True), message
