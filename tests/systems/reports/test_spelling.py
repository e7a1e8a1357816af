import random

import roll
from roll.ltl import parse
from roll.systems.reports.spelling import spelled


def test_a_printed_name_can_be_pasted_into_a_formula():
    rng = random.Random(0)
    pieces = [*"aXU01n-+./\\\"' ;#|(é\r\n\0\x7f\xa0\u2028\udc80\U000e0001", "in", "mod", "true"]
    for _ in range(300):
        name = "".join(rng.choices(pieces, k=rng.randint(0, 4)))
        model = roll.Mealy(["go"], [{0: (name, 0)}])
        report = roll.check(model, f"G output != {spelled(name)}")
        assert report.findings[0].status == "violated", name
        assert f"go     {spelled(name)}\n" in str(report)


def test_the_usual_escapes():
    [name] = parse(r'"\r\n\t\0\x41\u00e9\U0001F600\101\\n\""').propositions
    assert name == '\r\n\t\0Aé😀A\\n"'
    warnings = []
    assert parse(r'"C:\dir"', warn=warnings.append).propositions == ("C:dir",)
    assert warnings == [r"\d is no escape, and is read as d; write \\ for a backslash"]
