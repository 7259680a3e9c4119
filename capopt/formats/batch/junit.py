"""A batch as JUnit XML: one test case an instance."""

import re
from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from capopt.results.batch import Batch, GateCheck

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_COUNTED = {"failures": "failure", "errors": "error", "skipped": "skipped"}


def junit_xml(batch: Batch) -> str:
    name = f"capopt.{batch.asked}"
    tags = Counter(_tag(finding) for finding in batch.findings)
    totals = {key: str(tags[tag]) for key, tag in _COUNTED.items()}
    totals |= {"tests": str(len(batch.findings)), "time": f"{batch.elapsed_s:.3f}"}
    root = Element("testsuites", totals, name="capopt")
    del root.attrib["skipped"]  # The schema allows it on a suite alone.
    suite = SubElement(root, "testsuite", totals, name=name)
    suite.extend([_case(finding, name) for finding in batch.findings])
    indent(root)
    document = _NOT_XML.sub("?", tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{document}\n'


def _tag(finding: GateCheck) -> str | None:
    if finding.fails:
        return "error" if finding.verdict == "failed" else "failure"
    return "skipped" if finding.row and finding.row.status == "pending" else None


def _case(finding: GateCheck, suite: str) -> Element:
    elapsed_s = (finding.row and finding.row.elapsed_s) or 0
    case = Element("testcase", classname=suite, name=finding.instance, time=f"{elapsed_s:.3f}")
    tag = _tag(finding)
    if tag == "skipped":
        SubElement(case, tag, message="The batch stopped before this instance was answered.")
    elif tag:
        fault = SubElement(case, tag, type=finding.verdict or "", message=finding.message)
        fault.text = finding.message
    elif finding.message:
        SubElement(case, "system-out").text = finding.message
    return case
