from kocnik_app.cli import main
from tests.support.days import story_file
from tests.support.trains import freight_train


def test_the_text_names_all_six_grounds_and_which_is_missing(tmp_path, capsys):
    story = tmp_path / "story.json"
    story.write_bytes(story_file(freight_train(), (0, "test", {"tests": ["A"]}), now=30))
    assert main(["status", str(story), "--lang", "en"]) == 1
    lines = [line.strip().partition(":")[0] for line in capsys.readouterr().out.splitlines()]
    known = [f"[+] {name}" for name in ("Vehicles", "Figures", "Brakes", "Journey", "People")]
    assert lines[-6:] == [*known, "[-] Time"]
