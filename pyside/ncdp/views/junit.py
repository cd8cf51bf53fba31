"""A campaign as JUnit XML, which CI services show."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ncdp.differential.campaigns import Campaign, entries_of
from ncdp.views.findings import entry_lines, silence
from ncdp_translations.names import harmless


def junit_xml(campaign: Campaign) -> str:
    """A test for each finding, and one for each engine that has none."""
    suite = Element("testsuite", name="ncdp fuzz", time=f"{campaign.seconds:.3f}")
    for label in campaign.engines:
        name, entries = harmless(label), [entry for entry in entries_of(campaign) if entry.finding.engine == label]
        for entry in entries:
            test = SubElement(suite, "testcase", classname=name, name=f"finding {entry.number}")
            failure = SubElement(test, "failure", type=entry.finding.kind, message=harmless(entry.finding.detail))
            failure.text = harmless("\n".join(entry_lines(entry)), keep="\n")
        if not entries:
            test = SubElement(suite, "testcase", classname=name, name=f"{campaign.cases} cases of seed {campaign.seed}")
            if label in campaign.silent:
                SubElement(test, "error", message=harmless(silence(campaign, label)))
    counts = {"tests": "testcase", "failures": "failure", "errors": "error"}
    suite.attrib |= {name: str(len(list(suite.iter(tag)))) for name, tag in counts.items()}
    root = Element("testsuites")
    root.append(suite)
    indent(root)
    return tostring(root, encoding="unicode", xml_declaration=True) + "\n"
