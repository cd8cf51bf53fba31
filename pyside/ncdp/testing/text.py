"""Findings and campaigns as plain text, and as JUnit XML for CI services."""

from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ncdp.formats.prover_files import is_cnf
from ncdp.solving.text import divergence_lines
from ncdp.testing.campaign import Campaign
from ncdp.testing.findings import Finding, problem_of
from ncdp.views.text import assignment, blame_lines, kripke_lines, label, statistics
from ncdp_translations.names import harmless
from ncdp_translations.notation import with_sharing

_SHOWN_LINES = 12
_SHOWN_VALUES = 400


def finding_lines(finding: Finding) -> Iterator[str]:
    yield f"{finding.engine}: {finding.kind.replace('_', ' ')}: {finding.detail}"
    if finding.calls is not None:
        yield from _excerpt("calls", [f"{name}({list(each)})" for name, each in finding.calls], slice(_SHOWN_LINES))
    elif (
        problem_of(finding).format == "dimacs"
        and is_cnf(problem_of(finding))
        and all(map(str.isdigit, finding.formula.atoms))
    ):
        yield from _excerpt("clauses", finding.text.splitlines(), slice(_SHOWN_LINES))
    else:
        yield f"  formula: {finding.text if finding.premises else with_sharing(finding.formula)}"
        yield from (f"  {noun}: {label(text, _SHOWN_VALUES)}" for noun, text in _name_given(finding.given or ()))
        yield from [f"  over: {', '.join(finding.over)}"] if finding.over else []
    yield from [f"  choices: {', '.join(map(repr, finding.choices))}"] if finding.choices else []
    yield from [f"  seed: {finding.seed}"] if finding.seed else []
    if finding.sometimes:
        yield "  it fails only sometimes: in {} of {} further runs".format(*finding.sometimes)
    if finding.evidence is not None:
        noun = "countermodel" if finding.question == "valid" else "model"
        noun = "assignment" if finding.kind == "wrong_result" else noun
        yield f"  {noun}: {label(assignment(finding.evidence), _SHOWN_VALUES)}"
    if finding.divergence:
        yield from divergence_lines(finding.divergence, finding.engines)
    if finding.kripke:
        yield from (f"  {line}" for line in kripke_lines(finding.kripke))
    yield from (f"  {line}" for line in blame_lines(finding.blame))
    if finding.output:
        yield from _excerpt("output", finding.output.splitlines(), slice(-_SHOWN_LINES, None))


def _name_given(texts: Sequence[str]) -> list[tuple[str, str]]:
    return [("it got the premise" if texts[place + 1 :] else "it got", text) for place, text in enumerate(texts)]


def _excerpt(name: str, lines: list[str], part: slice) -> Iterator[str]:
    yield f"  {name}:" if len(lines) <= _SHOWN_LINES else f"  {name}, {_SHOWN_LINES} of {len(lines):,} lines:"
    yield from (f"    {line[:_SHOWN_VALUES]}" for line in lines[part])


def numbered_finding_lines(finding: Finding) -> Iterator[str]:
    yield from finding_lines(finding)
    yield f"  finding {finding.number}, first seen in case {finding.case} ({finding.generator})"
    yield f"  replay: {finding.replay}"


def silence(campaign: Campaign, engine: str) -> str:
    reason = campaign.reasons.get(engine)
    return f"{engine} decided no case, so it was not tested." + (f" On the last, {reason}" if reason else "")


def progress(campaign: Campaign) -> str:
    rate, share = campaign.cases / max(campaign.seconds, 1e-3), campaign.valid / max(campaign.cases, 1)
    rules = f"; fired: {' '.join(campaign.fired)}" if campaign.fired else ""
    return f"{rate:.0f}/s, {share:.0%} valid, {len(campaign.findings)} found{rules}"


def campaign_lines(campaign: Campaign) -> Iterator[str]:
    for finding in campaign.findings:
        yield from numbered_finding_lines(finding)
    yield from summary_lines(campaign)


def summary_lines(campaign: Campaign) -> Iterator[str]:
    for finding in campaign.findings:
        yield f"Finding {finding.number} was seen in {finding.occurrences:,} of the cases."
    for finding in campaign.mended:
        yield f"Finding {finding.number} no longer fails."
    if campaign.old_cases:
        yield f"The first {campaign.old_cases:,} cases are from an earlier run, and were not run again."
    if campaign.fired:
        yield f"Rules fired: {statistics(campaign.fired)}."
    if campaign.never_fired:
        yield f"Rules that never fired: {', '.join(campaign.never_fired)}."
    if sizes := ",".join(f"{first}:{most}" for first, most in campaign.sizes if first < campaign.cases):
        yield f"The cases were sized to the subject's speed; --sizes {sizes} repeats them."
    blamed = {finding.engine for finding in campaign.findings}
    yield from (silence(campaign, engine) for engine in campaign.silent if campaign.cases and engine not in blamed)
    lacking = campaign.unanswered
    yield f"{lacking:,} of the cases got no answer." if lacking else "Each case got an answer."
    found = len(campaign.findings)
    share = (
        ""
        if campaign.settings.target or campaign.settings.kind
        else f", {campaign.valid / max(campaign.cases, 1):.0%} valid"
    )
    counts = {"skipped": campaign.skipped, "proof{} checked": campaign.proofs}
    counted = "".join(f", {count:,} {words.format('s' * (count > 1))}" for words, count in counts.items() if count)
    yield (
        f"{campaign.cases:,} cases of seed {campaign.seed} in {campaign.seconds:.1f} s{share}{counted}: "
        f"{found or 'no'} {'findings' if found > 1 else 'finding'}."
    )


def junit_xml(campaign: Campaign) -> str:
    """A test for each finding, and one for each engine that has none."""
    suite = Element("testsuite", name="ncdp fuzz", time=f"{campaign.seconds:.3f}")
    for engine in campaign.engines:
        name, findings = harmless(engine), [finding for finding in campaign.findings if finding.engine == engine]
        for finding in findings:
            test = SubElement(suite, "testcase", classname=name, name=f"finding {finding.number}")
            failure = SubElement(test, "failure", type=finding.kind, message=harmless(finding.detail))
            failure.text = harmless("\n".join(numbered_finding_lines(finding)), keep="\n")
        if not findings:
            test = SubElement(suite, "testcase", classname=name, name=f"{campaign.cases} cases of seed {campaign.seed}")
            if engine in campaign.silent:
                SubElement(test, "error", message=harmless(silence(campaign, engine)))
    counts = {"tests": "testcase", "failures": "failure", "errors": "error"}
    suite.attrib |= {name: str(len(list(suite.iter(tag)))) for name, tag in counts.items()}
    root = Element("testsuites")
    root.append(suite)
    indent(root)
    return tostring(root, encoding="unicode", xml_declaration=True) + "\n"
