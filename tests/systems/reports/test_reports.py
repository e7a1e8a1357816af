import shutil
from xml.etree import ElementTree

import pytest

import roll
from roll.drawing.scene import LOOP
from roll.systems.reports.mealy import picture_of
from roll.words.spelling import quoted
from tests.support import require
from tests.systems.support import FAIR, SERVED, OpenServer
from tests.trace.test_trace import browser  # noqa: F401

NAME = '<b>"x"</style>&amp;$\\N\x1b[2J'
SHOWN = quoted(NAME).replace("\x1b", "\\x1b")


@pytest.fixture(scope="module")
def report():
    model = roll.Mealy([NAME, "b"], [{0: (NAME, 1), 1: ("y", 0)}, {0: (NAME, 1), 1: ("z", 1)}])
    return roll.check(model, [f"G(input == {quoted(NAME)} -> F output == y)", "G F true"])


def test_one_assertion_fails_with_the_witness():
    roll.check(OpenServer(), SERVED, assume=FAIR).assert_holds()
    report = roll.check(OpenServer(restart=True), SERVED, assume=FAIR)
    assert not report
    assert repr(report) == f"<Report: violated: {SERVED}, on req; cycle{{tick; req}}>"
    with pytest.raises(AssertionError) as error:
        report.assert_holds()
    rows = ["           1  req    none", "  loop     2  tick   none", "  loop     3  req    none"]
    assert "\n".join(["        step  input  output", *rows]) in str(error.value)


def test_an_undecided_report_is_false():
    assert not roll.check(OpenServer(), SERVED, settings={"budget.steps": 0})


def test_names_stay_text_on_a_terminal_and_in_xml(report):
    assert SHOWN in str(report)
    assert "\x1b" not in str(report)
    [suite] = ElementTree.fromstring(report.to_junit())
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert SHOWN in suite.find("testcase/failure").text


def test_the_page_is_whole_and_names_stay_text(report, browser, tmp_path):  # noqa: F811
    if not shutil.which("dot"):
        require("graphviz", "Graphviz is not installed")
    (tmp_path / "r.html").write_text(report.to_html(), "utf-8")
    browser.get((tmp_path / "r.html").as_uri())

    def texts(selector):
        return [element.text for element in browser.find_elements("css selector", selector)]

    assert texts(".verdicts .badge") == ["violated", "holds"]
    assert texts(".witness .loop td") == ["loop", "2", SHOWN, SHOWN]
    assert browser.execute_script("return document.querySelectorAll('b').length") == 0
    assert browser.execute_script("return document.images[0].naturalWidth") > 0
    assert browser.get_log("browser") == []


def test_a_notebook_shows_the_witness_without_graphviz(report, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert '<tr class="loop">' in report._repr_html_()
    assert report.model._repr_svg_() is None


def test_only_the_cycle_of_a_witness_has_the_colour_of_a_loop():
    rows = [{0: ("x", 1)}, {0: ("x", 2)}, {0: ("x", 1)}]
    finding = roll.Finding("F output == y", "violated", roll.Witness((), ("a",)))
    lines = picture_of(roll.Mealy("a", rows), finding).splitlines()
    assert [line.split("[")[0].strip() for line in lines if LOOP in line] == ["1 -> 2", "2 -> 1"]
