import pytest

from roll.cli import main


@pytest.mark.parametrize(
    ("words", "ours"),
    [
        ("complement x.ba -v 0 -table -out y.ba", ["--structure table", "-out    -o"]),
        ("learn x.ba -over", ["--approximation over"]),
        ("translate a", ["learn --ltl"]),
    ],
)
def test_the_spelling_of_the_java_roll_gets_ours(words, ours, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "x.ba").write_text("a,[0]->[0]\n")
    assert main(words.split()) == 2
    error = capsys.readouterr().err
    assert all(each in error for each in ours)
    assert [file.name for file in tmp_path.iterdir()] == ["x.ba"]
