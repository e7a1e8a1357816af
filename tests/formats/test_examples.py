import pytest

import roll
from roll.formats.examples import read_log

NAMED = [(True, "a; b; cycle{c}"), (False, "cycle{a; b}")]
VALUED = [(True, "x0 & !x1; cycle{!x0 & !x1}"), (False, "cycle{x0 & x1; x0 & !x1}")]


def read(folder, name, text, encoding="utf-8", **options):
    (folder / name).write_bytes(text.encode(encoding))
    sample, examples, _ = read_log(folder / name, roll.Limits(), **options)
    return [(member, sample.alphabet.format(word)) for member, word, _ in examples]


@pytest.mark.parametrize("name", ["log.csv", "log.txt"])
@pytest.mark.parametrize(
    "text",
    [
        "# a log\nin a; b; cycle{c}  # good\n\nOUT: cycle{a; b}",
        "verdict,word\nin,a; b; cycle{c}\nout,cycle{a; b}\n",
        'Word;Label;Note\r\n"a; b; cycle{c}";TRUE;x\r\n;;\r\n"cycle{a; b}";FALSE;\r\n',
        'sep=;\nRuns of May;\n;\nlabel;word\n1,0;"a; b; cycle{c}"\n0,0;"cycle{a; b}"\n',
        "in\ta; b; cycle{c}\nout\tcycle{a; b}\n",
        "a; b; cycle{c},good,\ncycle{a; b},bad,\n",
        "run,prefix,period,verdict\n1,a b,c,pass\n2,,a; b,fail\n",
        "spoke,cycle,acceptance\nab,c,true\n,ab,false\n",
        "run,verdict,steps\n1,in,a; b; cycle{c}\nrun,verdict,steps\n2,out,cycle{a; b}\n",
        '"in","""a""; b; cycle{c}"\n"out","cycle{a; b}"\n',
    ],
)
def test_named_letters(tmp_path, name, text):
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert read(tmp_path, name, text, encoding) == NAMED


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t.trace", "1,0;0,0::1\n---\n1,1;1,0\n"),
        ("t.txt", "1, 0; 0, 0 :: 1\r\n\r\n---\r\n1,1;1,0::0\r\n---\nG,F\n---\n1,1\n---\nG(x0"),
        ("t.txt", "in x0&!x1; cycle{!(x0 | x1)}\nout cycle{x1 && x0; (x0 & !x1)}"),
        ("t.csv", "prefix,cycle,label\nx0 & !x1,!x0 & !x1,1\n,x0 & x1; x0 & !x1,0\n"),
    ],
)
def test_valuations(tmp_path, name, text):
    assert read(tmp_path, name, text) == VALUED


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "t",
            "in cycle{a; b}\n\nout a; cycle{b; a}",
            ":3: line 1 has the same word as in, but line 3",
        ),
        ("t.trace", "1;1::1\n---\n0\n1", ":4: line 1 has the same word as in"),
        ("t.csv", "word,label\ncycle{a},0\ncycle{a},1", ":3: line 2 has the same word as out"),
        ("t", "in cycle{a & b}\nout cycle{a}", ':2: the step "a" says nothing of b'),
        ("t", "in cycle{a | b}", ':1: the step "a | b" is no valuation'),
        ("t", "in cycle{a & !a}", ':1: the step "a & !a" is no valuation'),
        ("t", "in cycle{a}\nout a; b", ":2:9: a word ends with its period"),
        ("t", "in cycle{a}\nhello", ':2: a line is "in" or "out"'),
        ("t.json", '{"good": [{"p": [0, 1]}]}', ":1: this is no file of examples; give a .trace"),
        ("t.csv", "", ": there is no example in it"),
        ("t.trace", "---\n---\nG(x0)", ": there is no example in it"),
        ("t.trace", "1,0;1\n---", ':1: the step "1" has 1 values, the first 2'),
        ("t.trace", "---\n1;2", ':2: a step is 0s and 1s between commas, not "2"'),
        ("t.trace", "1;0::2\n---", ':1: the period cannot start at "2"'),
        ("t.trace", "1;0\n0;1", ': no line "---"'),
        ("t.csv", "spoke,cycle,label\nab,c,1\na b,a,0", ':3: with a column "spoke" each character'),
        ("t.csv", "a,b\n1,2", ":1: a table has the columns"),
        ("t.csv", "label,word\nmaybe,cycle{a}", ':2: the verdict is "maybe"'),
        ("t.csv", "label,prefix,period\nin,a,", ":2: the period cannot be empty"),
        ("t.csv", "in;a; cycle{b}", ':1: the cell "a" is in no column'),
        ("t.csv", "label;word\nin;a; cycle{b}", ':2: the cell "cycle{b}" is in no column'),
    ],
)
def test_mistakes(tmp_path, name, text, message):
    with pytest.raises(roll.InputError) as error:
        read(tmp_path, name, text)
    assert str(error.value).startswith(f"{tmp_path / name}{message}")


@pytest.mark.parametrize(
    "text",
    [
        'verdict,prefix,period\ngood,"tx-begin, GET /a",end',
        "verdict,prefix,period\ngood,tx-begin -> GET /a,end",
        'verdict,prefix,period\ngood,"tx-begin ""GET /a""",end',
        'good tx-begin; "GET /a"; cycle{end}',
    ],
)
def test_events_may_have_blanks_between_other_separators(text, tmp_path):
    (tmp_path / "log").write_text(text)
    sample = read_log(tmp_path / "log", roll.Limits()).sample
    [(prefix, period)] = sample.positive
    assert sample.alphabet.names(prefix + period) == ("tx-begin", "GET /a", "end")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t", "in a; b  # good\nout\nout b;"),
        ("t.trace", "in a b\nout:\nout b"),
        ("t.csv", "run,verdict,events\n1,good,a; b\n2,bad,\n3,bad,b"),
        ("t.csv", "verdict,prefix,period\nin,a b,\nout,,\nout,b,"),
        ("t.csv", "spoke,acceptance\nab,true\n,false\nb,false"),
        ("t", "trace,label,run\n1,in,a b\n2,out,\n3,out,b"),
        ("t", "label;prefix\n1;a, b\n0;\n0;b"),
        ("t", "a -> b,in\n,out\nb,out"),
        ("t.tsv", "in\ta;b\nout\t\nout\tb"),
    ],
)
def test_runs_that_end(tmp_path, name, text):
    ended = [(True, "a; b; cycle{end}"), (False, "cycle{end}"), (False, "b; cycle{end}")]
    assert read(tmp_path, name, text, finite=True) == ended


@pytest.mark.parametrize(
    "text", ["in a; cycle{b}", "1;0::1\n---\n0", "label,prefix,period\nin,a,b", "in,cycle{a}"]
)
def test_a_finite_run_has_no_period(tmp_path, text):
    with pytest.raises(roll.InputError, match="a finite run has no period"):
        read(tmp_path, "t", text, finite=True)


@pytest.mark.parametrize("text", ["in a; b", "label,prefix,period\nin,a,", "label,word\nin,a"])
def test_a_run_without_a_period_points_to_the_flag(tmp_path, text):
    with pytest.raises(roll.InputError, match="--finite"):
        read(tmp_path, "t", text)


@pytest.mark.parametrize(
    "text",
    [
        "p, q\n---\n1,0\n---\n0,1",
        "p,q\n1,0\n---\n0,1",
        "1,0\n---\n0,1\n---\nF,G\n---\np,q",
        "1,0\n---\n0,1\n---\np,q",
    ],
)
def test_a_trace_keeps_its_names(tmp_path, text, caplog):
    assert read(tmp_path, "t", text, finite=True)[0] == (
        True,
        "p & !q & !end; cycle{!p & !q & end}",
    )
    assert not caplog.text
    assert read(tmp_path, "t", text) == [(True, "cycle{p & !q}"), (False, "cycle{!p & q}")]
    assert 'no line has "::"' in caplog.text


def test_a_name_is_not_split_into_characters_in_silence(caplog):
    with pytest.raises(roll.InputError, match="'idle' would be 4 letters"):
        roll.infer([(["begin"], "idle")], [])
    roll.infer([["ab", "a"]], [], inferrer="merge")
    assert "'ab' would be 2 letters" in caplog.text


@pytest.mark.parametrize(
    ("text", "finite", "warning"),
    [
        ("prefix,period,label\nxyx,y,1\n,xx,0", False, '"xyx" is read as one event; for several'),
        ("in xy; cycle{y}\nout cycle{yxx}", False, 'write "y; x; x"'),
        ("in 0110\nout 10\nout", True, '"0110" is read as one event'),
        ("head,cycle,label\na,b,1", False, 'no column is called "prefix"'),
        ("prefix,period,label\nreq,idle,1\n,grant,0", False, ""),
        ("in x; xy; cycle{y}", False, ""),
        ("cycle,label\na,1\nb,0", False, ""),
    ],
)
def test_a_doubtful_reading_is_not_silent(tmp_path, caplog, text, finite, warning):
    read(tmp_path, "t", text, finite=finite)
    assert warning in caplog.text
    assert bool(warning) == bool(caplog.text)
