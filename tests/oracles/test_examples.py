import pytest

import roll
from roll.cli import main
from roll.formats.examples import read_log
from tests.teachers.support import AB, LIGHT, finitely_many_b, learn

BA = roll.Alphabet("ba")
TEXT = "# what we know\nin  b; cycle{a}  # at last\n\nOut: cycle{a; b}\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "words.txt"


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("in  ", "\tin\t").rstrip().encode(),
    ],
)
def test_reading(path, data):
    path.write_bytes(data)
    expected = [(True, AB.lasso("b", "a"), 2), (False, AB.lasso("", "ab"), 4)]
    assert read_log(path, roll.Limits(), AB).examples == expected


def test_a_quoted_letter_may_hold_anything(path):
    path.write_text('in cycle{"} #"} # fine\n')
    assert read_log(path, roll.Limits(), roll.Alphabet(["a", "} #"])).sample.positive == (
        ((), (1,)),
    )


def test_an_example_finds_what_sampling_cannot(path):
    secret = tuple("abbabaababbbaaba")

    def member(prefix, period):
        return (prefix + period * 16)[:16] == secret

    path.write_text(f"in {'; '.join(secret)}; cycle{{a}}\n")
    assert not learn(member).automaton.accepts(secret, "a")
    result = learn(member, {"oracle.examples.path": path})
    assert result.automaton.accepts(secret, "b")
    assert result.status == "probable"
    assert result.stats.reason.startswith("agrees on 1 example; passes")


def test_a_complement_takes_the_examples_of_its_teacher(path):
    path.write_text(TEXT)
    settings = {**LIGHT, "oracle.examples.path": path}
    assert roll.complement(finitely_many_b, alphabet="ab", settings=settings).automaton.accepts(
        "", "ab"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("in cycle{a}\ncycle{a}", ':2: a line is "in" or "out"'),
        ("in  a; cycle{c}", ':1:14: no letter "c"'),
        ("in a; a", ":1:8: a word ends with its period"),
        ("in cycle{a}\nout a; cycle{a; a}", ":2: line 1 has the same word as in"),
        ("in cycle{b}", ":1: cycle{b} must be in, but the teacher says that it is out"),
        ("# nothing", ": there is no example in it"),
    ],
)
def test_mistakes(path, text, message):
    path.write_text(text)
    with pytest.raises(roll.InputError) as error:
        learn(finitely_many_b, {"oracle.examples.path": path})
    assert str(error.value).startswith(f"{path}{message}")


def test_a_missing_file_is_exit_2(path, capsys):
    flags = ["--oracle", "examples,native", "--set", f"oracle.examples.path={path}"]
    assert main(["learn", "--ltl", "Fa", *flags]) == 2
    assert f"{path}: cannot read" in capsys.readouterr().err


SECRET = "abbabaababbb"


def starts_with_the_secret(prefix, period):
    return "".join(prefix + period * len(SECRET)).startswith(SECRET)


@pytest.mark.parametrize(
    "examples",
    [
        [(SECRET, "a")],
        iter([f"{'; '.join(SECRET)}; cycle{{a}}"]),
        [AB.lasso(SECRET, "a")],
        roll.Sample({BA.lasso(SECRET, "a"): True, BA.lasso("", "b"): False}, BA),
    ],
    ids=["pairs", "texts", "lassos", "sample"],
)
def test_examples_in_python(examples):
    assert learn(starts_with_the_secret, examples=examples).automaton.accepts(SECRET, "b")


def test_examples_join_any_chain_and_tell_of_the_teacher_in_a_complement():
    options = {"oracle": "pac", "examples": [(SECRET, "a")], "settings": LIGHT}
    result = roll.complement(starts_with_the_secret, alphabet="ab", **options)
    assert not result.automaton.accepts(SECRET, "a")


@pytest.mark.parametrize(
    ("examples", "message"),
    [
        (["cycle{a}", "cycle{b}"], r"positive\[1\]: cycle{b} must be in, but the teacher"),
        ([("a", "c")], 'no letter "c"'),
        ({"cycle{b}": False}, "give a file, a list of accepted words, or a Sample"),
        (3, "give a file"),
    ],
)
def test_mistakes_in_python(examples, message):
    with pytest.raises((roll.InputError, roll.ConfigError), match=message):
        learn(finitely_many_b, examples=examples)


@pytest.mark.parametrize("command", ["learn", "complement"])
def test_the_flag_checks_a_formula_against_its_file(tmp_path, capsys, command):
    path = tmp_path / "words.txt"
    path.write_text("in cycle{a}\nin cycle{!a}\n")
    assert main([command, "--ltl", "Fa", "--examples", str(path)]) == 2
    assert f"{path}:2: cycle{{!a}} must be in" in capsys.readouterr().err
    assert main([command, "--ltl", "Fa", "--examples", str(path), "-o", str(path)]) == 2
    assert "would replace it" in capsys.readouterr().err
