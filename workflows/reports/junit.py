"""JUnit XML, which CI systems show as a list of tests."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple
from xml.etree import ElementTree

NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f]")  # XML cannot hold these, but a name may


class JUnitCase(NamedTuple):
    group: str
    name: str
    outcome: Literal["passed", "failure", "skipped"] = "passed"
    message: str = ""  # one line, shown unless it passed
    details: str = ""


def junit_xml(suite_name: str, cases: Sequence[JUnitCase], output: str = "") -> str:
    """One suite of tests. `output` is what the command printed about all of them."""
    outcomes = [case.outcome for case in cases]
    counts = {
        "tests": len(cases),
        "failures": outcomes.count("failure"),
        "errors": 0,
        "skipped": outcomes.count("skipped"),
    }
    suites = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(suites, "testsuite", {key: str(n) for key, n in counts.items()}, name=suite_name)
    for case in cases:
        element = ElementTree.SubElement(suite, "testcase", classname=case.group, name=case.name)
        if case.outcome != "passed":
            ElementTree.SubElement(element, case.outcome, message=case.message).text = case.details
    ElementTree.SubElement(suite, "system-out").text = output
    ElementTree.indent(suites)
    return NOT_IN_XML.sub("", ElementTree.tostring(suites, encoding="unicode", xml_declaration=True)) + "\n"
