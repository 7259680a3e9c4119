from xml.etree import ElementTree

from markdown_it import MarkdownIt

from capopt.batches.gate import Tolerance, compare
from capopt.formats.batch.junit import junit_xml
from capopt.formats.batch.markdown import summary_markdown
from capopt.report.view import view_of
from capopt.results.batch import Batch, SummaryRow

AWKWARD = "<b>a|b</b> `x` [y](z) & @z.yaml"


def gated(rows, baseline):
    return Batch("solve", "out", compare(rows, baseline, Tolerance()), baseline="baseline.csv")


def mixed():
    rows = [
        SummaryRow("a", "optimal", 600, 600, elapsed_s=1.5),
        SummaryRow(AWKWARD, "error", message="bad\x07 <line>\nmore"),
        SummaryRow("c", "pending"),
        SummaryRow("d", "feasible", 700, 500),
    ]
    return gated(rows, [SummaryRow(name, "feasible", 650, 500) for name in "ade"])


def test_the_table_has_the_regressions_first():
    table = view_of(mixed()).blocks[0]
    assert [tuple(row[:2]) for row in table.rows] == [
        ("d", "worse"),
        ("e", "missing"),
        (AWKWARD, "failed"),
        ("a", "improved"),
        ("c", None),
    ]
    assert "Cost" not in table.columns


def test_junit_counts_each_kind_and_keeps_text_as_text():
    root = ElementTree.fromstring(junit_xml(mixed()).encode())
    assert set(root.attrib) == {"name", "tests", "failures", "errors", "time"}  # junit-10.xsd
    suite = root.find("testsuite")
    counts = [suite.get(key) for key in ("tests", "failures", "errors", "skipped")]
    assert counts == ["5", "2", "1", "1"]
    cases = {case.get("name"): case for case in suite}
    assert cases["a"].get("time") == "1.500"
    assert cases[AWKWARD].find("error").text == "bad? <line>\nmore"
    assert cases["d"].find("failure").text == "The cycle is 700 s, and was 650 s (+7.69%)."


def test_markdown_keeps_text_as_text():
    tokens = MarkdownIt().enable("table").parse(summary_markdown(mixed()))
    inline = [child for token in tokens for child in token.children or ()]
    assert {child.type for child in inline} == {"text", "code_inline"}
    assert {AWKWARD, "Failures", "Improvements"} <= {child.content for child in inline}


def test_markdown_fits_in_a_comment_however_much_fails():
    rows = [SummaryRow(f"{number}.yaml", "error", message="why " * 200) for number in range(2000)]
    text = summary_markdown(gated(rows, []))
    assert len(text) < 65_536
    assert f"And {2000 - text.count('| failed |'):,} more." in text
